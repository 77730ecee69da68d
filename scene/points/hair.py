"""Hair curves in Edit Mode. Grease Pencil stores its strokes the same way."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import cast

import bpy
import numpy as np
from bpy.types import Context, Curves, Object, bpy_prop_collection

from ...core.checks import Array
from ...core.handles import Bezier, curve_neighbors
from ...core.meshes import group_means
from ..data.geometry.arrays import get
from ..data.geometry.attributes import Attributes
from ..selection import Options
from .bezier import BezierPart
from .part import PlainPart, PointList, SelectionPart

_BEZIER = 2  # in the curve_type attribute
_POSITIONS = ("handle_left", "position", "handle_right")


def parts(context: Context, obj: Object, options: Options) -> Iterator[SelectionPart]:
    hair = cast(Curves, obj.data)
    if len(hair.points):
        offsets = get(hair.curve_offset_data, "value", dtype=np.int32)
        yield from curve_parts(obj, hair.attributes, offsets, partial(_forget_shape, hair))


def _forget_shape(hair: Curves) -> None:
    """Before Blender 5, writing positions leaves the drawn curves and their bounds as they were."""
    if bpy.app.version < (5, 0):  # A change with no effect makes Blender renew its caches.
        if hasattr(hair, "reorder_curves"):
            hair.reorder_curves(new_indices=range(len(hair.curves)))
        else:
            bpy.ops.curves.cyclic_toggle()
            bpy.ops.curves.cyclic_toggle()
    hair.update_tag()


def curve_parts(
    obj: Object,
    stored: bpy_prop_collection,
    offsets: Array,
    changed: Callable[[], None],
    matrix: Array | None = None,
    locked_materials: Sequence[int] = (),
) -> Iterator[SelectionPart]:
    """The selected points in the `stored` attributes, of curves that start at `offsets`."""
    count = int(offsets[-1])
    curves = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
    attributes = Attributes(stored, count, curves)
    editable = ~np.isin(attributes.values("material_index", 0), locked_materials)
    selected = attributes.flags(".selection", True)
    is_bezier = attributes.values("curve_type", 0) == _BEZIER
    is_closed = attributes.flags("cyclic", False)
    neighbors = curve_neighbors(offsets, is_closed[offsets[:-1]])
    points = attributes.vectors("position")
    chosen = np.flatnonzero(selected & editable & ~is_bezier)
    origins = group_means(points[chosen], curves[chosen], len(offsets) - 1)[curves]
    pairs = np.column_stack([np.arange(count), neighbors[:, 1]])
    every = PointList(points, editable & ~is_bezier, origins, pairs, curves, is_closed)

    def store_points(rows: Array, new: Array) -> None:
        attributes.put("position", rows, new)
        changed()

    yield PlainPart(obj, every, store_points, chosen, matrix)
    if not is_bezier.any():
        return

    def store_bezier(rows: Array, new: Array) -> None:
        for column, name in enumerate(_POSITIONS):
            attributes.put(name, rows[is_bezier], new[is_bezier, column])
        changed()

    sides = ("left", "right")
    left, right = (attributes.flags(f".selection_handle_{side}", selected) for side in sides)
    bezier = Bezier(
        np.stack([attributes.vectors(name) for name in _POSITIONS], axis=1),
        np.column_stack([attributes.values(f"handle_type_{side}", 0) for side in sides]),
        neighbors,
    )
    knots = replace(every, is_editable=editable & is_bezier)
    flags = np.column_stack([left, selected, right]) & (editable & is_bezier)[:, None]
    yield BezierPart(obj, knots, bezier, flags, store_bezier, matrix)
