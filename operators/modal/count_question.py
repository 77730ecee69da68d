"""Asking how many there are to be in a ring, while the viewport shows their ghosts."""

from typing import TYPE_CHECKING

from bpy.types import Context, Event

from ...scene.data.limits import MOST_COPIES
from ..base.reporting import Result
from .question import Question
from .units import angle_text
from .viewport import live

if TYPE_CHECKING:
    from ..commands import EXACT_ROTATE_OT_ring

_COUNTS = range(2, MOST_COPIES + 2)  # The original is one of them.
_WHEEL = {"WHEELUPMOUSE": 1, "WHEELDOWNMOUSE": -1}


class CountQuestion(Question):
    keys = (("MOUSE_MMB", "Scroll for More or Fewer"), ("NONE", "Type a Count"))

    def __init__(self, operator: "EXACT_ROTATE_OT_ring", context: Context) -> None:
        self._operator = operator
        super().__init__(operator, context)
        self._show_ring(context)

    def follow(self, context: Context, event: Event) -> Result:
        if event.type == "MIDDLEMOUSE":
            return {"PASS_THROUGH"}
        if event.type in _WHEEL:
            self.typed.clear()
            self._offer(self._operator.count + _WHEEL[event.type])
        elif event.value == "PRESS":
            self.typed.press(event)
            self._offer(self.typed.number())
        self._show_ring(context)
        return {"RUNNING_MODAL"}

    def objection(self) -> str | None:
        if self.typed.number() in _COUNTS:
            return None
        return f'"{self.typed.text}" is not a whole number from {_COUNTS[0]} to {_COUNTS[-1]:,}'

    def _offer(self, count: float | None) -> None:
        if count in _COUNTS:
            self._operator.count = int(count)

    def _show_ring(self, context: Context) -> None:
        live.turn, live.copies = self._operator.ring()
        apart = angle_text(context.scene, live.turn.degrees)
        self.show("Count", f"{self._operator.count:,}, {apart} apart")
