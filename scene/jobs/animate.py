"""The ways to animate a turn."""

from itertools import compress

from ...core.checks import RotationError
from ...core.turn import Turn
from ..animate.bake import bake, plan_bake
from ..animate.hinge_keys import animate_hinges, animate_on_new_hinges
from ..animate.timing import Timing
from ..data.evaluation.relations import ancestors
from ..data.notes import Made, Note, WrongMethod
from ..hinge.hang import check_can_hang
from ..hinge.nesting import rows_to_hinge
from ..hinge.parts import limit_of
from ..hinge.turning import Hinges, hinges_by_row, hinges_on_line, without_hinges
from ..transforms.base import Transforms
from ..transforms.objects import Objects

_IDLE = "has no turn to play, because its angle is 0°"
_BYPASSED = "its limits do not hold this turn, which has a second hinge on the same line"


def animate_selection(
    selection: Transforms, turn: Turn, timing: Timing, *, method: str, use_hinge: bool = False
) -> Made:
    """With `use_hinge`, a hinge that is already on this line is keyed in place of a new one."""
    try:
        if method == "BAKE":
            made = bake(selection, turn, timing)
        else:
            made = _animate_by_hinges(_hangable(selection), turn, timing, use_hinge)
    except WrongMethod as refusal:
        advice = _try_hinge(selection) if method == "BAKE" else _try_bake(selection, turn, timing)
        raise RotationError(f"{refusal}{advice}") from None
    angles = turn.degrees * turn.factors(len(selection.items))
    idle = compress(selection.items, angles == 0)
    return Made(made.objects, made.notes + [Note(item.name, _IDLE) for item in idle])


def _animate_by_hinges(selection: Objects, turn: Turn, timing: Timing, use_hinge: bool) -> Made:
    notes = _carried_too(selection, turn)
    if use_hinge and (hinges := Hinges.on_line(selection, turn)):
        return Made([], notes + animate_hinges(hinges, turn.degrees, timing))
    old = dict(hinges_by_row(selection, turn).values())
    if use_hinge and turn.each and old:
        rates = hinges_on_line(selection, turn)
        made = animate_on_new_hinges(*without_hinges(selection, turn), timing)
        notes += animate_hinges(Hinges(rates, selection.items), turn.degrees, timing)
    else:
        made = animate_on_new_hinges(selection, turn, timing)
        notes += [Note(hinge.name, _BYPASSED) for hinge in old if limit_of(hinge)]
    return Made(made.objects, made.notes + notes)


def _carried_too(selection: Objects, turn: Turn) -> list[Note]:
    """Name each object whose own hinge hangs from another object that turns."""
    turning = set(compress(selection.items, turn.factors(len(selection.items))))
    notes = []
    for obj in (selection.items[row] for row in rows_to_hinge(selection, turn)):
        if carrier := next(filter(turning.__contains__, ancestors(obj)), None):
            notes.append(Note(obj.name, f'goes along with "{carrier.name}", on top of its turn'))
    return notes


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
