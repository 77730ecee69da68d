"""Animating a turn with an Empty on the axis, which has one keyed angle."""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import cast

import bpy
import numpy as np
from bpy.types import Collection, Constraint, Object
from mathutils import Matrix

from ...core.channels.frames import agreement
from ...core.checks import Array, RotationError, storable
from ...core.turn import Triple, Turn, Turns, triple
from ...core.vectors import is_flat, largest, length, unit
from ..data.actions import add_linear_keys, assign, curves_of, ensure_curve, slot_name
from ..data.arrays import as_matrix, matrix_of
from ..data.collections import home_collections, link_beside
from ..data.evaluation import update
from ..data.relations import parent_like_constraints
from ..selection import NOT_EDITABLE, Made, Note
from ..transforms.locks import LOCKED
from ..transforms.objects import Objects

# Results are checked at this angle, since a whole turn would pass whatever had happened.
_TRIAL_DEGREES = 50.0


def add_hinges(selection: Objects, turn: Turn, frames: range, smooth: bool) -> Made:
    """Put the selection under hinges that make `turn` over `frames`.

    A hinge stands between objects and their parent. So objects with different parents or axes get
    one each, and all play the same F-curve.
    """
    if selection.options.only_locations:
        raise RotationError("A hinge cannot heed Affect Only Locations; use Bake instead")
    turns = selection.turns(turn)
    axes, pivots = turns.axes, turns.pivots
    storable(largest(pivots) + length(selection.start[:, :3, 3] - pivots))  # all the way round
    skipped = _left_out(selection, turn)
    notes = [Note(obj.name, reason) for obj, reason in skipped.items()]
    groups = defaultdict(list)
    for row, obj in enumerate(selection.items):
        if selection.relations.leaders[row] == row and obj not in skipped:
            groups[_mount(obj), triple(axes[row]), triple(pivots[row])].append(obj)
    if not groups:
        raise RotationError(str(notes[0]))

    with ExitStack() as undo:
        homes = home_collections([objects[0] for objects in groups.values()])
        hinges = [_new_hinge(objects, homes[objects[0]], undo) for objects in groups.values()]
        update()
        for hinge, ((_, axis, pivot), objects) in zip(hinges, groups.items(), strict=True):
            notes += _hang(hinge, np.array(axis), pivot, objects, undo)
        if jumped := _misplaced(selection, hinges, axes, pivots, 0.0):
            raise RotationError(
                f'A hinge would move "{jumped[0].name}" off its place; use Bake instead'
            )
        reason = "a constraint or its parent keeps it from following the hinge exactly"
        missed = _misplaced(selection, hinges, axes, pivots, _TRIAL_DEGREES)
        notes += [Note(obj.name, reason) for obj in missed if obj not in skipped]
        _key(hinges, turn.degrees, frames, smooth, undo)
        update()
        undo.pop_all()
    return Made(hinges, notes)


def _left_out(selection: Objects, turn: Turn) -> dict[Object, str]:
    """The objects that cannot be given a parent, or whose locks a hinge would get round."""
    selection.apply(replace(turn, degrees=_TRIAL_DEGREES))
    selection.restore()
    reasons = {LOCKED: "skipped, because a lock forbids this turn", NOT_EDITABLE: NOT_EDITABLE}
    return {
        selection.items[row]: reasons[why]
        for row, why in selection.reasons.items()
        if why in reasons
    }


def _mount(obj: Object) -> tuple[object, ...]:
    """What an object hangs from. Objects that agree in this can share a hinge."""
    if parent_like_constraints(obj):
        return (obj,)
    if obj.parent is None:
        return ()
    return obj.parent, obj.parent_type, obj.parent_bone, tuple(obj.parent_vertices)


def _new_hinge(objects: Sequence[Object], collections: list[Collection], undo: ExitStack) -> Object:
    """An Empty at rest that hangs from whatever `objects` hang from."""
    first = objects[0]
    if first.parent and first.parent_type in ("ARMATURE", "LATTICE"):
        raise RotationError(f'"{first.name}" is deformed by its parent; use Bake instead')
    hinge = bpy.data.objects.new(f"{first.name} Hinge", None)
    undo.callback(bpy.data.objects.remove, hinge)
    link_beside(hinge, first, collections)
    hinge.empty_display_type = "SINGLE_ARROW"
    hinge.empty_display_size = max(max(obj.dimensions[:]) for obj in objects) or 1.0
    if first.parent:
        hinge.parent, hinge.parent_type = first.parent, first.parent_type
        hinge.parent_bone, hinge.parent_vertices = first.parent_bone, first.parent_vertices
    for constraint in parent_like_constraints(first):
        if _is_animated(first, constraint):
            raise RotationError(f'"{first.name}" has an animated constraint; use Bake instead')
        hinge.constraints.copy(constraint)
    return hinge


