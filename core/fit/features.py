"""What the pointer can mean on a mesh: a corner, an edge, a rim or a face."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from ..checks import Array
from ..vectors import distances_to_segments, length
from .click import readings
from .result import MOST_TILT, Fit
from .rim import rim_through
from .simple import fit_faces, fit_line, flat_region
from .surface import Model, Surface

_SHARP = math.radians(25)  # an edge that bends less is part of a face, unless it is asked for
_CORNER_PIXELS, _EDGE_PIXELS = 6.0, 9.0


@dataclass(frozen=True)
class Feature:
    fit: Fit
    lines: Array  # (n, 2, 3), to light it up by
    faces: Array  # (n, 3, 3)


class Features:
    """Finds them on one model, and keeps what it has found."""

    def __init__(self, model: Model) -> None:
        self.model, self._surface = model, cast(Surface, None)
        self._faces: dict[int, list[Feature]] = {}
        self._round: dict[int, Feature] = {}  # by row, the certain round surfaces
        self._edges: dict[tuple[int, int], list[Feature]] = {}

    def at(self, triangle: int, pixels_from: Callable[[Array], Array]) -> list[Feature]:
        """The readings of a spot on a triangle, the likeliest first.

        `pixels_from` gives where points (..., 3) are on the screen (..., 2), from the pointer.
        """
        surface, row = self.model.near(triangle)
        if surface is not self._surface:
            self._surface, self._faces, self._round, self._edges = surface, {}, {}, {}
        # A narrow triangle can hide an edge that is close by, so its neighbors' count too.
        rows = np.array([row, *(other for other in surface.links[row] if other >= 0)])
        ends = np.stack(
            [surface.triangles[rows], np.roll(surface.triangles[rows], -1, axis=1)], axis=2
        ).reshape(-1, 2)
        pixels, bends = pixels_from(surface.points[ends]), surface.bends[rows].ravel()
        gaps = distances_to_segments(np.zeros(2), pixels)
        sharp = np.where(bends > _SHARP, gaps, np.inf).argmin()
        nearest = np.where(bends > 1e-4, gaps, gaps + _EDGE_PIXELS).argmin()
        side = sharp if bends[sharp] > _SHARP and gaps[sharp] < _EDGE_PIXELS else nearest
        faces, edges = self._of_face(row), self._of_edge(ends[side], bends[side] > _SHARP)
        point = surface.points[ends[side, length(pixels[side]).argmin()]]
        corner = Feature(
            Fit("POINT", point, np.zeros(3), has_side=True),
            np.empty((0, 2, 3)),
            np.empty((0, 3, 3)),
        )
        if side != sharp or gaps[side] > _EDGE_PIXELS or bends[side] <= _SHARP:
            return [*faces, *edges, corner]
        # Along a rim or a run of short edges, corners would be all that one could hit.
        is_corner = (
            length(pixels[side]).min()
            < _CORNER_PIXELS
            < length(np.diff(pixels[side], axis=0))[0] / 5
        )
        return (
            [corner, *edges, *faces] if is_corner and len(edges) == 1 else [*edges, *faces, corner]
        )

    def _of_face(self, row: int) -> list[Feature]:
        surface = self._surface
        if row not in self._faces:
            if known := self._round.get(row):  # spare the search, and add just the facet
                flat = fit_faces(surface, flat_region(surface, row, surface.precision.tight))
                found = [known, self._lit(flat)]
            else:
                found = list(map(self._lit, readings(surface, row)))
                flat = next(feature.fit for feature in found if feature.fit.kind == "PLANE")
                if found[0].fit is not flat and found[0].fit.is_certain:
                    self._round.update(dict.fromkeys(found[0].fit.rows.tolist(), found[0]))
            self._faces.update(dict.fromkeys(flat.rows.tolist(), found))
        return self._faces[row]

    def _lit(self, fit: Fit) -> Feature:
        surface = self._surface
        return Feature(fit, surface.border(fit.rows), surface.points[surface.triangles[fit.rows]])

    def _of_edge(self, ends: Array, is_sharp: bool) -> list[Feature]:
        start, end = sorted(ends.tolist())
        if (start, end) not in self._edges:
            self._edges[start, end] = list(self._edge_readings(start, end, is_sharp))
        return self._edges[start, end]

    def _edge_readings(self, start: int, end: int, is_sharp: bool) -> Iterator[Feature]:
        surface, no_faces = self._surface, np.empty((0, 3, 3))
        if is_sharp and (rim := rim_through(surface, start, end)):
            yield Feature(*rim, no_faces)
        ends = surface.points[[start, end]]
        line = fit_line(ends, surface.precision)
        is_certain = 3 * surface.precision.noise < MOST_TILT * line.size
        yield Feature(replace(line, is_certain=is_certain), ends[None], no_faces)
