"""The one event loop.

A command that follows the pointer is written as a generator, an *interaction*. It yields whenever
it waits, is sent the next event, and returns its result. Esc closes the generator, so every `with`
block that it is in takes back what it has shown.
"""

from collections.abc import Generator
from typing import Literal, TypeVar

from bpy.types import Event

from .viewport import live

Result = set[Literal["RUNNING_MODAL", "CANCELLED", "FINISHED", "PASS_THROUGH", "INTERFACE"]]
Answer = TypeVar("Answer")
Interaction = Generator[Result, Event, Answer]


class EventLoop:
    def __init__(self, interaction: Interaction[Result]) -> None:
        self._interaction = interaction

    def start(self) -> Result:
        live.cancel = self.close
        return self._resume(None)

    def handle(self, event: Event) -> Result:
        if event.value == "PRESS" and event.type in {"ESC", "RIGHTMOUSE"}:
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
