"""How a command waits for events.

A command that follows the pointer is written as a generator, an *interaction*. It yields whenever
it waits, is sent the next event, and returns its result. Esc closes the generator, so every `with`
block that it is in takes back what it has shown.
"""

from collections.abc import Generator
from typing import Literal, TypeVar

from bpy.types import Event

Result = set[Literal["RUNNING_MODAL", "CANCELLED", "FINISHED", "PASS_THROUGH", "INTERFACE"]]
Answer = TypeVar("Answer")
Interaction = Generator[Result, Event, Answer]

# Nothing else gets the event, yet Blender counts it as unused. So it goes on to tell a click from
# a drag, which some of the view's keys depend on.
WAITING: Result = {"RUNNING_MODAL", "PASS_THROUGH"}
