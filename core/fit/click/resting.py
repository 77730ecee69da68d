"""The sides on which a part can rest on a table."""

import math
from typing import NamedTuple

import numpy as np

from ...checks import Array
from ...meshes import center_of_area, facings_of, one_sidedness
from ...vectors import cross, dot, length, plane_across, unit
from ..result import MOST_TILT, Fit, Precision
from ..surface import Surface, pieces_of, welded
from .features import Feature

# A part with less volume than this share of its size cubed is a sheet, and weighs by its area.
_THIN = 1e-4
# A part encloses nothing if, on balance, more than this share of its area faces one way.
_LEAKY = 0.01
_ON_THE_EDGE = 1e-6  # The center of mass may stand beyond a triangle by this share of the size.
_NUDGE = math.radians(4)  # A part stands firmly if it comes back from such a tip in any direction.
_HEADINGS = np.arange(12) * math.tau / 12
# A firm side wins over the nearest side if it is at most this much further off.
_DETOUR = math.radians(25)
_NEARBY = math.radians(50)  # This takes in the bevel round a foot.
_MOST_TRIED = 200  # No more sides are tried, which bounds the time on a smooth part.
_COPLANAR = math.radians(0.2)  # Triangles within this angle of each other may be of one face.
_CONTACT = 3e-4  # A face touches the table if it is within this share of the size.
_ROLLING = math.radians(35)  # A side with its like within this angle is a facet of a round wall.
_ALIKE = 0.02  # The facets of one wall hold the part at the same height, to within this share.
_LEAST_FACE = 2e-3  # A face with a smaller share of the size squared is no more than a point.
_LARGE_FACE = 0.6  # A face is as good as the largest if it has this share of its area.
_TIE = 0.003  # Sides whose tipping angles differ by a smaller share are equally firm.
# Rounding differs from pose to pose. So that it cannot tip a part that was laid down, that stays if
# it is within this share of the firmest, with the thresholds lowered or raised a little.
_CLEARLY = 0.05
_BARS = (0.95, 1.0, 1.05)
_ALL_ROUND = np.array([(math.cos(one), math.sin(one)) for one in np.radians(np.arange(360))])


class _Side(NamedTuple):
    down: Array
    area: float  # of the flat faces that touch the table
    tipping: float  # the least angle by which the part must lean to fall over


