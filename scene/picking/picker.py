"""What the pointer can mean where it rests in a viewport."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from bpy.types import Context, Object

from ...core.checks import Array
from ...core.fit.angles.arms import is_warped
from ...core.fit.click.features import (
    EDGE_PIXELS,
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
from ...core.vectors import (
    cross,
    distances_to_segments,
    dot,
    plane_across,
    times,
    toward,
    transformed,
    unit,
)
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
_AROUND = np.array([(np.cos(a), np.sin(a)) for a in np.arange(8) * np.pi / 4])  # ways to look in
# Another part is looked for just out of reach. If one is there, its rim may be narrow and nearer.
_AROUND_PIXELS = (EDGE_PIXELS + 1, 7.0, 4.0, 2.0)
_HIDING_PIXELS = 0.5  # A face hides an edge if it is so far in front of it.

_Ray = tuple[Array, Array]  # an origin and a direction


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
        ray = origin, direction
        sees_edges_behind = view.is_see_through and self._wanted is not Wanted.FACE
        hits = self._sight.hits(origin, direction, view, _MOST_LAYERS if sees_edges_behind else 1)
        found = self._on_faces(hits, direction, pixels_from) if hits else []
        if found and (edge := self._edge_beside(found[0], hits[0], ray, pixels_from, view)):
            # The axis of the part stays one Tab away.
            found[:2] = sorted(
                found[:2], key=lambda one: one.fit.kind not in (*ROUND_KINDS, "CIRCLE")
            )
            found.insert(0, edge)
        if drawn := self._drawn.under_pointer(origin, direction, pixels_from, view):
            line, owner = drawn
            first = found[0].fit if found else None
            is_meant = first and first.is_certain and first.kind not in ("LINE", "PLANE")
            reading = Reading(line.fit, line.lines, owner=owner, sight=direction)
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

    def _edge_beside(
        self, first: Reading, front: Hit, ray: _Ray, pixels_from: PixelsFrom, view: Visibility
    ) -> Reading | None:
        """Another part's edge that is seen within reach, if the `first` reading is no such edge."""
        is_round = first.fit.kind in ROUND_KINDS and first.fit.is_certain
        is_axle = self._wanted is Wanted.AXIS and first.fit.kind != "LINE"
        if self._wanted is Wanted.FACE or view.is_see_through or is_round or is_axle:
            return None
        if first.fit.kind == "POINT" or self._is_in_reach(first, ray, pixels_from, view):
            return None
        edges = []
        for hit in self._hits_around(front, first.fit.kind == "LINE", ray, pixels_from, view):
            own_pixels = _from_origin(hit, pixels_from)
            if self._features_of(hit, 0).has_edge_near(hit.triangle, own_pixels):
                edges.append(self._on_faces([hit], ray[1], pixels_from)[0])
        edges.sort(key=lambda edge: _pixels_to(edge, pixels_from))
        return next((e for e in edges if self._is_in_reach(e, ray, pixels_from, view)), None)

    def _hits_around(
        self, front: Hit, with_pieces: bool, ray: _Ray, pixels_from: PixelsFrom, view: Visibility
    ) -> Iterator[Hit]:
        """The faces round the pointer that are on other objects, or on other pieces of this one."""
        origin, direction = ray
        model = self._features_of(front, 0).model
        spot = origin + front.distance * direction
        pixel = units_per_pixel(spot, pixels_from, model.precision.loose)
        for way in _AROUND @ plane_across(unit(direction)):
            for pixels in _AROUND_PIXELS:
                (hit,) = self._sight.hits(origin + pixels * pixel * way, direction, view) or [front]
                is_other = hit.instance != front.instance
                if not is_other and with_pieces and not model.is_huge:
                    is_other = model.pieces[hit.triangle] != model.pieces[front.triangle]
                if not is_other:
                    break
                yield hit

    def _is_in_reach(
        self, reading: Reading, ray: _Ray, pixels_from: PixelsFrom, view: Visibility
    ) -> bool:
        """Whether it is an edge that is near the pointer, and that nothing hides there."""
        if _pixels_to(reading, pixels_from) >= EDGE_PIXELS:
            return False
        gaps = distances_to_segments(np.zeros(2), pixels_from(reading.lines))
        spot = _nearest_to_ray(reading.lines[gaps.argmin()], *ray)
        step = Precision.of(reading.lines[0]).loose
        slack = _HIDING_PIXELS * units_per_pixel(spot, pixels_from, step)
        return not _is_covered(self._sight, spot, reading.owner, slack, ray, view)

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
            slack = units_per_pixel(spot, pixels_from, precision.loose)
            ray = origin, direction
            if view.is_see_through or not _is_covered(self._sight, spot, obj, slack, ray, view):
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


def _is_covered(
    sight: Sight, spot: Array, owner: Object, slack: float, ray: _Ray, view: Visibility
) -> bool:
    """Whether a face is drawn over a spot of the `owner`, from more than `slack` in front of it."""
    origin, direction = ray
    depth = (spot - origin) @ direction
    covers = sight.hits(spot - depth * direction, direction, view)
    is_in_front = view.heeds_in_front and owner.show_in_front
    return bool(covers) and covers[0].depth < (not is_in_front, depth - slack)


def _pixels_to(reading: Reading, pixels_from: PixelsFrom) -> float:
    """How far the pointer is from an edge or a rim. Any other reading is infinitely far."""
    if reading.fit.kind not in ("LINE", "CIRCLE"):
        return np.inf
    return float(distances_to_segments(np.zeros(2), pixels_from(reading.lines)).min())
