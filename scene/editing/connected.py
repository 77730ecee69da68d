"""Connected Only: distances from the selected vertices that run over the mesh.

They spread from edge to edge, in waves. The result depends a little on the order in which the edges
are taken, so that order is Blender's.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from operator import attrgetter

import bpy
import numpy as np
from bmesh.types import BMEdge, BMesh, BMVert

from ...core.checks import Array
from ...core.editing.distances import across_edge

# A wave stops so many of its edge's lengths beyond the size, where it has no more effect inside.
_MARGIN = 3


class Spread:
    """From the `selected` vertices of a mesh whose vertices are at these world-space `points`."""

    def __init__(self, bm: BMesh, selected: Sequence[BMVert], points: Array, size: float) -> None:
        bm.verts.index_update()
        bm.edges.index_update()
        self._points = points.tolist()
        self._size = size
        self._is_loose = cache(_is_loose)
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
        is_loose = self._is_loose(edge)
        if is_loose or math.inf in (far, other_far):
            if far > other_far:
                first, second = second, first
            if self._lower(second, min(far, other_far) + span, first):
                self._go_on_from(second, edge, is_direct=is_loose or first.select)
        if not is_loose:
            self._cross(edge, first, second)

    def _go_on_from(self, vert: BMVert, edge: BMEdge, is_direct: bool) -> None:
        """The vertex was reached along the edge. Blender 5.2 then takes up more of its others."""
        if is_direct:
            self._queue(vert.link_edges, edge)
        elif bpy.app.version >= (5, 2):
            self._queue([one for one in vert.link_edges if self._is_ready(one, vert)], edge)
        else:
            self._queue(filter(self._is_loose, vert.link_edges), edge)

    def _cross(self, edge: BMEdge, first: BMVert, second: BMVert) -> None:
        """Go on to the other vertices of the edge's faces."""
        distances = self._distances
        ends = self._points[first.index], self._points[second.index]
        fars = distances[first.index], distances[second.index]
        for start in edge.link_loops:
            loop = start if start.face.hide else start.link_loop_next.link_loop_next
            while loop != start:
                vert = loop.vert
                loop = loop.link_loop_next
                if distances[vert.index] <= max(fars):
                    continue
                if self._lower(vert, across_edge(self._points[vert.index], *ends, *fars), first):
                    self._queue([one for one in vert.link_edges if self._is_ready(one, vert)], edge)

    def _is_ready(self, edge: BMEdge, vert: BMVert) -> bool:
        return self._distances[edge.other_vert(vert).index] < math.inf or self._is_loose(edge)

    def _lower(self, vert: BMVert, distance: float, leader: BMVert) -> bool:
        """Whether this is a shorter way to the vertex, which is then noted."""
        if vert.hide or distance >= self._distances[vert.index]:
            return False
        self._distances[vert.index] = distance
        self._leaders[vert.index] = self._leaders[leader.index]
        return True

    def _queue(self, edges: Iterable[BMEdge], passed: BMEdge) -> None:
        for edge in edges:
            if edge != passed and not edge.hide:
                self._wave[edge] = None


def _is_loose(edge: BMEdge) -> bool:
    return all(face.hide for face in edge.link_faces)
