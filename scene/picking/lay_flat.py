"""What Lay Flat makes of a click: a flat face, or else the side that the part would rest on."""

from dataclasses import replace

import bpy  # noqa: F401  (bmesh exists only once bpy is loaded)
import bmesh
import numpy as np
from bmesh.types import BMFace

from ...core.checks import Array
from ...core.fit.resting import Rests
from ..data.new_data import scratch_mesh
from .pointing import Reading

_QUAD = 2  # triangles


def is_flat_face(reading: Reading) -> bool:
    """A plane that is in doubt counts if it covers more than one facet, as that of a scan does."""
    return reading.fit.kind == "PLANE" and (reading.fit.is_certain or len(reading.faces) > _QUAD)


def rests_of(points: Array, triangles: Array) -> Rests | None:
    """None for what has no faces, or no hull."""
    hull = _convex_hull(points) if len(triangles) else ()
    return Rests(points, triangles, np.array(hull)) if hull else None


def resting(rests: Rests | None, reading: Reading) -> list[Reading]:
    """The rest on the side of the part that the pointer is on, if there is one."""
    found = rests.nearest(reading.spot, reading.sight) if rests else None
    return [replace(reading, fit=found.fit, lines=found.lines, faces=found.faces)] if found else []


def _convex_hull(points: Array) -> list[list[int]]:
    bm = bmesh.new()
    with scratch_mesh() as mesh:
        mesh.vertices.add(len(points))
        mesh.vertices.foreach_set("co", (points - points[0]).astype(np.float32).ravel())
        bm.from_mesh(mesh)
    try:
        made = bmesh.ops.convex_hull(bm, input=bm.verts[:])["geom"]
        return [[vert.index for vert in face.verts] for face in made if isinstance(face, BMFace)]
    except RuntimeError:  # Blender wants three points or more.
        return []
    finally:
        bm.free()
