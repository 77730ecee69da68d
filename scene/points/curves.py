"""Curve and surface objects in Edit Mode."""

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

import numpy as np
from bpy.types import BezierSplinePoint, Context, Curve, Object, Spline, SurfaceCurve

from ...core import handles
from ...core.checks import Array, RotationError
from ...core.handles import Bezier, curve_neighbors
from ...core.motion import Motion
from ...core.vectors import RESIDUE
from ..data.geometry.arrays import get, put
from ..selection import Options
from .base import Points
from .bezier import BezierPart
from .part import PlainPart, PointList, SelectionPart
from .shape_keys import honor_lock, warn_of_unreachable_keys

BEZIER_POSITIONS = ("handle_left", "co", "handle_right")
_FLAGS = ("select_left_handle", "select_control_point", "select_right_handle")


class CurvePoints(Points):
    """Points among which Blender has an active one, but keeps it from add-ons."""

    def active_point(self) -> Array | None:
        if len(self.sample().points) > 1:
            raise RotationError(
                "Add-ons cannot tell which of these points is active; "
                "select it alone and press From Selection to make it the pivot"
            )
        return None


def parts(context: Context, obj: Object, options: Options) -> Iterator[SelectionPart]:
    curve = cast(Curve, obj.data)
    for spline in curve.splines:
        part = (_bezier_part if spline.type == "BEZIER" else _point_part)(obj, spline)
        if options.use_shape_keys:
            warn_of_unreachable_keys(part, obj)
        honor_lock(part, obj)
        if obj.type == "CURVE" and curve.dimensions == "2D":
            part.restrict = _keep_flat
        yield part


def _keep_flat(part: SelectionPart, motion: Motion) -> Motion:
    """A 2D curve's points stay in its plane, so the turn has to keep them there."""
    heights = motion.exact_points(part.points.astype(np.float64))[:, 2] - part.points[:, 2]
    shift = np.zeros(3) if motion.shift is None else motion.shift
    reach = np.abs(part.points - motion.pivot).max() + np.abs(shift).max()
    if np.abs(heights).max() > 8 * RESIDUE * reach:
        raise RotationError(f'"{part.name}" is a 2D curve; turn it about its own Z, or make it 3D')
    linear = motion.linear.copy()
    linear[..., 2, :] = (0, 0, 1)
    return replace(motion, linear=linear, shift=shift * (1, 1, 0) if shift.any() else None)


def _bezier_part(obj: Object, spline: Spline) -> SelectionPart:
    items = spline.bezier_points
    points = np.stack([get(items, name, 3) for name in BEZIER_POSITIONS], axis=1)
    is_shown = ~get(items, "hide", dtype=bool)
    selected = np.stack([get(items, name, dtype=bool) & is_shown for name in _FLAGS], axis=1)
    kinds = [[getattr(handles, kind) for kind in _handle_types(item)] for item in items]

    def store(rows: Array, new: Array) -> None:
        for column, name in enumerate(BEZIER_POSITIONS):
            put(items, name, rows, new[:, column])
        obj.data.update_tag()

    bezier = Bezier(points, np.array(kinds).reshape(-1, 2), _neighbors(spline, len(items)))
    knots = _listed(spline, points[:, handles.KNOT], is_shown)
    return BezierPart(obj, knots, bezier, selected, store)


def _point_part(obj: Object, spline: Spline) -> SelectionPart:
    items = spline.points
    is_shown = ~get(items, "hide", dtype=bool)
    points = get(items, "co", 4)[:, :3]  # The fourth number is the weight.

    def store(rows: Array, new: Array) -> None:
        put(items, "co", rows, new, width=4)
        obj.data.update_tag()

    selected = np.flatnonzero(get(items, "select", dtype=bool) & is_shown)
    return PlainPart(obj, _listed(spline, points, is_shown), store, selected)


def _listed(spline: Spline, points: Array, is_shown: Array) -> PointList:
    count = len(points)
    pairs = np.column_stack([np.arange(count), _neighbors(spline, count)[:, 1]])
    if spline.point_count_v > 1:  # A surface is drawn as dots.
        pairs = pairs[:0]
    origins = None if isinstance(spline.id_data, SurfaceCurve) else points
    return PointList(points, is_shown, origins, pairs, np.zeros(count, int), spline.use_cyclic_u)


def _handle_types(item: BezierSplinePoint) -> tuple[str, str]:
    return item.handle_left_type, item.handle_right_type


def _neighbors(spline: Spline, count: int) -> Array:
    return curve_neighbors(np.array([0, count]), np.array([spline.use_cyclic_u]))
