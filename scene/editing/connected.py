"""Connected Only: distances from the selected vertices that run over the mesh.

They spread from edge to edge, in waves. The result depends a little on the order in which the edges
are taken, so that order is Blender's.
"""

import math
from collections.abc import Sequence
from operator import attrgetter

import bpy
import numpy as np
from bmesh.types import BMEdge, BMesh, BMVert

from ...core.checks import Array
from ...core.editing.distances import across_edge

# A wave stops so many of its edge's lengths beyond the size, where it has no more effect inside.
_MARGIN = 3
_IS_HIDDEN = attrgetter("hide")


class Spread:
    """From the `selected` vertices of a mesh whose vertices are at these world-space `points`."""

    def __init__(self, bm: BMesh, selected: Sequence[BMVert], points: Array, size: float) -> None:
        bm.verts.index_update()
        bm.edges.index_update()
        self._points = points.tolist()
        self._size = size
        self._distances = [math.inf] * len(points)
        self._leaders = list(range(len(points)))
        for vert in selected:
            self._distances[vert.index] = 0.0
        edges = {edge for vert in selected for edge in vert.link_edges if not edge.hide}
        self._wave = dict.fromkeys(sorted(edges, key=attrgetter("index")))

    def result(self) -> tuple[Array, Array]:
        """Each vertex's distance, and the index of the selected one that this is from."""
        while self._wave:
            edges, self._wave = self._wave, {}
            for edge in reversed(edges):
                self._pass(edge)
        return np.array(self._distances), np.array(self._leaders)

    def _pass(self, edge: BMEdge) -> None:
        first, second = edge.verts
        far = self._distances[first.index]
        other_far = self._distances[second.index]
        span = math.dist(self._points[first.index], self._points[second.index])
        if min(far, other_far) > self._size + _MARGIN * span:
            return
        is_loose = _is_loose(edge)
        if is_loose or math.inf in (far, other_far):
            if far > other_far:
                first, second = second, first
            if self._lower(second, min(far, other_far) + span, first):
                self._go_on_from(second, edge, is_direct=is_loose or first.select)
        if not is_loose:
            self._cross(edge, first, second)

    def _go_on_from(self, vert: BMVert, edge: BMEdge, is_direct: bool) -> None:
        """The vertex was reached along the edge. Blender 5.2 then takes up more of its others."""
        if is_direct or bpy.app.version < (5, 2):
            others = self._others(vert, edge)
            self._wave |= dict.fromkeys(others if is_direct else filter(_is_loose, others))
        else:
            self._queue_ready(vert, edge)

    def _cross(self, edge: BMEdge, first: BMVert, second: BMVert) -> None:
        """Go on to the other vertices of the edge's faces."""
        ends = self._points[first.index], self._points[second.index]
        fars = self._distances[first.index], self._distances[second.index]
        farther = max(fars)
        for start in edge.link_loops:
            loop = start if start.face.hide else start.link_loop_next.link_loop_next
            while loop != start:
                vert = loop.vert
                loop = loop.link_loop_next
                if self._distances[vert.index] <= farther:
                    continue
                if self._lower(vert, across_edge(self._points[vert.index], *ends, *fars), first):
                    self._queue_ready(vert, edge)

    def _queue_ready(self, vert: BMVert, passed: BMEdge) -> None:
        """An edge of a face is ready once both of its ends have been reached."""
        for edge in self._others(vert, passed):
            if self._distances[edge.other_vert(vert).index] < math.inf or _is_loose(edge):
                self._wave[edge] = None

    def _others(self, vert: BMVert, passed: BMEdge) -> list[BMEdge]:
        wave = self._wave
        return [one for one in vert.link_edges if not (one in wave or one.hide or one == passed)]

    def _lower(self, vert: BMVert, distance: float, leader: BMVert) -> bool:
        """Whether this is a shorter way to the vertex, which is then noted."""
        if vert.hide or distance >= self._distances[vert.index]:
            return False
        self._distances[vert.index] = distance
        self._leaders[vert.index] = self._leaders[leader.index]
        return True


def _is_loose(edge: BMEdge) -> bool:
    """Whether it has no face that shows."""
    return all(map(_IS_HIDDEN, edge.link_faces))
