"""The line about which most of a piece repeats, whatever handle or keyway spoils the rest.

Triangles of one shape lie on a circle about that line, which gives some guesses. A guess is right
if a third, a quarter or some other such part of a turn takes most vertices onto other vertices.
"""

import math
from typing import NamedTuple

import numpy as np

from ...checks import Array
from ...points import rotate_points
from ...vectors import across, cross, dot, largest, length, unit
from ..primitives import thinned
from ..result import GUESS_ROOM, Fit, Precision, is_same_axis
from .guesses import from_circles
from .revolution import Polar

_PROBES = 100  # The corners of so many triangles, the probes, stand for the piece.
_GUESSES = 12  # So many probes are matched with other triangles of their shape.
_CIRCLES = 16  # So many circles are tried through the matches of each.
_MOST_LIKES = 20_000  # On a fine grid nearly all triangles match, and more would only take time.
# Whatever repeats three times or more, up to 66, also repeats in one of these numbers.
_ORDERS = np.array([3, 4, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61])
_CELL = 3e-3  # Cells are this share of the size, so rounding seldom moves a point out of its own.
_MOST_IN_A_CELL = 4  # So many points of a cell are tried, since a narrow bevel puts several in one.
_SAME_PLACE = 4e-4  # Rounding may part a point from its match by this share of the size.
_SAME_SHAPE = 2e-4  # It may change a triangle's side by this share of the size.
# More than half of the probes must repeat, so that no second part can have as many.
_LEAST_SHARE = 0.55
_RIVAL = 0.8  # Another line with this share of the best one's matches means that there is no axis.
_FACES_TRIED = 3  # The normals of so many probes are tried as such rivals,
_OTHER_WAY = math.sin(math.radians(20))  # if they lean by this much from the best line.
# Within this share of the size from the axis, a small turn leaves a point where it was.
_NEAR_THE_AXIS = 0.01


class _Repeat(NamedTuple):
    share: float  # of the probes that the turn takes onto other points
    line: Array  # (2, 3)
    starts: Array  # those probes
    ends: Array  # and those points


class _Grid:
    """Looks up points by their cell. That misses a few at the walls, which does no harm."""

    def __init__(self, points: Array, size: float) -> None:
        self.size = size
        self._cell = _CELL * size
        self._corner = points.min(axis=0) - math.e * self._cell  # off any round number
        keys = self._keys(points)
        order = keys.argsort()
        self._sorted = keys[order]
        self._points = points[order]

    def _keys(self, points: Array) -> Array:
        cells = np.floor((points - self._corner) / self._cell).astype(np.int64)
        return cells @ np.array([1, 2**20, 2**40], np.int64)

    def find(self, places: Array) -> tuple[Array, Array]:
        """Whether there is a point at each place, and that point."""
        firsts = np.searchsorted(self._sorted, self._keys(places))
        rows = (firsts[..., None] + np.arange(_MOST_IN_A_CELL)).clip(max=len(self._sorted) - 1)
        gaps = largest(self._points[rows] - places[..., None, :])
        nearest = np.take_along_axis(rows, gaps.argmin(axis=-1)[..., None], axis=-1)[..., 0]
        return gaps.min(axis=-1) < _SAME_PLACE * self.size, self._points[nearest]


def fit_repeating(used: Array, corners: Array) -> Fit | None:
    """The axis of triangles with these `corners` (m, 3, 3), which are among the points `used`."""
    size = Precision.of(used).size
    facings = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = length(facings)
    rng = np.random.default_rng(0)
    probes = rng.choice(len(areas), _PROBES, p=areas / areas.sum())
    grid = _Grid(np.unique(used, axis=0), size)
    lines = _guesses(corners, probes[:_GUESSES], size, rng)
    places = corners[probes].reshape(-1, 3)
    found = [_repeat(grid, places, line) for line in lines]
    found.sort(key=lambda repeat: -repeat.share)
    if not found or found[0].share < _LEAST_SHARE:
        return None
    best, *others = found
    fit = _described(best)
    # The guesses may find one diagonal of a crate and miss all its other axes, which faces show.
    crossing = _through_faces(fit, unit(facings[probes]))
    others += [_repeat(grid, places, line) for line in crossing]
    return None if any(other.share > _RIVAL * best.share for other in others) else fit


def _through_faces(fit: Fit, normals: Array) -> list[Array]:
    """The lines through a fit's pivot along the normals of some triangles, except its own."""
    leaning = normals[length(cross(normals, fit.axis)) > _OTHER_WAY]
    return [np.array([fit.pivot, normal]) for normal in leaning[:_FACES_TRIED]]


def _guesses(corners: Array, probes: Array, size: float, rng: np.random.Generator) -> list[Array]:
    """Distinct lines, each through a circle on which a probe lies with most of its likes."""
    shapes = np.sort(length(corners - np.roll(corners, 1, axis=1)))
    centers = corners.mean(axis=1)
    tolerance = _SAME_SHAPE * size
    lines: list[Array] = []
    for probe in probes:
        likes = thinned(centers[largest(shapes - shapes[probe]) < tolerance], _MOST_LIKES)
        triples = likes[rng.integers(len(likes), size=(_CIRCLES, 3))]
        triples[:, 0] = centers[probe]
        if not len(circles := from_circles(triples)):
            continue
        polar = Polar.of(np.vstack([centers[probe], likes]), circles)
        gaps = np.hypot(polar.radius - polar.radius[:, :1], polar.height - polar.height[:, :1])
        line = circles[(gaps < tolerance).sum(axis=1).argmax()]
        is_near = length(line[0] - centers[probe]) < size
        if is_near and not any(is_same_axis(line, other, size, GUESS_ROOM) for other in lines):
            lines.append(line)
    return lines


def _repeat(grid: _Grid, probes: Array, line: Array) -> _Repeat:
    """The probes that some part of a turn about a line takes onto other points, either way round.

    Each may have its own part, since a gear's teeth need not be as many as the facets of its hub.
    """
    probes = probes[length(across(probes - line[0], line[1])) > _NEAR_THE_AXIS * grid.size]
    angles = math.tau / _ORDERS[:, None]
    is_found, ends = grid.find(rotate_points(probes[None], line[1], angles, pivot=line[0]))
    is_found &= grid.find(rotate_points(probes[None], line[1], -angles, pivot=line[0]))[0]
    rows = np.flatnonzero(is_found.any(axis=0))
    widest = is_found.argmax(axis=0)[rows]
    share = len(rows) / max(len(probes), _PROBES)
    return _Repeat(share, line, probes[rows], ends[widest, rows])


def _described(repeat: _Repeat) -> Fit:
    """Each step from a probe to its match lies across the axis, and its bisector meets that."""
    steps = repeat.ends - repeat.starts
    middles = (repeat.ends + repeat.starts) / 2
    axis = unit(np.linalg.eigh(steps.T @ steps)[1][:, 0])
    steps = across(steps, axis)
    shift = np.linalg.lstsq(steps, dot(steps, middles - repeat.line[0]), rcond=1e-6)[0]
    pivot = repeat.line[0] + shift
    polar = Polar.of(np.vstack([repeat.starts, repeat.ends]), np.array([[pivot, axis]]))
    pivot = pivot + axis * (polar.height.min() + polar.height.max()) / 2
    reach = float(polar.radius.max())
    deviation = np.abs(np.subtract(*polar.radius.reshape(2, -1))).max()
    return Fit("REVOLVED", pivot, axis, reach, deviation, reach)
