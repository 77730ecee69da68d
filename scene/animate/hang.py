"""Hanging objects from new hinges, without moving them."""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import cast

import bpy
import numpy as np
from bpy.types import Collection, Object
from mathutils import Matrix

from ...core.checks import Array, RotationError, storable
from ...core.turn import Triple, Turn, triple
from ...core.vectors import is_even, is_flat, is_sheared, largest, length, unit
from ..data.actions import is_animated, moves
from ..data.arrays import as_matrix, matrix_of
from ..data.collections import home_collections, link_beside
from ..data.evaluation import evaluated, update
from ..data.hinges import (
    add_mount,
    copy_parenting,
    is_hinge,
    lift_tilt,
    new_helper,
    new_hinge,
    top_of,
)
from ..data.new_data import NewData
from ..data.relations import (
    acts_like_parent,
    ancestors,
    parent_like_constraints,
)
from ..selection import NOT_EDITABLE, Made, Note
from ..transforms.locks import LOCKED
from ..transforms.objects import Objects
from .bystanders import Bystanders
from .rehearsal import Rehearsal

_TRIAL_DEGREES = 50.0  # a whole turn would pass whatever was in the way


def hang(
    selection: Objects, turn: Turn, rehearsal: Rehearsal, frames: list[int], undo: ExitStack
) -> Made:
    """Put closed hinges on the line of `turn`, and check on `frames` that nothing has moved.

    A hinge stands between objects and their parent, so those with different parents or axes get one
    each. `undo` learns how to take it all back.
    """
    if selection.options.only_locations:
        raise RotationError("A hinge cannot heed Affect Only Locations; use Bake instead")
    turns = selection.turns(turn)
    arms = length(selection.start[:, :3, 3] - turns.pivots)
    magnitude = float(storable(largest(turns.pivots) + arms).max())  # all the way round
    skipped = _left_out(selection, turn)
    notes = [Note(obj.name, reason) for obj, reason in skipped.items()]
    groups = defaultdict(list)
    for row, obj in enumerate(selection.items):
        if selection.relations.leaders[row] == row and obj not in skipped:
            top = top_of(obj) if is_hinge(obj) else obj
            groups[_attachment(top), triple(turns.axes[row]), triple(turns.pivots[row])].append(top)
    if not groups:
        raise RotationError(str(notes[0]))

    bystanders = Bystanders(selection.items, rehearsal, frames)
    undo.enter_context(NewData())
    homes = home_collections([objects[0] for objects in groups.values()])
    hinges = [_new_hinge(objects, homes[objects[0]]) for objects in groups.values()]
    with evaluated(hinges):
        for hinge, ((_, axis, pivot), objects) in zip(hinges, groups.items(), strict=True):
            notes += _hang(hinge, np.array(axis), pivot, objects, undo)
    update()
    for obj in bystanders.jumped(magnitude + selection.start_frames.magnitude.max()):
        if any(obj in objects for objects in groups.values()) and not _is_instanced(obj):
            raise RotationError(f'A hinge would move "{obj.name}" off its place; use Bake instead')
        notes.append(Note(obj.name, "has jumped, or its instances have, because of the new parent"))
    return Made(hinges, notes)


def _is_instanced(obj: Object) -> bool:
    return any(other.instance_type in ("VERTS", "FACES") for other in ancestors(obj))


def _left_out(selection: Objects, turn: Turn) -> dict[Object, str]:
    """The objects that cannot be given a parent, or whose locks a hinge would get round."""
    with selection.without_updates():
        selection.apply(replace(turn, degrees=_TRIAL_DEGREES))
        selection.restore()
    update()
    reasons = {LOCKED: "skipped, because a lock forbids this turn", NOT_EDITABLE: NOT_EDITABLE}
    found = {selection.items[row]: why for row, why in selection.reasons.items() if why in reasons}
    return {obj: reasons[why] for obj, why in found.items() if why != LOCKED or not is_hinge(obj)}


def _attachment(obj: Object) -> tuple[object, ...]:
    """What an object hangs from. Objects that agree in this can share a hinge."""
    if parent_like_constraints(obj):
        return (obj,)
    if obj.parent is None:
        return ()
    return obj.parent, obj.parent_type, obj.parent_bone, tuple(obj.parent_vertices)


