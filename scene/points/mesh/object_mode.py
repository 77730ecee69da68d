"""Mesh vertices outside Edit Mode."""

from collections.abc import Sequence
from typing import cast

import bpy
import numpy as np
from bpy.types import Mesh, Object, ShapeKey, bpy_prop_collection

from ....core.checks import Array
from ....core.motion import Motion
from ...data.geometry.arrays import get, put
from ..part import SelectionPart, Write
from ..shape_keys import basis_of
from .normals import DataNormals


class MeshDataPart(SelectionPart):
    """The vertices at `rows`, or all, in a shape `key`. The basis stands for all keys."""

    def __init__(self, obj: Object, rows: Array | None, key: ShapeKey | None = None) -> None:
        super().__init__(obj)
        mesh = cast(Mesh, obj.data)
        self._mesh = mesh
        self._rows = rows
        is_basis = key in (None, basis_of(obj))
        keys = [key] if not is_basis else mesh.shape_keys.key_blocks[:] if mesh.shape_keys else []
        # These are a hundred times as fast as `vertices` and a key's `data`.
        self._targets: list[tuple[bpy_prop_collection, str]] = [(key.points, "co") for key in keys]
        if is_basis and len(mesh.vertices):
            positions = cast(bpy.types.FloatVectorAttribute, mesh.attributes["position"])
            self._targets.insert(0, (positions.data, "vector"))
        chosen = slice(None) if rows is None else rows
        self._starts = [get(*target, 3)[chosen] for target in self._targets]
        self.points = self._starts[0] if self._starts else np.empty((0, 3), np.float32)
        self._normals = DataNormals(mesh, rows if is_basis else np.empty(0, int))

    def plan(self, motion: Motion, final: bool) -> Write:
        shapes = [motion.points(start) for start in self._starts]
        write_normals = self._normals.plan(motion)

        def write() -> None:
            self._store(shapes)
            write_normals()

        return write

    def restore(self) -> None:
        self._store(self._starts)
        self._normals.restore()

    def _store(self, shapes: Sequence[Array]) -> None:
        for target, shape in zip(self._targets, shapes, strict=True):
            put(*target, self._rows, shape)
        for vertex in self._mesh.vertices[:1]:
            vertex.co = vertex.co[:]  # Only this makes the mesh forget its bounds and triangles.
        self._mesh.update()
        if self._mesh.shape_keys:
            self._mesh.shape_keys.update_tag()


def has_dynamic_topology(mesh: Mesh) -> bool:
    """Sculpting then works on a copy of the mesh, which replaces it afterward."""
    layers = (layer for scene in bpy.data.scenes for layer in scene.view_layers)
    sculpted = filter(None, (layer.objects.active for layer in layers))
    return any(obj.data == mesh and obj.use_dynamic_topology_sculpting for obj in sculpted)
