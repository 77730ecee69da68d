"""Small patches round a triangle, of which some are likely to lie on its surface alone.

A mesh does not say where one surface ends, and a fillet joins its neighbors without a crease. So
patches are grown in several orders, and each to several sizes.
"""

import heapq
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...checks import Array
from ..surface import Surface
from .refining import WIDEST_FACET
from .revolution import Polar

_SIZES = (6, 9, 14, 24)  # Each patch is cut off at each of these numbers of vertices.


class Patches(NamedTuple):
    rows: Array  # the triangles that any of them has
    vertices: Array  # and their vertices, those of the clicked triangle first
    weights: Array  # (m, vertices): 1 for those of each patch

    @classmethod
    def round(cls, surface: Surface, at: int) -> "Patches":
        sides = surface.sides
        bends = surface.bends
        areas = surface.areas
        own_area = areas[at] or 1.0
        orders: list[Callable[[int, int, int, int], float]] = [
            lambda row, side, other, steps: -sides[row, side],  # across long edges: along a strip
            lambda row, side, other, steps: steps,  # all round
            lambda row, side, other, steps: bends[row, side] + 0.002 * steps,
            lambda row, side, other, steps: (
                abs(math.log(areas[other] / own_area + 1e-9)) + 0.02 * steps
            ),
        ]
        grown = [_grow(surface, at, cost) for cost in orders]
        vertices = list(dict.fromkeys(vertex for _, found in grown for vertex in found))
        places = {vertex: place for place, vertex in enumerate(vertices)}
        patches = dict.fromkeys(frozenset(found[:size]) for _, found in grown for size in _SIZES)
        weights = np.zeros((len(patches), len(vertices)))
        for row, patch in zip(weights, patches, strict=True):
            row[[places[vertex] for vertex in patch]] = 1
        rows = np.unique([row for found, _ in grown for row in found])
        return cls(rows, np.array(vertices), weights[weights.sum(axis=1) >= _SIZES[0]])

    def facet_shares(self, surface: Surface, rows: Array) -> Array:
        """(m, rows): 1 for the triangles that lie within each patch."""
        order = self.vertices.argsort()
        places = order[np.searchsorted(self.vertices[order], surface.triangles[rows])]
        return self.weights[:, places].min(axis=2) + 1e-9

    def rings(self, points: Array, lines: Array, tolerance: float) -> Array:
        """Weights for more patches: the vertices on the same rings as those near the click."""
        polar = Polar.of(points, lines)
        found = []
        is_on = np.abs(polar.radius[:, :8, None] - polar.radius[:, None]) < tolerance
        is_on &= np.abs(polar.height[:, :8, None] - polar.height[:, None]) < tolerance
        for count in (3, 5, 8):
            weights = is_on[:, :count].any(axis=1)
            # Any three vertices lie on a circle, but two circles on one axis are evidence.
            is_band = (is_on[:, :count].sum(axis=2) >= 3).sum(axis=1) >= count - 1
            sizes = weights.sum(axis=1) * (1 + is_band)
            found += [
                weights[row]
                for row in sizes.argsort()[-2:]
                if weights[row].sum() >= max(count + 2, 6)
            ]
        return np.array(found, float).reshape(-1, len(points))


def _grow(
    surface: Surface, at: int, cost: Callable[[int, int, int, int], float]
) -> tuple[list[int], list[int]]:
    """Triangles and their vertices, in the order in which the cheapest steps reach them."""
    rows = []
    vertices = dict[int, None]()
    seen = {at}
    frontier = [(0.0, 0, at)]
    while frontier and len(vertices) < _SIZES[-1]:
        _, steps, row = heapq.heappop(frontier)
        rows.append(row)
        vertices.update(dict.fromkeys(surface.triangles[row].tolist()))
        for side, other in enumerate(surface.links[row]):
            if other not in seen and surface.bends[row, side] < WIDEST_FACET:
                seen.add(other)
                heapq.heappush(frontier, (cost(row, side, other, steps), steps + 1, other))
    return rows, list(vertices)
