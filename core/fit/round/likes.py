"""A quick test of whether a spot can be on something that was modeled round an axis.

Each patch of such a part has exact copies that are turned in at least two other ways. A sculpt or a
scan has none, or just a mirror image or shifted copies. That spares a huge mesh the search for
pieces and for repeats, which takes seconds.

A triangle's *likes* are those with sides of the same lengths. On a fine mesh many are so by chance,
so a like counts only if the likes of other triangles in the patch lie at the right distances.
"""

import numpy as np

from ...blocks import blocks
from ...checks import Array
from ...vectors import cross, dot, largest, length, unit
from ..primitives import thinned
from ..surface import Model

_PROBES = 5  # So many other triangles stand for the patch round the spot.
_AROUND = 200  # They are drawn from so many that are nearest.
_MOST_TRIED = 2_000  # More likes would only take time.
_LEAST_WAYS = 3  # A mirror makes two, and any axis that we find makes three or more.
_SAME_WAY = 0.4  # Likes within about so many radians lie the same way, as on a gentle hill.
_ROUNDINGS = 4  # The lengths in two copies differ by up to so many times a vertex's rounding.
_BLOCK = 8_192  # So many triangles at a time stay in the processor's cache.


class Shapes:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._slack = _ROUNDINGS * model.precision.tight
        cuts = blocks((len(model.triangles),), _BLOCK)
        self._perimeters = np.concatenate([self._sides(rows).sum(axis=0) for (rows,) in cuts])

    def recur_around(self, at: int) -> bool:
        likes = thinned(self._likes(at), _MOST_TRIED)
        if not _are_several(_ways_of(self._corners(likes))):
            return False
        surface, row = self._model.near(at)
        distances = length(surface.centers - surface.centers[row])
        probes = thinned(distances.argsort()[:_AROUND], _PROBES)
        for probe, distance in zip(self._model.rows_of(probes), distances[probes], strict=True):
            likes = self._at_distance(likes, self._likes(probe), distance)
        return _are_several(_ways_of(self._corners(likes)))

    def _likes(self, at: int) -> Array:
        """The triangle itself is among them."""
        rows = np.flatnonzero(np.abs(self._perimeters - self._perimeters[at]) <= 3 * self._slack)
        shapes = np.sort(self._sides(rows).T)
        return rows[largest(shapes - shapes[rows == at]) <= self._slack]

    def _at_distance(self, rows: Array, others: Array, distance: float) -> Array:
        """Those of the rows whose center lies at that distance from one of the others' centers."""
        places = self._corners(others).mean(axis=0)
        places = places[places[:, 0].argsort()]
        reach = distance + self._slack

        def has_partner(center: Array) -> bool:
            first, last = np.searchsorted(places[:, 0], center[0] + np.array([-reach, reach]))
            gaps = np.linalg.norm(places[first:last] - center, axis=1)
            return bool((np.abs(gaps - distance) <= self._slack).any())

        return rows[[has_partner(center) for center in self._corners(rows).mean(axis=0)]]

    def _corners(self, rows: Array | slice) -> Array:
        """The corners (3, n, 3) of some triangles."""
        return self._model.points.take(self._model.triangles[rows].T, axis=0)

    def _sides(self, rows: Array | slice) -> Array:
        """The lengths (3, n) of the sides of some triangles."""
        corners = self._corners(rows)
        steps = corners - corners[[1, 2, 0]]
        return np.sqrt(dot(steps, steps))


def _ways_of(corners: Array) -> Array:
    """How triangles lie (n, 6): the unit normal, and the direction of the far corners."""
    a, b, c = corners
    offsets = corners - corners.mean(axis=0)
    tips = (offsets * dot(offsets, offsets)[..., None]).sum(axis=0)
    return np.hstack([unit(cross(b - a, c - a)), unit(tips)])


def _are_several(ways: Array) -> bool:
    for _ in range(_LEAST_WAYS - 1):
        ways = ways[largest(ways - ways[:1]) > _SAME_WAY]
    return len(ways) > 0