def _hang(
    hinge: Object, axis: Array, pivot: Triple, objects: Sequence[Object], undo: ExitStack
) -> list[Note]:
    """Lay the hinge's Z along the axis, and put `objects` under it without moving them."""
    mount = matrix_of(hinge.matrix_world)
    if is_flat(mount[:3, :3]):
        raise RotationError(f'The parent of "{objects[0].name}" has zero scale; use Bake instead')
    notes = []
    # In this order Z is the innermost angle, so it turns about the Empty's own arrow.
    x, y, z = unit(axis)
    hinge.rotation_mode = "ZYX"
    hinge.rotation_euler = (math.atan2(-y, z) + 0.0, math.atan2(x, math.hypot(y, z)), 0.0)
    hinge.location = pivot
    hinge.lock_rotation = (True, True, False)
    # Undoing the mount leaves the hinge's channels in world space, free of any uneven scale.
    unmount = as_matrix(np.linalg.inv(mount))
    if hinge.parent:
        hinge.matrix_parent_inverse = unmount
    elif hinge.constraints and hinge.constraints[0].type == "CHILD_OF":
        link = cast(bpy.types.ChildOfConstraint, hinge.constraints[0])
        link.inverse_matrix = link.inverse_matrix @ unmount
    elif hinge.constraints:
        raise RotationError(
            f'A constraint on "{objects[0].name}" rules out a hinge; use Bake instead'
        )
    inverse = np.linalg.inv(matrix_of(hinge.matrix_basis)) @ mount
    for obj in objects:
        own = matrix_of(obj.matrix_parent_inverse) if obj.parent else np.eye(4)
        for name in ("matrix_parent_inverse", "parent_type", "parent"):
            value = getattr(obj, name)
            undo.callback(setattr, obj, name, value.copy() if isinstance(value, Matrix) else value)
        for constraint in parent_like_constraints(obj):
            undo.callback(setattr, constraint, "enabled", True)
            constraint.enabled = False
            notes.append(Note(obj.name, f'its constraint "{constraint.name}" moved to the hinge'))
        obj.parent, obj.parent_type = hinge, "OBJECT"
        obj.matrix_parent_inverse = as_matrix(inverse @ own)
    return notes


def _misplaced(
    selection: Objects, hinges: list[Object], axes: Array, pivots: Array, degrees: float
) -> list[Object]:
    """The objects that are not where they belong with the hinges at this angle."""
    for hinge in hinges:
        hinge.rotation_euler.z = math.radians(degrees)
    update()
    turns = Turns(axes, pivots, np.full(len(axes), degrees))
    targets = selection.targets(turns, turns.rotations())
    magnitude = largest(targets[:, :3, 3]) + largest(pivots) + selection.start_frames.magnitude
    worlds = matrix_of([obj.matrix_world for obj in selection.items])
    depth = 100 + max(selection.relations.depths)  # a hinge adds several float32 products
    arrived = np.logical_and(*agreement(worlds, targets, magnitude, depth))
    return [selection.items[row] for row in np.flatnonzero(~arrived).tolist()]


def _key(
    hinges: list[Object], degrees: float, frames: range, smooth: bool, undo: ExitStack
) -> None:
    curve = ensure_curve(hinges[0], "rotation_euler", 2)
    source = hinges[0].animation_data
    undo.callback(bpy.data.actions.remove, source.action)
    add_linear_keys(curve, np.array([frames[0], frames[-1]]), np.radians([0.0, degrees]))
    if smooth:  # Blender's automatic handles, flat and a third of the way, give 3t² − 2t³
        for key in curve.keyframe_points:
            key.interpolation = "BEZIER"
            key.handle_left_type = key.handle_right_type = "AUTO_CLAMPED"
        curve.update()
    for hinge in hinges[1:]:
        assign(hinge.animation_data_create(), source.action, slot_name(source))
    for hinge in hinges:
        hinge.rotation_euler.z = curve.evaluate(bpy.context.scene.frame_current_final)


def _is_animated(obj: Object, constraint: Constraint) -> bool:
    animation, prefix = obj.animation_data, constraint.path_from_id()
    curves = [*curves_of(animation), *animation.drivers] if animation else []
    return any(curve.data_path.startswith(prefix) for curve in curves)
