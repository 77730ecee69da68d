"""Removing a hinge, with what hangs from it staying where it is."""

from itertools import compress

import bpy
import numpy as np
from bpy.types import Object

from ...core.checks import Array, RotationError
from ...core.turn import Turns, channel_degrees, checked_turns
from ..data.actions import moves
from ..data.arrays import as_matrix, matrices_of, matrix_of
from ..data.evaluation import evaluated
from ..data.hinges import (
    add_mount,
    basis_at,
    copy_parenting,
    hanging_from,
    helpers_of,
    is_hinge,
    line_of,
    shown_angle,
    top_of,
)
from ..data.relations import ancestors, parent_like_constraints
from ..selection import Note, is_editable, is_local
from ..transforms.objects import objects_for_script
from .rehearsal import differing


def unhang(hinge: Object) -> list[Note]:
    objects, parts = hanging_from(hinge), [hinge, *helpers_of(hinge)]
    for obj in (*parts, *objects):
        if not (is_local(obj) if obj in parts else is_editable(obj)):
            raise RotationError(f'"{obj.name}" is linked, and cannot be edited')
    top, degrees = top_of(hinge), float(channel_degrees(np.array(shown_angle(hinge), np.float32)))
    if top.parent is None:  # a hinge's own channels must not take up the pose
        objects = [add_mount(obj) if is_hinge(obj) else obj for obj in objects]
    with evaluated([hinge, *objects]):
        axis, pivot = line_of(hinge)
        poses = matrices_of(obj.matrix_world for obj in objects)
        opened = [_inverse_under_top(obj, hinge, is_open=True) for obj in objects]

    for obj in objects:
        closed = _inverse_under_top(obj, hinge, is_open=False)
        copy_parenting(top, obj)
        obj.matrix_parent_inverse = as_matrix(closed if top.parent else np.eye(4))
        for constraint in parent_like_constraints(top):
            if constraint.name in obj.constraints:
                obj.constraints[constraint.name].enabled = True
    actions = {part.animation_data.action for part in parts if part.animation_data} - {None}
    bpy.data.batch_remove(parts)
    bpy.data.batch_remove([action for action in actions if not action.users])
    if not objects:
        return []
    return _keep_poses(
        objects, poses, opened, checked_turns(len(objects), axis, degrees, pivot, True)
    )


def _keep_poses(
    objects: list[Object], poses: Array, opened: list[Array], turns: Turns
) -> list[Note]:
    """By the channels if they can take it, so that the objects are as if turned by hand."""
    needs_keys = [
        moves(obj) and is_off
        for obj, is_off in zip(objects, _misplaced(objects, poses), strict=True)
    ]
    free = [
        row for row, obj in enumerate(objects) if not (obj.parent and (moves(obj) or is_hinge(obj)))
    ]
    notes = []
    if free:
        with objects_for_script([objects[row] for row in free]) as selection:
            selection.move(turns[free])
    for row in np.flatnonzero(_misplaced(objects, poses)).tolist():
        obj = objects[row]
        if obj.parent and row not in free:
            obj.matrix_parent_inverse = as_matrix(opened[row])
        else:  # the hinge had been moved or scaled
            obj.matrix_world = as_matrix(poses[row])
    for obj in compress(objects, needs_keys):
        if obj.parent is None:
            notes.append(Note(obj.name, "its own keys or drivers will take it back from this pose"))
    missed = compress(objects, _misplaced(objects, poses))
    return notes + [Note(obj.name, "could not keep its pose without the hinge") for obj in missed]


def _misplaced(objects: list[Object], poses: Array) -> Array:
    with evaluated(objects):
        return differing(matrices_of(obj.matrix_world for obj in objects)[None], poses[None])


def _inverse_under_top(obj: Object, hinge: Object, is_open: bool) -> Array:
    """The parent inverse that stands in for the hinge and its helpers."""
    result, top = matrix_of(obj.matrix_parent_inverse), top_of(hinge)
    for part in ancestors(obj):
        basis = matrix_of(part.matrix_basis)
        if part == hinge:
            basis = basis_at(hinge, shown_angle(hinge) if is_open else 0.0)
        result = matrix_of(part.matrix_parent_inverse) @ basis @ result
        if part == top:
            break
    whole = np.rint(result) + 0.0  # the way there and back has left float32 residue
    return np.where(np.abs(result - whole) < 2e-6, whole, result)
