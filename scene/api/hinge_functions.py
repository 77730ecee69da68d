"""The functions for scripts that add and change hinges. `functions` explains their arguments."""

from collections.abc import Iterable
from typing import cast

import bpy
from bpy.types import Object

from ...core.checks import Numbers, RotationError
from ...core.turn import checked_turn
from ..animate.timing import Timing
from ..data.notes import Made, Note
from ..hinge.limits import checked_limits
from ..hinge.parts import is_hinge
from ..jobs.animate import roll
from ..jobs.hinge import add_hinges, flip, follow, move_hinges, set_free, unhang
from ..selection import Options
from ..transforms.objects import Objects
from .checks import checked_frame, checked_object, checked_objects, checked_radii, checked_ratio
from .forms import Orientation, Pivot, evaluated_in, script_call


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
    """Hang `objects` from a hinge, one for each parent and line. Returns the hinges.

    One that is already on the line is used, and a new one is closed. The axis and the pivot are
    each one for all, or one per object. A hinge's `rotation_euler.z` is its angle, and `limits` are
    the least and the greatest. If they leave that angle out, it goes to the nearer one. If they
    span a whole turn, it is left free.
    """
    hanging = checked_objects(objects)
    ends = None if limits is None else checked_limits(limits, degrees)
    with evaluated_in(hanging, Options(use_hinge=True)) as listed:
        turn = listed.turn(axis, 0, pivot, degrees, orientation).with_one_angle(0.0)
        if listed.selection is None:
            return Made([], [])
        return add_hinges(cast(Objects, listed.selection), turn, ends)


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
    return move_hinges({_checked_hinge(hinge): checked_turn(axis, 0, pivot, degrees=True)})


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


@script_call()
def roll_hinge(
    hinges: Object | Iterable[Object],
    *,
    radius: Numbers | None = None,
    frame_start: int | None = None,
    frame_end: int | None = None,
) -> list[Note]:
    """Key wheels' hinges from how far their axles travel, over the scene's frames or those given.

    The radius is one for all or one each. With none, each has that of what hangs from it.
    """
    listed = list(map(_checked_hinge, checked_objects(hinges)))
    radii = checked_radii(radius, len(listed))
    scene = bpy.context.scene
    start = checked_frame(frame_start, scene.frame_start)
    timing = Timing(start, checked_frame(frame_end, scene.frame_end))
    wheels = dict(zip(listed, radii, strict=True))
    if len(set(zip(listed, radii, strict=True))) > len(wheels):
        raise RotationError("A hinge is listed twice, with different radii")
    return roll(wheels, timing) if wheels else []


def _checked_hinge(hinge: Object) -> Object:
    if not is_hinge(hinge := checked_object(hinge)):
        raise RotationError(f'"{hinge.name}" is not a hinge')
    return hinge
