"""Distances from the selection that run along curves, or over a surface."""

import math
from collections.abc import Sequence

import numpy as np

from ..checks import Array
from ..vectors import length

Point = Sequence[float]


def along_curves(points: Array, is_selected: Array, curves: Array, is_closed: Array) -> Array:
    """From each point to the nearest selected one of its curve, or infinite if that has none.

    `curves` (n,) has the number of each point's curve, in rising order.
    """
    rows = np.arange(len(points))
    firsts = np.searchsorted(curves, curves)
    lasts = np.searchsorted(curves, curves, side="right") - 1
    marks = np.append(0.0, np.cumsum(length(np.diff(points, axis=0))))
    # These are the nearest selected rows at or before each row, and at or after it.
    before = np.maximum.accumulate(np.where(is_selected, rows, -1))
    after = np.minimum.accumulate(np.where(is_selected, rows, len(rows))[::-1])[::-1]
    laps = marks[lasts] - marks[firsts] + length(points[lasts] - points[firsts])
    wraps = is_closed & (before[lasts] >= firsts)
    ways = [
        (before >= firsts, marks - marks[before]),
        (after <= lasts, marks.take(after, mode="clip") - marks),
        (wraps, laps + marks - marks[before[lasts]]),
        (wraps, laps + marks.take(after[firsts], mode="clip") - marks),
    ]
    return np.min([np.where(is_open, way, np.inf) for is_open, way in ways], axis=0)


def across_edge(point: Point, first: Point, second: Point, far: float, other_far: float) -> float:
    """The distance of a point that shares a face with an edge, whose two ends are so far away.

    Unfold the surface into the plane of the three. The ends' distances then tell where the
    selection lies. If the straight way from there misses the edge, the way goes by one of its ends.
    """
    to_first = math.dist(point, first)
    to_second = math.dist(point, second)
    span = math.dist(first, second)
    if far and other_far and span:
        source_x, source_y = _apex(span, far, other_far)
        x, y = _apex(span, to_first, to_second)
        if source_y and 0 <= source_x + (x - source_x) * source_y / (y + source_y) <= span:
            return math.hypot(x - source_x, y + source_y)
    return min(far + to_first, other_far + to_second)


def _apex(base: float, left: float, right: float) -> tuple[float, float]:
    """Of a triangle with these sides, whose base runs along X from 0. It is flat if none exists."""
    x = (base * base + left * left - right * right) / (2 * base)
    return x, math.sqrt(max(left * left - x * x, 0.0))
