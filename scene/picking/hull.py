"""The convex hull of points, by Blender's own means."""

import itertools

import bpy  # noqa: F401  (bmesh exists only once bpy is loaded)
import bmesh
import numpy as np
from bmesh.types import BMFace

from ...core.checks import Array
from ...core.vectors import cross, dot

_MANY = 20_000  # With more points, it pays to leave out those that are deep inside.
_DIRECTIONS = np.array(list(itertools.product((-1.0, 0.0, 1.0), repeat=3)))


def convex_hull(points: Array) -> Array:
    """Its triangles (m, 3), as rows of `points`. There are none if the points are in a line."""
    rows = np.arange(len(points))
    if len(points) > _MANY:
        extremes = np.unique([(points @ direction).argmax() for direction in _DIRECTIONS])
        rows = np.union1d(extremes, _rows_outside(points, points[extremes]))
    return rows[_hull(points[rows])]


def _rows_outside(points: Array, inner: Array) -> Array:
    """The rows of the points that are outside the hull of some of them."""
    a, b, c = inner[_hull(inner).T]
    normals = cross(b - a, c - a)
    sides = np.sign(dot(a - inner.mean(axis=0), normals))
    is_outside = np.full(len(points), not len(a) or not sides.all())
    for corner, normal in zip(a, normals * sides[:, None], strict=True):
        is_outside |= points @ normal > corner @ normal
    return np.flatnonzero(is_outside)


def _hull(points: Array) -> Array:
    bm = bmesh.new()
    for point in (points - points[0]).tolist():  # To remove a scratch mesh would search the file.
        bm.verts.new(point)
    bm.verts.index_update()
    try:
        made = bmesh.ops.convex_hull(bm, input=bm.verts[:])["geom"]
        faces = [[vert.index for vert in face.verts] for face in made if isinstance(face, BMFace)]
    except RuntimeError:  # Blender wants three points or more.
        faces = []
    finally:
        bm.free()
    return np.array(faces, np.int64).reshape(-1, 3)
