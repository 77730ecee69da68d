"""Adding keys to a curve where it misses the values that it is to play.

A *span* runs from one key to the next. One that misses first gets new handles, and is then halved
until its parts fit. At worst that ends with a key on every third frame, since the two handles of a
span can take it through any two values.
"""

import numpy as np

from ..checks import Array
from ..handles import FREE
from .curve import (
    BEZIER,
    BREAKDOWN,
    HANDLES,
    LINEAR,
    places_among,
    times_of,
    values_of,
    with_fixed_handles,
)

# Where too few values decide a span's handles, this keeps them near the straight line.
_STIFFNESS = 1e-9
# An outer handle is so many frames long. The rounding of a short one would tilt its slope.
_OUTER_REACH = 10.0


def with_frames_between(stops: Array, step: float, most: int) -> Array:
    """The sorted `stops` and the frames between them, which are `step` apart.

    Between two stops that have more than `most`, so many are spread evenly.
    """
    firsts = np.floor(stops[:-1] / step) + 1
    counts = np.maximum(np.ceil(stops[1:] / step) - firsts, 0)
    taken = np.minimum(counts, most).astype(np.int64)
    gaps = np.repeat(np.arange(len(taken)), taken)
    numbers = np.arange(len(gaps)) - (taken.cumsum() - taken)[gaps]
    frames = firsts[gaps] + np.floor(numbers * counts[gaps] / taken[gaps])
    times = (frames.astype(np.float32) * np.float32(step)).astype(np.float64)
    return np.union1d(stops, times[places_among(times, stops) < 0])


def fitted(keys: Array, times: Array, wanted: Array, is_missed: Array, slack: Array) -> Array:
    """`keys`, and as many more as it takes to play the `wanted` values at the sorted `times`.

    Each may be off by its own `slack`. Only the spans in which a value `is_missed` change.
    """
    while len(rows := _rows_in_missed_spans(keys, times, is_missed)):
        spans = np.searchsorted(times_of(keys), times[rows]) - 1
        keys, gaps = _with_best_handles(keys, spans, times[rows], wanted[rows])
        open_rows = np.isin(spans, spans[gaps > slack[rows]])
        _, firsts, counts = np.unique(spans[open_rows], return_index=True, return_counts=True)
        middles = rows[open_rows][firsts + counts // 2]
        keys = _with_more(keys, times[middles], wanted[middles])
        is_missed = np.zeros(len(times), bool)
        is_missed[rows[open_rows]] = True
    return with_fixed_handles(keys)


def running_on(keys: Array, times: Array, wanted: Array) -> Array:
    """With outer handles that point at the first and the last of the `wanted` values.

    Blender follows those only from a Bézier key, so a straight first span becomes a Bézier one.
    """
    if len(keys) > 1 and keys["interpolation"][0] == LINEAR:
        keys = _with_handles(keys, np.array([0]), np.zeros((1, 2)))
    keys = keys.copy()
    keys["interpolation"][-1] = BEZIER
    for end, handle in zip((0, -1), HANDLES, strict=True):
        way = np.array([times[end], wanted[end]]) - keys["co"][end]
        keys[handle][end] = keys["co"][end] + _OUTER_REACH * way / abs(way[0])
        keys["handle_left_type"][end] = keys["handle_right_type"][end] = FREE
    return keys


def _rows_in_missed_spans(keys: Array, times: Array, is_missed: Array) -> Array:
    """The rows of the times that lie inside a span with a miss."""
    ends = times_of(keys)
    is_inside = (ends[0] < times) & (times < ends[-1]) & (places_among(times, ends) < 0)
    spans = np.searchsorted(ends, times)
    return np.flatnonzero(is_inside & np.isin(spans, spans[is_inside & is_missed]))


def _with_more(keys: Array, times: Array, values: Array) -> Array:
    """The new keys are breakdowns, so that an artist can tell them from the old."""
    places = np.searchsorted(times_of(keys), times)
    more = keys[places - 1]
    more["type"] = BREAKDOWN
    more["co"] = more["handle_left"] = more["handle_right"] = np.column_stack([times, values])
    keys = np.insert(keys, places, more)
    rows = places + np.arange(len(places))
    spans = np.union1d(rows - 1, rows)
    return _with_handles(keys, spans, np.zeros((len(spans), 2)))


def _with_best_handles(
    keys: Array, spans: Array, times: Array, wanted: Array
) -> tuple[Array, Array]:
    """Fit by least squares, given the span of each value. Also returns the gaps that are left."""
    ends = times_of(keys)
    shares = (times - ends[spans]) / (ends[spans + 1] - ends[spans])
    bulges = wanted - np.interp(times, ends, values_of(keys))
    # With handles a third of the span long, the curve is linear in how far each is lifted.
    pulls = (3 * shares * (1 - shares))[:, None] * np.column_stack([1 - shares, shares])
    distinct, firsts, places = np.unique(spans, return_index=True, return_inverse=True)
    squares = np.add.reduceat(pulls[:, :, None] * pulls[:, None], firsts)
    moments = np.add.reduceat(pulls * bulges[:, None], firsts)
    lifts = np.linalg.solve(squares + _STIFFNESS * np.eye(2), moments[..., None])[..., 0]
    gaps = np.abs((pulls * lifts[places]).sum(axis=1) - bulges)
    return _with_handles(keys, distinct, lifts), gaps


def _with_handles(keys: Array, spans: Array, lifts: Array) -> Array:
    """Make these spans Bézier curves, whose two handles lie `lifts` above the straight line."""
    keys = keys.copy()
    starts = keys["co"][spans].astype(np.float64)
    thirds = (keys["co"][spans + 1] - starts) / 3
    up = np.array([0.0, 1.0])
    keys["interpolation"][spans] = BEZIER
    keys["handle_right"][spans] = starts + thirds + lifts[:, :1] * up
    keys["handle_left"][spans + 1] = starts + 2 * thirds + lifts[:, 1:] * up
    return keys