def _new_hinge(objects: Sequence[Object], collections: list[Collection]) -> Object:
    """An Empty at rest that hangs from whatever `objects` hang from."""
    first = objects[0]
    if first.parent and first.parent_type in ("ARMATURE", "LATTICE"):
        raise RotationError(f'"{first.name}" is deformed by its parent; use Bake instead')
    for obj in objects:
        if any(is_animated(link) for link in obj.constraints if acts_like_parent(link)):
            raise RotationError(f'"{obj.name}" has an animated constraint; use Bake instead')
    hinge = new_hinge(first.name)
    link_beside(hinge, first, collections)
    hinge.empty_display_size = max(max(obj.dimensions[:]) for obj in objects) / 2 or 1.0
    if first.parent:
        copy_parenting(first, hinge)
    for constraint in parent_like_constraints(first):
        hinge.constraints.copy(constraint)
    return hinge


def _hang(
    hinge: Object, axis: Array, pivot: Triple, objects: Sequence[Object], undo: ExitStack
) -> list[Note]:
    """Lay the hinge's Z along the axis, and put `objects` under it."""
    attachment = matrix_of(hinge.matrix_world)
    if is_flat(attachment[:3, :3]):
        raise RotationError(f'The parent of "{objects[0].name}" has zero scale; use Bake instead')
    _place(hinge, axis, pivot, attachment, objects[0].name)
    holder, held_at = hinge, matrix_of(hinge.matrix_basis)
    if hinge.parent and not is_even(attachment[:3, :3]):
        holder, held_at = _take_out_scale(hinge, attachment, objects)
    else:
        lift_tilt(hinge)

    notes, inverse = [], np.linalg.inv(held_at) @ attachment
    for obj in objects:
        own = matrix_of(obj.matrix_parent_inverse) if obj.parent else np.eye(4)
        for name in ("matrix_parent_inverse", "parent_type", "parent"):
            value = getattr(obj, name)
            undo.callback(setattr, obj, name, value.copy() if isinstance(value, Matrix) else value)
        for constraint in parent_like_constraints(obj):
            undo.callback(setattr, constraint, "enabled", True)
            constraint.enabled = False
            notes.append(Note(obj.name, f'its constraint "{constraint.name}" moved to the hinge'))
        obj.parent, obj.parent_type = holder, "OBJECT"
        obj.matrix_parent_inverse = as_matrix(inverse @ own)
    return notes


def _place(hinge: Object, axis: Array, pivot: Triple, attachment: Array, name: str) -> None:
    """Undoing what it hangs from leaves the hinge's channels in world space, free of any scale."""
    x, y, z = unit(axis)
    hinge.rotation_euler = (math.atan2(-y, z) + 0.0, math.atan2(x, math.hypot(y, z)), 0.0)
    hinge.location, undone = pivot, as_matrix(np.linalg.inv(attachment))
    if hinge.parent:
        hinge.matrix_parent_inverse = undone
    elif hinge.constraints and hinge.constraints[0].type == "CHILD_OF":
        link = cast(bpy.types.ChildOfConstraint, hinge.constraints[0])
        link.inverse_matrix = link.inverse_matrix @ undone
    elif hinge.constraints:
        raise RotationError(f'A constraint on "{name}" rules out a hinge; use Bake instead')


def _take_out_scale(
    hinge: Object, attachment: Array, objects: Sequence[Object]
) -> tuple[Object, Array]:
    """Add helpers so that no step from the parent to an object has shear, which exports drop.

    With the parent as U·Σ·Vᵀ, the mount is V·Σ⁻¹ under it, and the scale is U·Σ in the world.
    Returns what the objects are to hang from, and its world matrix.
    """
    closed = matrix_of(hinge.matrix_basis)
    left, sizes, _ = np.linalg.svd(attachment[:3, :3])
    rigid, scaled = closed.copy(), closed.copy()
    rigid[:3, :3], scaled[:3, :3] = left, left * sizes
    mount = add_mount(hinge)
    mount.matrix_basis = Matrix()
    mount.matrix_parent_inverse = as_matrix(np.linalg.inv(attachment) @ rigid)
    hinge.matrix_parent_inverse = as_matrix(np.linalg.inv(rigid) @ closed)
    if not any(moves(obj) or is_sheared(matrix_of(obj.matrix_world)[:3, :3]) for obj in objects):
        return hinge, closed
    scale = new_helper(hinge, "Scale")
    scale.parent = hinge
    scale.matrix_parent_inverse = as_matrix(np.linalg.inv(closed) @ scaled)
    return scale, scaled
