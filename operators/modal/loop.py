"""The one event loop, which feeds an interaction and cancels it."""

from bpy.types import Event

from .interaction import Interaction, Result
from .keymap import is_for_view
from .viewport import live


class EventLoop:
    def __init__(self, interaction: Interaction[Result]) -> None:
        self._interaction = interaction

    def start(self) -> Result:
        live.cancel = self.close
        return self._resume(None)

    def handle(self, event: Event) -> Result:
        if _is_cancellation(event):
            self.close()
            return {"CANCELLED"}
        return self._resume(event)

    def close(self) -> None:
        live.clear()
        self._interaction.close()

    def _resume(self, event: Event | None) -> Result:
        try:
            return self._interaction.send(event)
        except StopIteration as end:
            self.close()
            return end.value
        except BaseException:
            self.close()
            raise


def _is_cancellation(event: Event) -> bool:
    is_key = event.type == "ESC" or (event.type == "RIGHTMOUSE" and not is_for_view(event))
    return is_key and event.value == "PRESS"
