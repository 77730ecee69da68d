"""Custom normals of both kinds.

Free normals (Blender 4.5 and later) are plain vectors, which must be turned. The older kind is
stored relative to the surrounding faces and follows a rigid turn by itself. Under uneven object
scale the turn is not rigid in the mesh's coordinates, so that kind must then be stored anew.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import cast

import bpy
import bmesh
import numpy as np
from bmesh.types import BMesh, BMFace, BMLayerItem, BMVert
from bpy.types import Mesh

from ....core.checks import Array
from ....core.motion import Motion
from ...data.geometry.arrays import get, places_in, put, rows_of, tuples_of
from ...data.geometry.shown import corner_vertices_of
from ...data.rollback.new_data import scratch_mesh

_NAME = "custom_normal"


class DataNormals:
    """The custom normals at some vertices (`rows`, or all) of a mesh that is not in Edit Mode."""

    def __init__(self, mesh: Mesh, rows: Array | None) -> None:
        self._mesh = mesh
        attribute = self._attribute()
        self._is_free = attribute is not None and attribute.data_type == "FLOAT_VECTOR"
        self._is_written = False
        self.elements = np.empty(0, int)  # the points, faces or corners whose normals turn
        if not (self._is_free or mesh.has_custom_normals):
            return
        if not len(rows := np.arange(len(mesh.vertices)) if rows is None else rows):
            return
        places = places_in(rows, len(mesh.vertices))
        domain = attribute.domain if self._is_free else "CORNER"
        if domain != "POINT":
            places = places[corner_vertices_of(mesh)]
        if domain == "FACE":  # A face's normal turns if all of its vertices do.
            places = np.minimum.reduceat(places, get(mesh.polygons, "loop_start", dtype=np.int32))
        self.elements = np.flatnonzero(places >= 0)
        self._places = places[self.elements]
        source = attribute.data if self._is_free else mesh.corner_normals
        self._start = get(source, "vector", 3)[self.elements]

    def plan(self, motion: Motion) -> Callable[[], None]:
        """The write, to be made once the vertices have moved."""
        if not len(self.elements) or (motion.is_rigid and not self._is_free):
            return lambda: None
        normals = motion.of(self._places).normals(self._start)
        return lambda: self._store(normals)

    def restore(self) -> None:
        if self._is_written:
            self._store(self._start)

    def _attribute(self) -> bpy.types.FloatVectorAttribute:
        return cast(bpy.types.FloatVectorAttribute, self._mesh.attributes.get(_NAME))

    def _store(self, normals: Array) -> None:
        self._is_written = True
        if self._is_free:
            put(self._attribute().data, "vector", self.elements, normals)
        else:
            every = get(self._mesh.corner_normals, "vector", 3)
            every[self.elements] = normals
            self._mesh.normals_split_custom_set(every.tolist())
        self._mesh.update()


class EditNormals:
    """The custom normals at some vertices of a mesh in Edit Mode."""

    def __init__(self, mesh: Mesh, bm: BMesh, verts: Sequence[BMVert]) -> None:
        self._bm = bm
        self._verts = verts
        self._free = self.free_layer(bm)
        self._is_relative = bool(verts) and not self._free and mesh.has_custom_normals
        self._unturned: BMesh | None = None  # a copy, once relative normals are stored anew

    @staticmethod
    def free_layer(bm: BMesh) -> tuple[str, BMLayerItem] | None:
        """The domain and the layer of the free normals, if there are any."""
        if bpy.app.version >= (4, 5):
            for domain in ("verts", "faces", "loops"):
                if (layer := getattr(bm, domain).layers.float_vector.get(_NAME)) is not None:
                    return domain, layer
        return None

    def plan(self, motion: Motion) -> Callable[[], None]:
        """The write, to be made once the vertices have moved."""
        if self._free:
            _, places, start = self._free_normals
            normals = motion.of(places).normals(start)
            return lambda: self._store_free(normals)
        if not self._is_relative or motion.is_rigid:
            return self.restore
        if self._unturned is None:
            self._unturned = self._bm.copy()
        return lambda: self._store_relative(motion)

    def restore(self) -> None:
        if self._free:
            self._store_free(self._free_normals[2])
        elif self._unturned is not None:
            self._take_corners(self._unturned)

    @cached_property
    def _free_normals(self) -> tuple[list[BMVert | BMFace | bmesh.types.BMLoop], Array, Array]:
        """The elements that hold a normal, the place of each one's vertex, and the normals."""
        domain, layer = self._free
        places: dict  # of vertices, faces or corners
        if domain == "verts":
            places = {vert: row for row, vert in enumerate(self._verts)}
        else:
            links = f"link_{domain}"
            places = {e: row for row, v in enumerate(self._verts) for e in getattr(v, links)}
        if domain == "faces":
            members = set(self._verts)
            places = {face: row for face, row in places.items() if members.issuperset(face.verts)}
        return list(places), np.array([*places.values()], int), rows_of(e[layer] for e in places)

    def _store_free(self, normals: Array) -> None:
        for element, normal in zip(self._free_normals[0], tuples_of(normals), strict=True):
            element[self._free[1]] = normal

    def _store_relative(self, motion: Motion) -> None:
        """BMesh hides this kind from Python, so it is set on a plain mesh and copied across."""
        self._bm.verts.index_update()
        rows = np.array([vert.index for vert in self._verts])
        donor = bmesh.new()
        with scratch_mesh() as scratch:
            self._unturned.to_mesh(scratch)
            write = DataNormals(scratch, rows).plan(motion)
            put(scratch.vertices, "co", rows, rows_of(vert.co for vert in self._verts))
            scratch.update()
            write()
            donor.from_mesh(scratch)
        self._take_corners(donor)
        donor.free()

    def _take_corners(self, donor: BMesh) -> None:
        members = set(self._verts)
        for face, twin in zip(self._bm.faces, donor.faces, strict=True):
            for loop, source in zip(face.loops, twin.loops, strict=True):
                if loop.vert in members:
                    loop.copy_from(source)
