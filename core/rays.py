"""Where a ray meets boxes and triangles. Distances are in units of the ray's `direction`."""

from typing import NamedTuple

import numpy as np

from .checks import Array
from .vectors import cross, dot

# So many triangles share a box. Those that follow each other in a mesh mostly lie together.
_BLOCK = 256
_SLACK = 1e-6  # Boxes and triangles grow by this share, so that no ray slips between two.


def entries(origin: Array, direction: Array, boxes: Array) -> Array:
    """How far along the ray it enters boxes (n, 2, 3), or infinity. It may differ for each box."""
    margin = _SLACK * np.abs(boxes).max(axis=(1, 2))[:, None]
    steps = np.where(direction == 0, 1e-100, direction)
    low, high = (boxes[:, 0] - margin - origin) / steps, (boxes[:, 1] + margin - origin) / steps
    near, far = np.minimum(low, high).max(axis=1).clip(0), np.maximum(low, high).min(axis=1)
    return np.where(near <= far, near, np.inf)


class Crossings(NamedTuple):
    """All the triangles that a ray goes through, in no order."""

    rows: Array
    distances: Array
    are_from_behind: Array


class Target:
    """Triangles, ready for many rays."""

    def __init__(self, points: Array, triangles: Array) -> None:
        self.points = points
        self.triangles = triangles
        corners = points[triangles.ravel()]
        starts = np.arange(0, triangles.size, 3 * _BLOCK)
        ends = [extreme.reduceat(corners, starts) for extreme in (np.minimum, np.maximum)]
        self._boxes = np.stack(ends, axis=1).astype(np.float64)

    def is_made_of(self, points: Array, triangles: Array) -> bool:
        return np.array_equal(points, self.points) and np.array_equal(triangles, self.triangles)

    def crossings(self, origin: Array, direction: Array) -> Crossings:
        """By the method of Möller and Trumbore."""
        blocks = np.flatnonzero(entries(origin, direction, self._boxes) < np.inf)
        rows = (blocks[:, None] * _BLOCK + np.arange(_BLOCK)).ravel()
        rows = rows[rows < len(self.triangles)]
        a, b, c = self.points[self.triangles[rows].T].astype(np.float64)
        beside = cross(direction, c - a)
        back = cross(origin - a, b - a)
        facings = dot(b - a, beside)
        with np.errstate(divide="ignore", invalid="ignore"):  # for triangles that are seen edge-on
            terms = dot(origin - a, beside), back @ direction, dot(c - a, back)
            u, v, distances = np.array(terms) / facings
            is_hit = (u >= -_SLACK) & (v >= -_SLACK) & (u + v <= 1 + _SLACK) & (distances > 0)
        return Crossings(rows[is_hit], distances[is_hit], facings[is_hit] < 0)
