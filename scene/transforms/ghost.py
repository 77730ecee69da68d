"""Line segments that stand for objects, for what hangs from them, and for what they instance."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import bpy
import numpy as np
from bpy.types import Depsgraph, Mesh, Object

from ...core.checks import Array
from ...core.outline import box_segments
from ...core.vectors import grouped, transformed, transposed
from ..data.evaluation.relations import carriers, owner_of
from ..data.geometry.arrays import get, matrices_of, matrix_of
from ..data.geometry.columns import Columns
from ..selection import Options

_MOST_INSTANCES = 50_000  # more would make the viewport lag
_AXES = np.stack([-np.eye(3), np.eye(3)], axis=1)
_AXIS_ENDS = np.resize(_AXES, (8, 3))  # with two of them twice, to be as many as a box has corners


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
    instances = list(_instance_pieces(moving, budget))
    if (len(moving) + len(instances)) * 12 > budget:
        corners = [_corners_of_objects(list(moving), staying), _corners_of_pieces(instances)]
        return box_segments(np.concatenate(corners)), np.full(12, -1)
    pieces = [*_object_pieces(moving, staying, budget), *instances]
    segments = []
    for _, matrix, (box, edges) in pieces:
        is_light = edges is not None and len(edges) * len(pieces) <= budget
        segments.append(transformed(matrix, edges if is_light else box))
    rows = np.repeat([piece.row for piece in pieces], list(map(len, segments)))
    return np.concatenate(segments), rows


def middles_of(rows: dict[Object, int]) -> Array:
    """For each row, the middle of the box round its objects and all that they carry or instance."""
    moving = rows | followers(rows)
    pieces = list(_instance_pieces(moving, 0))
    corners = np.vstack([_corners_of_objects(list(moving), set()), _corners_of_pieces(pieces)])
    owners = np.array([*moving.values(), *(piece.row for piece in pieces)])
    owners = owners.repeat([8] * len(moving) + [24] * len(pieces))
    groups = (corners[group] for group in grouped(owners))
    return np.array([(group.min(axis=0) + group.max(axis=0)) / 2 for group in groups])


def followers(rows: dict[Object, int]) -> dict[Object, int]:
    """The visible objects that go along with those in `rows`, each with the row that takes it."""
    found = followers_among(bpy.context.view_layer.objects, rows)
    return {obj: row for obj, row in found.items() if obj.visible_get()}


def followers_among(objects: Iterable[Object], rows: dict[Object, int]) -> dict[Object, int]:
    """Those `objects`, visible or not, that go along with one in `rows`, each with that row."""
    carried = defaultdict(list)
    for obj in objects:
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
    return {obj: row for obj, row in found.items() if obj not in rows}


def _corners_of_objects(objects: list[Object], staying: set[Object]) -> Array:
    """The world-space corners (n, 3) of their boxes."""
    columns = Columns(objects)
    rows = np.arange(len(objects))
    corners = _boxes_of(objects)
    is_bare = ~corners.any(axis=(1, 2))
    sizes = columns.read("empty_display_size", rows)
    corners[is_bare] = sizes[is_bare, None, None] * _AXIS_ENDS
    if staying:
        corners[[obj in staying and obj.data is not None for obj in objects]] = _AXIS_ENDS
    matrices = columns.matrices("matrix_world", rows)
    # With eight points to each matrix, this is four times as fast as `transformed`.
    return (corners @ transposed(matrices[:, :3, :3]) + matrices[:, None, :3, 3]).reshape(-1, 3)


def _boxes_of(objects: list[Object]) -> Array:
    """Their own corners (n, 8, 3).

    A read in bulk would cover every object in the file, and have each volume load its grids.
    """
    boxes = np.empty((len(objects), 24), np.float32)
    for obj, box in zip(objects, boxes, strict=True):
        obj.bound_box.foreach_get(box)  # type: ignore[union-attr]
    return boxes.reshape(-1, 8, 3).astype(np.float64)


def _corners_of_pieces(pieces: list[_Piece]) -> Array:
    corners = np.array([np.resize(piece.shape.box, (24, 3)) for piece in pieces])
    matrices = np.reshape([piece.matrix for piece in pieces], (-1, 1, 4, 4))
    return transformed(matrices, corners.reshape(-1, 24, 3)).reshape(-1, 3)


def _object_pieces(
    moving: dict[Object, int], staying: set[Object], budget: int
) -> Iterator[_Piece]:
    depsgraph = bpy.context.view_layer.depsgraph
    shape_of = _shape_reader(budget)
    matrices = matrices_of(obj.matrix_world for obj in moving)
    for (obj, row), matrix in zip(moving.items(), matrices, strict=True):
        is_bare = obj in staying and obj.data is not None
        shape = _Shape(_AXES) if is_bare else shape_of(obj.evaluated_get(depsgraph))
        yield _Piece(row, matrix, shape)


def _instance_pieces(moving: dict[Object, int], budget: int) -> Iterator[_Piece]:
    """Blender lists only the instances of the whole scene, so that is walked only if need be."""
    depsgraph = bpy.context.view_layer.depsgraph
    if not any(_may_have_instances(obj, depsgraph) for obj in moving):
        return
    shape_of = _shape_reader(budget)
    for instance in islice(depsgraph.object_instances, _MOST_INSTANCES):
        if instance.is_instance and (row := moving.get(instance.parent.original, -1)) >= 0:
            yield _Piece(row, matrix_of(instance.matrix_world), shape_of(instance.object))


def _may_have_instances(obj: Object, depsgraph: Depsgraph) -> bool:
    if obj.instance_type != "NONE":
        return True
    if not obj.modifiers:
        return False
    kinds = {modifier.type for modifier in obj.modifiers}
    # What modifiers make of a curve or a text is shown as an instance.
    if obj.type != "MESH" or "PARTICLE_SYSTEM" in kinds:
        return True
    if "NODES" not in kinds:
        return False
    geometry_of = getattr(obj.evaluated_get(depsgraph), "evaluated_geometry", None)  # from 4.5 on
    return not (geometry_of and obj.visible_get()) or bool(geometry_of().instance_references())


def _shape_reader(budget: int) -> Callable[[Object], _Shape]:
    """A function that reads the data of evaluated objects, and each only once."""
    shapes: dict[int, _Shape] = {}

    def shape_of(obj: Object) -> _Shape:
        if obj.data is None:
            return _Shape(_AXES * obj.empty_display_size)
        if (key := obj.data.as_pointer()) not in shapes:
            shapes[key] = _shape(obj, budget)
        return shapes[key]

    return shape_of


def _shape(obj: Object, budget: int) -> _Shape:
    corners = np.array(obj.bound_box)
    box = box_segments(corners) if corners.any() else _AXES * obj.empty_display_size
    if isinstance(mesh := obj.data, Mesh) and 0 < len(mesh.edges) <= budget:
        return _Shape(box, get(mesh.vertices, "co", 3)[get(mesh.edges, "vertices", 2, dtype="i4")])
    return _Shape(box)
