"""The edge that a narrow bevel has replaced."""

import math

import numpy as np

from ..checks import Array
from ..vectors import cross, dot, length, unit
from .primitives import fit_crease, fit_faces, flat_region
from .result import MOST_TILT, Fit
from .surface import Surface

_PARALLEL = math.radians(1)  # The edges of one bevel differ in direction by less than this.
_WIDER = 2.5  # The faces beside a bevel are at least so many times as wide as its widest facet.


def edge_under_bevel(
    surface: Surface, rows: Array, ends: Array, narrow: float, least_bend: float
) -> Fit | None:
    """Where two flat faces would meet, if the edge between two `rows` is in a strip between them.

    `ends` are the edge's vertices. A facet counts if it is no wider than `narrow`.
    """
    direction = unit(surface.points[ends[1]] - surface.points[ends[0]])
    corners = surface.points[surface.triangles]
    is_along = length(cross(unit(np.roll(corners, -1, axis=1) - corners), direction)) < _PARALLEL
    widths = np.ptp(dot(corners, cross(surface.normals, direction)[:, None]), axis=1)
    widths[~is_along.any(axis=1)] = np.inf
    seed = min(rows[rows >= 0].tolist(), key=widths.__getitem__)
    if widths[seed] >= narrow:
        return None
    # From afar the side of a door is narrow too, so facets like the first are tried alone first.
    for widest in sorted({min(narrow, _WIDER * widths[seed]), narrow}):
        strip = surface.connected(seed, widths < widest)
        if edge := _edge_between_flanks(surface, strip, is_along, widths, least_bend):
            return edge
    return None


def _edge_between_flanks(
    surface: Surface, strip: Array, is_along: Array, widths: Array, least_bend: float
) -> Fit | None:
    beside = surface.neighbors[strip][is_along[strip]]
    flanks = np.setdiff1d(beside[beside >= 0], strip)
    if not len(flanks) or widths[flanks].min() < _WIDER * widths[strip].max():
        return None
    leans = length(cross(surface.normals[flanks], surface.normals[flanks[0]]))
    is_askew = np.minimum(leans, leans.max() - leans) > MOST_TILT  # to both of the two planes
    if leans.max() < math.sin(least_bend) or is_askew.any():
        return None
    first, second = (
        fit_faces(surface, flat_region(surface, row, surface.precision.tight))
        for row in (flanks[0], flanks[leans.argmax()])
    )
    return fit_crease(first, second, surface.points[surface.corners(strip)])
