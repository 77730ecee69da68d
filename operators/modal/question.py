"""Asking for one number in the viewport, while showing what it would do."""

from abc import ABC, abstractmethod

from bpy.types import Context, Event

from .display import MOVE_VIEW, Hint, header_and_hints
from .interaction import WAITING, Interaction, Result
from .keymap import is_for_view, is_plain_press, move_view
from .typed_angle import TypedAngle
from .units import uses_radians
from .views import View

# The events of a mouse, a trackpad and a 3D mouse have one of these in their names.
_POINTING_DEVICES = ("MOUSE", "TRACKPAD", "NDOF")


class Question(ABC):
    label: str
    hints: tuple[Hint, ...]

    def __init__(self, context: Context, view: View) -> None:
        self.context = context
        self.view = view
        self.typed = TypedAngle(uses_radians(context.scene))

    @abstractmethod
    def follow(self, event: Event) -> None:
        """Take an event that neither confirms nor moves the view."""

    @abstractmethod
    def objection(self) -> str | None:
        """Why what is typed is no answer, if it is none."""

    @abstractmethod
    def answer_text(self) -> str:
        """The answer so far, for the header."""

    def all_hints(self) -> tuple[Hint, ...]:
        return self.hints

    def is_confirmation(self, event: Event) -> bool:
        is_space = event.type == "SPACE" and not self.typed.text  # A sum may have spaces.
        is_key = is_space or event.type in {"LEFTMOUSE", "RET", "NUMPAD_ENTER"}
        return is_key and event.value == "PRESS"

    def is_detour(self, event: Event) -> bool:
        """Whether the event asks for something else to be done before the answer."""
        return False

    def is_own(self, event: Event) -> bool:
        """Whether it needs the event, even if the keymap moves the view with it."""
        is_key = not any(device in event.type for device in _POINTING_DEVICES)
        return is_key or (event.type == "LEFTMOUSE" and is_plain_press(event))

    def move_view(self, event: Event) -> Result:
        return move_view(self.context, event, self.view)

    def until_confirmed(self) -> Interaction[Event]:
        """Gives the event that confirms, or that asks for a detour."""
        hints = ("MOUSE_LMB", "Confirm"), ("EVENT_ESC", "Cancel"), MOVE_VIEW, *self.all_hints()
        with header_and_hints(self.context, hints) as set_header:
            reply = WAITING
            while True:
                set_header(self.header())
                event = yield reply
                reply = WAITING
                if not self.is_own(event) and is_for_view(event):
                    reply = self.move_view(event)
                elif self.is_detour(event):
                    return event
                elif not self.is_confirmation(event):
                    self.follow(event)
                elif not (self.typed.text and self.objection()):
                    return event

    def header(self) -> str:
        if not self.typed.text:
            return f"{self.label}: {self.answer_text()}"
        return self.field_text(self.label, self.answer_text())

    def field_text(self, label: str, answer: str) -> str:
        """What is typed, and what that comes to."""
        # The status bar would be no place for the objection, since the hints hide its reports.
        objection = self.typed.text and self.objection()
        return f"{label}: [{self.typed.text}|] = {f'Invalid, {objection}' if objection else answer}"
