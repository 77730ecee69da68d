"""Removing a hinge, with what hangs from it staying where it is."""

from itertools import compress

import bpy
import numpy as np
from bpy.types import Object

from ...core.checks import Array, RotationError
from ...core.turn import Turns
from ..data.actions import moves
from ..data.arrays import as_matrix, matrices_of, matrix_of
from ..data.evaluation import evaluated, update
from ..data.relations import ancestors, parent_like_constraints
from ..data.rollback import all_or_nothing
from ..playback.bystanders import Bystanders, users_of
from ..playback.rehearsal import differing
from ..selection import Note, is_editable, is_local
from ..transforms.objects import objects_for_script
from .mounts import copy_parenting, give_mounts
from .parts import (
    basis_at,
    hanging_from,
    helpers_of,
    is_hinge,
    line_of,
    shown_degrees,
    top_of,
)


def unhang(hinge: Object) -> list[Note]:
    top, degrees, parts = top_of(hinge), shown_degrees(hinge), [hinge, *helpers_of(hinge)]
    if top != hinge and len(top.children) > 1:
        parts.remove(top)  # Something else hangs from the mount, such as a duplicate of the hinge.
    for obj in (*parts, *hanging_from(hinge)):
        if not (is_local(obj) if obj in parts else is_editable(obj)):
            raise RotationError(f'"{obj.name}" is linked, and cannot be edited')
    with all_or_nothing() as undo:  # The channels of another hinge must not take up the pose.
        give_mounts(list(filter(is_hinge, hanging_from(hinge))), undo)
    objects = hanging_from(hinge)
    with evaluated([hinge, *objects]):
        axis, pivot = line_of(hinge)
        turns = Turns(axis[None], pivot[None], np.array([degrees]))[[0] * len(objects)]
        poses = matrices_of(obj.matrix_world for obj in objects)
        opened = [_inverse_under_top(obj, hinge, degrees) for obj in objects]
    bystanders = Bystanders(parts, leaving=[*parts, *objects])
    dependents = [obj for obj in users_of(parts) if obj not in (*parts, *objects)]

    for obj in objects:
        closed = _inverse_under_top(obj, hinge, 0.0)
        copy_parenting(top, obj)
        obj.matrix_parent_inverse = as_matrix(closed if top.parent else np.eye(4))
        for constraint in parent_like_constraints(top):
            if constraint.name in obj.constraints:
                obj.constraints[constraint.name].enabled = True
    actions = {part.animation_data.action for part in parts if part.animation_data} - {None}
    bpy.data.batch_remove(parts)
    bpy.data.batch_remove([action for action in actions if not action.users])
    notes = _keep_poses(objects, poses, opened, turns) if objects else []
    update()
    reason = "depended on the hinge, and may have moved without it"
    return notes + [
        Note(obj.name, reason) for obj in dict.fromkeys(dependents + bystanders.jumped())
    ]


def _keep_poses(
    objects: list[Object], poses: Array, opened: list[Array], turns: Turns
) -> list[Note]:
    """Put the objects back in their `poses`, by their channels where those are not animated."""
    needs_keys = [
        moves(obj) and is_off
        for obj, is_off in zip(objects, _misplaced(objects, poses), strict=True)
    ]
    free = [row for row, obj in enumerate(objects) if not (obj.parent and moves(obj))]
    notes = []
    if free:
        with objects_for_script([objects[row] for row in free]) as selection:
            selection.move(turns[free])
    for row in np.flatnonzero(_misplaced(objects, poses)).tolist():
        obj = objects[row]
        if obj.parent and row not in free:
            obj.matrix_parent_inverse = as_matrix(opened[row])
        else:  # The hinge had been moved or scaled.
            obj.matrix_world = as_matrix(poses[row])
    for obj in compress(objects, needs_keys):
        if obj.parent is None:
            notes.append(Note(obj.name, "its own keys or drivers will take it back from this pose"))
    missed = compress(objects, _misplaced(objects, poses))
    return notes + [Note(obj.name, "could not keep its pose without the hinge") for obj in missed]


def _misplaced(objects: list[Object], poses: Array) -> Array:
    with evaluated(objects):
        return differing(matrices_of(obj.matrix_world for obj in objects)[None], poses[None])


def _inverse_under_top(obj: Object, hinge: Object, degrees: float) -> Array:
    """The parent inverse that stands in for the hinge, at this angle, and its helpers."""
    result, top = matrix_of(obj.matrix_parent_inverse), top_of(hinge)
    for part in ancestors(obj):
        basis = basis_at(hinge, degrees) if part == hinge else matrix_of(part.matrix_basis)
        result = matrix_of(part.matrix_parent_inverse) @ basis @ result
        if part == top:
            break
    whole = np.rint(result) + 0.0  # The products have left float32 residue.
    return np.where(np.abs(result - whole) < 2e-6, whole, result)
