"""Asking for an angle, while the selection follows the pointer or what is typed."""

import math
from dataclasses import replace

from bpy.types import Context, Event, Region

from ...core.turn import typed_degrees
from ...scene.hinge.turning import Hinges
from ...scene.resolve import typed_angle
from ..base.reporting import Result
from ..rotate import Rotating
from .circling import Circling
from .display import zoom
from .question import Question
from .units import angle_text
from .viewport import live


class AngleQuestion(Question):
    """Once the angle is confirmed, `selection` stands turned, and `notes` are those of its turn."""

    keys = (
        ("EVENT_CTRL", "Snap"),
        ("EVENT_SHIFT", "Precision"),
        ("MOUSE_MMB", "Zoom"),
        ("NONE", "Type an Angle, Such as 360/7"),
    )

    def __init__(self, operator: Rotating, context: Context, event: Event, region: Region) -> None:
        self._operator = operator
        operator.angle = 0.0
        self.selection, self._turn = operator.read_turn(context)
        self.notes = self.selection.apply(self._turn)
        self._circling = Circling(region, self._turn, event)
        super().__init__(operator, context)
        self._show_turn(context)

    def follow(self, context: Context, event: Event) -> Result:
        if event.type in {"WHEELUPMOUSE", "WHEELDOWNMOUSE"}:
            zoom(context, self._circling.region, event)
        elif event.type == "MOUSEMOVE":
            self._circling.follow(event)
            self._apply(context, event)
        elif event.value == "PRESS":  # Letting go of Ctrl before the click must not undo the snap.
            self.typed.press(event)
            self._apply(context, event)
        return {"RUNNING_MODAL"}

    def objection(self) -> str | None:
        return f'"{self.typed.text}" is not an angle' if self.typed.radians() is None else None

    def cancel(self) -> None:
        self.selection.restore()
        super().cancel()

    def _apply(self, context: Context, event: Event) -> None:
        if not self.typed.text:
            self._operator.angle = math.radians(_snapped(context, event, self._circling.degrees))
        elif (radians := self.typed.radians()) is not None:
            self._operator.angle = radians
        # The angle is read back from its property, so that a redo makes the very same turn.
        turn = replace(self._turn, degrees=typed_angle(self._operator))
        if turn != self._turn:
            self.notes = self.selection.apply(turn)
            self._turn = turn
        self._show_turn(context)

    def _show_turn(self, context: Context) -> None:
        live.turn = self._turn
        more = ""
        if isinstance(self.selection, Hinges):
            opened = math.degrees(self.selection.hinges[0].rotation_euler.z)
            more = f"    Hinge: {angle_text(context.scene, opened)}"
        self.show("Angle", angle_text(context.scene, self._turn.degrees), more)


def _snapped(context: Context, event: Event, degrees: float) -> float:
    tools = context.scene.tool_settings
    size = tools.snap_angle_increment_3d_precision if event.shift else tools.snap_angle_increment_3d
    step = typed_degrees(size) if event.ctrl and size else 0.01
    return round(degrees / step) * step
