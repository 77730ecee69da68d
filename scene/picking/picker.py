"""What the pointer can mean where it rests in a viewport."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from bpy.types import Context, Object

from ...core.checks import Array
from ...core.fit.angles.arms import is_warped
from ...core.fit.click.features import (
    ROUND_KINDS,
    Feature,
    Features,
    PixelsFrom,
    edge_feature,
    units_per_pixel,
)
from ...core.fit.click.wanted import Wanted, ranked
from ...core.fit.result import Precision
from ...core.fit.surface import Model
from ...core.vectors import cross, distances_to_segments, dot, times, toward, transformed
from ..data.geometry.arrays import matrix_of
from ..data.geometry.shown import edges_in_edit_mode
from .sight import Hit, MeshFaces, Sight
from .visibility import Visibility

_MOST_KEPT = 8  # What was found on so many meshes is kept, which bounds the memory.
_MOST_LAYERS = 6  # In X-Ray, edges are looked for on so many faces that lie behind each other.
_EDGE_KINDS = ("POINT", "LINE", "CIRCLE")
_PLAIN_VIEW = Visibility()
# An edge that Edit Mode draws has less reach than a sharp one, so that small faces can be clicked.
_NEAR_PIXELS = 4.0
_MOST_TRIED = 6  # Of the edges that are so near, so many are tried for one in plain view.


@dataclass(frozen=True)
class Reading(Feature):
    """A feature in world space, with the object that the pointer is on."""

    owner: Object = None
    sight: Array = None  # the direction in which the user looks at it
    # For a flat face, the corners of the mesh's own face there. The fit may cover only a part.
    corners: Array = field(default_factory=lambda: np.empty((0, 3)))
    is_warped: bool = False  # whether those miss a plane by too much to have one angle


class Picker:
    """Reads each mesh when the pointer first meets it, and keeps that until `follow_scene`."""

    def __init__(self, context: Context, wanted: Wanted = Wanted.ANYTHING) -> None:
        self._wanted = wanted
        self._sight: Sight | None = None
        self._features: dict[tuple[MeshFaces, bytes, int], Features] = {}
        self.follow_scene(context)

    def follow_scene(self, context: Context) -> None:
        """Take the scene as it is now. What is known of a mesh that has not changed is kept."""
        has_edges = context.mode == "EDIT_MESH" and self._wanted is not Wanted.FACE
        self._sight = Sight(context.evaluated_depsgraph_get(), self._sight)
        self._drawn = DrawnEdges(context.objects_in_mode if has_edges else (), self._sight)

    def readings(
        self,
        origin: Array,
        direction: Array,
        pixels_from: PixelsFrom,
        view: Visibility = _PLAIN_VIEW,
    ) -> list[Reading]:
        """The readings of the spot that a ray hits in a viewport, the likeliest first."""
        sees_edges_behind = view.is_see_through and self._wanted is not Wanted.FACE
        hits = self._sight.hits(origin, direction, view, _MOST_LAYERS if sees_edges_behind else 1)
        found = self._on_faces(hits, direction, pixels_from) if hits else []
        if drawn := self._drawn.under_pointer(origin, direction, pixels_from, view):
            edge, owner = drawn
            first = found[0].fit if found else None
            is_meant = first and first.is_certain and first.kind not in ("LINE", "PLANE")
            reading = Reading(edge.fit, edge.lines, owner=owner, sight=direction)
            found.insert(1 if is_meant else 0, reading)
        return found

    def _on_faces(
        self, hits: list[Hit], direction: Array, pixels_from: PixelsFrom
    ) -> list[Reading]:
        front = hits[0]
        features = self._features_of(front, 0)
        own_pixels = _from_origin(front, pixels_from)
        if self._wanted is Wanted.FACE:
            found = features.of_face(front.triangle)
        else:
            found = features.at(front.triangle, own_pixels)
        is_on_an_edge = found[0].fit.kind in _EDGE_KINDS
        found = ranked(self._wanted, found, features, front.triangle, own_pixels)
        is_wanted_axis = self._wanted is Wanted.AXIS and found[0].fit.kind in ROUND_KINDS
        readings = [_in_world(one, front, front, direction) for one in found]
        readings = [_with_corners(one, front, features.model.precision) for one in readings]
        if behind := self._edge_behind(hits, direction, pixels_from):
            readings.insert(1 if is_on_an_edge or is_wanted_axis else 0, behind)
        return readings

    def _edge_behind(
        self, hits: list[Hit], direction: Array, pixels_from: PixelsFrom
    ) -> Reading | None:
        """The nearest edge under the pointer that shows through the first face."""
        for layer, hit in enumerate(hits[1:], 1):
            features = self._features_of(hit, layer)
            own_pixels = _from_origin(hit, pixels_from)
            if not features.has_edge_near(hit.triangle, own_pixels):
                continue
            first = features.at(hit.triangle, own_pixels)[0]
            if first.fit.kind in _EDGE_KINDS:
                outermost = next(one for one in hits if one.instance == hit.instance)
                return _in_world(first, hit, outermost, direction)
        return None

    def _features_of(self, hit: Hit, layer: int) -> Features:
        """Each layer has its own, because they keep only the surroundings of one spot."""
        linear = hit.matrix[:3, :3]
        key = hit.faces, linear.tobytes(), layer
        if (features := self._features.pop(key, None)) is None:
            points = times(linear, hit.faces.target.points.astype(np.float64))
            features = Features(Model(points, hit.faces.triangles))
        self._features[key] = features  # The one that was used longest ago now comes first.
        if len(self._features) > _MOST_KEPT:
            del self._features[next(iter(self._features))]
        return features


def _in_world(feature: Feature, hit: Hit, outermost: Hit, direction: Array) -> Reading:
    """The outside is the side of the `outermost` face that is seen, whichever way it points."""
    linear = hit.matrix[:3, :3]
    place = hit.matrix[:3, 3]
    fit = feature.fit.tidied(linear)
    if fit.kind == "PLANE":
        axis = outward = toward(fit.axis, -direction)
    else:
        corners = hit.faces.target.points[hit.faces.triangles[outermost.triangle]]
        a, b, c = times(linear, corners.astype(np.float64))
        side = -1.0 if cross(b - a, c - a) @ direction > 0 else 1.0
        axis = fit.axis
        outward = None if feature.outward is None else toward(axis, side * feature.outward)
    fit = replace(fit, axis=axis, pivot=fit.pivot + place)
    lit = feature.lines + place, feature.faces + place
    return Reading(fit, *lit, outward, hit.instance.owner, direction)


def _with_corners(reading: Reading, hit: Hit, precision: Precision) -> Reading:
    if reading.fit.kind != "PLANE":
        return reading
    corners = transformed(hit.matrix, hit.faces.corners_of_face(hit.triangle).astype(np.float64))
    is_twisted = not reading.fit.is_scanned and is_warped(corners, precision)
    return replace(reading, corners=corners, is_warped=is_twisted)


def _from_origin(hit: Hit, pixels_from: PixelsFrom) -> PixelsFrom:
    """For the points of a model, which are relative to its origin to spare their digits."""
    return lambda points: pixels_from(points + hit.matrix[:3, 3])


class DrawnEdges:
    """The edges that Edit Mode draws. Even a loose or a flat one can be clicked there."""

    def __init__(self, objects: Iterable[Object], sight: Sight) -> None:
        self._edges = {obj: edges_in_edit_mode(obj) for obj in objects}
        self._sight = sight
        # Several rays are cast for one place of the pointer, and share its edges.
        self._near = lru_cache(maxsize=1)(self._find_near)

    def under_pointer(
        self, origin: Array, direction: Array, pixels_from: PixelsFrom, view: Visibility
    ) -> tuple[Feature, Object] | None:
        """The nearest one that can be seen, in world space, and its object."""
        for obj, ends in self._near(pixels_from):
            spot = _nearest_to_ray(ends, origin, direction)
            precision = Precision.of(ends)
            depth = (spot - origin) @ direction
            if not (precision.size and depth > 0 and view.shows(obj) and view.are_unclipped(spot)):
                continue
            covers = self._sight.hits(spot - depth * direction, direction, view)
            slack = units_per_pixel(spot, pixels_from, precision.loose)
            is_in_front = view.heeds_in_front and obj.show_in_front
            is_covered = covers and covers[0].depth < (not is_in_front, depth - slack)
            if view.is_see_through or not is_covered:
                edge = edge_feature(ends, precision)
                return replace(edge, fit=edge.fit.tidied(matrix_of(obj.matrix_world)[:3, :3])), obj
        return None

    def _find_near(self, pixels_from: PixelsFrom) -> list[tuple[Object, Array]]:
        near = []
        for obj, edges in self._edges.items():
            gaps = distances_to_segments(np.zeros(2), pixels_from(edges))
            near += [(gaps[row], obj, edges[row]) for row in np.flatnonzero(gaps < _NEAR_PIXELS)]
        return [found[1:] for found in sorted(near, key=lambda found: found[0])[:_MOST_TRIED]]


def _nearest_to_ray(ends: Array, origin: Array, direction: Array) -> Array:
    start, span = cross(np.array([ends[0] - origin, ends[1] - ends[0]]), direction)
    share = -dot(start, span) / dot(span, span) if span.any() else 0.0
    return ends[0] + np.clip(share, 0, 1) * (ends[1] - ends[0])
