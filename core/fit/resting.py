"""The sides on which a part can rest on a table."""

import numpy as np

from ..checks import Array
from ..rays import Target
from ..vectors import center_of_area, cross, dot, unit
from .pointer import Feature
from .result import Fit, Precision
from .surface import Surface, pieces_of

_THIN = 1e-4  # of the cube of its size. With less volume, a part is a sheet and weighs by its area.
_ON_THE_EDGE = 1e-6  # of the size, by which the center of mass may stand beyond a triangle


class Rests:
    """A part rests on a face of its convex hull if its center of mass stands over that face."""

    def __init__(self, points: Array, triangles: Array, hull: Array) -> None:
        """`hull` holds the triangles of the convex hull, as rows of `points` too."""
        self._hull = Surface(points, hull, precision := Precision.of(points))
        self._target = Target(self._hull.points, self._hull.triangles)
        corners, normals = self._hull.points[self._hull.triangles], self._hull.normals
        inward = unit(cross(normals[:, None], np.roll(corners, -1, axis=1) - corners))
        center = _center_of_mass(points, triangles, precision.size)
        is_over = (dot(center - corners, inward) > -_ON_THE_EDGE * precision.size).all(axis=1)
        self._stable = np.flatnonzero(is_over & (self._hull.areas > 0))
        outward = dot(self._hull.centers - self._hull.points.mean(axis=0), normals)
        self._normals = normals * np.sign(outward)[:, None]

    def nearest(self, spot: Array, sight: Array) -> Feature | None:
        """The rest on the side where the line of `sight` meets a `spot`, and what will touch."""
        hull = self._hull
        if not len(self._stable):
            return None
        distance, seen = self._target.first_hit(spot - hull.precision.size * sight, sight)
        # A face that the user sees and that holds the part wins. Else the view has a say too.
        facing = self._normals[seen] if distance < np.inf else -sight
        row = self._stable[(self._normals[self._stable] @ facing).argmax()]
        if seen not in self._touching(row):
            row = self._stable[(self._normals[self._stable] @ (facing - sight)).argmax()]
        rows = self._touching(row)
        center = np.average(hull.centers[rows], axis=0, weights=hull.areas[rows])
        fit = Fit("REST", center, self._normals[row], size=hull.precision.size, has_side=True)
        return Feature(fit.tidied(), hull.border(rows), hull.points[hull.triangles[rows]])

    def _touching(self, row: int) -> Array:
        """The faces of the hull that are in the plane of one."""
        hull = self._hull
        is_on = np.abs((hull.points - hull.centers[row]) @ hull.normals[row]) < hull.precision.loose
        return np.flatnonzero(is_on[hull.triangles].all(axis=1))


def _center_of_mass(points: Array, triangles: Array, size: float) -> Array:
    a, b, c = points[triangles.T]
    middle = center_of_area(a, b, c)
    # Each triangle makes a tetrahedron with the middle. A mirrored piece has them all inside out.
    volumes, pieces = dot(a - middle, cross(b - middle, c - middle)) / 6, pieces_of(triangles)
    volumes *= np.sign(np.bincount(pieces, volumes))[pieces]
    if volumes.sum() < _THIN * size**3:
        return middle
    return np.average(a + b + c + middle, axis=0, weights=volumes) / 4
