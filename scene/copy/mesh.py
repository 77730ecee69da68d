"""Turned copies of the selected geometry in mesh Edit Mode."""

import bpy  # noqa: F401  (bmesh exists only once bpy is loaded)
import bmesh
import numpy as np
from bmesh.types import BMVert

from ...core.motion import Motion
from ...core.steps import Steps
from ...core.turn import Turn
from ..data.notes import MOST_VERTICES, check_limit
from ..data.progress import progress
from ..data.rollback.ways_back import undoable
from ..points.mesh.edit_mode import MeshPart
from ..points.mesh.elements import selected_elements
from ..points.shape_keys import basis_of


def copy_mesh(parts: list[MeshPart], turn: Turn, steps: Steps) -> None:
    """Add one copy of the parts for each of the `steps`."""
    count = len(steps.degrees)
    size = sum(len(part) * max(len(part.bm.verts.layers.shape.keys()), 1) for part in parts)
    check_limit(size * count, MOST_VERTICES, "vertices")
    progress(0, is_long=size * count > 50_000)
    motions = [part.motion(turn, *steps) for part in parts]
    with undoable() as undo:
        for part, motion in zip(parts, motions, strict=True):
            verts: list[BMVert] = []
            undo.callback(_delete, part, verts)
            _duplicate(part, count, verts)
            copy, row = np.divmod(np.arange(len(verts)), len(part))
            pivot = motion.pivot if motion.pivot.ndim == 1 else motion.pivot[row]
            # The duplicates still equal the original, so each is computed from that.
            copies = MeshPart(part.obj, verts, key=basis_of(part.obj))
            shift = None if motion.shift is None else motion.shift[copy]
            copies.plan(Motion(motion.linear[copy], pivot, motion.pivot_magnitude, shift), True)()
            bmesh.update_edit_mesh(part.mesh)


def _delete(part: MeshPart, verts: list[BMVert]) -> None:
    bmesh.ops.delete(part.bm, geom=verts, context="VERTS")
    bmesh.update_edit_mesh(part.mesh)


def _duplicate(part: MeshPart, count: int, verts: list[BMVert]) -> None:
    """Fill `verts` with the vertices of `count` unselected duplicates, one after another.

    Each call of Blender's operator goes over the whole mesh, so the duplicates are doubled.
    """
    source = [part.verts, *(selected_elements(part.verts, k) for k in ("link_edges", "link_faces"))]
    sizes = [len(elements) for elements in source]
    made: list[list] = [verts, [], []]
    while (have := len(verts) // sizes[0]) < count:
        progress(have / count)
        if have:
            batch = min(have, count - have)
            source = [elements[: batch * size] for elements, size in zip(made, sizes, strict=True)]
        result = bmesh.ops.duplicate(part.bm, geom=[*source[0], *source[1], *source[2]])
        for name, old, new in zip(("vert_map", "edge_map", "face_map"), source, made, strict=True):
            new += map(result[name].__getitem__, old)
        if not have:
            for element in (*made[2], *made[1], *verts):
                element.select_set(False)
