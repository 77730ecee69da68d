"""Affect Only Origins: an object's geometry stays where it is while the object turns."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import cast

import numpy as np
from bpy.types import Armature, Curve, Lattice, Object, bpy_prop_collection

from ...core.checks import Array
from ...core.motion import Motion, motion_between
from ...core.vectors import is_flat
from ..data.evaluation.updates import update
from ..data.geometry.arrays import as_matrix, get, matrix_of, put, rows_of, tuples_of
from ..data.notes import Note, is_local
from .curves import BEZIER_POSITIONS
from .mesh.object_mode import MeshDataPart
from .part import PlainPart, PointList, SelectionPart, Write
from .shape_keys import shape_keys_of

_WITHOUT_GEOMETRY = {"EMPTY", "CAMERA", "LIGHT", "LIGHT_PROBE", "SPEAKER"}


class KeptGeometry:
    """Moves each object's data by the inverse of what the object did."""

    def __init__(self, objects: Sequence[Object], active: object) -> None:
        self._notes: list[Note] = []
        self._parts: dict[Object, list[SelectionPart]] = {}
        seen = set()
        for obj in sorted(objects, key=lambda obj: obj != active):
            if shown := _shown_without_geometry(obj):
                self._notes.append(Note(obj.name, f"{shown} turned along, as with the R key"))
            if obj.type in _WITHOUT_GEOMETRY or obj.data in seen:
                continue
            seen.add(obj.data)
            if reason := _obstacle(obj):
                self._notes.append(Note(obj.name, f"its geometry turned along, because {reason}"))
                continue
            self._parts[obj] = list(_PARTS[obj.type](obj))
            if obj.data.users - obj.data.use_fake_user > 1:
                self._notes.append(Note(obj.name, "the other users of its data have shifted"))
        self._starts = {obj: matrix_of(obj.matrix_world) for obj in self._parts}

    def hold(self) -> list[Note]:
        notes = list(self._notes)
        writes = []
        for obj, parts in self._parts.items():
            motion = motion_between(self._starts[obj], matrix_of(obj.matrix_world))
            if getattr(obj.data, "dimensions", "") == "2D" and _leaves_plane(motion):
                notes.append(Note(obj.name, "its geometry turned along, because it is a 2D curve"))
                writes += [part.restore for part in parts]
            else:
                writes += [part.plan(motion, False) for part in parts]
        for write in writes:
            write()
        update()
        return notes

    def restore(self) -> None:
        for parts in self._parts.values():
            for part in parts:
                part.restore()


def _shown_without_geometry(obj: Object) -> str:
    """What an Empty shows, which has no coordinates of its own that could make up for a turn."""
    if obj.instance_type == "COLLECTION" and obj.instance_collection:
        return "the collection that it instances"
    return "its image" if obj.type == "EMPTY" and obj.data else ""


def _obstacle(obj: Object) -> str:
    if obj.type not in _PARTS:
        return "add-ons cannot hold this kind in place"
    if not is_local(obj.data):
        return "linked data cannot be edited"
    return "it has zero scale" if is_flat(matrix_of(obj.matrix_world)[:3, :3]) else ""


def _leaves_plane(motion: Motion) -> bool:
    heights = motion.exact_points(np.eye(4, 3))[:2, 2], motion.exact_points(np.zeros(3))[2]
    return bool(np.abs(np.append(*heights)).max() > 1e-5)


def _mesh(obj: Object) -> Iterator[SelectionPart]:
    yield MeshDataPart(obj, None)


def _curve(obj: Object) -> Iterator[SelectionPart]:
    for spline in cast(Curve, obj.data).splines:
        yield _coordinates(obj, spline.points, "co", width=4)
        yield from (_coordinates(obj, spline.bezier_points, name) for name in BEZIER_POSITIONS)
    yield from _shape_keys(obj)


def _lattice(obj: Object) -> Iterator[SelectionPart]:
    yield _coordinates(obj, cast(Lattice, obj.data).points, "co_deform")
    yield from _shape_keys(obj)


def _shape_keys(obj: Object) -> Iterator[SelectionPart]:
    """Point by point, because one key of a curve can hold Bézier points beside plain ones."""
    keys = shape_keys_of(obj)
    points = [point for key in keys.key_blocks for point in key.data] if keys else []
    fields = [(p, name) for p in points for name in BEZIER_POSITIONS if hasattr(p, name)]

    def store(rows: Array, new: Array) -> None:
        for (point, name), value in zip(fields, tuples_of(new), strict=True):
            setattr(point, name, value)

    yield PlainPart(obj, PointList(rows_of(getattr(*field) for field in fields)), store)


def _coordinates(
    obj: Object, points: bpy_prop_collection, name: str, width: int = 3
) -> SelectionPart:
    def store(rows: Array, new: Array) -> None:
        put(points, name, rows, new, width)
        obj.data.update_tag()

    return PlainPart(obj, PointList(get(points, name, width)[:, :3]), store)


class _Whole(SelectionPart):
    """Data that only its own `transform` can move outside Edit Mode, in float32."""

    def __init__(self, obj: Object) -> None:
        super().__init__(obj)
        self._data = cast(Armature, obj.data)
        self._applied = np.eye(4)

    def plan(self, motion: Motion, final: bool) -> Write:
        return lambda: self._set(motion.matrix())

    def restore(self) -> None:
        self._set(np.eye(4))

    def _set(self, matrix: Array) -> None:
        if (matrix != self._applied).any():
            self._data.transform(as_matrix(matrix @ np.linalg.inv(self._applied)))
            self._data.update_tag()
            self._applied = matrix


_PARTS: dict[str, Callable[[Object], Iterable[SelectionPart]]] = {
    "MESH": _mesh,
    "CURVE": _curve,
    "SURFACE": _curve,
    "LATTICE": _lattice,
    "ARMATURE": lambda obj: [_Whole(obj)],
    "META": lambda obj: [_Whole(obj)],
}
