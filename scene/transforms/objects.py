"""Objects."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import cast

import bpy
import numpy as np
from bpy.types import Constraint, Context, Curve, Mesh, Object, bpy_struct

from ...core.checks import Array, RotationError, storable
from ...core.fit.pick import Sample
from ...core.vectors import largest, transformed
from ..data.actions import moves
from ..data.arrays import get, matrix_of
from ..data.evaluation import update
from ..data.relations import Node, parent_like_constraints
from ..selection import Options, Outline, box_segments, is_editable, joined
from .base import Transforms
from .channel_table import ChannelTable, MatrixWrite
from .movable import Frames

_CHILD_OF_CHANNELS = [
    f"use_{kind}_{a}" for kind in ("location", "rotation", "scale") for a in "xyz"
]


def read(context: Context, options: Options) -> "Objects":
    objects = context.selected_objects
    if not objects:
        raise RotationError("Nothing is selected")
    update()
    will_key = context.scene.tool_settings.use_keyframe_insert_auto
    return Objects(
        objects, context.view_layer.objects.active, will_key=will_key, read_only=options.read_only
    )


class Objects(Transforms):
    items: Sequence[Object]

    def __init__(
        self,
        objects: Sequence[Object],
        active: Object | None = None,
        *,
        use_locks: bool = True,
        will_key: bool = False,
        read_only: bool = False,
    ) -> None:
        self._read_only = read_only
        super().__init__(_table(objects), active, use_locks, will_key)
        self._is_dependent = np.isin(self.everything, self.relations.dependents)

    def alone(self, item: Node) -> "Objects":
        return Objects([cast(Object, item)], read_only=self._read_only)

    def worlds(self, rows: Array) -> Array:
        return self.table.read("matrix_world", rows, 4, 4).astype(np.float64)

    def frames(self, rows: Array) -> Frames:
        frames, magnitude = np.tile(np.eye(3), (len(rows), 1, 1)), np.zeros(len(rows))
        measured = defaultdict(list)
        for place in np.flatnonzero(self._is_dependent[rows]).tolist():
            obj = self.items[row := rows[place]]
            links = [getattr(c, "inverse_matrix", None) for c in parent_like_constraints(obj)]
            if obj.parent is not None:
                parent, inverse = matrix_of(obj.parent.matrix_world), obj.matrix_parent_inverse
                frames[place] = parent[:3, :3] @ matrix_of(inverse)[:3, :3]
                magnitude[place] = np.abs(parent[:3]).max() * (1 + inverse.translation.length)
            magnitude[place] += sum(1 + link.translation.length for link in links if link)
            if links or (obj.parent is not None and not _follows_parent_matrix(obj)):
                measured[self.relations.depths[row]].append(place)
        for places in measured.values():
            frames[places] = self._measured_frames(rows[places])
        return Frames(frames @ self._deltas(rows), frames, magnitude)

    def _deltas(self, rows: Array) -> Array:
        channels = self.table.read_rotations(rows, "delta_")
        result = np.tile(np.eye(3), (len(rows), 1, 1))
        turned = channels[:, 1:].any(axis=1)
        result[turned] = self.table.rotation_matrices(rows[turned], channels[turned])
        return result

    def _measured_frames(self, rows: Array) -> Array:
        """Frames that only Blender can work out, found by dividing out the object's own basis."""
        scales = self.table.read("scale", rows, 3) * self.table.read("delta_scale", rows, 3)
        collapsed = ~scales.all(axis=1)
        # Zero cannot be divided out, so it steps aside for a moment, or the frame stays unknown.
        with _at_unit_scale([] if self._read_only else [self.items[r] for r in rows[collapsed]]):
            basis = self.table.read("matrix_basis", rows, 4, 4)[:, :3, :3].astype(np.float64)
            frames = self.worlds(rows)[:, :3, :3] @ np.linalg.pinv(basis)
        frames[collapsed & self._read_only] = np.nan
        return frames

    def absorb_shear(self, row: int, shear: Array, location: Array) -> MatrixWrite | None:
        obj = self.items[row]
        if moves(obj):  # a changed frame would change every pose of its animation
            return None
        owner: bpy_struct
        if obj.parent is not None:
            owner, name = obj, "matrix_parent_inverse"
        elif (links := parent_like_constraints(obj)) and _is_whole_child_of(links[0]):
            owner, name = links[0], "inverse_matrix"
        else:
            return None
        delta = self._deltas(np.array([row]))[0]
        origin = location + np.array(obj.delta_location, np.float64)
        change = np.eye(4)
        change[:3, :3] = delta @ shear @ delta.T
        change[:3, 3] = origin - change[:3, :3] @ origin
        return owner, name, storable(matrix_of(getattr(owner, name)) @ change)

    def sample(self) -> Sample:
        origins = self.start[:, :3, 3]
        return self.sample_of(origins, origins)

    def outline(self, budget: int, individual: bool) -> Outline:
        if len(self.items) * 12 > budget:
            corners = self.table.read("bound_box", self.everything, 24).reshape(-1, 8, 3)
            points = transformed(self.start[:, None], corners).reshape(-1, 3)
            return Outline(box_segments(points), self.median(), np.eye(3))
        frames = self.own_frames() if individual else self.start[:, :3, :3]
        outlines = []
        for obj, world, leader in zip(self.items, self.start, self.relations.leaders, strict=True):
            segments = transformed(world, _wires(obj, budget // len(self.items)))
            outlines.append(Outline(segments, self.start[leader, :3, 3], frames[leader]))
        return joined(outlines)


@contextmanager
def _at_unit_scale(objects: Sequence[Object]) -> Iterator[None]:
    saved = [(obj, obj.scale[:], obj.delta_scale[:]) for obj in objects if is_editable(obj)]
    try:
        for obj, _, _ in saved:
            obj.scale = obj.delta_scale = (1, 1, 1)
        if saved:
            update()
        yield
    finally:
        for obj, scale, delta_scale in saved:
            obj.scale, obj.delta_scale = scale, delta_scale
        if saved:
            update()


def _table(objects: Sequence[Object]) -> ChannelTable:
    if len(objects) < 100:
        return ChannelTable(objects)
    numbers = get(bpy.data.objects, "session_uid", dtype=np.int32)
    order = numbers.argsort()
    places = order[np.searchsorted(numbers[order], [obj.session_uid for obj in objects])]
    return ChannelTable(objects, bpy.data.objects, places)


def _follows_parent_matrix(obj: Object) -> bool:
    follows_path = obj.parent.type == "CURVE" and cast(Curve, obj.parent.data).use_path
    return obj.parent_type in ("OBJECT", "ARMATURE", "LATTICE") and not follows_path


def _is_whole_child_of(constraint: Constraint) -> bool:
    if constraint.type != "CHILD_OF" or constraint.influence < 1:
        return False
    return all(getattr(constraint, name) for name in _CHILD_OF_CHANNELS)


def _wires(obj: Object, budget: int) -> Array:
    """Segments in the object's coordinates: its edges, its bounding box, or three short axes."""
    if obj.type == "MESH":
        mesh = cast(Mesh, obj.evaluated_get(bpy.context.view_layer.depsgraph).data)
        if 0 < len(mesh.edges) <= budget:
            return get(mesh.vertices, "co", 3)[get(mesh.edges, "vertices", 2, dtype=np.int32)]
    corners = np.array(obj.bound_box)
    if largest(corners).any():
        return box_segments(corners)
    return np.stack([-np.eye(3), np.eye(3)], axis=1) * obj.empty_display_size
