"""Asking for one number in the viewport, while showing what it would do."""

from abc import ABC, abstractmethod

from bpy.types import Context, Event

from ...core.checks import RotationError
from ..base.reporting import ReportingOperator, Result
from .display import Session
from .typed_angle import TypedAngle
from .units import uses_radians


class Question(ABC):
    """A stage of a modal operator. It keeps the answer so far in a property of that operator.

    Esc or an error cancels the operator, whose own `cancel` must lead to the question's.
    """

    keys: tuple[tuple[str, str], ...]  # for the status bar, each an icon and its text

    def __init__(self, operator: ReportingOperator, context: Context) -> None:
        self._owner = operator
        self.typed = TypedAngle(uses_radians(context.scene))
        self.session = Session(context, self.cancel)
        self.session.show_keys((("MOUSE_LMB", "Confirm"), ("EVENT_ESC", "Cancel"), *self.keys))

    @abstractmethod
    def follow(self, context: Context, event: Event) -> Result:
        """Take an event that neither confirms nor cancels."""

    @abstractmethod
    def objection(self) -> str | None:
        """Why what is typed is no answer, if it is none."""

    def cancel(self) -> None:
        """Take back whatever was shown."""
        self.session.end()

    def handle(self, context: Context, event: Event) -> Result:
        """FINISHED once the answer is confirmed, which leaves it to the operator to go on."""
        if event.value == "PRESS" and event.type in {"ESC", "RIGHTMOUSE"}:
            self._owner.cancel(context)
            return {"CANCELLED"}
        if self.is_confirmation(event):
            return self._confirm()
        if event.type in {"TRACKPADZOOM", "TRACKPADPAN"}:
            return {"PASS_THROUGH"}
        try:
            return self.follow(context, event)
        except RotationError as error:
            self._owner.cancel(context)
            return self._owner.refuse(error)
        except BaseException:
            self._owner.cancel(context)
            raise

    def is_confirmation(self, event: Event) -> bool:
        is_space = event.type == "SPACE" and not self.typed.text  # A sum may have spaces.
        is_key = is_space or event.type in {"LEFTMOUSE", "RET", "NUMPAD_ENTER"}
        return is_key and event.value == "PRESS"

    def _confirm(self) -> Result:
        if self.typed.text and (objection := self.objection()):
            self._owner.report({"WARNING"}, objection)
            return {"RUNNING_MODAL"}
        self.session.end()
        return {"FINISHED"}

    def show(self, label: str, answer: str, more: str = "") -> None:
        """Put the answer so far in the header, after what is typed."""
        if self.typed.text:
            answer = f"[{self.typed.text}|] = {'Invalid' if self.objection() else answer}"
        self.session.show(f"{label}: {answer}{more}")
