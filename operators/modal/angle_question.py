"""Asking for an angle, while the selection follows the pointer or what is typed."""

import math
from dataclasses import replace
from typing import Self

import numpy as np
from bpy.types import Context, Event

from ...core.checks import Array
from ...core.turn import Turn, typed_degrees
from ...scene.jobs.move import Move
from .changes import StartState
from .circling import Circling
from .display import Hint
from .interaction import Interaction, Result
from .question import Question
from .scrolling import Scrolling
from .units import angle_text, in_scene_units
from .viewport import live
from .views import View, pointer_of

_FREE_STEP = 0.01  # Without snapping, a dragged angle is rounded to so many degrees.
# As with the R key, a step changes the proportional size by this factor, or with Shift by less.
_SIZE_STEP = 1.1
_FINE_SIZE_STEP = 1.01
_SIZES = 1e-5, 1e12  # the least and the most that the R key goes to


class AngleQuestion(Question):
    """Within its `with` block the selection stands turned, and afterward as it was."""

    label = "Angle"
    hints: tuple[Hint, ...] = (
        ("EVENT_CTRL", "Snap"),
        ("EVENT_SHIFT", "Precision"),
        ("NONE", "Type an Angle, Such as 360/7"),
    )

    def __init__(
        self, context: Context, move: Move, turn: Turn, view: View, pointer: Array
    ) -> None:
        """It asks about the line of `turn`, and dragging starts from `pointer` in that `view`."""
        super().__init__(context, view)
        self.move = move
        self.turn = replace(turn, degrees=0.0)
        self.radians = 0.0
        self.circling = Circling(view.region, turn, pointer)
        self._until_release = False
        self._start = StartState(context)
        self._is_shown = False
        self._scrolling = Scrolling(is_reversed=True)
        if proportion := move.selection.proportion:
            self.hints = (("MOUSE_MMB", "Scroll for Proportional Size"), *self.hints)
            live.circle = move.selection.median(), proportion.size

    def __enter__(self) -> Self:
        self._show(self.turn)
        return self

    def __exit__(self, *error: object) -> None:
        self.take_back()

    def ask(self, until_release: bool = False) -> Interaction[float]:
        """The angle in radians. With `until_release`, letting go of the button confirms too."""
        self._until_release = until_release
        yield from self.until_confirmed()
        return self.radians

    def start_over(self) -> None:
        """Forget what was typed and dragged, and go on from wherever the pointer is next."""
        self.typed.clear()
        self.circling.degrees = self.radians = 0.0
        self.circling.lift()
        self._show(replace(self.turn, degrees=0.0))

    def is_confirmation(self, event: Event) -> bool:
        is_release = event.value == "RELEASE" and event.type == "LEFTMOUSE"
        return (is_release and self._until_release) or super().is_confirmation(event)

    def is_own(self, event: Event) -> bool:
        return self._is_for_size(event) or super().is_own(event)

    def _is_for_size(self, event: Event) -> bool:
        return bool(self.move.selection.proportion) and self._scrolling.takes(event)

    def _resize(self, event: Event) -> None:
        selection = self.move.selection
        factor = (_FINE_SIZE_STEP if event.shift else _SIZE_STEP) ** self._scrolling.steps_of(event)
        # An operator stores the size as float32, and a redo is to make the very same turn.
        size = float(np.float32(np.clip(selection.proportion.size * factor, *_SIZES)))
        if size != selection.proportion.size:
            self.take_back()
            selection.resize(size)
            live.circle = live.circle[0], size
            self._show(self.turn)

    def move_view(self, event: Event) -> Result:
        if "WHEEL" not in event.type:  # The way that the pointer goes meanwhile is no angle.
            self.circling.lift()
        return super().move_view(event)

    def follow(self, event: Event) -> None:
        if event.type == "WINDOW_DEACTIVATE":
            # What is done in another window must not find the turn, or store it in an undo step.
            self.take_back()
            self.circling.lift()
        elif self._is_for_size(event):
            self._resize(event)
        elif event.type == "MOUSEMOVE":
            self.circling.follow(pointer_of(event), is_fine=event.shift)
            self._update_angle(event)
        elif event.value == "PRESS":  # Letting go of Ctrl before the click must not undo the snap.
            self.typed.press(event)
            self._update_angle(event)

    def objection(self) -> str | None:
        return "not an angle" if self.typed.radians() is None else None

    def header(self) -> str:
        if not (proportion := self.move.selection.proportion):
            return self.angle_header()
        size = in_scene_units(self.context.scene, proportion.size, digits=3)
        return f"{self.angle_header()}    |    Proportional Size: {size}"

    def angle_header(self) -> str:
        return super().header()

    def answer_text(self) -> str:
        scene = self.context.scene
        text = angle_text(scene, self.turn.degrees)
        if self.move.hinges:
            opened = math.degrees(self.move.hinges.hinges[0].rotation_euler.z)
            text += f"    Hinge: {angle_text(scene, opened)}"
        return text

    def wanted_radians(self, event: Event) -> float | None:
        """The turn that is typed or else dragged, or None to leave it as it is."""
        if self.typed.text:
            return self.typed.radians()
        return math.radians(self.snapped(self.circling.degrees, event))

    def snapped(self, degrees: float, event: Event) -> float:
        tools = self.context.scene.tool_settings
        increment = tools.snap_angle_increment_3d
        if event.shift:
            increment = tools.snap_angle_increment_3d_precision
        step = typed_degrees(increment) if event.ctrl and increment else _FREE_STEP
        return round(degrees / step) * step

    def _update_angle(self, event: Event) -> None:
        if (radians := self.wanted_radians(event)) is None:
            return
        # An operator stores its angle as float32, and a redo is to make the very same turn.
        self.radians = float(np.float32(radians))
        self._show(replace(self.turn, degrees=typed_degrees(self.radians)))

    def _show(self, turn: Turn) -> None:
        if turn != self.turn or not self._is_shown:
            self._is_shown = True
            self.move.apply(turn)
            live.turn = self.turn = turn

    def take_back(self) -> None:
        if self._is_shown and not self._start.is_data_freed():
            self.move.restore()
        self._is_shown = False
