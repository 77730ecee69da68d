"""What a hinge is made of. All of it is plain Blender data.

    the objects' old parent → Mount → Hinge → (Scale →) the objects

The *hinge* is an Empty whose Z rotation is its angle. Its parent inverse lays its Z along the
axis. It is known by a mark, which `upsets.py` describes. One from an older file has no mark, and is
known as a single arrow with the rotation order ZYX, and locks on X and Y.

The *mount* is what artists move and parent. Tools such as Apply Scale rewrite the channels of an
object's children but not of its grandchildren, so the mount keeps them away from the hinge. It
also cancels a parent's uneven scale, which the *scale* hands back to objects that need it.

A hinge from an older file may have no mount; `mounts.py` gives it one.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import takewhile
from typing import cast

import bpy
import numpy as np
from bpy.types import FCurve, LimitRotationConstraint, Object

from ...core.checks import Array, RotationError
from ...core.matrix import rotation_matrix
from ...core.turn import Turn, channel_degrees, is_same_line, triple
from ...core.vectors import cross, directions_of, is_flat, unit
from ..data.actions.curves import moving_curves
from ..data.evaluation.relations import (
    active_constraints,
    ancestors,
    inherited_magnitude,
    transform_drivers,
)
from ..data.geometry.arrays import matrix_of

# For each hinge that makes a turn, how many degrees it opens for one degree of that. This is 1, or
# −1 if it points against the turn, unless a script has given each object an angle of its own.
Rates = dict[Object, float]

ANGLE = ("rotation_euler", 2)  # as an F-curve names it
HALF_TURN = np.diag([1.0, -1, -1, 1])  # about X, which reverses Z
MARK = "exact_rotate_hinge"  # the custom property that marks a hinge
_ROLE = "exact_rotate_helper"  # the custom property that marks a mount or a scale


def new_hinge(name: str) -> Object:
    hinge = bpy.data.objects.new(f"{name} Hinge", None)
    # In this order Z is the innermost angle, so it turns about the Empty's own arrow.
    hinge.rotation_mode = "ZYX"
    hinge.lock_rotation = (True, True, False)
    hinge.empty_display_type = "SINGLE_ARROW"
    return hinge


def new_helper(hinge: Object, role: str) -> Object:
    """It is named as the hinge is, so that "Door Hinge.001" gets "Door Mount.001"."""
    start, word, end = hinge.name.rpartition(" Hinge")
    helper = bpy.data.objects.new(f"{start} {role}{end}" if word else f"{end} {role}", None)
    helper[_ROLE] = role
    helper.empty_display_size = hinge.empty_display_size / 20
    return helper


def role_of(obj: Object | None) -> str | None:
    """Which helper it is, if any: "Mount" or "Scale"."""
    return obj.get(_ROLE) if obj else None


def clear_role(helper: Object, undo: ExitStack) -> None:
    undo.callback(helper.__setitem__, _ROLE, helper[_ROLE])
    del helper[_ROLE]


def is_marked(obj: Object) -> bool:
    return obj.get(MARK) is not None


def is_hinge(obj: Object | None) -> bool:
    if obj is None or obj.type != "EMPTY":
        return False
    if is_marked(obj):
        return True
    if obj.rotation_mode != "ZYX" or role_of(obj):
        return False
    # Riggers lock their own Empties so too, so it must also look like a hinge or sit in a mount.
    is_ours = obj.empty_display_type == "SINGLE_ARROW" or role_of(obj.parent) == "Mount"
    return is_ours and obj.lock_rotation[0] and obj.lock_rotation[1]


def is_part(obj: Object) -> bool:
    """Whether it is a hinge, or a helper of one."""
    return is_hinge(obj) or role_of(obj) is not None


def hinge_above(obj: Object) -> Object | None:
    """The hinge that `obj` hangs from directly."""
    parent = obj.parent.parent if role_of(obj.parent) == "Scale" else obj.parent
    return parent if is_hinge(parent) else None


def hinge_of(obj: Object | None) -> Object | None:
    """The hinge that `obj` is, helps, or hangs from."""
    if obj is None or is_hinge(obj):
        return obj
    if role_of(obj) == "Mount":
        return next(filter(is_hinge, obj.children), None)
    return hinge_above(obj)


def hinges_of(objects: Sequence[Object]) -> set[Object]:
    """The `hinge_of` any of them, found quickly enough for each redraw even if they are many."""
    empties = {obj for obj in objects if obj.type == "EMPTY"}
    mounts = {obj for obj in empties if role_of(obj) == "Mount"}
    one_for_each_parent = {obj.parent: obj for obj in objects if obj not in empties}
    found = set(map(hinge_of, [*one_for_each_parent.values(), *(empties - mounts)]))
    if mounts:
        found.update(obj for obj in bpy.data.objects if obj.parent in mounts and is_hinge(obj))
    return found - {None}


def hinges_above(obj: Object) -> list[Object]:
    """All the hinges that carry it, the nearest first."""
    return list(filter(is_hinge, ancestors(obj)))


def parts_above(obj: Object) -> Iterator[Object]:
    """The hinges and their helpers that it hangs from, up to the first object that is neither."""
    return takewhile(is_part, ancestors(obj))


def hinges_holding(obj: Object) -> list[Object]:
    """Its own hinge, and then those that it hangs from by way of nothing but hinges."""
    own = hinge_of(obj)
    return [own, *filter(is_hinge, parts_above(own))] if own else []


def shared_parts(selected: Iterable[Object]) -> set[Object]:
    """The hinges and helpers that hold some visible object besides the `selected` ones."""
    wanted = set(selected)
    others = (obj for obj in bpy.data.objects if obj.parent and obj not in wanted)
    hanging = (obj for obj in others if not is_part(obj) and obj.visible_get())
    return {part for obj in hanging for part in parts_above(obj)}


def nearest_hinge(obj: Object) -> Object | None:
    """Its own hinge, or else the first that carries it by way of other objects."""
    return hinge_of(obj) or next(filter(is_hinge, ancestors(obj)), None)


def top_of(hinge: Object) -> Object:
    """Its mount if it has one, and otherwise itself."""
    return hinge.parent if role_of(hinge.parent) == "Mount" else hinge


def helpers_of(hinge: Object, children: Iterable[Object]) -> list[Object]:
    """Its mount, and the scales among its `children`."""
    scales = [child for child in children if role_of(child) == "Scale"]
    return scales if top_of(hinge) == hinge else [hinge.parent, *scales]


def hanging_from(*hinges: Object) -> list[Object]:
    wanted = set(hinges)
    return [o for o in bpy.data.objects if hinge_above(o) in wanted and role_of(o) != "Scale"]


def left_out(hinges: Iterable[Object], selected: Iterable[Object]) -> list[Object]:
    """What hangs from the hinges and could have been selected too, apart from further hinges."""
    wanted = set(selected)
    hanging = (obj for obj in hanging_from(*hinges) if obj not in wanted)
    return [obj for obj in hanging if obj.visible_get() and not is_part(obj)]


def carrying_hinges(objects: Iterable[Object], hinges: Iterable[Object]) -> dict[Object, Object]:
    """For each of the `objects` that one of the `hinges` carries, the nearest such hinge."""
    wanted = set(hinges)
    found = {obj: next((h for h in ancestors(obj) if h in wanted), None) for obj in objects}
    return {obj: hinge for obj, hinge in found.items() if hinge}


def is_all_on(hinge: Object, objects: Iterable[Object]) -> bool:
    """Whether the hinge takes every one of `objects` along."""
    top = top_of(hinge)
    return all(obj == top or hinge in (obj, *ancestors(obj)) for obj in objects)


def may_slide(obj: Object, hinge: Object) -> bool:
    """Whether a driver moves it while it turns. Along the axis that is meant, as for a screw."""
    below = takewhile(lambda other: other != hinge, (obj, *ancestors(obj)))
    return any("location" in curve.data_path for one in below for curve in transform_drivers(one))


def limit_of(hinge: Object) -> LimitRotationConstraint | None:
    limits = [c for c in active_constraints(hinge) if c.type == "LIMIT_ROTATION"]
    return next((c for c in cast(list[LimitRotationConstraint], limits) if c.use_limit_z), None)


def angle_curves(hinge: Object) -> list[FCurve]:
    """The keys and the driver of its angle."""
    return [one for one in moving_curves(hinge) if (one.data_path, one.array_index) == ANGLE]


def opening_of(hinge: Object) -> float:
    """Its angle in radians, with the part that Transforms to Deltas may have put aside."""
    return hinge.rotation_euler.z + hinge.delta_rotation_euler.z


def shown_degrees(hinge: Object) -> float:
    """The angle that it stands at.

    A Limit Rotation drops whole turns, and takes an angle past its ends to the nearer end. One
    that spans a whole turn holds nothing back.
    """
    limit = limit_of(hinge)
    ends = (limit.min_z, limit.max_z) if limit else (0, 0)
    angle, low, high = channel_degrees(np.array([opening_of(hinge), *ends], np.float32))
    high = max(low, high)
    if limit is None or low <= angle <= high or high - low >= 360:
        return float(angle)
    if (within := angle - 360 * math.floor((angle - low) / 360)) <= high:
        return float(within)
    return float(min(low, high, key=lambda end: abs(math.remainder(angle - end, 360))))


def within_limits(hinge: Object, degrees: float) -> float:
    """That angle, or the nearer of its limits if they leave it out."""
    if (limit := limit_of(hinge)) is None:
        return degrees
    low, high = channel_degrees(np.array([limit.min_z, limit.max_z], np.float32)).tolist()
    return min(max(degrees, low), high)


def line_of(hinge: Object) -> tuple[Array, Array]:
    """Its unit axis and its pivot in the world. A growing angle turns right-handed about that."""
    world = matrix_of(hinge.matrix_world)
    x, y, _ = directions_of(world[:3, :3]).T
    return unit(cross(x, y)) + 0.0, world[:3, 3]


def line_array_of(hinge: Object) -> Array:
    """Its pivot and its axis in one array (2, 3), which is how fits give a line."""
    axis, pivot = line_of(hinge)
    return np.array([pivot, axis])


def checked_line_of(hinge: Object) -> tuple[Array, Array]:
    """Its axis and its pivot, or a refusal if it has collapsed and has no axis."""
    axis, pivot = line_of(hinge)
    if not axis.any():
        raise zero_scale(hinge)
    return axis, pivot


def check_not_flat(hinge: Object) -> None:
    """Refuse one whose matrix has no inverse, though it may still have an axis."""
    if is_flat(matrix_of(hinge.matrix_world)[:3, :3]):
        raise zero_scale(hinge)


def zero_scale(hinge: Object) -> RotationError:
    """The refusal for a hinge that has collapsed, which names the topmost object that has."""
    flat = [obj for obj in ancestors(hinge) if is_flat(matrix_of(obj.matrix_world)[:3, :3])]
    name = (flat[-1] if flat else hinge).name
    advice = "give it a size, or go to a frame on which it has one"
    return RotationError(f'"{name}" has zero scale, which collapses the hinge; {advice}')


def is_on_line(hinge: Object, axis: Array, pivot: Array) -> bool:
    turn = Turn(triple(axis), triple(pivot), 0.0)
    return is_same_line(turn, *line_of(hinge), inherited_magnitude([hinge]))


def basis_at(hinge: Object, degrees: float) -> Array:
    """What its `matrix_basis` would be at another angle."""
    further = np.eye(4)
    further[:3, :3] = rotation_matrix((0, 0, 1), math.radians(degrees) - opening_of(hinge))
    return matrix_of(hinge.matrix_basis) @ further


def half_turn_at(hinge: Object) -> Array:
    """What turns it end over end where it stands, if its parent inverse is multiplied by that."""
    location = np.array(hinge.location + hinge.delta_location)
    result = HALF_TURN.copy()
    result[:3, 3] = location - result[:3, :3] @ location
    return result


def angle_key_curves(hinge: Object) -> list[FCurve]:
    """The F-curves that have keys for its angle."""
    return [one for one in angle_curves(hinge) if one.driver is None and one.keyframe_points]
