"""Mesh vertices outside Edit Mode."""

from collections.abc import Sequence
from typing import cast

from bpy.types import Mesh, Object, ShapeKey, bpy_prop_collection

from ....core.checks import Array
from ....core.motion import Motion
from ...data.arrays import get, put
from ..part import Part, Write
from .normals import DataNormals


class MeshDataPart(Part):
    """The vertices at `rows` in one shape `key`, or with None in the mesh and all of its keys."""

    def __init__(self, obj: Object, rows: Array, key: ShapeKey | None) -> None:
        super().__init__(obj)
        mesh = cast(Mesh, obj.data)
        self._mesh, self._rows = mesh, rows
        self._targets: list[bpy_prop_collection]
        if key is None:
            keys = mesh.shape_keys.key_blocks[:] if mesh.shape_keys else []
            self._targets = [mesh.vertices, *(key.data for key in keys)]
        else:
            self._targets = [key.data]
        self._starts = [get(target, "co", 3)[rows] for target in self._targets]
        self.points = self._starts[0]
        self._normals = DataNormals(mesh, rows if key is None else rows[:0])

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
            put(target, "co", self._rows, shape)
        self._mesh.update()
        if self._mesh.shape_keys:
            self._mesh.shape_keys.update_tag()
