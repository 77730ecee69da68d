"""Turning by an axis and an angle."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from bpy.types import Object, ShapeKey

from ...core.checks import Array
from ...core.turn import Turn, triple
from ..data.notes import NOT_EDITABLE, Note, is_local
from ..points.base import Points
from ..points.mesh.edit_mode import MeshPart, mesh_of, vertices_at
from ..points.mesh.object_mode import MeshDataPart, has_dynamic_topology
from ..points.part import SelectionPart
from ..points.shape_keys import basis_of
from ..selection import Selection
from ..transforms.objects import refresh_world_matrix
from .move import Move


def rotate(
    selection: Selection, turn: Turn, check: Callable[[], None] = lambda: None
) -> list[Note]:
    """The turn is taken back if `check` refuses what it sees then."""
    return Move.about(selection, turn).make(turn, check)


def rotate_mesh(obj: Object, turn: Turn, rows: Array | None, key: ShapeKey | None) -> list[Note]:
    """Turn the vertices in these `rows`, or all, in one shape `key`, or in all of them."""
    mesh = mesh_of(obj)
    if not is_local(mesh):
        return [Note(obj.name, NOT_EDITABLE)]
    if has_dynamic_topology(mesh):
        return [Note(obj.name, "skipped, because Dyntopo would discard the turn; switch it off")]
    refresh_world_matrix(obj)
    part: SelectionPart
    if mesh.is_editmode:
        verts = vertices_at(mesh)
        chosen = list(verts) if rows is None else [verts[row] for row in rows.tolist()]
        part = MeshPart(obj, chosen, key=key or basis_of(obj))
    else:
        part = MeshDataPart(obj, rows, key)
    if turn.individual and turn.own_axis:
        # Nothing of the world is in this turn, so the object's scale and mirroring stay out of it.
        part.matrix = np.eye(4)
    if turn.individual:  # That means the object's origin here, not that of each island.
        turn = replace(turn, individual=False, pivot=triple(part.matrix[:3, 3]))
    return rotate(Points([part]), turn)
