"""Making the mounts that `parts.py` describes."""

from collections.abc import Sequence
from contextlib import ExitStack

import numpy as np
from bpy.types import Object
from mathutils import Euler, Matrix

from ...core.checks import Array, RotationError
from ...core.vectors import directions_of, is_flat, is_sheared
from ..data.actions.curves import moves
from ..data.collections import HomeCollections
from ..data.evaluation.relations import children_by_parent, parent_like_constraints
from ..data.evaluation.updates import evaluated, update
from ..data.geometry.arrays import as_matrix, matrix_of
from ..data.rollback.new_data import NewData
from ..data.rollback.ways_back import change, set_parent
from .parts import is_hinge, is_marked, limit_of, new_helper, top_of
from .upsets import mark, upset_of

_SHRINK = 1 / 6  # A hinge with no mount is drawn large, and its new mount must show round it.


def new_mount(hinge: Object, like: Object) -> Object:
    """A mount at rest, which hangs from whatever `like` hangs from. It is drawn round the hinge."""
    mount = new_helper(hinge, "Mount")
    mount.empty_display_type = "SPHERE"
    mount.empty_display_size = 1.2 * hinge.empty_display_size
    copy_parenting(like, mount)
    for constraint in parent_like_constraints(like):
        mount.constraints.copy(constraint)
    return mount


def copy_parenting(source: Object, target: Object) -> None:
    if source.parent or target.parent:
        target.parent = source.parent
        target.parent_type = source.parent_type
        target.parent_bone = source.parent_bone
        target.parent_vertices = source.parent_vertices


def seat(mount: Object, hinge: Object, closed: Array, undo: ExitStack) -> None:
    """Put the hinge under its evaluated, new mount, so that at 0° its world matrix is `closed`.

    The mount goes to the pivot, with its channels in world space as Ctrl+P needs them. It lies
    square to its parent, so that no scale which that has or gets can shear it.
    """
    attachment = matrix_of(mount.matrix_world)
    if is_flat(attachment[:3, :3]):
        raise RotationError(f'The parent of "{hinge.name}" has zero scale')
    place = closed.copy()
    axes = directions_of(unsheared(attachment[:3, :3]))
    place[:3, :3] = axes * np.sign(np.linalg.det(axes))
    undone = as_matrix(np.linalg.inv(attachment))
    if mount.parent:
        mount.matrix_parent_inverse = undone
        mount.location = place[:3, 3].tolist()
        mount.rotation_euler = as_matrix(place).to_euler()
    else:
        mount.matrix_basis = undone @ as_matrix(place)
    world = attachment @ matrix_of(mount.matrix_parent_inverse) @ matrix_of(mount.matrix_basis)
    offset = matrix_of(Matrix.Translation(-(hinge.location + hinge.delta_location)))
    set_parent(hinge, mount, np.linalg.inv(world) @ closed @ offset, undo)


def unsheared(linear: Array) -> Array:
    """A rotation and a scale that stretch space as `linear` does: U·Σ, if that is U·Σ·Vᵀ."""
    if not is_sheared(linear):
        return linear
    left, sizes, _ = np.linalg.svd(linear)
    return left * sizes


def give_mounts(hinges: Sequence[Object], undo: ExitStack) -> None:
    """See to it that each has a mount of its own, without moving it.

    A hinge has none if it is from an older file or was given another parent, and shares one after
    Shift+D. The way back removes the new mounts.
    """
    children = children_by_parent()
    lacking = [
        hinge
        for hinge in hinges
        if top_of(hinge) == hinge or sum(map(is_hinge, children[hinge.parent])) > 1
    ]
    if not lacking:
        return
    undo.enter_context(NewData())
    for hinge in (hinge for hinge in lacking if top_of(hinge) == hinge):
        change(hinge, "empty_display_size", hinge.empty_display_size * _SHRINK, undo)
    homes = HomeCollections(lacking, for_helpers=True)
    models = list(map(_model_for_mount, lacking))
    mounts = [new_mount(hinge, like) for hinge, like in zip(lacking, models, strict=True)]
    for hinge, mount in zip(lacking, mounts, strict=True):
        homes.link_in_all_scenes(mount, [hinge], undo)
    upsets = {hinge: upset_of(hinge) for hinge in lacking if is_marked(hinge)}
    with evaluated([*mounts, *models]):
        for hinge, mount, like in zip(lacking, mounts, models, strict=True):
            above = matrix_of((mount if like == hinge else like).matrix_world)
            seat(mount, hinge, above @ _closed_under_parent(hinge), undo)
            _leave_only_the_angle(hinge, undo)
    for hinge, upset in upsets.items():
        mark(hinge, undo, upset)
    update()


def _model_for_mount(hinge: Object) -> Object:
    """A second mount stands beside the shared one, or under it if that has keys to hand down."""
    return hinge if moves(top_of(hinge)) or parent_like_constraints(hinge) else top_of(hinge)


def _closed_under_parent(hinge: Object) -> Array:
    tilt = Euler((*hinge.rotation_euler[:2], 0), "ZYX")
    own = matrix_of(Matrix.LocRotScale(hinge.location + hinge.delta_location, tilt, None))
    return matrix_of(hinge.matrix_parent_inverse) @ own if hinge.parent else own


def _leave_only_the_angle(hinge: Object, undo: ExitStack) -> None:
    """Limit Rotation holds only in Local Space, and on a rotation about Z alone."""
    change(hinge, "rotation_euler", (0, 0, hinge.rotation_euler.z), undo)
    for constraint in parent_like_constraints(hinge):
        change(constraint, "enabled", False, undo)
    if limit := limit_of(hinge):
        change(limit, "owner_space", "LOCAL", undo)
