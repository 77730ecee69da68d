"""Removing a hinge, with what hangs from it staying where it is."""

from contextlib import ExitStack
from itertools import compress

import bpy
import numpy as np
from bpy.types import ID, Action, Constraint, Key, Object

from ...core.checks import Array, RotationError
from ...core.turn import Turn, triple
from ..data.actions.curves import is_animated, moves, moving_curves
from ..data.actions.slots import action_of
from ..data.evaluation.relations import (
    ancestors,
    inherited_magnitude,
    parent_like_constraints,
    target_fields,
)
from ..data.evaluation.updates import evaluated, update
from ..data.geometry.arrays import as_matrix, matrices_of, matrix_of
from ..data.notes import Note, is_editable, is_local
from ..data.rollback.new_data import delete
from ..data.rollback.ways_back import PARENTING, all_or_nothing, change, remember
from ..playback.hidden_scene import differing
from ..playback.other_objects import OtherObjects, dependents_of
from ..transforms.channel_table import channel_names
from ..transforms.objects import objects_for_script
from .following import free_followers
from .mounts import copy_parenting, give_mounts
from .parts import (
    ANGLE,
    basis_at,
    check_not_flat,
    clear_role,
    hanging_from,
    helpers_of,
    is_hinge,
    limit_of,
    line_of,
    shown_degrees,
    top_of,
)
from .spare_slots import release_slots

_DEPENDED = "depended on the hinge, and may have moved or changed without it"


def unhang(hinge: Object) -> list[Note]:
    """All is done and checked while the hinge is still there, since a deletion has no way back."""
    with evaluated([hinge]):
        _check_removable(hinge)
    with all_or_nothing() as undo:
        undo.callback(update)
        notes = free_followers(hinge)
        # The channels of another hinge must not take up the pose.
        give_mounts(list(filter(is_hinge, hanging_from(hinge))), undo)
        objects = hanging_from(hinge)
        notes += _release_mount(hinge, objects, undo)
        parts = _parts_to_remove(hinge)
        notes += [note for part in parts for note in _losses(part, objects)]
        notes += _free_from(hinge, parts, objects, undo)
        release_slots([hinge], undo)
        delete([*parts, *_own_actions(parts)])
        undo.pop_all()  # These ways back lead to objects that are gone.
    return notes


def _free_from(
    hinge: Object, parts: list[Object], objects: list[Object], undo: ExitStack
) -> list[Note]:
    """Leave nothing that follows the hinge's `parts`, with its `objects` in their present pose."""
    with evaluated([hinge, *objects]):
        degrees = shown_degrees(hinge)
        axis, pivot = line_of(hinge)
        turn = Turn(triple(axis), triple(pivot), degrees)
        poses = matrices_of(obj.matrix_world for obj in objects)
        opened = [_inverse_under_top(obj, hinge, degrees) for obj in objects]
    others = OtherObjects(parts, leaving=[*parts, *objects])

    for obj in objects:
        remember(obj, (*PARENTING, *channel_names(obj)), undo)
        _hand_back(obj, top_of(hinge), _inverse_under_top(obj, hinge, 0.0), undo)
    dependents = [data for data in dependents_of(parts) if data not in parts]
    for data in filter(is_editable, dependents):
        for link, name in target_fields(data):
            if getattr(link, name) in parts:
                change(link, name, None, undo)
    notes = _keep_poses(objects, poses, opened, turn) if objects else []
    update()
    names = [*map(_name_of, dependents), *(node.name for node in others.jumped())]
    return notes + [Note(name, _DEPENDED) for name in dict.fromkeys(names)]


def _own_actions(parts: list[Object]) -> list[Action]:
    """The actions that they play, and that nothing else keeps in the file."""
    actions = set(map(action_of, parts)) - {None}
    users = bpy.data.user_map(subset=list(actions)) if actions else {}
    return [one for one in actions if users[one] <= set(parts) and not one.use_fake_user]


