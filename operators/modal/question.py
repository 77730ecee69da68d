"""Asking for one number in the viewport, while showing what it would do."""

from abc import ABC, abstractmethod

from bpy.types import Context, Event

from .display import Hint, header_and_hints
from .loop import Interaction, Result
from .typed_angle import TypedAngle
from .units import uses_radians


class Question(ABC):
    label: str
    hints: tuple[Hint, ...]

    def __init__(self, context: Context) -> None:
        self.context = context
        self.typed = TypedAngle(uses_radians(context.scene))

    @abstractmethod
    def follow(self, event: Event) -> Result:
        """Take an event that does not confirm."""

    @abstractmethod
    def objection(self) -> str | None:
        """Why what is typed is no answer, if it is none."""

    @abstractmethod
    def answer_text(self) -> str:
        """The answer so far, for the header."""

    def is_confirmation(self, event: Event) -> bool:
        is_space = event.type == "SPACE" and not self.typed.text  # A sum may have spaces.
        is_key = is_space or event.type in {"LEFTMOUSE", "RET", "NUMPAD_ENTER"}
        return is_key and event.value == "PRESS"

    def until_confirmed(self) -> Interaction[None]:
        hints = ("MOUSE_LMB", "Confirm"), ("EVENT_ESC", "Cancel"), *self.hints
        with header_and_hints(self.context, hints) as set_header:
            reply: Result = {"RUNNING_MODAL"}
            while True:
                set_header(self._header())
                event = yield reply
                reply = {"RUNNING_MODAL"}
                if event.type in {"TRACKPADZOOM", "TRACKPADPAN"}:
                    reply = {"PASS_THROUGH"}
                elif not self.is_confirmation(event):
                    reply = self.follow(event)
                elif not (self.typed.text and self.objection()):
                    return

    def _header(self) -> str:
        if not self.typed.text:
            return f"{self.label}: {self.answer_text()}"
        # The status bar would be no place for the objection, since the hints hide its reports.
        objection = self.objection()
        answer = f"Invalid, {objection}" if objection else self.answer_text()
        return f"{self.label}: [{self.typed.text}|] = {answer}"
