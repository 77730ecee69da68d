"""Animating a turn, on hinges or as a bake.

What is imported `as` itself takes no selection, and is a whole job as it is.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import compress

from bpy.types import Object

from ...core.checks import RotationError
from ...core.turn import Turn
from ..animate.bake import bake, plan_bake
from ..animate.hinge_keys import animate_hinges, animate_on_new_hinges
from ..animate.opening import animate_opening as animate_opening
from ..animate.posing import key_angles as key_angles
from ..animate.roll import can_roll, roll as roll
from ..animate.timing import Timing
from ..data.actions.curves import moves
from ..data.evaluation.relations import ancestors
from ..data.notes import Made, Note, WrongMethod
from ..data.rollback.ways_back import all_or_nothing, undoable
from ..hinge.hang import check_can_hang
from ..hinge.joint import join
from ..hinge.machines import source_of
from ..hinge.nesting import rows_to_hinge
from ..hinge.parts import limit_of
from ..hinge.sharing import share_for_keys
from ..hinge.turning import Hinges, are_entangled, hinges_by_row, split_by_hinges
from ..transforms.base import Transforms
from ..transforms.objects import Objects
from .hinge import add_hinges

_IDLE = "has no turn to play, because its angle is 0°"
_BYPASSED = "its limits do not hold this turn, which has a second hinge on the same line"


def animate(selection: Transforms, turn: Turn, timing: Timing, method: str) -> Made:
    """Gives the hinges that were keyed, new or not."""
    try:
        if method == "BAKE":
            made = bake(selection, turn, timing)
        else:
            made = _animate_by_hinges(_hangable(selection), turn, timing)
    except WrongMethod as refusal:
        advice = _try_hinge(selection) if method == "BAKE" else _try_bake(selection, turn, timing)
        raise RotationError(f"{refusal}{advice}") from None
    angles = turn.degrees * turn.factors(len(selection.items))
    idle = compress(selection.items, angles == 0)
    return Made(made.objects, made.notes + [Note(item.name, _IDLE) for item in idle])


def roll_about(selection: Objects, turn: Turn, timing: Timing) -> Made:
    """See to it that the selection hangs from hinges on the line, and roll those."""
    with all_or_nothing():
        made = add_hinges(selection, turn.with_one_angle(0.0))
        hinges = [hinge for hinge in made.objects if source_of(hinge) not in made.objects]
        return Made(hinges, made.notes + roll(dict.fromkeys(hinges), timing))


def is_traveling(hinges: Sequence[Object], timing: Timing) -> bool:
    """Whether to offer Roll for hinges that were made to spin. The first stands for all."""
    return bool(hinges) and can_roll(hinges[0], timing)


def _animate_by_hinges(selection: Objects, turn: Turn, timing: Timing) -> Made:
    notes = _carried_too(selection, turn)
    old, lacking = split_by_hinges(selection, turn)
    if not old or (lacking and are_entangled(old, lacking[0].items)):
        bypassed = filter(limit_of, dict(hinges_by_row(selection, turn).values()))
        notes += [Note(hinge.name, _BYPASSED) for hinge in bypassed]
        new = animate_on_new_hinges(selection, turn, timing)
        return Made(new.objects, new.notes + notes)
    with all_or_nothing() as undo:
        if lacking and turn.has_one_line and _stand_still(old):
            with suppress(RotationError), undoable() as attempt:  # Otherwise they get their own.
                notes += join(selection, turn, list(old), attempt)
                lacking = None
        new = animate_on_new_hinges(*lacking, timing) if lacking else Made([], [])
        notes += animate_hinges(Hinges(old, selection.items), turn.degrees, timing)
        keyed = dict.fromkeys([*old, *new.objects])
        if new.objects:
            share_for_keys(keyed, undo)
    in_order = (hinge for hinge, _ in hinges_by_row(selection, turn).values() if hinge in keyed)
    return Made(list(dict.fromkeys(in_order) | keyed), new.notes + notes)


def _stand_still(hinges: Iterable[Object]) -> bool:
    """What joins a hinge that moves already would play more than the turn that it is given."""
    return not any(moves(obj) for hinge in hinges for obj in (hinge, *ancestors(hinge)))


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