def _parts_to_remove(hinge: Object) -> list[Object]:
    top = top_of(hinge)
    parts = [hinge, *helpers_of(hinge, hinge.children)]
    if top != hinge and len(top.children) > 1:
        parts.remove(top)  # Something else hangs from the mount, such as a duplicate of the hinge.
    return parts


def _check_removable(hinge: Object) -> None:
    linked = [part for part in _parts_to_remove(hinge) if not is_local(part)]
    linked += [obj for obj in hanging_from(hinge) if not is_editable(obj)]
    if linked:
        raise RotationError(f'"{linked[0].name}" is linked, and cannot be edited')
    if hanging_from(hinge):
        check_not_flat(hinge)


def _release_mount(hinge: Object, objects: list[Object], undo: ExitStack) -> list[Note]:
    """A mount that the user has keyed or constrained stays, as the objects' plain parent."""
    mount = top_of(hinge)
    if mount == hinge or not objects or not _has_additions(mount, objects):
        return []
    clear_role(mount, undo)
    return [Note(mount.name, "stays as a parent, because it has keys or constraints of its own")]


def _losses(part: Object, objects: list[Object]) -> list[Note]:
    reason = "had keys or constraints beside its angle and limits, which are gone with it"
    return [Note(part.name, reason)] if objects and _has_additions(part, objects) else []


def _has_additions(part: Object, objects: list[Object]) -> bool:
    """Whether anything moves it but a hinge's angle and the constraints that `objects` lent it."""
    is_keyed = any(
        not (is_hinge(part) and (curve.data_path, curve.array_index) == ANGLE)
        for curve in moving_curves(part)
    )
    limit = limit_of(part) if is_hinge(part) else None
    return is_keyed or any(
        is_animated(constraint) or not all(_has_twin(obj, constraint) for obj in objects)
        for constraint in part.constraints
        if constraint != limit and (constraint.enabled or is_animated(constraint))
    )


def _has_twin(obj: Object, constraint: Constraint) -> bool:
    twin: Constraint | None = obj.constraints.get(constraint.name)
    names = ("type", "target", "subtarget", "influence")
    return all(getattr(twin, name, None) == getattr(constraint, name, None) for name in names)


def _hand_back(obj: Object, top: Object, closed: Array, undo: ExitStack) -> None:
    """Give the object the parent and the constraints that `top` had taken over."""
    copy_parenting(top, obj)
    obj.matrix_parent_inverse = as_matrix(closed if top.parent else np.eye(4))
    for constraint in parent_like_constraints(top):
        if _has_twin(obj, constraint):
            change(obj.constraints[constraint.name], "enabled", True, undo)


def _name_of(data: ID) -> str:
    """Every set of shape keys is called "Key", so that is named after its mesh too."""
    return f"{data.name} of {data.user.name}" if isinstance(data, Key) else data.name


def _keep_poses(objects: list[Object], poses: Array, opened: list[Array], turn: Turn) -> list[Note]:
    """Put the objects back in their `poses`, by their channels where those are not animated."""
    needs_keys = [
        moves(obj) and is_off
        for obj, is_off in zip(objects, _misplaced(objects, poses), strict=True)
    ]
    free = [row for row, obj in enumerate(objects) if not (obj.parent and moves(obj))]
    notes = []
    if free:
        with objects_for_script([objects[row] for row in free]) as selection:
            selection.apply(turn)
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
        worlds = matrices_of(obj.matrix_world for obj in objects)
        return differing(worlds[None], poses[None], inherited_magnitude(objects))


def _inverse_under_top(obj: Object, hinge: Object, degrees: float) -> Array:
    """The parent inverse that stands in for the hinge, at this angle, and its helpers."""
    result = matrix_of(obj.matrix_parent_inverse)
    top = top_of(hinge)
    for part in ancestors(obj):
        basis = basis_at(hinge, degrees) if part == hinge else matrix_of(part.matrix_basis)
        result = matrix_of(part.matrix_parent_inverse) @ basis @ result
        if part == top:
            break
    whole = np.rint(result) + 0.0  # The products have left float32 residue.
    return np.where(np.abs(result - whole) < 2e-6, whole, result)
