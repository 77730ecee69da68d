"""Line segments that stand for objects, for what hangs from them, and for what they instance."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import bpy
import numpy as np
from bpy.types import Mesh, Object

from ...core.checks import Array
from ...core.vectors import transformed
from ..data.arrays import get, matrices_of, matrix_of
from ..data.relations import carriers, owner_of
from ..selection import Options, box_segments

_MOST_INSTANCES = 50_000  # more would make the viewport lag
_AXES = np.stack([-np.eye(3), np.eye(3)], axis=1)


class _Shape(NamedTuple):
    """Segments (n, 2, 3) in an object's own coordinates."""

    box: Array
    edges: Array | None = None


class _Piece(NamedTuple):
    row: int  # of the selected object that takes it along
    matrix: Array
    shape: _Shape


def ghost_segments(objects: Sequence[Object], options: Options, budget: int) -> tuple[Array, Array]:
    """World-space segments, and the row of the object that moves each; −1 for a box round all."""
    moving = {obj: row for row, obj in enumerate(objects)}
    if not options.only_parents:
        moving |= followers(moving)
    staying = set(objects) if options.only_origins else set()
    pieces = list(_pieces(moving, staying, budget))
    if len(pieces) * 12 > budget:
        corners = np.array([np.resize(piece.shape.box, (24, 3)) for piece in pieces])
        matrices = np.array([piece.matrix for piece in pieces])
        return box_segments(transformed(matrices[:, None], corners).reshape(-1, 3)), np.full(12, -1)
    segments = []
    for _, matrix, (box, edges) in pieces:
        is_light = edges is not None and len(edges) * len(pieces) <= budget
        segments.append(transformed(matrix, edges if is_light else box))
    rows = np.repeat([piece.row for piece in pieces], list(map(len, segments)))
    return np.concatenate(segments), rows


def followers(rows: dict[Object, int]) -> dict[Object, int]:
    """The visible objects that go along with those in `rows`, each with the row that takes it."""
    carried = defaultdict(list)
    for obj in bpy.context.view_layer.objects:
        if obj not in rows and (obj.parent or obj.constraints):
            for carrier in carriers(obj):
                carried[owner_of(carrier)].append(obj)
    found = dict(rows)
    stack = list(rows)
    while stack:
        leader = stack.pop()
        for obj in carried.pop(leader, ()):
            found.setdefault(obj, found[leader])
            stack.append(obj)
    return {obj: row for obj, row in found.items() if obj not in rows and obj.visible_get()}


def _pieces(moving: dict[Object, int], staying: set[Object], budget: int) -> Iterator[_Piece]:
    depsgraph = bpy.context.view_layer.depsgraph
    shapes: dict[int, _Shape] = {}

    def shape_of(obj: Object) -> _Shape:
        if obj.data is None:
            return _Shape(_AXES * obj.empty_display_size)
        if (key := obj.data.as_pointer()) not in shapes:
            shapes[key] = _shape(obj, budget)
        return shapes[key]

    matrices = matrices_of(obj.matrix_world for obj in moving)
    for (obj, row), matrix in zip(moving.items(), matrices, strict=True):
        is_bare = obj in staying and obj.data is not None
        yield _Piece(
            row, matrix, _Shape(_AXES) if is_bare else shape_of(obj.evaluated_get(depsgraph))
        )
    if any(obj.instance_type != "NONE" or obj.modifiers for obj in moving):
        for instance in islice(depsgraph.object_instances, _MOST_INSTANCES):
            if instance.is_instance and (row := moving.get(instance.parent.original, -1)) >= 0:
                yield _Piece(row, matrix_of(instance.matrix_world), shape_of(instance.object))


def _shape(obj: Object, budget: int) -> _Shape:
    corners = np.array(obj.bound_box)
    box = box_segments(corners) if corners.any() else _AXES * obj.empty_display_size
    if isinstance(mesh := obj.data, Mesh) and 0 < len(mesh.edges) <= budget:
        return _Shape(box, get(mesh.vertices, "co", 3)[get(mesh.edges, "vertices", 2, dtype="i4")])
    return _Shape(box)
