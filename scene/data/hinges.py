"""What a hinge is made of. All of it is plain Blender data.

A hinge is an Empty whose Z rotation is its angle. It is known by its rotation order, ZYX, together
with its locks on X and Y. Up to two helper Empties go with it:

- a *mount* above it, which cancels a parent's uneven scale, or holds the tilt if no parent can;
- a *scale* below it, which hands that scale back to objects that need it.
"""

import math
from collections.abc import Iterable
from typing import cast

import bpy
import numpy as np
from bpy.types import Object
from mathutils import Euler, Matrix

from ...core.checks import Array
from ...core.matrix import rotation_matrix
from ...core.vectors import cross, directions_of, unit
from .arrays import matrix_of
from .collections import link_beside
from .relations import active_constraints, ancestors, follows_parent_matrix, parent_like_constraints

ANGLE = ("rotation_euler", 2)  # as an F-curve names it
_ROLE = "exact_rotate_helper"  # the custom property that marks a helper
_LOCKS = (True, True, False)


def new_hinge(name: str) -> Object:
    hinge = bpy.data.objects.new(f"{name} Hinge", None)
    # In this order Z is the innermost angle, so it turns about the Empty's own arrow.
    hinge.rotation_mode, hinge.lock_rotation = "ZYX", _LOCKS
    hinge.empty_display_type = "SINGLE_ARROW"
    return hinge


def new_helper(hinge: Object, role: str) -> Object:
    helper = bpy.data.objects.new(f"{hinge.name.replace(' Hinge', '')} {role}", None)
    helper[_ROLE], helper.empty_display_size = role, hinge.empty_display_size / 20
    link_beside(helper, hinge, list(hinge.users_collection))
    return helper


def is_hinge(obj: Object | None) -> bool:
    is_empty = obj is not None and obj.type == "EMPTY"
    return is_empty and obj.rotation_mode == "ZYX" and obj.lock_rotation[:] == _LOCKS


def hinge_of(obj: Object | None) -> Object | None:
    """The hinge that `obj` is, helps, or hangs from."""
    if obj is None or is_hinge(obj):
        return obj
    if obj.get(_ROLE) == "Mount":
        return next(filter(is_hinge, obj.children), None)
    parent = obj.parent
    if parent is not None and parent.get(_ROLE) == "Scale":
        parent = parent.parent
    return parent if is_hinge(parent) else None


def top_of(hinge: Object) -> Object:
    """Its mount if it has one, and otherwise itself."""
    return hinge.parent if hinge.parent and hinge.parent.get(_ROLE) == "Mount" else hinge


def helpers_of(hinge: Object) -> list[Object]:
    scales = [child for child in hinge.children if child.get(_ROLE) == "Scale"]
    return scales if top_of(hinge) == hinge else [hinge.parent, *scales]


def hanging_from(hinge: Object) -> list[Object]:
    helpers = helpers_of(hinge)
    holders = [hinge, *(helper for helper in helpers if helper.parent == hinge)]
    return [child for holder in holders for child in holder.children if child not in helpers]


def is_all_on(hinge: Object, objects: Iterable[Object]) -> bool:
    """Whether the hinge takes every one of `objects` along."""
    top = top_of(hinge)
    return all(obj == top or hinge in (obj, *ancestors(obj)) for obj in objects)


def limit_of(hinge: Object) -> bpy.types.LimitRotationConstraint | None:
    limits = (c for c in active_constraints(hinge) if c.type == "LIMIT_ROTATION")
    return next(
        (c for c in cast(Iterable[bpy.types.LimitRotationConstraint], limits) if c.use_limit_z),
        None,
    )


def shown_angle(hinge: Object) -> float:
    """Its angle in radians, or past its limits the nearer of them round the circle."""
    angle, limit = hinge.rotation_euler.z, limit_of(hinge)
    if limit is None or (angle - limit.min_z) % math.tau <= limit.max_z - limit.min_z:
        return angle
    return min(limit.min_z, limit.max_z, key=lambda end: abs(math.remainder(angle - end, math.tau)))


def line_of(hinge: Object) -> tuple[Array, Array]:
    """Its unit axis and its pivot in the world. A growing angle turns right-handed about that."""
    world = matrix_of(hinge.matrix_world)
    x, y, _ = directions_of(world[:3, :3]).T
    return unit(cross(x, y)) + 0.0, world[:3, 3]


def basis_at(hinge: Object, angle: float) -> Array:
    """What its `matrix_basis` would be at another angle."""
    further = np.eye(4)
    further[:3, :3] = rotation_matrix((0, 0, 1), angle - hinge.rotation_euler.z)
    return matrix_of(hinge.matrix_basis) @ further


def copy_parenting(source: Object, target: Object) -> None:
    target.parent, target.parent_type = source.parent, source.parent_type
    target.parent_bone, target.parent_vertices = source.parent_bone, source.parent_vertices


def add_mount(hinge: Object) -> Object:
    """Give all that places the hinge to a mount, which leaves the hinge its angle alone."""
    mount = new_helper(hinge, "Mount")
    copy_parenting(hinge, mount)
    mount.matrix_parent_inverse, mount.rotation_mode = hinge.matrix_parent_inverse, "ZYX"
    mount.location, mount.rotation_euler = hinge.location, (*hinge.rotation_euler[:2], 0)
    for constraint in parent_like_constraints(hinge):
        mount.constraints.copy(constraint)
        hinge.constraints.remove(constraint)
    hinge.parent, hinge.parent_type, hinge.matrix_parent_inverse = mount, "OBJECT", Matrix()
    hinge.location, hinge.rotation_euler = (0, 0, 0), (0, 0, hinge.rotation_euler.z)
    return mount


def lift_tilt(hinge: Object) -> None:
    """Leave the hinge a rotation about Z alone: only then does Limit Rotation hold.

    It sees through a parent object and its inverse, but not through a bone or a Child Of.
    """
    is_tilted = any(hinge.rotation_euler[:2])
    if parent_like_constraints(hinge) or (
        not follows_parent_matrix(hinge) if hinge.parent else is_tilted
    ):
        add_mount(hinge)
    elif is_tilted:
        tilt = Matrix.LocRotScale(
            hinge.location, Euler((*hinge.rotation_euler[:2], 0), "ZYX"), None
        )
        hinge.matrix_parent_inverse = hinge.matrix_parent_inverse @ tilt
        hinge.location, hinge.rotation_euler = (0, 0, 0), (0, 0, hinge.rotation_euler.z)
