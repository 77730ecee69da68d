"""Geometry as the viewport shows it: after modifiers, and with instances."""

from collections.abc import Container, Iterator
from contextlib import contextmanager
from typing import cast

import bpy
import bmesh
import numpy as np
from bpy.types import Mesh, Object

from ...core.checks import Array
from ...core.vectors import transformed
from .arrays import get, matrix_of
from .new_data import scratch_mesh
from .progress import progress

HAS_MESH = {"MESH", "CURVE", "SURFACE", "FONT", "META"}


@contextmanager
def mesh_shown_by(obj: Object) -> Iterator[Mesh | None]:
    """The mesh of an evaluated object or an instance."""
    if obj.type == "MESH" and not _is_edited(obj):
        yield cast(Mesh, obj.data)
    elif obj.type not in HAS_MESH:
        yield None
    else:
        try:
            yield obj.to_mesh()
        finally:
            obj.to_mesh_clear()


def _is_edited(obj: Object) -> bool:
    return getattr(obj.original.data, "is_editmode", False)


def points_of(mesh: Mesh) -> Array:
    if not len(mesh.vertices):
        return np.empty((0, 3), np.float32)
    return get(cast(bpy.types.FloatVectorAttribute, mesh.attributes["position"]).data, "vector", 3)


def triangles_of(mesh: Mesh) -> Array:
    if not len(mesh.loops):
        return np.empty((0, 3), np.int32)
    corners = get(mesh.loops, "vertex_index", dtype=np.int32)
    return corners[get(mesh.loop_triangles, "loops", 3, dtype=np.uint32)]


def solid_of(objects: Container[Object]) -> tuple[Array, Array]:
    """The world-space points and the triangles that some objects and their instances show."""
    points, triangles, count = [np.empty((0, 3))], [np.empty((0, 3), int)], 0
    for instance in bpy.context.view_layer.depsgraph.object_instances:
        if (instance.parent if instance.is_instance else instance.object).original not in objects:
            continue
        with mesh_shown_by(instance.object) as mesh:
            if mesh is not None:
                points.append(
                    transformed(matrix_of(instance.matrix_world), points_of(mesh).astype(float))
                )
                triangles.append(triangles_of(mesh) + count)
                count += len(points[-1])
                progress(0, is_long=count > 100_000)
    return np.concatenate(points), np.concatenate(triangles)


def edges_in_edit_mode(obj: Object) -> Array:
    """The world-space ends (n, 2, 3) of the edges that Edit Mode draws for a mesh."""
    with scratch_mesh() as scratch:
        bmesh.from_edit_mesh(cast(Mesh, obj.data)).to_mesh(scratch)
        ends = get(scratch.edges, "vertices", 2, dtype=np.int32)
        points = transformed(matrix_of(obj.matrix_world), points_of(scratch).astype(float))
        return points[ends[~get(scratch.edges, "hide", dtype=bool)]]
