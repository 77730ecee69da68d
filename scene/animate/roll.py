"""Keying a wheel's hinge from how far its axle travels, whatever moves that."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from operator import attrgetter
from typing import cast

import numpy as np
from bpy.types import Object

from ...core.checks import Array, RotationError
from ...core.matrix import rotation_matrix
from ...core.rolling import Roll, Wheel, roll_of
from ...core.vectors import length, transformed
from ..data.actions.curves import curves_of, moves
from ..data.actions.slots import action_of
from ..data.evaluation.relations import ancestors, follows_parent_matrix, owners_affecting
from ..data.evaluation.updates import evaluated
from ..data.geometry.arrays import matrix_of
from ..data.geometry.shown import shown_by
from ..data.notes import MOST_FRAMES, MOST_POSES, Note, check_limit
from ..data.progress import progress
from ..hinge.machines import tied_groups
from ..hinge.parts import check_not_flat, hanging_from, is_hinge, shown_degrees
from ..hinge.sharing import kept_apart
from ..hinge.turning import Hinges
from ..hinge.wheels import loads_of, points_of_all
from ..playback.hidden_scene import hidden_scene, world_of
from .hinge_curves import key_roll
from .hinge_keys import key_hinges
from .timing import Timing

# For each hinge its wheel's radius in the world, or None for that of what hangs from it.
Radii = Mapping[Object, float | None]

_LEAST_TRAVEL = 1e-2  # A wheel that would turn by fewer radians only jitters.
_TRIED_FRAMES = 24  # So many frames tell whether a wheel travels at all.


def roll(radii: Radii, timing: Timing) -> list[Note]:
    hinges = list(radii)
    advice = "; use a shorter range"
    check_limit(len(timing.frames), MOST_FRAMES, "rolled frames", advice)
    check_limit(len(timing.frames) * len(hinges), MOST_POSES, "rolled keys", advice)
    selection = Hinges(dict.fromkeys(hinges, 1.0), [])
    _check_innermost(hinges)
    angles = {}
    for hinge, rolled in zip(hinges, _rolls(radii, timing.frames), strict=True):
        if rolled is None:
            raise RotationError(f'"{hinge.name}" is upright, so it is no axle that could roll')
        if not _travels(rolled):
            frames = f"from frame {timing.start} to {timing.end}"
            advice = "animate its vehicle first, and make that the wheel's parent"
            raise RotationError(f'"{hinge.name}" goes nowhere {frames}; {advice}')
        angles[hinge] = rolled.angles
    vehicle = _vehicle_of(hinges)
    notes = key_hinges(selection, timing, lambda one: key_roll(one, angles[one], timing), vehicle)
    tied = chain.from_iterable(tied_groups(hinges))
    return notes + kept_apart(tied, next(filter(action_of, vehicle), hinges[0]))


def can_roll(hinge: Object, timing: Timing) -> bool:
    """Whether a few of the frames show that it travels."""
    if not any(map(_is_moved, owners_affecting([hinge]) - {hinge})):
        return False
    frames = np.unique(np.linspace(timing.start, timing.end, _TRIED_FRAMES).round()).tolist()
    try:
        (rolled,) = _rolls({hinge: None}, frames)
    except RotationError:
        return False
    return rolled is not None and _travels(rolled)


def _travels(rolled: Roll) -> bool:
    return bool(np.ptp(rolled.travel) > _LEAST_TRAVEL)


def _check_innermost(hinges: Sequence[Object]) -> None:
    for hinge, load in zip(hinges, loads_of(hinges), strict=True):
        if not load and hanging_from(hinge):
            cause = f'"{hinge.name}" carries only another hinge, which would wobble'
            raise RotationError(f"{cause}; roll that one, or remove it and add it afterward")


def _rolls(radii: Radii, frames: Sequence[float]) -> list[Roll | None]:
    hinges = list(radii)
    wheels = _wheels_on(hinges, radii.values())
    worlds: list[list[Array]] = []
    degrees = []
    with hidden_scene() as hidden:
        for played in hidden.play(hinges, frames):
            progress(len(worlds) / len(frames))
            worlds.append(list(map(world_of, played)))
            degrees.append([shown_degrees(cast(Object, hinge)) for hinge in played])
    spaces: Array = np.array(worlds)
    closing = rotation_matrix((0, 0, -1), degrees, degrees=True)
    spaces[..., :3, :3] = spaces[..., :3, :3] @ closing
    return list(map(roll_of, wheels, spaces.swapaxes(0, 1)))


def _wheels_on(hinges: Sequence[Object], radii: Iterable[float | None]) -> list[Wheel]:
    """What is hidden of a wheel, such as its collider, counts only if all of it is hidden."""
    loads = [[obj for obj in load if obj.visible_get()] or load for load in loads_of(hinges)]
    objects = list(chain.from_iterable(loads))
    with evaluated([*hinges, *objects]), shown_by(objects) as shown:
        clouds = points_of_all([[shown[obj] for obj in load] for load in loads])
        return list(map(_wheel_on, hinges, clouds, radii))


def _wheel_on(hinge: Object, points: Array, radius: float | None) -> Wheel:
    check_not_flat(hinge)
    world = matrix_of(hinge.matrix_world)
    own = transformed(np.linalg.inv(world), points) if len(points) else np.zeros((1, 3))
    if radius is None:
        radius = length(own[:, :2]).max()
    else:
        radius /= length(world[:3, :2].T).mean()
    if not radius:
        raise RotationError(f'Nothing with a size hangs from "{hinge.name}"; give its radius')
    return Wheel((own[:, 2].min() + own[:, 2].max()) / 2, float(radius))


def _vehicle_of(hinges: Sequence[Object]) -> list[Object]:
    """What has the keys that move the hinges, the nearest first, and what needs a slot beside them.

    That is any parent which has no action, and is moved by a path, a constraint or a driver.
    """
    above = dict.fromkeys(obj for hinge in hinges for obj in ancestors(hinge) if not is_hinge(obj))
    others = sorted(owners_affecting(hinges).difference(above), key=attrgetter("name"))
    keyed = [
        obj for obj in (*above, *others) if curves_of(obj.animation_data) and not is_hinge(obj)
    ]
    led = [obj for obj in above if _is_moved(obj) and not _has_clips(obj)]
    return keyed + led


def _is_moved(obj: Object) -> bool:
    """Whether it may move otherwise than its parent does."""
    is_on_a_path = obj.parent is not None and not follows_parent_matrix(obj)
    return is_on_a_path or moves(obj) or bool(obj.constraints)


def _has_clips(obj: Object) -> bool:
    animation = obj.animation_data
    return bool(curves_of(animation) or (animation and animation.nla_tracks))
