"""A quick test of whether a spot can be on something that was modeled round an axis.

Each triangle of such a part has exact likes in at least two other places. Those of a sculpt or a
scan have none, or just their mirror image. That spares a huge mesh the search for pieces and for
repeats, which takes seconds.
"""

import numpy as np

from ..checks import Array
from ..vectors import dot, largest, length
from .primitives import thinned
from .surface import Model

_PROBES = 5  # So many triangles round the spot must all have likes, since one may by chance.
_AROUND = 200  # They are drawn from so many that are nearest.
_LEAST_PLACES = 3  # A mirror makes two, and any axis that we find makes three or more.
_ROUNDINGS = 4  # The sides of two likes differ by up to so many times a vertex's rounding.
_SAME_PLACE = 0.01  # Likes within this share of the size are neighbors on a smooth surface.
_BLOCK = 8_192  # So many triangles at a time stay in the processor's cache.


class Shapes:
    def __init__(self, model: Model) -> None:
        self._model = model
        starts = range(0, len(model.triangles), _BLOCK)
        blocks = (self._sides(slice(start, start + _BLOCK)) for start in starts)
        self._perimeters = np.concatenate([sides.sum(axis=0) for sides in blocks])

    def recur_around(self, at: int) -> bool:
        surface, row = self._model.near(at)
        nearest = length(surface.centers - surface.centers[row]).argsort()[:_AROUND]
        return all(map(self._recurs, self._model.rows_of(thinned(nearest, _PROBES))))

    def _recurs(self, at: int) -> bool:
        model = self._model
        slack = _ROUNDINGS * model.precision.tight
        rows = np.flatnonzero(np.abs(self._perimeters - self._perimeters[at]) <= 3 * slack)
        shapes = np.sort(self._sides(rows).T)
        likes = rows[largest(shapes - shapes[rows == at]) <= slack]
        places = model.points[model.triangles[likes, 0]]
        for _ in range(_LEAST_PLACES - 1):
            places = places[largest(places - places[:1]) > _SAME_PLACE * model.precision.size]
        return len(places) > 0

    def _sides(self, rows: Array | slice) -> Array:
        """The lengths (3, n) of the sides of some triangles."""
        corners = self._model.points.take(self._model.triangles[rows].T, axis=0)
        steps = corners - corners[[1, 2, 0]]
        return np.sqrt(dot(steps, steps))
