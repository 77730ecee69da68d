"""Following the pointer over the model, and lighting up what a click would take."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np
from bpy.types import Context, Event, Scene, Window

from ...core.checks import Array
from ...core.fit.click.wanted import Wanted
from ...core.fit.result import Fit
from ...core.protractor import slope_of_line, slope_of_plane
from ...core.vectors import length, unit
from ...scene.picking.picker import Picker, Reading
from ...scene.picking.visibility import Visibility
from .changes import ChangeFlag
from .display import MOVE_VIEW, Hint, header_and_hints
from .interaction import WAITING, Interaction
from .keymap import is_for_view, is_plain_press, is_undo, move_view
from .units import in_scene_units, measured_text
from .viewport import live, pixels_of, ray_through
from .views import View, pointer_of, view_of, view_under

UNDO = "UNDO"  # among the keys that are asked for, whichever one the user undoes with
_NAMES = {
    "POINT": "Vertex",
    "LINE": "Edge",
    "CIRCLE": "Round Rim",
    "PLANE": "Flat Face",
    "CYLINDER": "Cylinder",
    "CONE": "Cone",
    "TORUS": "Rounded Face",
    "REVOLVED": "Round Part",
    "REST": "Resting Side",
}
_SLOPES = {"LINE": slope_of_line, "PLANE": slope_of_plane}
# A ray needs a face, so beside an outline or over a hole it is cast a little way off too.
_NEARBY = [(0, 0), *(7 * np.array([np.cos(a), np.sin(a)]) for a in np.arange(8) * np.pi / 4)]


class Click(NamedTuple):
    reading: Reading
    view: View
    pointer: Array


class Eyedropper:
    """One serves all the clicks of a command, and keeps what it has read of the model."""

    def __init__(
        self,
        context: Context,
        pointer: Array,
        *,
        aside: str = "",
        offer: Callable[[list[Reading]], list[Reading]] = list,
        wanted: Wanted = Wanted.ANYTHING,
        takes_points: bool = False,
        forget: Callable[[], None] = lambda: None,
    ) -> None:
        """The header adds the `aside` to each prompt.

        From all that is found under the pointer, `offer` makes what a click could take, the
        likeliest first. If that keeps something of the scene, `forget` is told of each change.
        With `takes_points`, two clicks on one vertex pick that.
        """
        self._context = context
        self._aside = aside
        self._offer = offer
        self._forget = forget
        self._takes_points = takes_points
        self._change = ChangeFlag()
        self._view = view_of(context)
        self._picker = Picker(context, wanted)
        self._readings: list[Reading] = []
        self._tabs = 0  # how far Tab has stepped through the readings
        self._corner: Fit | None = None  # the first of two vertices
        self._look(pointer)

    def click(self, prompt: str, hints: Sequence[Hint] = ()) -> Interaction[Click]:
        return cast(Click, (yield from self.click_or_key(prompt, (), hints)))

    def click_on(self, reading: Reading) -> Click:
        """As if that had been clicked where the pointer last was."""
        return Click(reading, self._view, self._pointer)

    def click_or_key(
        self, prompt: str, keys: Collection[str], hints: Sequence[Hint]
    ) -> Interaction[Click | str]:
        """Wait for a click on the model, or for one of the `keys`."""
        first = ("MOUSE_LMB", "Pick"), ("EVENT_TAB", "Next Reading")
        last = MOVE_VIEW, ("EVENT_ESC", "Cancel")
        with (
            header_and_hints(self._context, [*first, *hints, *last]) as set_header,
            _pointing(self._context.window),
            self._change.watching(with_frames=True),
        ):
            reply = WAITING
            while True:
                live.feature = self._current()
                set_header(self._header(prompt))
                event = yield reply
                reply = WAITING
                key = _key_of(event)
                if key == UNDO and self._corner:
                    self._corner = None
                elif key in keys:
                    return key
                elif is_for_view(event) and not _is_own(event):
                    reply = move_view(self._context, event, self._view)
                elif reading := self._follow(event):
                    return Click(reading, self._view, pointer_of(event))

    def _follow(self, event: Event) -> Reading | None:
        """The reading that the event takes, if it takes one."""
        if event.type == "MOUSEMOVE":
            self._look(pointer_of(event))
        elif is_plain_press(event) and event.type == "TAB":
            self._tabs += -1 if event.shift else 1
        elif event.value == "PRESS" and event.type == "LEFTMOUSE":
            self._look(pointer_of(event))  # A pen can come down anywhere, and the view can move.
            return self._take()
        elif self._change.is_raised:  # During playback, a timer's event comes with each frame.
            self._look(pointer_of(event))
        return None

    def _take(self) -> Reading | None:
        if (reading := self._current()) is None:
            return None
        if reading.fit.kind == "POINT" and self._corner is None:
            self._corner = reading.fit
            return None
        if reading.fit.kind == "POINT" and not self._takes_points:
            return None
        self._corner = None
        self._tabs = 0
        return reading

    def _look(self, pointer: Array) -> None:
        if self._change.is_raised:
            self._picker.follow_scene(self._context)
            self._forget()
        self._pointer = pointer
        before = self._readings
        self._readings = []
        if view := view_under(self._context, pointer):
            self._view = view
            self._readings = self._readings_at(pointer - (view.region.x, view.region.y))
        pivots = [readings[0].fit.pivot for readings in (before, self._readings) if readings]
        if len(pivots) < 2 or (pivots[0] != pivots[1]).any():  # It is on something else now.
            self._tabs = 0
        self._change.lower()

    def _readings_at(self, pixel: Array) -> list[Reading]:
        region = self._view.region
        scale = self._context.preferences.system.ui_scale
        visibility = Visibility.of(self._view.space, region.data, self._context.scene)

        def pixels_from(points: Array) -> Array:
            return (pixels_of(region, points) - pixel) / scale

        for offset in _NEARBY:
            ray = ray_through(region, pixel + np.multiply(offset, scale))
            if found := self._picker.readings(*ray, pixels_from, visibility):
                return self._offer(found)
        return []

    def _current(self) -> Reading | None:
        """After one vertex, the line from it to the vertex nearest to the pointer."""
        if not self._readings:
            return None
        if self._corner is None:
            return self._readings[self._tabs % len(self._readings)]
        start = self._corner.pivot
        end = next((one for one in self._readings if one.fit.kind == "POINT"), None)
        if end is None or not (size := length(end.fit.pivot - start)):
            return end
        line = Fit("LINE", start, unit(end.fit.pivot - start), size=float(size))
        return replace(end, fit=line, lines=np.array([[start, end.fit.pivot]]))

    def _header(self, prompt: str) -> str:
        text = "Click a second vertex" if self._corner else prompt
        if self._aside:
            text += f" ({self._aside})"
        if live.feature is None:
            return text
        return f"{text}    |    {describe(self._context.scene, live.feature, bool(self._corner))}"


def describe(scene: Scene, reading: Reading, is_between_vertices: bool = False) -> str:
    """What it is, and its radius or its slope."""
    fit = reading.fit
    if fit.kind == "PLANE" and reading.is_warped:
        return "Face, too warped to have one slope"
    text = "Line" if is_between_vertices and fit.kind == "LINE" else _NAMES[fit.kind]
    if fit.radius is not None:
        text += f", radius {in_scene_units(scene, fit.radius)}"
    if slope_of := _SLOPES.get(fit.kind):
        text += f", slope {measured_text(scene, slope_of(fit.axis))}"
    return text if fit.is_certain else f"{text} (uncertain)"


def can_point(context: Context) -> bool:
    return context.mode in ("OBJECT", "EDIT_MESH")


@contextmanager
def _pointing(window: Window) -> Iterator[None]:
    window.cursor_modal_set("EYEDROPPER")
    live.is_pointing = True
    try:
        yield
    finally:
        live.is_pointing = False
        window.cursor_modal_restore()


def _key_of(event: Event) -> str:
    if is_undo(event):
        return UNDO
    return event.type if is_plain_press(event) else ""


def _is_own(event: Event) -> bool:
    """Whether the eyedropper needs the event, even if the keymap moves the view with it."""
    return is_plain_press(event) and event.type in ("LEFTMOUSE", "TAB")
