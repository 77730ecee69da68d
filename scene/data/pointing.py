"""What the viewport shows along a ray: any object or instance, after its modifiers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import bpy
import numpy as np
from bpy.types import Context, Object, SpaceView3D

from ...core.checks import Array
from ...core.fit.features import Feature, Features
from ...core.fit.surface import Model
from ...core.vectors import cross, length, times
from .arrays import get, matrix_of
from .shown import mesh_shown_by, points_of, triangles_of

_MOST_KEPT = 8  # meshes
_MOST_PASSED = 64  # faces that Blender's ray meets though they are hidden


@dataclass
class _Shown:
    """One mesh at one place. Its points are relative to its origin, which spares their digits."""

    features: Features
    polygons: Array  # for each triangle, in order
    is_hidden: Array  # for each polygon

    def triangle_at(self, polygon: int, spot: Array) -> int | None:
        """The polygon's triangle that a point on it lies deepest within."""
        rows = np.arange(*np.searchsorted(self.polygons, [polygon, polygon + 1]))
        if not len(rows) or self.is_hidden[polygon]:
            return None
        model = self.features.model
        arms = model.points[model.triangles[rows]] - spot
        pieces = length(cross(arms, np.roll(arms, 1, axis=1))).sum(axis=1)
        whole = length(cross(arms[:, 1] - arms[:, 0], arms[:, 2] - arms[:, 0]))
        return int(rows[np.argmin(np.where(whole > 0, pieces - whole, np.inf))])


class Pointing:
    """Reads each mesh when the pointer first meets it, so the scene must not change meanwhile."""

    def __init__(self, context: Context) -> None:
        self._depsgraph, self._space = context.evaluated_depsgraph_get(), context.space_data
        self._shown: dict[tuple[Object, bytes], _Shown | None] = {}

    def features(
        self, origin: Array, direction: Array, pixels_from: Callable[[Array], Array]
    ) -> list[Feature]:
        """The readings of the spot that a ray hits, in world space, the likeliest first."""
        for _ in range(_MOST_PASSED):
            is_hit, location, _, polygon, obj, matrix = bpy.context.scene.ray_cast(
                self._depsgraph, origin.tolist(), direction.tolist()
            )
            if not is_hit:
                break
            spot, world = np.array(location), matrix_of(matrix)
            shown = None if self._is_left_out(obj, world) else self._shown_of(obj, world)
            place = world[:3, 3]
            if shown and (triangle := shown.triangle_at(polygon, spot - place)) is not None:
                found = shown.features.at(triangle, partial(_shifted, pixels_from, place))
                return [_placed(feature, world, direction) for feature in found]
            origin = spot + direction * 1e-5 * (1 + np.abs(spot).max())
        return []

    def _is_left_out(self, obj: Object, matrix: Array) -> bool:
        """Whether this viewport does not show it, as in Local View, though others do."""
        if (
            not isinstance(self._space, SpaceView3D)
            or (matrix != matrix_of(obj.matrix_world)).any()
        ):
            return False
        return obj.visible_get() and not obj.visible_get(viewport=self._space)

    def _shown_of(self, obj: Object, matrix: Array) -> _Shown | None:
        key = obj, matrix.tobytes()
        if key not in self._shown:
            if len(self._shown) == _MOST_KEPT:
                del self._shown[next(iter(self._shown))]
            self._shown[key] = self._read(obj, matrix)
        return self._shown[key]

    def _read(self, obj: Object, matrix: Array) -> _Shown | None:
        """The ray names the object, but not which of the meshes that it shows; the place does."""
        for instance in self._depsgraph.object_instances:
            if (
                instance.object.original != obj
                or (matrix_of(instance.matrix_world) != matrix).any()
            ):
                continue
            with mesh_shown_by(instance.object) as mesh:
                if mesh is not None and len(mesh.polygons):
                    points = times(matrix[:3, :3], points_of(mesh).astype(np.float64))
                    polygons = get(mesh.loop_triangle_polygons, "value", dtype=np.int32)
                    is_hidden = np.zeros(len(mesh.polygons), bool)
                    if obj.mode == "EDIT":
                        is_hidden = get(mesh.polygons, "hide", dtype=bool)
                    return _Shown(Features(Model(points, triangles_of(mesh))), polygons, is_hidden)
        return None


def _shifted(function: Callable[[Array], Array], place: Array, points: Array) -> Array:
    return function(points + place)


def _placed(feature: Feature, matrix: Array, sight: Array) -> Feature:
    """In the world. A normal points at the viewer, and other axes by the object's own."""
    fit, place = feature.fit.tidied(matrix[:3, :3]), matrix[:3, 3]
    axis = 0.0 - fit.axis if fit.kind == "PLANE" and fit.axis @ sight > 0 else fit.axis
    fit = replace(fit, axis=axis, pivot=fit.pivot + place)
    return Feature(fit, feature.lines + place, feature.faces + place)
