"""The circle that an edge is part of."""

from dataclasses import replace

import numpy as np

from ...checks import Array
from ...meshes import distinct_pairs, sides_of
from ...vectors import across, length
from ..primitives import fit_circle
from ..result import Fit
from ..surface import Surface
from .guesses import from_circles
from .refining import WIDEST_FACET

_LEAST_CORNERS = 5  # Four are on a circle whenever they are symmetric.
_MOST_CIRCLES = 24  # So many circles are tried, which bounds the time of a click.
_MOST_GROWTHS = 4  # Each is grown and fitted again at most so many times.
_ENOUGH_EDGES = 12  # No other circle through the same edge has as many by chance.
# A chord that is so many times as long as the shortest skips a corner, as those of a cap do.
_LONGEST_STEP = 1.6
_SAME_STEP = 0.2  # An oval's steps differ in length by less than this share.


def rim_through(surface: Surface, start: int, end: int) -> tuple[Fit, Array] | None:
    """The circle along which edges go on from this one in gentle bends, and their ends."""
    pairs = sides_of(surface.triangles)
    points = surface.points
    precision = surface.precision
    touching = pairs[np.isin(pairs, (start, end)).any(axis=1)]
    thirds = np.setdiff1d(touching, (start, end))[:_MOST_CIRCLES]
    triples = points[np.column_stack([np.full((len(thirds), 2), (start, end)), thirds])]
    best = np.empty((0, 2), int)
    for line in from_circles(triples):
        rim = np.array([[start, end]])
        for _ in range(_MOST_GROWTHS):  # A longer arc tells its circle better.
            grown = _edges_on(line, points, pairs, (start, end), precision.loose)
            if len(grown) <= len(rim) or len(corners := np.unique(grown)) < 3:
                break
            circle = fit_circle(points[corners], precision)
            rim = grown
            line = circle.line
        best = max(best, rim, key=len)
        if len(best) > _ENOUGH_EDGES:
            break
    if len(corners := np.unique(best)) < _LEAST_CORNERS:
        return None
    circle = fit_circle(points[corners], precision)
    is_certain = circle.is_certain and not _goes_on_nearly(circle, best, points, pairs)
    return replace(circle, is_certain=is_certain), points[best]


def _edges_on(
    line: Array, points: Array, pairs: Array, edge: tuple[int, int], tolerance: float
) -> Array:
    """The short edges on the circle about `line` that are joined to `edge`."""
    radius, distances = _about(line[0], line[1], points, edge[0])
    is_on = (distances <= tolerance)[pairs].all(axis=1)
    pairs, _ = distinct_pairs(np.sort(pairs[is_on]), len(points))
    chords = length(points[pairs[:, 0]] - points[pairs[:, 1]])
    widest = 2 * radius * np.sin(WIDEST_FACET / 2)  # A longer chord is a flat.
    shortest = np.full(len(points), np.inf)
    np.minimum.at(shortest, pairs, chords[:, None])
    longest = np.minimum(_LONGEST_STEP * shortest, widest)  # at each vertex
    if length(points[edge[0]] - points[edge[1]]) > longest[list(edge)].max():
        return pairs[:0]
    pairs = pairs[chords < longest[pairs].max(axis=1, initial=0)]
    is_reached = np.isin(np.arange(len(points)), edge)
    while not is_reached[found := pairs[is_reached[pairs].any(axis=1)]].all():
        is_reached[found] = True
    return found


def _goes_on_nearly(circle: Fit, rim: Array, points: Array, pairs: Array) -> bool:
    """Whether a step like those of the rim follows it and just misses its circle, as on an oval."""
    step = np.median(length(points[rim[:, 0]] - points[rim[:, 1]]))
    beyond = pairs[np.isin(pairs, rim).sum(axis=1) == 1]
    is_alike = np.abs(length(points[beyond[:, 0]] - points[beyond[:, 1]]) / step - 1) < _SAME_STEP
    radius, distances = _about(circle.pivot, circle.axis, points, rim[0, 0])
    sag = step**2 / (8 * radius)  # A step along the tangent would miss by four times as much.
    return bool((distances[beyond[is_alike]].max(axis=1, initial=0) < sag).any())


def _about(center: Array, axis: Array, points: Array, row: int) -> tuple[float, Array]:
    """The radius of the circle about a line through one of the points, and their gaps from it."""
    radii = length(across(points - center, axis))
    heights = points @ axis
    return radii[row], np.hypot(radii - radii[row], heights - heights[row])
