"""Correct Face Attributes: a corner takes the UVs and colors of the place that it has moved to.

Blender interpolates only within one BMesh, so the work is done on a copy. There each face stays as
it was, and has a *double* whose corners move.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import bpy
import bmesh
import numpy as np
from bmesh.types import BMesh, BMFace, BMLayerItem, BMLoop, BMLoopUV, BMVert
from bpy.types import Object

from ...core.checks import Array
from ...core.editing.wedges import Wedges
from ...core.meshes import lowest_linked
from ..data.geometry.arrays import rows_of, tuples_of
from ..points.mesh.edit_mode import mesh_of
from ..points.shape_keys import edits_basis

# For these kinds of layer, Keep Connected takes two values for one below this squared difference.
_SAME_BELOW = {"uv": 1e-5, "color": 1e-9, "float_color": 1e-3}
_KINDS = (*_SAME_BELOW, "float", "float_vector", "int")


class _Layer(NamedTuple):
    kind: str
    real: BMLayerItem
    copied: BMLayerItem


def corrects_faces(obj: Object) -> bool:
    """As in Blender, editing a shape key leaves them alone, and so does a lack of UVs or colors."""
    if not bpy.context.scene.tool_settings.use_transform_correct_face_attributes:
        return False
    layers = bmesh.from_edit_mesh(mesh_of(obj)).loops.layers
    return edits_basis(obj) and any(len(getattr(layers, kind)) for kind in _SAME_BELOW)


class FaceAttributes:
    """Those at the corners of some `verts`, which stand as they were before the turn."""

    def __init__(self, bm: BMesh, verts: Sequence[BMVert]) -> None:
        self._copy = bm.copy()
        self._layers = list(_layers_of(bm, self._copy))
        # These are in the real mesh. A BMLoop would not outlast the storing of its custom normal.
        self._corners: list[tuple[BMFace, int]] = []
        self._doubles: list[tuple[BMLoop, BMFace]] = []  # and the face that each takes values from
        rows = {vert: row for row, vert in enumerate(verts)}
        faces = dict.fromkeys(face for vert in verts for face in vert.link_faces)
        copies = dict(zip(bm.faces, self._copy.faces, strict=True))
        for face in faces:
            self._add_double(face, copies[face], rows)
        corners = self._loops()
        self._rows = np.array([rows.get(corner.vert, -1) for corner in corners], int)
        self._start = rows_of(corner.vert.co for corner in corners)
        self._old = [[_value(corner, layer.real) for corner in corners] for layer in self._layers]
        keeps_connected = bpy.context.scene.tool_settings.use_transform_correct_keep_connected
        self._groups = self._connected_groups() if keeps_connected else {}

    def _add_double(self, face: BMFace, copied: BMFace, rows: dict[BMVert, int]) -> None:
        source = _source_for(copied)
        for place, double in enumerate(copied.copy().loops):
            if face.loops[place].vert in rows or source != copied:
                self._corners.append((face, place))
                self._doubles.append((double, source))

    def _loops(self) -> list[BMLoop]:
        return [face.loops[place] for face, place in self._corners]

    def plan(self, points: Array) -> Callable[[], None]:
        """The write, for the vertices at these `points`."""
        places = np.where(self._rows[:, None] >= 0, points[self._rows], self._start)
        new = self._values_at(places)
        for number, groups in self._groups.items():
            new[number] = self._wedges.joined(np.array(new[number]), groups, places).tolist()
        return lambda: self._store(new)

    def restore(self) -> None:
        self._store(self._old)

    def _values_at(self, places: Array) -> list[list]:
        """For each layer, the value that each corner would have at its place."""
        for (double, source), place in zip(self._doubles, tuples_of(places), strict=True):
            double.vert.co = place
            double.copy_from_face_interp(source, False, False)
        return [[_value(one, layer.copied) for one, _ in self._doubles] for layer in self._layers]

    def _store(self, values: list[list]) -> None:
        corners = self._loops()
        for layer, own in zip(self._layers, values, strict=True):
            for corner, value in zip(corners, own, strict=True):
                if layer.kind == "uv":
                    corner[layer.real].uv = value
                else:
                    corner[layer.real] = value

    def _connected_groups(self) -> dict[int, Array]:
        """For each layer that can be kept connected, the number of each corner's group."""
        corners = self._loops()
        self._wedges = Wedges(
            self._start,
            rows_of(corner.link_loop_prev.vert.co for corner in corners),
            rows_of(corner.link_loop_next.vert.co for corner in corners),
            rows_of(corner.vert.normal for corner in corners),
        )
        rows = {corner: row for row, corner in enumerate(corners) if self._rows[row] >= 0}
        beside = [(row, rows[other]) for one, row in rows.items() for other in _beside(one)]
        pairs = np.array(beside, int).reshape(-1, 2)
        groups = {}
        for number, values in enumerate(self._values_at(self._start) if corners else ()):
            if limit := _SAME_BELOW.get(self._layers[number].kind):
                steps = np.diff(np.array(values)[pairs], axis=1)
                links = pairs[np.square(steps).sum(axis=(1, 2)) < limit]
                groups[number] = lowest_linked(links.T, len(corners))
        return groups


def _layers_of(bm: BMesh, copy: BMesh) -> Iterator[_Layer]:
    """Custom normals turn, and Blender's own hidden layers are no attributes."""
    for kind in _KINDS:
        for name, layer in getattr(bm.loops.layers, kind).items():
            if name != "custom_normal" and not name.startswith("."):
                yield _Layer(kind, layer, getattr(copy.loops.layers, kind)[name])


def _value(corner: BMLoop, layer: BMLayerItem) -> float | tuple[float, ...]:
    value = corner[layer]
    if isinstance(value, BMLoopUV):
        value = value.uv
    return value if isinstance(value, int | float) else value[:]


def _source_for(face: BMFace) -> BMFace:
    """A face with no area, as extruding leaves one, takes the values of a neighbor that stays."""
    if face.normal.length:
        return face
    across = [loop.link_loop_radial_next for loop in face.loops]
    usable = [loop for loop in across if loop.face.normal.length]
    staying = [loop for loop in usable if not any(vert.select for vert in loop.edge.verts)]
    return next((loop.face for loop in (*staying, *usable)), face)


def _beside(corner: BMLoop) -> Iterator[BMLoop]:
    """The corners at the same vertex that lie across its two edges."""
    for loop in (corner, corner.link_loop_prev):
        other = loop.link_loop_radial_next
        yield other if other.vert == corner.vert else other.link_loop_next
