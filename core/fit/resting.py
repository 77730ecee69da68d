"""The sides on which a part can rest on a table."""

import math

import numpy as np

from ..checks import Array
from ..vectors import center_of_area, cross, dot, length, one_sidedness, plane_across, unit
from .features import Feature
from .result import MOST_TILT, Fit, Precision
from .surface import Surface, pieces_of, welded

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


class Rests:
    """A part rests on a face of its convex hull if its center of mass stands over that face."""

    def __init__(self, points: Array, triangles: Array, hull: Array) -> None:
        """`hull` holds the triangles of the convex hull, as rows of `points` too."""
        precision = Precision.of(points)
        self._hull = Surface(points, hull, precision)
        self._center = _center_of_mass(points, triangles, precision.size)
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

    def _angles(self, direction: Array) -> Array:
        return np.arctan2(length(cross(self._downs, direction)), self._downs @ direction)

    def _is_firm(self, down: Array) -> bool:
        """The center of mass is highest at the tipping point, and as low again twice as far on."""
        sideways = np.column_stack([np.cos(_HEADINGS), np.sin(_HEADINGS)]) @ plane_across(down)
        tipped = math.cos(2 * _NUDGE) * down + math.sin(2 * _NUDGE) * sideways
        offsets = self._hull.points - self._center
        lowest = (offsets @ tipped.T).max(axis=0).min()
        return bool(lowest > (offsets @ down).max() - self._hull.precision.loose)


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
