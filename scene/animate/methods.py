"""The ways to animate a turn."""

from ...core.turn import Turn
from ..selection import Made
from ..transforms.objects import Objects
from .bake import bake
from .hinge import add_hinges
from .timing import Timing


def animate_selection(selection: Objects, turn: Turn, timing: Timing, *, method: str) -> Made:
    animate = add_hinges if method == "HINGE" else bake
    return animate(selection, turn, timing.frames, timing.is_smooth)
