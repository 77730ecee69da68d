"""The one event loop, which feeds an interaction and cancels it."""

from contextlib import ExitStack, suppress

import bpy
from bpy.types import Context, Event

from ...core.checks import RotationError
from .changes import ChangeFlag, StartState, calling
from .interaction import Interaction, Result
from .keymap import is_for_view
from .viewport import live

_INTERRUPTED = "Cancelled, because the scene was changed from elsewhere"


class EventLoop:
    """It has the events of one window. Any other window can still change the file."""

    def __init__(self, context: Context, interaction: Interaction[Result]) -> None:
        self._context = context
        self._interaction = interaction
        self._handlers = ExitStack()
        self._change = ChangeFlag()
        self._is_away = False  # whether another window has the focus
        self._is_closed = False

    def start(self) -> Result:
        if live.cancel:
            live.cancel()  # It is a command that waits in another window.
        live.cancel = self.close
        self._start = StartState(self._context)
        # Undoing frees what the interaction holds, so that must be put back first.
        undoing = bpy.app.handlers.undo_pre, bpy.app.handlers.redo_pre
        self._handlers.enter_context(calling(lambda *arguments: self.close(), undoing))
        self._handlers.enter_context(self._change.watching(with_frames=False))
        return self._resume(None)

    def handle(self, event: Event) -> Result:
        if self._is_closed:
            return {"CANCELLED", "PASS_THROUGH"}
        if _is_cancellation(event):
            self.close()
            return {"CANCELLED"}
        if self._start.is_lost() or (self._is_away and self._change.is_raised):
            self.close()
            raise RotationError(_INTERRUPTED)
        result = self._resume(event)
        if event.type == "WINDOW_DEACTIVATE":
            self._is_away = True
            self._change.lower()
        elif event.type == "MOUSEMOVE" or event.value == "PRESS":
            self._is_away = False
        return result

    def close(self) -> None:
        if self._is_closed:
            return
        self._is_closed = True
        live.clear()
        with self._handlers, suppress(ReferenceError):  # What was deleted cannot be put back.
            self._interaction.close()

    def _resume(self, event: Event | None) -> Result:
        try:
            return self._interaction.send(event)
        except StopIteration as end:
            self.close()
            return end.value
        except ReferenceError as error:
            self.close()
            raise RotationError(_INTERRUPTED) from error
        except BaseException:
            self.close()
            raise


def _is_cancellation(event: Event) -> bool:
    is_key = event.type == "ESC" or (event.type == "RIGHTMOUSE" and not is_for_view(event))
    return is_key and event.value == "PRESS"