class Rests:
    """A part rests on a face of its convex hull if its center of mass stands over that face."""

    def __init__(self, points: Array, triangles: Array, hull: Array) -> None:
        """`hull` holds the triangles of the convex hull, as rows of `points` too."""
        precision = Precision.of(points)
        self._mesh = points, triangles
        self._hull = Surface(points, hull, precision)
        # Unlike the box round the part, this is the same in every pose.
        self._size = 2 * float(length(points - center_of_area(*points[triangles.T])).max())
        self._center = _center_of_mass(points, triangles, self._size)
        corners = self._hull.points[self._hull.triangles]
        normals = self._hull.normals
        inward = unit(cross(normals[:, None], np.roll(corners, -1, axis=1) - corners))
        margins = dot(self._center - corners, inward).min(axis=1)
        heights = dot(self._hull.centers - self._center, normals)
        # Each face counts with its outward normal, and a flat sheet with both of its normals.
        is_side = np.append(heights, -heights) > -precision.loose
        is_side &= np.tile(self._hull.areas > 0, 2)
        self._downs = np.vstack([normals, -normals])[is_side]
        # How far the part would have to lean for its center of mass to come over each side.
        overhangs = np.maximum(-margins - _ON_THE_EDGE * precision.size, 0.0)
        self._leans = np.tile(np.arctan2(overhangs, np.abs(heights)), 2)[is_side]
        self._heights = np.tile(np.abs(heights), 2)[is_side]
        self._areas = np.tile(self._hull.areas, 2)[is_side]

    def holds(self, down: Array) -> bool:
        """Whether the part rests with this unit direction pointing down."""
        return bool((self._angles(down)[self._leans == 0] < MOST_TILT).any())

    def best_near(self, direction: Array) -> Array:
        """The way down for the nearest side that holds the part, or for a firm one near to that.

        A figure on round feet has no such side nearby, and is balanced as well as it can be.
        """
        angles = self._angles(direction)
        is_stable = self._leans <= self._leans.min()
        nearest = angles[is_stable].min()
        is_balanced = (angles < _NEARBY) & (self._leans < _NUDGE)
        if nearest > _NEARBY and is_balanced.any():
            return self._downs[is_balanced][self._leans[is_balanced].argmin()]
        rows = np.flatnonzero(is_stable & (angles < nearest + _DETOUR))
        near = self._downs[rows[angles[rows].argsort()[:_MOST_TRIED]]]
        return next(filter(self._is_firm, near), near[0])

    def firmest(self, down: Array) -> Array:
        """The way down for the side that is hardest to tip over, of those with a large flat face.

        With no such face, any side counts. Of equal ones, it takes the nearest to `down`. A part
        that already rests that way stays, unless another side is clearly better.
        """
        points, triangles = self._mesh
        faces = facings_of(points, triangles) / 2, points[triangles].mean(axis=1)
        sides = [self._side_toward(side, *faces) for side in self._largest_sides()]
        if self._angles(down)[self._leans <= self._leans.min()].min() < _COPLANAR:
            present = self._side_toward(down, *faces)
            if any(self._are_best([present, *sides], bar, _CLEARLY)[0] for bar in _BARS):
                return present.down
        best = np.array([side.down for side in sides])[self._are_best(sides, 1, _TIE)]
        return np.asarray(best[(best @ down).argmax()])

    def _are_best(self, sides: list[_Side], bar: float, tie: float) -> Array:
        """The `bar` scales the thresholds that a face has to pass."""
        _, areas, tippings = map(np.array, zip(*sides, strict=True))
        areas[tippings < bar * _NUDGE] = 0.0
        if areas.max() > bar * _LEAST_FACE * self._size**2:
            tippings[areas < bar * _LARGE_FACE * areas.max()] = -np.inf
        return np.asarray(tippings >= tippings.max() - tie * abs(tippings.max()))

    def side_toward(self, down: Array) -> Feature:
        """The side that is lowest if `down` points down, and what then touches the table."""
        hull = self._hull
        depths = hull.points @ down
        is_touching = depths > depths.max() - hull.precision.loose
        rows = np.flatnonzero(is_touching[hull.triangles].all(axis=1))
        center = hull.points[is_touching].mean(axis=0)
        if hull.areas[rows].any():
            center = np.average(hull.centers[rows], axis=0, weights=hull.areas[rows])
        fit = Fit("REST", center, down, size=hull.precision.size, has_side=True)
        return Feature(fit.tidied(), hull.border(rows), hull.points[hull.triangles[rows]])

    def _largest_sides(self) -> Array:
        """The ways down for the largest sides of the hull that hold the part."""
        _, sides = np.unique(np.rint(self._downs / _COPLANAR) + 0.0, axis=0, return_inverse=True)
        sides = sides.ravel()
        facings = np.array([np.bincount(sides, self._areas * part) for part in self._downs.T]).T
        stable = facings[np.unique(sides[self._leans <= self._leans.min()])]
        return unit(stable[np.argsort(-length(stable))[:_MOST_TRIED]])

    def _side_toward(self, down: Array, facings: Array, centers: Array) -> _Side:
        """`facings` are the normals of the part's triangles, times their areas."""
        offsets = self._hull.points - self._center
        height = (offsets @ down).max()
        gap = max(_CONTACT * self._size, self._hull.precision.loose)
        near = facings[centers @ down > self._center @ down + height - gap]
        flat = near[np.abs(unit(near) @ down) > math.cos(_COPLANAR)]
        facing = np.sign(flat @ down) @ flat
        feet = offsets[offsets @ down > height - gap] @ plane_across(down).T
        area = 0.0 if self._rolls(down, height) else float(length(facing))
        return _Side(unit(facing) if len(flat) else down, area, math.atan2(_reach(feet), height))

    def _rolls(self, down: Array, height: float) -> bool:
        is_alike = (self._leans == 0) & (np.abs(self._heights - height) < _ALIKE * height)
        cosines = self._downs[is_alike] @ down
        return bool(((cosines > math.cos(_ROLLING)) & (cosines < math.cos(_NUDGE / 4))).any())

    def _angles(self, direction: Array) -> Array:
        return np.arctan2(length(cross(self._downs, direction)), self._downs @ direction)

    def _is_firm(self, down: Array) -> bool:
        """The center of mass is highest at the tipping point, and as low again twice as far on."""
        sideways = np.column_stack([np.cos(_HEADINGS), np.sin(_HEADINGS)]) @ plane_across(down)
        tipped = math.cos(2 * _NUDGE) * down + math.sin(2 * _NUDGE) * sideways
        offsets = self._hull.points - self._center
        lowest = (offsets @ tipped.T).max(axis=0).min()
        return bool(lowest > (offsets @ down).max() - self._hull.precision.loose)


def _reach(feet: Array) -> float:
    """How far the origin is inside the outline of these points (n, 2), where that is nearest."""
    corners = feet[(feet @ _ALL_ROUND.T).argmax(axis=0)]
    sides = np.roll(corners, -1, axis=0) - corners
    sides = sides[sides.any(axis=1)]
    outward = sides[:, ::-1] * (1, -1) / np.hypot(*sides.T)[:, None]
    return float((feet @ np.vstack([_ALL_ROUND, outward]).T).max(axis=0).min())


def _center_of_mass(points: Array, triangles: Array, size: float) -> Array:
    a, b, c = points[triangles.T]
    middle = center_of_area(a, b, c)
    facings = cross(b - a, c - a)
    if one_sidedness(facings) > _LEAKY:
        return middle
    # Each triangle makes a tetrahedron with the middle. A mirrored piece has them all inside out.
    volumes = dot(a - middle, facings) / 6
    pieces = pieces_of(welded(points, triangles))
    volumes *= np.sign(np.bincount(pieces, volumes))[pieces]
    if volumes.sum() < _THIN * size**3:
        return middle
    return np.average(a + b + c + middle, axis=0, weights=volumes) / 4
