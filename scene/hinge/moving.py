"""Moving a hinge to another line. Its closed pose, its angle, its limits and its keys stay.

The hinge gets a new seat in its mount, and its children get parent inverses that make up for that
when it is closed. So an open door jumps to the same angle about the new line.
"""

from contextlib import ExitStack
from itertools import compress

import numpy as np
from bpy.types import Object

from ...core.checks import Array, storable
from ...core.turn import Turn
from ..data.actions import moves
from ..data.arrays import as_matrix, matrices_of, matrix_of
from ..data.evaluation import evaluated, update
from ..data.relations import active_constraints, inherited_magnitude, parent_like_constraints
from ..data.rollback import all_or_nothing, change, remember
from ..playback.bystanders import users_of
from ..playback.rehearsal import differing
from ..selection import Note, is_editable
from ..transforms.simulations import restart, simulations_moved_by
from .hang import closed_matrix
from .joint import check_reseatable, referring_notes
from .mounts import give_mounts
from .parts import basis_at, check_not_flat, hanging_from, shown_degrees
from .upsets import mark

_HELD = "a constraint or a driver kept it from going along with the hinge"


def move(hinge: Object, line: Turn) -> list[Note]:
    """Put the hinge on the line of that turn, pointing its way."""
    check_reseatable(hinge)
    storable(np.array(line.pivot))
    objects = hanging_from(hinge)
    with all_or_nothing() as undo:
        undo.callback(update)
        give_mounts([hinge], undo)
        with evaluated([hinge, *objects]):
            check_not_flat(hinge)
            before = matrices_of(obj.matrix_world for obj in objects)
            motion = _reseat(hinge, line, undo)
            after = matrices_of(obj.matrix_world for obj in objects)
        magnitude = inherited_magnitude([hinge, *objects])
        is_off = differing(after[None], (motion @ before)[None], magnitude) if objects else ()
        notes = [Note(obj.name, _HELD) for obj in compress(objects, is_off)]
        if shown_degrees(hinge) or moves(hinge):
            notes += restart(simulations_moved_by([hinge]))
    return notes + referring_notes(hinge)


def _reseat(hinge: Object, line: Turn, undo: ExitStack) -> Array:
    """Gives the motion that this should be for what hangs from the hinge, at its present angle."""
    old_world = matrix_of(hinge.matrix_world)
    old_closed = _closed_world(hinge)
    _bring_mount(hinge, np.array(line.pivot), undo)
    remember(hinge, ["location"], undo)
    closed = closed_matrix(hinge, line.axis, line.pivot)
    closed[:3, :3] *= abs(np.linalg.det(old_closed)) ** (1 / 3)  # It is drawn as large as before.
    mount = matrix_of(hinge.parent.matrix_world)
    inverses = {hinge: np.linalg.inv(mount) @ closed @ np.linalg.inv(_closed_basis(hinge))}
    make_up = np.linalg.inv(closed) @ old_closed
    inverses |= {obj: make_up @ matrix_of(obj.matrix_parent_inverse) for obj in hinge.children}
    for obj, inverse in inverses.items():
        change(obj, "matrix_parent_inverse", as_matrix(inverse + 0.0), undo)
    mark(hinge, undo)
    update()
    return matrix_of(hinge.matrix_world) @ make_up @ np.linalg.inv(old_world)


def _closed_world(hinge: Object) -> Array:
    seat = matrix_of(hinge.parent.matrix_world) @ matrix_of(hinge.matrix_parent_inverse)
    return seat @ _closed_basis(hinge)


def _closed_basis(hinge: Object) -> Array:
    """Its `matrix_basis` at 0°, without the residue that its present angle has left in that."""
    basis = basis_at(hinge, 0.0)
    if not any(hinge.rotation_euler[:2] + hinge.delta_rotation_euler[:2]):
        basis[:3, :3] = np.diag((hinge.scale * hinge.delta_scale)[:])
    return basis


def _bring_mount(hinge: Object, pivot: Array, undo: ExitStack) -> None:
    """The mount goes to the pivot too, unless it is keyed or something else depends on it."""
    mount = hinge.parent
    is_steered = moves(mount) or active_constraints(mount) != parent_like_constraints(mount)
    if is_steered or not is_editable(mount) or users_of([mount]) != [hinge]:
        return
    world = matrix_of(mount.matrix_world)
    frame = world @ np.linalg.inv(matrix_of(mount.matrix_basis))
    shift = np.linalg.solve(frame[:3, :3], pivot - world[:3, 3])
    change(mount, "location", storable(shift + mount.location[:]).tolist(), undo)
    update()
