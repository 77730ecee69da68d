"""The keys of one channel after a change, made from those of the channels that go into it."""

from collections.abc import Sequence

import numpy as np

from ..checks import Array
from .changes import Change
from .curve import HANDLES, places_among, reach_of, times_of, values_of


def mixed(
    keys: Array, channel: int, curves: Sequence[Array], change: Change, old: Array, new: Array
) -> Array:
    """`keys` at their times and with their interpolation, but with the channel's new values.

    `curves` are the old keys of all the channels. `old` and `new` (n, k) are what those play at the
    times of the `keys`, before and after the change.
    """
    values = old.copy()
    steps = {handle: np.zeros_like(old) for handle in HANDLES}
    for column, curve in enumerate(curves):
        places = places_among(times_of(keys), times_of(curve))
        rows = np.flatnonzero(places >= 0)
        own = curve[places[rows]]
        values[rows, column] = values_of(own)  # These are free of what a modifier adds.
        for handle in HANDLES:
            steps[handle][rows, column] = _rises(own, handle, reach_of(keys, handle)[rows, 0])
    result = keys.copy()
    heights = change.near(values, new)[:, channel]
    result["co"][:, 1] = heights
    for handle in HANDLES:
        result[handle][:, 1] = heights + change.steps(values, steps[handle], new)[:, channel]
    return result


def _rises(keys: Array, handle: str, runs: Array) -> Array:
    """How far the handles would rise at their own slopes, if they were `runs` frames long."""
    own_runs, rises = reach_of(keys, handle).T
    return rises * np.divide(runs, own_runs, out=np.ones_like(runs), where=own_runs != 0)
