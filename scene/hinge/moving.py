"""Moving a hinge to another line. Its closed pose, its angle, its limits and its keys stay.

The hinge gets a new seat in its mount, and its children get parent inverses that make up for that
when it is closed. So an open door jumps to the same angle about the new line.
"""

from collections.abc import Mapping
from contextlib import ExitStack
from itertools import compress

import bpy
import numpy as np
from bpy.types import Object

from ...core.checks import Array, storable
from ...core.turn import Turn
from ..data.actions.curves import moves
from ..data.evaluation.relations import (
    active_constraints,
    children_by_parent,
    inherited_magnitude,
    parent_like_constraints,
)
from ..data.evaluation.updates import evaluated, update
from ..data.geometry.arrays import as_matrix, matrices_of, matrix_of
from ..data.notes import Note, is_editable
from ..data.rollback.ways_back import change, remember, undoable
from ..playback.hidden_scene import differing
from ..transforms.simulations import restart, simulations_moved_by
from .hang import closed_matrix
from .joint import check_reseatable, referring_notes
from .mounts import give_mounts
from .parts import basis_at, check_not_flat, hanging_from, hinge_above, shown_degrees
from .upsets import mark

_HELD = "a constraint or a driver kept it from going along with the hinge"


def move_hinges(lines: Mapping[Object, Turn]) -> list[Note]:
    """Put each hinge on the line of its turn, pointing that way."""
    hinges = list(lines)
    check_reseatable(hinges)
    storable(np.array([line.pivot for line in lines.values()]))
    with undoable() as undo:
        undo.callback(update)
        give_mounts(hinges, undo)
        objects = hanging_from(*hinges)
        with evaluated([*hinges, *objects]):
            before = matrices_of(obj.matrix_world for obj in objects)
            motions = _reseat_all(lines, undo)
            after = matrices_of(obj.matrix_world for obj in objects)
        expected = np.reshape([motions[hinge_above(obj)] for obj in objects], (-1, 4, 4)) @ before
        magnitude = inherited_magnitude([*hinges, *objects])
        is_off = differing(after[None], expected[None], magnitude) if objects else ()
        notes = [Note(obj.name, _HELD) for obj in compress(objects, is_off)]
        jumping = [hinge for hinge in hinges if shown_degrees(hinge) or moves(hinge)]
        notes += restart(simulations_moved_by(jumping))
    return notes + referring_notes(hinges)


def _reseat_all(lines: Mapping[Object, Turn], undo: ExitStack) -> dict[Object, Array]:
    """Gives the motion that this should be for what hangs from each hinge, at its present angle.

    One update follows them all, so until then every world matrix is as it was at the start.
    """
    children = children_by_parent()
    users = bpy.data.user_map(subset=[hinge.parent for hinge in lines], value_types={"OBJECT"})
    into_hinge = {}
    for hinge, line in lines.items():
        check_not_flat(hinge)
        old_closed = _closed_world(hinge)
        mount_world = matrix_of(hinge.parent.matrix_world)
        if users[hinge.parent] == {hinge}:  # Otherwise something else depends on the mount.
            mount_world = _bring_mount(hinge.parent, np.array(line.pivot), undo)
        make_up = np.linalg.inv(_reseat(hinge, line, mount_world, old_closed, undo)) @ old_closed
        for child in children[hinge]:
            _set_inverse(child, make_up @ matrix_of(child.matrix_parent_inverse), undo)
        into_hinge[hinge] = make_up @ np.linalg.inv(matrix_of(hinge.matrix_world))
    update()
    return {hinge: matrix_of(hinge.matrix_world) @ into_hinge[hinge] for hinge in lines}


def _reseat(
    hinge: Object, line: Turn, mount_world: Array, old_closed: Array, undo: ExitStack
) -> Array:
    """Gives its new world matrix at 0°."""
    remember(hinge, ["location"], undo)
    closed = closed_matrix(hinge, line.axis, line.pivot)
    closed[:3, :3] *= abs(np.linalg.det(old_closed)) ** (1 / 3)  # It is drawn as large as before.
    inverse = np.linalg.inv(mount_world) @ closed @ np.linalg.inv(_closed_basis(hinge))
    _set_inverse(hinge, inverse, undo)
    mark(hinge, undo)
    return closed


def _set_inverse(obj: Object, inverse: Array, undo: ExitStack) -> None:
    change(obj, "matrix_parent_inverse", as_matrix(inverse + 0.0), undo)


def _closed_world(hinge: Object) -> Array:
    seat = matrix_of(hinge.parent.matrix_world) @ matrix_of(hinge.matrix_parent_inverse)
    return seat @ _closed_basis(hinge)


def _closed_basis(hinge: Object) -> Array:
    """Its `matrix_basis` at 0°, without the residue that its present angle has left in that."""
    basis = basis_at(hinge, 0.0)
    if not any(hinge.rotation_euler[:2] + hinge.delta_rotation_euler[:2]):
        basis[:3, :3] = np.diag((hinge.scale * hinge.delta_scale)[:])
    return basis


def _bring_mount(mount: Object, pivot: Array, undo: ExitStack) -> Array:
    """It goes to the pivot too, unless it is keyed or constrained. Gives its world matrix then."""
    world = matrix_of(mount.matrix_world)
    is_steered = moves(mount) or active_constraints(mount) != parent_like_constraints(mount)
    if is_steered or not is_editable(mount):
        return world
    frame = (world @ np.linalg.inv(matrix_of(mount.matrix_basis)))[:3, :3]
    old = np.array(mount.location, np.float64)
    new = storable(old + np.linalg.solve(frame, pivot - world[:3, 3]))
    change(mount, "location", new.tolist(), undo)
    world[:3, 3] += frame @ (new - old)
    return world
