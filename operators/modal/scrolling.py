"""Whole steps from the wheel, from Page Up and Page Down, and from a swipe on a trackpad."""

from bpy.types import Event

_PAGE_KEYS = {"PAGE_UP": 1, "PAGE_DOWN": -1}
_WHEEL = {"WHEELUPMOUSE": 1, "WHEELDOWNMOUSE": -1}
_PIXELS_PER_STEP = 50  # of a swipe


class Scrolling:
    def __init__(self, is_reversed: bool = False) -> None:
        """Scrolling up gives a positive step, unless it `is_reversed`. Page Up always does."""
        self._sign = -1 if is_reversed else 1
        self._swiped = 0  # the pixels that have not made a whole step yet

    def takes(self, event: Event) -> bool:
        return event.type in _PAGE_KEYS or event.type in _WHEEL or _is_swipe(event)

    def steps_of(self, event: Event) -> int:
        if _is_swipe(event):
            self._swiped += event.mouse_y - event.mouse_prev_y
            steps = int(self._swiped / _PIXELS_PER_STEP)
            self._swiped -= steps * _PIXELS_PER_STEP
            return self._sign * steps
        if event.value != "PRESS":
            return 0
        return _PAGE_KEYS.get(event.type, 0) + self._sign * _WHEEL.get(event.type, 0)


def _is_swipe(event: Event) -> bool:
    """With a modifier, it is left to move the view."""
    has_modifier = event.shift or event.ctrl or event.alt or event.oskey
    return event.type == "TRACKPADPAN" and not has_modifier
