"""The ways to animate a turn."""

from ...core.checks import RotationError
from ...core.turn import Turn
from ..selection import Note
from ..transforms.objects import Objects
from .bake import bake
from .hinge import add_hinges

_LAST_FRAME = 1_048_574  # Blender's own limit


def animate_objects(
    selection: Objects, turn: Turn, start: int, end: int, method: str, smooth: bool
) -> list[Note]:
    if end <= start:
        raise RotationError(f"The end frame ({end}) must come after the start frame ({start})")
    if max(abs(start), abs(end)) > _LAST_FRAME:
        raise RotationError(f"Blender's frames end at ±{_LAST_FRAME:,}")
    animate = add_hinges if method == "HINGE" else bake
    return animate(selection, turn, range(start, end + 1), smooth)
