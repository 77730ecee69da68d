"""The edges that Edit Mode draws. Even a loose or a flat one can be clicked there."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np
from bpy.types import Object

from ...core.checks import Array
from ...core.fit.click.features import Feature, PixelsFrom, edge_feature, units_per_pixel
from ...core.fit.result import Precision
from ...core.vectors import cross, distances_to_segments, dot
from ..data.geometry.arrays import matrix_of
from ..data.geometry.shown import edges_in_edit_mode
from .sight import Sight
from .visibility import Visibility

_NEAR_PIXELS = 4.0  # This is less than for a sharp edge, so that small faces can be clicked.
_MOST_TRIED = 6  # Of the edges that are so near, so many are tried for one in plain view.


class DrawnEdges:
    def __init__(self, objects: Iterable[Object], sight: Sight) -> None:
        self._edges = {obj: edges_in_edit_mode(obj) for obj in objects}
        self._sight = sight
        # Several rays are cast for one place of the pointer, and share its edges.
        self._near = lru_cache(maxsize=1)(self._find_near)

    def under_pointer(
        self, origin: Array, direction: Array, pixels_from: PixelsFrom, view: Visibility
    ) -> tuple[Feature, Object] | None:
        """The nearest one that can be seen, in world space, and its object."""
        for obj, ends in self._near(pixels_from):
            spot = _nearest_to_ray(ends, origin, direction)
            precision = Precision.of(ends)
            depth = (spot - origin) @ direction
            if not (precision.size and depth > 0 and view.shows(obj) and view.are_unclipped(spot)):
                continue
            covers = self._sight.hits(spot - depth * direction, direction, view)
            slack = units_per_pixel(spot, pixels_from, precision.loose)
            is_in_front = view.heeds_in_front and obj.show_in_front
            is_covered = covers and covers[0].depth < (not is_in_front, depth - slack)
            if view.is_see_through or not is_covered:
                edge = edge_feature(ends, precision)
                return replace(edge, fit=edge.fit.tidied(matrix_of(obj.matrix_world)[:3, :3])), obj
        return None

    def _find_near(self, pixels_from: PixelsFrom) -> list[tuple[Object, Array]]:
        near = []
        for obj, edges in self._edges.items():
            gaps = distances_to_segments(np.zeros(2), pixels_from(edges))
            near += [(gaps[row], obj, edges[row]) for row in np.flatnonzero(gaps < _NEAR_PIXELS)]
        return [found[1:] for found in sorted(near, key=lambda found: found[0])[:_MOST_TRIED]]


def _nearest_to_ray(ends: Array, origin: Array, direction: Array) -> Array:
    start, span = cross(np.array([ends[0] - origin, ends[1] - ends[0]]), direction)
    share = -dot(start, span) / dot(span, span) if span.any() else 0.0
    return ends[0] + np.clip(share, 0, 1) * (ends[1] - ends[0])
