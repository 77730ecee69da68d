"""The circle that an edge is part of."""

import numpy as np

from ..checks import Array
from ..vectors import length
from .evidence import WIDEST_FACET
from .guesses import from_circles
from .result import Fit
from .revolution import Polar
from .simple import fit_circle
from .surface import Surface

_LEAST_CORNERS = 5  # four are on a circle whenever they are symmetric


def rim_through(surface: Surface, start: int, end: int) -> tuple[Fit, Array] | None:
    """The circle along which edges go on from this one in gentle bends, and their ends."""
    pairs = np.stack([surface.triangles, np.roll(surface.triangles, -1, axis=1)], axis=2).reshape(
        -1, 2
    )
    points, precision, best = surface.points, surface.precision, np.empty((0, 2), int)
    thirds = np.setdiff1d(pairs[np.isin(pairs, (start, end)).any(axis=1)], (start, end))[:24]
    triples = points[np.column_stack([np.full((len(thirds), 2), (start, end)), thirds])]
    for line in from_circles(triples):
        rim = np.array([[start, end]])
        for _ in range(4):  # a longer arc tells its circle better
            grown = _edges_on(line, points, pairs, (start, end), precision.loose)
            if len(grown) <= len(rim) or len(corners := np.unique(grown)) < 3:
                break
            circle = fit_circle(points[corners], precision)
            rim, line = grown, np.array([circle.pivot, circle.axis])
        best = max(best, rim, key=len)
        if len(best) > 12:
            break
    if len(corners := np.unique(best)) < _LEAST_CORNERS:
        return None
    return fit_circle(points[corners], precision), points[best]


def _edges_on(
    line: Array, points: Array, pairs: Array, edge: tuple[int, int], tolerance: float
) -> Array:
    """The short edges on the circle about `line` that are joined to `edge`."""
    polar = Polar.of(points, line[None])
    radii, heights = polar.radius[0], polar.height[0]
    is_on = np.hypot(radii - radii[edge[0]], heights - heights[edge[0]]) <= tolerance
    pairs = np.unique(np.sort(pairs[is_on[pairs].all(axis=1)]), axis=0)
    chords = length(points[pairs[:, 0]] - points[pairs[:, 1]])
    own, widest = (
        length(points[edge[0]] - points[edge[1]]),
        2 * radii[edge[0]] * np.sin(WIDEST_FACET / 2),
    )
    # A chord that skips a corner belongs to a cap's triangles, and a long one is a flat.
    shortest = np.full(len(points), np.inf)
    np.minimum.at(shortest, pairs, chords[:, None])
    is_step = chords < np.minimum(1.6 * shortest[pairs].max(axis=1, initial=0), widest)
    if own > min(1.6 * shortest[list(edge)].max(), widest):
        return pairs[:0]
    pairs, is_reached = pairs[is_step], np.isin(np.arange(len(points)), edge)
    while not is_reached[found := pairs[is_reached[pairs].any(axis=1)]].all():
        is_reached[found] = True
    return found
