"""Asking how many there are to be in a ring, while the viewport shows their ghosts."""

from collections.abc import Callable

from bpy.types import Context, Event

from ...core.steps import Steps
from ...core.turn import Turn
from ...scene.data.notes import MOST_COPIES
from .interaction import Interaction
from .question import Question
from .scrolling import Scrolling
from .units import angle_text
from .viewport import live
from .views import View

_COUNTS = range(2, MOST_COPIES + 2)  # The original is one of them.
# The count follows the same keys as the number of cuts in Blender's Loop Cut, these among them.
_STEPS_UNLESS_TYPING = {"NUMPAD_PLUS": 1, "NUMPAD_MINUS": -1}


class CountQuestion(Question):
    label = "Count"
    hints = (("MOUSE_MMB", "Scroll for More or Fewer"), ("NONE", "Type a Count"))

    def __init__(
        self,
        context: Context,
        view: View,
        count: int,
        ring_of: Callable[[int], tuple[Turn, Steps]],
    ) -> None:
        """`ring_of` a count is the turn from one to the next, and the steps of all the copies."""
        super().__init__(context, view)
        self._count = count
        self._ring_of = ring_of
        self._scrolling = Scrolling()

    def ask(self) -> Interaction[int]:
        self._show_ring(self._count)
        yield from self.until_confirmed()
        return self._count

    def is_own(self, event: Event) -> bool:
        return self._scrolling.takes(event) or super().is_own(event)

    def follow(self, event: Event) -> None:
        if steps := self._steps_of(event):
            self.typed.clear()
            self._offer(min(max(self._count + steps, _COUNTS[0]), _COUNTS[-1]))
        elif event.value == "PRESS":
            self.typed.press(event)
            self._offer(self.typed.number())

    def objection(self) -> str | None:
        if self.typed.number() in _COUNTS:
            return None
        return f"not a whole number from {_COUNTS[0]} to {_COUNTS[-1]:,}"

    def answer_text(self) -> str:
        return f"{self._count:,}, {angle_text(self.context.scene, live.turn.degrees)} apart"

    def _steps_of(self, event: Event) -> int:
        if event.type in _STEPS_UNLESS_TYPING and event.value == "PRESS" and not self.typed.text:
            return _STEPS_UNLESS_TYPING[event.type]
        return self._scrolling.steps_of(event)

    def _offer(self, count: float | None) -> None:
        if count in _COUNTS:
            self._show_ring(int(count))

    def _show_ring(self, count: int) -> None:
        self._count = count
        live.turn, live.copies = self._ring_of(count)
