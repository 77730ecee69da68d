"""Mesh vertices in Edit Mode."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from operator import attrgetter
from typing import Any, cast

import bpy
import bmesh
import numpy as np
from bmesh.types import BMesh, BMVert
from bpy.types import Context, Mesh, Object, ShapeKey
from mathutils import Matrix

from ....core.checks import MAX32, Array
from ....core.fit.sample import Sample
from ....core.motion import Motion
from ....core.vectors import is_even
from ...data.geometry.arrays import matrix_of, rows_of, tuples_of
from ...selection import Options
from ..base import edited_objects
from ..part import SelectionPart, Write
from ..shape_keys import basis_of, honor_lock
from . import elements
from .normals import EditNormals

# Up to this many selected vertices are computed in float64. Python needs about a microsecond to
# read and write each, so more than this go through Blender's float32 code where that is possible.
EXACT_LIMIT = 100_000
_NEARBY_SHARE = 0.005  # Below this share, it is quicker to renew only the normals nearby.

# Blender lays out all of a mesh's elements anew when Python first touches one, and again when the
# BMesh wrapper is dropped. Keeping the wrapper pays that once; leaving Edit Mode still frees it.
_kept: list[BMesh] = []


def parts(context: Context, obj: Object, options: Options) -> Iterator[SelectionPart]:
    bm = bmesh.from_edit_mesh(mesh_of(obj))
    _kept[:] = [other for other in _kept if other.is_valid and other is not bm] + [bm]
    count = mesh_of(obj).total_vert_sel
    part: MeshPart
    if count > EXACT_LIMIT and _is_plain(obj, bm):
        part = HeavyMeshPart(obj, None)
    else:
        part = MeshPart(obj, _selected(bm, count), options.use_shape_keys)
    honor_lock(part, obj)
    yield part


def mesh_of(obj: Object) -> Mesh:
    return cast(Mesh, obj.data)


def has_selection(context: Context) -> bool:
    return any(mesh_of(obj).total_vert_sel for obj in edited_objects(context))


def release() -> None:
    _kept.clear()


def vertices_at(mesh: Mesh) -> bmesh.types.BMVertSeq:
    """The vertices of a mesh in Edit Mode, ready for indexing."""
    verts = bmesh.from_edit_mesh(mesh).verts
    verts.ensure_lookup_table()
    return verts


class MeshPart(SelectionPart):
    def __init__(
        self,
        obj: Object,
        verts: list[BMVert] | None,
        use_shape_keys: bool = True,
        key: ShapeKey | None = None,
    ) -> None:
        """It turns the given shape `key`, or else the active one."""
        super().__init__(obj)
        self.mesh = mesh_of(obj)
        self.bm: BMesh = bmesh.from_edit_mesh(mesh_of(obj))
        if verts is not None:
            self.verts = verts
        # The active key depends on which of the mesh's users entered Edit Mode.
        editor = obj if obj.mode == "EDIT" else _editor_of(mesh_of(obj))
        key = key or editor.active_shape_key
        self._basis = key in (None, basis_of(obj))
        self._is_shown = self._basis or key == editor.active_shape_key  # `vert.co` holds this key.
        shapes: Any = self.bm.verts.layers.shape
        # On leaving Edit Mode, Blender shifts dependent keys by the difference between the
        # vertices and the active key's layer. Turning that layer too keeps them from shifting.
        if self._basis:
            self._layers = shapes.values() if use_shape_keys else []
        else:
            # The layer is found by number, because it keeps its old name if the key is renamed.
            self._layers = shapes.values()[self.mesh.shape_keys.key_blocks[:].index(key) :][:1]

    def __len__(self) -> int:
        return len(self.verts)

    @cached_property
    def verts(self) -> list[BMVert]:
        return _selected(self.bm, self.mesh.total_vert_sel)

    @cached_property
    def points(self) -> Array:  # type: ignore[override]
        return self._read_points()

    def _read_points(self) -> Array:
        """They are read one by one, since a safe read in bulk has to copy the whole mesh."""
        return rows_of(vert.co for vert in self.verts)

    @cached_property
    def _shapes(self) -> list[Array]:
        return [rows_of(vert[layer] for vert in self.verts) for layer in self._layers]

    @cached_property
    def _normals(self) -> EditNormals:
        return EditNormals(self.mesh, self.bm, self.verts if self._basis else [])

    def plan(self, motion: Motion, final: bool) -> Write:
        points = self.rules.points(motion, self.points)
        shapes = self.rules.shapes(motion, self.points, self._shapes)
        write_normals = self._normals.plan(motion)

        def write() -> None:
            self._store(points, shapes)
            write_normals()
            self._refresh()

        return write

    def restore(self) -> None:
        self._store(self.points, self._shapes)
        self._normals.restore()
        self._refresh()

    def origins(self) -> Array:
        return self._origins

    @cached_property
    def _origins(self) -> Array:
        return elements.island_centers(self.bm, self.verts, self.points)

    def active_point(self) -> Array | None:
        element = self.bm.select_history.active
        return None if element is None else elements.center_of(element)

    def edges(self) -> Array:
        return elements.selected_edges(self.verts)

    def sample(self) -> Sample:
        return elements.sample(self.bm, self.verts, self.world(self.points), self.matrix)

    def _store(self, points: Array, shapes: Sequence[Array]) -> None:
        if self._is_shown:
            for vert, point in zip(self.verts, tuples_of(points), strict=True):
                vert.co = point
        for layer, shape in zip(self._layers, shapes, strict=True):
            for vert, point in zip(self.verts, tuples_of(shape), strict=True):
                vert[layer] = point

    def _refresh(self, triangulate: bool = True) -> None:
        if len(self) < _NEARBY_SHARE * len(self.bm.verts):
            self._refresh_nearby_normals()
        else:
            self.bm.normal_update()
        bmesh.update_edit_mesh(self.mesh, loop_triangles=triangulate, destructive=False)

    def _refresh_nearby_normals(self) -> None:
        faces = {face for vert in self.verts for face in vert.link_faces}
        for face in faces:
            face.normal_update()
        for vert in {vert for face in faces for vert in face.verts}:
            vert.normal_update()
        for vert in self.verts:
            if not vert.link_faces:
                vert.normal = vert.co.normalized()  # Blender's convention for a loose vertex


class HeavyMeshPart(MeshPart):
    """A large selection with nothing to turn but its positions, which Blender can do in C."""

    _is_moved = False
    _has_read_points = False  # Reading them takes longer than turning them, so it is put off.

    def __len__(self) -> int:
        return self.mesh.total_vert_sel

    def _read_points(self) -> Array:
        self._has_read_points = True
        return super()._read_points()

    @cached_property
    def _normals(self) -> EditNormals:
        return EditNormals(self.mesh, self.bm, [])

    def plan(self, motion: Motion, final: bool) -> Write:
        if not motion.is_uniform:
            return super().plan(motion, final)
        size = self._size() if final else float(np.abs(self.points).max())
        matrix = motion.matrix()
        with np.errstate(over="ignore"):
            magnitude = 4 * np.abs(motion.linear).max() * size + 2 * np.abs(matrix).max()
        if not magnitude < MAX32:  # Float32 sums might overflow, so let float64 decide.
            return super().plan(motion, final)

        def write() -> None:
            if self._is_moved:
                self._store(self.points, [])
            self.bm.transform(Matrix(matrix.tolist()), filter={"SELECT"})
            # A mesh that moves as a whole keeps its faces' triangles.
            self._refresh(triangulate=len(self) < len(self.bm.verts))

        return write

    def restore(self) -> None:
        # A final write skips reading the start, and is one call that cannot fail half way.
        if self._has_read_points:
            super().restore()
        self._is_moved = False

    def _refresh(self, triangulate: bool = True) -> None:
        self._is_moved = True
        super()._refresh(triangulate)

    def _size(self) -> float:
        """A bound on the coordinates, without reading them if the bounding box can tell."""
        if self.obj.modifiers or self._has_read_points:
            return float(np.abs(self.points).max())
        return float(np.abs(np.array(self.obj.bound_box)).max())


def _is_plain(obj: Object, bm: BMesh) -> bool:
    """Whether `BMesh.transform` would do it all: it sees neither layers nor the hidden flag."""
    if mesh_of(obj).shape_keys or EditNormals.free_layer(bm):
        return False
    if mesh_of(obj).has_custom_normals and not is_even(matrix_of(obj.matrix_world)[:3, :3]):
        return False
    return not any(vert.select for vert in filter(attrgetter("hide"), bm.verts))


def _selected(bm: BMesh, count: int) -> list[BMVert]:
    return [vert for vert in islice(filter(attrgetter("select"), bm.verts), count) if not vert.hide]


def _editor_of(mesh: Mesh) -> Object:
    return next(obj for obj in bpy.data.objects if obj.data == mesh and obj.mode == "EDIT")
