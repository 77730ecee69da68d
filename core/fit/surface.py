"""Triangles that know their neighbors."""

from functools import cached_property

import numpy as np

from ..checks import Array
from ..meshes import facings_of, lowest_linked, one_sidedness, pair_keys, sides_of
from ..vectors import cross, dot, largest, length, unit
from .result import Precision

NEARBY = 8_000  # A click looks at no more than so many triangles of a larger mesh.
_HUGE = 200_000  # On a mesh with more triangles, a search through all of them is a felt wait.
_OPEN = 0.3  # A mesh is an open surface if, on balance, more than this share of it faces one way.


class Surface:
    """Points that coincide are welded, so it makes no difference whether the mesh was."""

    def __init__(self, points: Array, triangles: Array, precision: Precision) -> None:
        used, corners = np.unique(triangles, return_inverse=True)
        self.points, welded = _distinct_rows(points[used].astype(np.float64))
        self.triangles = welded[corners.reshape(-1, 3)]
        self.precision = precision
        a, b, c = self.points[self.triangles.T]
        self.facings = cross(b - a, c - a) / 2  # each normal times its triangle's area
        self.areas = length(self.facings)
        self.normals = unit(self.facings)
        self.centers = (a + b + c) / 3
        self.sides = np.stack([length(b - a), length(c - b), length(a - c)], axis=1)
        # A sliver is so thin that rounding decides its normal.
        self.is_sliver = 2 * self.areas <= 8 * precision.tight * largest(self.sides)

    @cached_property
    def neighbors(self) -> Array:
        """For each side (n, 3), from a corner to the next, the triangle across it or −1."""
        return np.where(self._twins < 0, -1, self._twins // 3)

    @cached_property
    def _twins(self) -> Array:
        """For each side (n, 3), the side of its neighbor, counted through all triangles, or −1."""
        keys = pair_keys(np.sort(sides_of(self.triangles)), len(self.points))
        # Where more than two triangles meet, slivers come last, so that they part no others.
        order = np.lexsort((np.repeat(self.is_sliver, 3), keys))
        pairs = np.flatnonzero(np.diff(keys[order]) == 0)
        result = np.full(len(keys), -1)
        result[order[pairs]] = order[pairs + 1]
        result[order[pairs + 1]] = order[pairs]
        # A sliver that hangs on by one side joins nothing, and would only blur a border.
        is_dangling = self.is_sliver & ((result.reshape(-1, 3) < 0).sum(axis=1) == 2)
        result[is_dangling[result // 3]] = -1
        return result.reshape(-1, 3)

    @cached_property
    def bends(self) -> Array:
        """The angle between the triangles on each side (n, 3), and π at a border."""
        cosines = dot(self.normals[:, None], self.normals[self.neighbors])
        # Two triangles that run along their common side in the same direction face opposite ways.
        is_flipped = self.triangles == self.triangles.ravel()[self._twins]
        cosines = np.where(is_flipped, -cosines, cosines)
        is_unknown = self.is_sliver[:, None] | self.is_sliver[self.neighbors]
        angles = np.arccos(np.where(is_unknown, 1, cosines).clip(-1, 1))
        return np.where(self.neighbors < 0, np.pi, angles)

    @cached_property
    def links(self) -> list[list[int]]:
        """`neighbors`, in the form that Python walks fastest."""
        return self.neighbors.tolist()

    def corners(self, rows: Array) -> Array:
        """The vertices of some triangles, once each."""
        is_used = np.zeros(len(self.points), bool)
        is_used[self.triangles[rows]] = True
        return np.flatnonzero(is_used)

    def connected(self, start: int, allowed: Array) -> Array:
        """The triangles that can be reached from `start` over `allowed` ones."""
        is_open = [*allowed.tolist(), False]
        links = self.links
        found = [start]
        is_open[start] = False
        for row in found:  # The list grows during the loop.
            for other in links[row]:
                if is_open[other]:
                    is_open[other] = False
                    found.append(other)
        return np.array(found)

    def across_border(self, rows: Array) -> tuple[Array, Array]:
        """For each side on the border of some triangles, its bend and the triangle beyond it."""
        is_border = ~np.isin(self.neighbors[rows], rows)
        return self.bends[rows][is_border], self.neighbors[rows][is_border]

    def border(self, rows: Array) -> Array:
        """The segments (n, 2, 3) round some triangles."""
        is_inside = np.zeros(len(self.triangles) + 1, bool)
        is_inside[rows] = True
        places, sides = np.nonzero(~is_inside[self.neighbors[rows]])
        return self.points[self.triangles[rows[places, None], (sides[:, None] + (0, 1)) % 3]]


class Model:
    """Points and triangles of any number, of which the part near a triangle is made a `Surface`."""

    def __init__(self, points: Array, triangles: Array, magnitude: float | None = None) -> None:
        self.points = points
        self.triangles = triangles
        self.precision = Precision.of(points, magnitude)
        self.is_huge = len(triangles) > _HUGE
        self._rows = np.empty(0, int)
        self._core = np.empty(0, int)

    def near(self, at: int) -> tuple[Surface, int]:
        """The surface round a triangle, and that triangle's row in it."""
        if at not in self._core:
            self._rows = self._core = np.arange(len(self.triangles))
            if len(self.triangles) > NEARBY:
                self._rows, self._core = self._nearest(at)
            self._surface = Surface(self.points, self.triangles[self._rows], self.precision)
        return self._surface, int(np.searchsorted(self._rows, at))

    def is_cut_off(self, rows: Array) -> bool:
        """Whether these rows of the last surface reach its border, where the model may go on."""
        return len(self.triangles) > NEARBY and bool((self._surface.neighbors[rows] < 0).any())

    def rows_of(self, rows: Array | slice) -> Array:
        """The triangles that are at these rows in the last surface."""
        return self._rows[rows]

    @cached_property
    def triangle_at(self) -> Array:
        """For each point the row of one triangle that has it, or −1."""
        rows = np.full(len(self.points), -1)
        rows[self.triangles] = np.arange(len(self.triangles))[:, None]
        return rows

    @cached_property
    def is_open(self) -> bool:
        return is_open_surface(facings_of(self.points, self.triangles))

    @cached_property
    def welded(self) -> Array:
        return welded(self.points, self.triangles)

    @cached_property
    def pieces(self) -> Array:
        """For each triangle, a number that it shares with all that are joined to it."""
        return pieces_of(self.welded)

    def _nearest(self, at: int) -> tuple[Array, Array]:
        """The sorted rows of the nearest triangles, and of those well inside them."""
        offsets = self._coarse - self._coarse[self.triangles[at]].mean(axis=0)
        squares = dot(offsets, offsets)
        squares[self.triangles[at]] = 0  # This keeps the neighbors at both ends of a long one.
        first, second, third = self._columns
        gaps = np.minimum(np.minimum(squares[first], squares[second]), squares[third])
        gaps[at] = -1
        rows = np.argpartition(gaps, NEARBY)[:NEARBY]
        return np.sort(rows), rows[gaps[rows].argsort()[: NEARBY // 8]]

    @cached_property
    def _coarse(self) -> Array:
        return (self.points - self.points[0]).astype(np.float32)

    @cached_property
    def _columns(self) -> Array:
        return np.ascontiguousarray(self.triangles.T, np.intp)


def is_open_surface(facings: Array) -> bool:
    return one_sidedness(facings) > _OPEN


def welded(points: Array, triangles: Array) -> Array:
    """The triangles, with one number for all the points that coincide."""
    return _distinct_rows(points)[1][triangles]


def pieces_of(triangles: Array) -> Array:
    """For each triangle, the lowest vertex of all the triangles that it is joined to."""
    links = np.hstack([triangles[:, :2].T, triangles[:, 1:].T])
    return lowest_linked(links, triangles.max() + 1)[triangles[:, 0]]


def _distinct_rows(points: Array) -> tuple[Array, Array]:
    """The distinct points, and each given one's place among them."""
    order = np.lexsort(points.T)
    is_new = np.append(True, (np.diff(points[order], axis=0) != 0).any(axis=1))
    places = np.empty(len(points), int)
    places[order] = np.cumsum(is_new) - 1
    return points[order[is_new]], places
