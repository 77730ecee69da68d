"""What the pointer can mean on a mesh: a corner, an edge, a rim or a face."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import cast

import numpy as np

from ...checks import Array
from ...meshes import sides_of
from ...vectors import IDENTITY, cross, distances_to_segments, dot, length, toward, unit
from ..primitives import fit_crease, fit_faces, fit_line, flat_region
from ..result import MOST_TILT, Fit, Precision, is_same_axis
from ..round.refining import WIDEST_FACET
from ..round.rim import rim_through
from ..surface import Model, Surface
from .facets import flat_face, readings
from .ranking import Spots

ROUND_KINDS = ("CYLINDER", "CONE", "TORUS", "REVOLVED")
_SHARP = math.radians(25)  # An edge that bends less is part of a face, unless it is asked for.
_LEAST_BEVEL_BEND = math.radians(2)  # A dense, smooth surface bends less at each edge.
_FLAT = 1e-4  # An edge that bends by fewer radians lies within a flat face.
_CORNER_PIXELS = 6.0  # The pointer is on a corner within this distance.
EDGE_PIXELS = 9.0  # It is on an edge within this one.
_LEAST_EDGE_PIXELS = 30.0  # Along shorter edges, corners would be all that one could hit.
_BEVEL_PIXELS = 5.0  # A narrower facet cannot be aimed at, so it counts as part of an edge.
_STRIP = 10  # A face that is so many times as long as it is wide runs along an edge.
# A rim faces along its axis if the normals beside it add up to this much that way.
_LEAST_LEAN = 0.1

PixelsFrom = Callable[[Array], Array]  # from points (..., 3) to pixels (..., 2) from the pointer
_PARALLEL = math.radians(1)  # The edges of one bevel differ in direction by less than this.
_WIDER = 2.5  # The faces beside a bevel are at least so many times as wide as its widest facet.


@dataclass(frozen=True)
class Feature:
    """A fit, and the lines (n, 2, 3) and triangles (n, 3, 3) to light it up by."""

    fit: Fit
    lines: Array = field(default_factory=lambda: np.empty((0, 2, 3)))
    faces: Array = field(default_factory=lambda: np.empty((0, 3, 3)))
    outward: Array | None = None  # the way that a flat face or a rim faces, along its axis


def edge_feature(ends: Array, precision: Precision) -> Feature:
    line = fit_line(ends, precision)
    return Feature(
        replace(line, is_certain=3 * precision.noise < MOST_TILT * line.size), ends[None]
    )


def units_per_pixel(point: Array, pixels_from: PixelsFrom, step: float) -> float:
    """The scale of the view at a point, measured over a small `step`."""
    return step / np.linalg.norm(pixels_from(point + step * IDENTITY) - pixels_from(point), 2)


class Features:
    """Finds them on one model, and keeps what it has found."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._spots = Spots(model)
        self._surface = cast(Surface, None)
        self._faces: dict[int, list[Feature]] = {}
        self._round: dict[int, Fit] = {}  # by row, the certain round surfaces
        self._edges: dict[tuple[int, int, bool], list[Feature]] = {}

    def at(self, triangle: int, pixels_from: PixelsFrom) -> list[Feature]:
        """The readings of a spot on a triangle, the likeliest first."""
        faces = self.of_face(triangle)
        surface, rows = self._around(triangle)
        ends = sides_of(surface.triangles[rows])
        pixels = pixels_from(surface.points[ends])
        bends = surface.bends[rows].ravel()
        gaps = distances_to_segments(np.zeros(2), pixels)
        nearest = int(np.where(bends > _FLAT, gaps, gaps + EDGE_PIXELS).argmin())
        is_sharp = (bends > _SHARP) & (gaps < EDGE_PIXELS)
        side = int(np.where(is_sharp, gaps, np.inf).argmin()) if is_sharp.any() else nearest

        edges = self._of_edge(ends[side], bends[side] > _SHARP)
        point = surface.points[ends[side, length(pixels[side]).argmin()]]
        corner = Feature(Fit("POINT", point, np.zeros(3), has_side=True))
        is_near = bends[nearest] > _FLAT and gaps[nearest] < EDGE_PIXELS
        pair = np.array([rows[nearest // 3], surface.neighbors[rows].ravel()[nearest]])
        bevels = self._of_bevel(pair, ends[nearest], pixels_from) if is_near else []
        if not bevels and (not is_sharp.any() or _is_seam(faces[0].fit, edges[0].fit, bends[side])):
            return [*faces, *edges, corner]
        leading = bevels or edges[:1]
        if leading[0].fit.kind == "LINE" or not leading[0].fit.is_certain:
            # A rim that is beveled or rounded is no exact circle, but it still goes round the part.
            step = surface.points[ends[nearest if bevels else side]]
            if axis := self._spots.axis_of_ring(triangle, step):
                leading = [self._lit(axis), *leading]
                faces = [face for face in faces if face.fit.kind != "REVOLVED"]
            elif not bevels and len(edges) == 1 and _is_at_an_end(pixels[side]):
                leading = [corner]
        # The axis of the part is always the first reading or the second.
        axes = [face for face in faces if face.fit.kind == "REVOLVED"]
        return list({id(one): one for one in (*leading, *axes, *edges, *faces, corner)}.values())

    def has_edge_near(self, triangle: int, pixels_from: PixelsFrom) -> bool:
        """Whether `at` may put an edge first. This fits nothing, so it is quick."""
        surface, rows = self._around(triangle)
        pixels = pixels_from(surface.points[sides_of(surface.triangles[rows])])
        is_near = distances_to_segments(np.zeros(2), pixels) < EDGE_PIXELS
        return bool((surface.bends[rows].ravel()[is_near] > _LEAST_BEVEL_BEND).any())

    def _around(self, triangle: int) -> tuple[Surface, Array]:
        """A narrow triangle can hide an edge that is close by, so its neighbors' count too."""
        surface, row = self.model.near(triangle)
        return surface, np.array([row, *(other for other in surface.links[row] if other >= 0)])

    def of_face(self, triangle: int) -> list[Feature]:
        """The readings of a triangle, whatever edges are near."""
        surface, row = self.model.near(triangle)
        if surface is not self._surface:
            self._surface = surface
            self._faces = {}
            self._round = {}
            self._edges = {}
        if row not in self._faces:
            if known := self._round.get(row):  # Only the facet is new.
                local = [known, flat_face(surface, row)]
            else:
                local = readings(surface, row)
            flat = next(fit for fit in local if fit.kind == "PLANE")
            if local[0] is not flat and local[0].is_certain and not known:
                self._round.update(dict.fromkeys(local[0].rows.tolist(), local[0]))
            found = list(map(self._lit, self._spots.readings(triangle, local)))
            self._faces.update(dict.fromkeys(flat.rows.tolist(), found))
        return self._faces[row]

    def axis_of_part(self, triangle: int) -> Feature | None:
        self.of_face(triangle)  # It is lit up on the surface round the triangle.
        axis = self._spots.axis_of_part(triangle)
        return self._lit(axis) if axis else None

    def edge_of_face(
        self, triangle: int, pixels_from: PixelsFrom, only_of_strip: bool = False
    ) -> Feature | None:
        """The reading of the flat face's edge that is nearest to the pointer, however far off.

        A lone triangle is a facet of something curved, so it has one only if it is a long strip.
        """
        planes = [one.fit for one in self.of_face(triangle) if one.fit.kind == "PLANE"]
        rows = planes[-1].rows  # A scan's plane would come before the facet's own.
        surface = self._surface
        ends = sides_of(surface.triangles[rows])
        beyond = surface.neighbors[rows].ravel()
        gaps = distances_to_segments(np.zeros(2), pixels_from(surface.points[ends]))
        # On a large mesh, a side with nothing beyond may only be where the surface was cut off.
        is_cut = (beyond < 0) & self.model.is_cut_off(rows)
        is_border = ~np.isin(beyond, rows) & ~is_cut
        side = int(np.where(is_border, gaps, np.inf).argmin())
        is_strip = surface.sides[rows].max() ** 2 > _STRIP * surface.areas[rows].sum()
        if not is_border.any() or (not is_strip and (only_of_strip or len(rows) == 1)):
            return None
        pair = np.array([rows[side // 3], beyond[side]])
        edges = self._of_bevel(pair, ends[side], pixels_from) or self._of_edge(ends[side], True)
        edge = edges[0]
        if edge.fit.kind == "CIRCLE" and edge.fit.is_certain:
            return edge
        axis = self._spots.axis_of_ring(triangle, surface.points[ends[side]])
        return self._lit(axis) if axis else edge

    def _of_bevel(self, rows: Array, ends: Array, pixels_from: PixelsFrom) -> list[Feature]:
        surface = self._surface
        start = surface.points[ends[0]]
        narrow = _BEVEL_PIXELS * units_per_pixel(start, pixels_from, surface.precision.loose)
        if (edge := edge_under_bevel(surface, rows, ends, narrow, _SHARP)) is None:
            return []
        heights = (surface.points[ends] - edge.pivot) @ edge.axis
        return [Feature(edge, (edge.pivot + np.outer(heights, edge.axis))[None])]

    def _lit(self, fit: Fit) -> Feature:
        surface = self._surface
        faces = surface.points[surface.triangles[fit.rows]]
        outward = fit.axis if fit.has_side else None
        return Feature(fit, surface.border(fit.rows), faces, outward)

    def _of_edge(self, ends: Array, is_sharp: bool) -> list[Feature]:
        start, end = sorted(ends.tolist())
        if (key := (start, end, is_sharp)) not in self._edges:
            self._edges[key] = list(self._edge_readings(*key))
        return self._edges[key]

    def _edge_readings(self, start: int, end: int, is_sharp: bool) -> Iterator[Feature]:
        surface = self._surface
        if is_sharp and (rim := rim_through(surface, start, end)):
            circle, lines = rim
            is_beside = np.isin(surface.triangles, (start, end)).sum(axis=1) == 2
            lean = surface.normals[is_beside].sum(axis=0)
            outward = toward(circle.axis, lean) if abs(lean @ circle.axis) > _LEAST_LEAN else None
            yield Feature(circle, lines, outward=outward)
        yield edge_feature(surface.points[[start, end]], surface.precision)


def _is_seam(face: Fit, edge: Fit, bend: float) -> bool:
    """Whether a sharp edge only parts two facets of a round face, and is no rim of that."""
    if face.kind not in ROUND_KINDS or not face.is_certain:
        return False
    if face.kind == "REVOLVED":
        return not (
            edge.kind == "CIRCLE"
            and edge.is_certain
            and is_same_axis(edge.line, face.line, face.size)
        )
    return edge.kind == "LINE" and bend < WIDEST_FACET


def _is_at_an_end(pixels: Array) -> bool:
    """Whether the pointer is on an end of an edge that is long enough to be hit beside that."""
    is_long = length(pixels[1] - pixels[0]) > _LEAST_EDGE_PIXELS
    return bool(is_long and length(pixels).min() < _CORNER_PIXELS)


def edge_under_bevel(
    surface: Surface, rows: Array, ends: Array, narrow: float, least_bend: float
) -> Fit | None:
    """Where two flat faces would meet, if the edge between two `rows` is in a strip between them.

    `ends` are the edge's vertices. A facet counts if it is no wider than `narrow`.
    """
    direction = unit(surface.points[ends[1]] - surface.points[ends[0]])
    corners = surface.points[surface.triangles]
    is_along = length(cross(unit(np.roll(corners, -1, axis=1) - corners), direction)) < _PARALLEL
    widths = np.ptp(dot(corners, cross(surface.normals, direction)[:, None]), axis=1)
    widths[~is_along.any(axis=1)] = np.inf
    seed = min(rows[rows >= 0].tolist(), key=widths.__getitem__)
    if widths[seed] >= narrow:
        return None
    # From afar the side of a door is narrow too, so facets like the first are tried alone first.
    for widest in sorted({min(narrow, _WIDER * widths[seed]), narrow}):
        strip = surface.connected(seed, widths < widest)
        if edge := _edge_between_flanks(surface, strip, is_along, widths, least_bend):
            return edge
    return None


def _edge_between_flanks(
    surface: Surface, strip: Array, is_along: Array, widths: Array, least_bend: float
) -> Fit | None:
    beside = surface.neighbors[strip][is_along[strip]]
    flanks = np.setdiff1d(beside[beside >= 0], strip)
    if not len(flanks) or widths[flanks].min() < _WIDER * widths[strip].max():
        return None
    leans = length(cross(surface.normals[flanks], surface.normals[flanks[0]]))
    is_askew = np.minimum(leans, leans.max() - leans) > MOST_TILT  # to both of the two planes
    if leans.max() < math.sin(least_bend) or is_askew.any():
        return None
    first, second = (
        fit_faces(surface, flat_region(surface, row, surface.precision.tight))
        for row in (flanks[0], flanks[leans.argmax()])
    )
    return fit_crease(first, second, surface.points[surface.corners(strip)])
