"""The functions for scripts that add and change hinges. `functions` explains their arguments."""

from collections.abc import Iterable
from typing import cast

from bpy.types import Object

from ...core.checks import Numbers, RotationError
from ...core.turn import checked_turn
from ..data.notes import Made, Note
from ..hinge.following import follow, set_free
from ..hinge.joint import add_hinges, flip
from ..hinge.limits import can_hold, checked_limits
from ..hinge.moving import move
from ..hinge.parts import is_hinge
from ..hinge.unhang import unhang
from ..transforms.objects import Objects
from .checks import checked_object, checked_objects, checked_ratio
from .forms import Listed, Orientation, Pivot, evaluated_selection, script_call


@script_call()
def add_hinge(
    objects: Object | Iterable[Object],
    axis: Numbers,
    *,
    pivot: Pivot = (0, 0, 0),
    limits: Numbers | None = None,
    degrees: bool = False,
    orientation: Orientation = "GLOBAL",
) -> Made:
    """Hang `objects` from a closed hinge, one for each parent and line. Returns the hinges.

    The axis and the pivot are each one for all, or one per object. A hinge's `rotation_euler.z` is
    its angle, and `limits` are the least and the greatest. If they leave out 0, it starts at the
    nearer one. If they span a whole turn, it is left free.
    """
    hanging = checked_objects(objects)
    ends = None if limits is None else checked_limits(limits, degrees)
    with evaluated_selection(hanging) as selection:
        turn = Listed(hanging, selection).turn(axis, 0, pivot, degrees, orientation)
        if selection is None:
            return Made([], [])
        if ends is None or can_hold(ends):
            return add_hinges(cast(Objects, selection), turn, ends)
        made = add_hinges(cast(Objects, selection), turn)
    reason = "turns freely, because limits cannot span a whole turn"
    return Made(made.objects, made.notes + [Note(hinge.name, reason) for hinge in made.objects])


@script_call()
def remove_hinge(hinge: Object) -> list[Note]:
    """What hangs from it keeps its pose, and gets its parent and constraints back."""
    return unhang(_checked_hinge(hinge))


@script_call()
def flip_hinge(hinge: Object) -> list[Note]:
    """Reverse its axis, so that the same angle, limits and keys open it the other way."""
    return flip(_checked_hinge(hinge))


@script_call()
def move_hinge(hinge: Object, axis: Numbers, *, pivot: Numbers) -> list[Note]:
    """Put it on this line of the world. Its closed pose, angle, limits and keys stay."""
    return move({_checked_hinge(hinge): checked_turn(axis, 0, pivot, degrees=True)})


@script_call()
def follow_hinge(
    hinges: Object | Iterable[Object], leader: Object | None, ratio: float = 1
) -> list[Note]:
    """Have hinges turn `ratio` times as far as the leader does, from where they all stand.

    A leader of None sets them free.
    """
    followers = list(dict.fromkeys(map(_checked_hinge, checked_objects(hinges))))
    ratio = checked_ratio(ratio)
    if leader is None:
        return set_free(followers)
    return follow(followers, _checked_hinge(leader), ratio)


def _checked_hinge(hinge: Object) -> Object:
    if not is_hinge(hinge := checked_object(hinge)):
        raise RotationError(f'"{hinge.name}" is not a hinge')
    return hinge
