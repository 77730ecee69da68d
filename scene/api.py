"""The functions for scripts. They ignore selection, locks and auto keying."""

from collections.abc import Iterable

import bpy
import numpy as np
from bpy.types import Mesh, Object
from numpy.typing import ArrayLike

from ..core.checks import Array, RotationError
from ..core.turn import checked_turn
from .data.evaluation import evaluated
from .points.base import Points
from .points.mesh.edit_mode import MeshPart, vertices_at
from .points.mesh.object_mode import MeshDataPart
from .points.part import Part
from .points.shape_keys import edits_basis
from .selection import NOT_EDITABLE, Note, is_local
from .transforms.objects import Objects


def rotate_objects(
    objects: Iterable[Object],
    axis: ArrayLike,
    angle: float,
    *,
    pivot: ArrayLike = (0, 0, 0),
    degrees: bool = False,
) -> list[Note]:
    """Turn `objects` about the world-space line along `axis` through `pivot`.

    Returns a note for each object that was skipped or is not exactly in place.
    """
    turn = checked_turn(axis, angle, pivot, degrees)
    if isinstance(objects, Object) or not isinstance(objects, Iterable):
        raise RotationError(f"Expected a list of objects, got {type(objects).__name__}")
    distinct = list(dict.fromkeys(map(_checked_object, objects)))
    if not distinct:
        return []
    with evaluated(distinct):
        return Objects(distinct, use_locks=False).apply(turn)


def rotate_vertices(
    obj: Object,
    axis: ArrayLike,
    angle: float,
    *,
    pivot: ArrayLike = (0, 0, 0),
    degrees: bool = False,
    indices: ArrayLike | None = None,
) -> list[Note]:
    """Turn a mesh object's vertices, all or those at `indices`, about a world-space line.

    Works in Object Mode and Edit Mode. Returns a note if the mesh was skipped.
    """
    turn = checked_turn(axis, angle, pivot, degrees)
    obj = _checked_object(obj)
    mesh = obj.data
    if not isinstance(mesh, Mesh):
        raise RotationError(f'Expected a mesh object, but "{obj.name}" is of type {obj.type}')
    with evaluated([obj]):
        part: Part
        if mesh.is_editmode:
            verts = vertices_at(mesh)
            rows = _checked_indices(indices, len(verts))
            part = MeshPart(obj, [verts[row] for row in rows.tolist()])
        else:
            part = MeshDataPart(
                obj,
                _checked_indices(indices, len(mesh.vertices)),
                None if edits_basis(obj) else obj.active_shape_key,
            )
    if not is_local(mesh):
        return [Note(obj.name, NOT_EDITABLE)]
    if _has_dynamic_topology(mesh):
        return [Note(obj.name, "skipped, because Dyntopo would discard the turn; switch it off")]
    return Points([part]).apply(turn, final=True)


def _has_dynamic_topology(mesh: Mesh) -> bool:
    """Sculpting then works on a copy of the mesh, which replaces it afterward."""
    layers = (layer for scene in bpy.data.scenes for layer in scene.view_layers)
    sculpted = filter(None, (layer.objects.active for layer in layers))
    return any(obj.data == mesh and obj.use_dynamic_topology_sculpting for obj in sculpted)


def _checked_object(obj: object) -> Object:
    if not isinstance(obj, Object):
        raise RotationError(f"Expected an object, got {type(obj).__name__}")
    try:
        return obj.original if obj.is_evaluated else obj
    except ReferenceError:
        raise RotationError("One of the objects has been deleted") from None


def _checked_indices(indices: ArrayLike | None, count: int) -> Array:
    """Sorted indices without repeats."""
    if indices is None:
        return np.arange(count)
    try:
        rows = np.asarray(indices if isinstance(indices, np.ndarray) else list(indices))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise RotationError("Expected the indices as a flat list of whole numbers") from None
    if rows.ndim != 1 or (rows.size and rows.dtype.kind not in "iu"):
        raise RotationError("Expected the indices as a flat list of whole numbers")
    if (outside := rows[(rows < 0) | (rows >= count)]).size:
        raise RotationError(f"Index {outside[0]} is out of range for {count} vertices")
    return np.unique(rows).astype(np.int64)
