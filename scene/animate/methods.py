"""The ways to animate a turn."""

from ...core.checks import RotationError
from ...core.turn import Turn
from ..data.refusals import WrongMethod
from ..hinge.hang import check_can_hang
from ..hinge.turning import Hinges
from ..selection import Made
from ..transforms.base import Transforms
from ..transforms.objects import Objects
from .bake import bake, plan_bake
from .hinge_keys import animate_hinges, animate_on_new_hinges
from .timing import Timing


def animate_selection(
    selection: Transforms, turn: Turn, timing: Timing, *, method: str, use_hinge: bool = False
) -> Made:
    """With `use_hinge`, a hinge that is already on this line is keyed in place of a new one."""
    try:
        if method == "BAKE":
            return bake(selection, turn, timing)
        objects = _hangable(selection)
        if use_hinge and (hinges := Hinges.on_line(objects, turn)):
            return animate_hinges(hinges, turn, timing)
        return animate_on_new_hinges(objects, turn, timing)
    except WrongMethod as refusal:
        advice = _try_hinge(selection) if method == "BAKE" else _try_bake(selection, turn, timing)
        raise RotationError(f"{refusal}{advice}") from None


def _hangable(selection: Transforms) -> Objects:
    if not isinstance(selection, Objects):
        raise WrongMethod("A bone cannot hang from a hinge")
    if selection.options.only_locations:
        raise WrongMethod("A hinge cannot heed Affect Only Locations")
    return selection


def _try_hinge(selection: Transforms) -> str:
    """The advice to use a hinge, if nothing is known to stand in its way."""
    try:
        objects = _hangable(selection)
        for row in set(objects.relations.leaders):
            check_can_hang(objects.items[row])
    except WrongMethod:
        return ""
    return ", or use a hinge"


def _try_bake(selection: Transforms, turn: Turn, timing: Timing) -> str:
    """The advice to bake, or else what stands in the way of that too."""
    try:
        plan_bake(selection, turn, timing)
    except RotationError as obstacle:
        return f"; before you use Bake instead, see to this: {obstacle}"
    return "; use Bake instead"
