"""The ways to animate a turn."""

from ...core.checks import RotationError
from ...core.turn import Turn
from ..hinge.turning import Hinges
from ..selection import Made
from ..transforms.base import Transforms
from ..transforms.objects import Objects
from .bake import bake
from .hinge_keys import animate_hinges, animate_on_new_hinges
from .timing import Timing


def animate_selection(
    selection: Transforms, turn: Turn, timing: Timing, *, method: str, use_hinge: bool = False
) -> Made:
    """With `use_hinge`, a hinge that is already on this line is keyed in place of a new one."""
    if method == "BAKE":
        return bake(selection, turn, timing)
    if not isinstance(selection, Objects):
        raise RotationError("A bone cannot hang from a hinge; use Bake instead")
    if selection.options.only_locations:
        raise RotationError("A hinge cannot heed Affect Only Locations; use Bake instead")
    if use_hinge and (hinges := Hinges.on_line(selection, turn)):
        return animate_hinges(hinges, turn, timing)
    return animate_on_new_hinges(selection, turn, timing)
