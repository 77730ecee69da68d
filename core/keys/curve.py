"""The keys of one F-curve, as an array of records that have Blender's own fields."""

from collections.abc import Sequence

import numpy as np

from ..checks import EPS32, Array
from ..handles import ALIGNED, FREE

# An enum is held as its number.
KEY = np.dtype(
    [
        *((name, np.float32, 2) for name in ("co", "handle_left", "handle_right")),
        *((name, np.float32) for name in ("amplitude", "back", "period")),
        *((name, np.int32) for name in ("interpolation", "easing", "type")),
        *((name, np.int32) for name in ("handle_left_type", "handle_right_type")),
        *((name, np.bool_) for name in ("select_left_handle", "select_right_handle")),
        ("select_control_point", np.bool_),
    ]
)
HANDLES = ("handle_left", "handle_right")
LINEAR, BEZIER, ELASTIC = 1, 2, 7  # three of the interpolations
BREAKDOWN = 2  # a type of key, which the Dope Sheet draws smaller

_SAME_TIME = 0.01  # Blender takes keys for one if they are fewer frames apart.
_SAME_REACH = 1e-4  # Rounding leaves two handles of the same length so many frames apart.
_HANDLE_NOISE = 1e-5  # Blender's smoothing leaves a handle unsure by this share of the swing.


def times_of(keys: Array) -> Array:
    return keys["co"][:, 0].astype(np.float64)


def values_of(keys: Array) -> Array:
    return keys["co"][:, 1].astype(np.float64)


def reach_of(keys: Array, handle: str) -> Array:
    """The offsets (n, 2) from the keys to one of their `HANDLES`."""
    return keys[handle].astype(np.float64) - keys["co"]


def places_among(times: Array, others: Array) -> Array:
    """For each of the `times`, its place among the sorted `others`, or −1 if it is not there."""
    if np.array_equal(times, others):
        return np.arange(len(times))
    if not len(others):
        return np.full(len(times), -1)
    places = np.searchsorted((others[:-1] + others[1:]) / 2, times)
    return np.where(np.abs(others[places] - times) < _SAME_TIME, places, -1)


def doubled_times(keys: Array) -> Array:
    """The times at which a curve has two keys, as near as Blender tells times apart."""
    times = times_of(keys)
    return times[:-1][np.diff(times) < _SAME_TIME]


def merged(curves: Sequence[Array]) -> Array:
    """A key for each time at which any of the `curves` has one, from the first that does."""
    keys = curves[0].copy()
    for other in curves[1:]:
        more = other[places_among(times_of(other), times_of(keys)) < 0]
        if len(more):
            keys = np.insert(keys, np.searchsorted(times_of(keys), times_of(more)), more)
    return keys


def within(keys: Array, times: Array) -> Array:
    """The keys from the first of the sorted `times` to the last."""
    own = times_of(keys)
    return keys[(times[0] - _SAME_TIME < own) & (own < times[-1] + _SAME_TIME)]


def can_be_summed(keys: Array, others: Array) -> bool:
    """Whether the sum of two curves' keys and handles plays the sum of the curves.

    How far an Elastic key swings is not in proportion to the values.
    """
    if not np.array_equal(times_of(keys), times_of(others)):
        return False
    if any((keys[name] != others[name]).any() for name in ("interpolation", "easing", "back")):
        return False
    rows = _is_shaped_by_handles(keys)
    gaps = [np.abs(keys[handle][rows, 0] - others[handle][rows, 0]) for handle in HANDLES]
    return bool((np.array(gaps) < _SAME_REACH).all() and ELASTIC not in keys["interpolation"])


def have_same_handles(keys: Array, others: Array) -> bool:
    """Whether the handles that shape the curve agree, as far as rounding allows."""
    gaps = np.array([np.abs(keys[handle] - others[handle]) for handle in HANDLES])
    places = keys["co"]
    noise = _HANDLE_NOISE * np.ptp(places, axis=0) + 4 * EPS32 * np.abs(places).max(axis=0)
    return bool((gaps[:, _is_shaped_by_handles(keys)] <= noise).all())


def with_fixed_handles(keys: Array) -> Array:
    """With types under which Blender leaves the handles in place: Aligned if they are, or Free."""
    left, right = (reach_of(keys, handle) for handle in HANDLES)
    bend = np.abs(left[:, 0] * right[:, 1] - left[:, 1] * right[:, 0])
    noise = 4 * EPS32 * np.abs(values_of(keys)).max()
    is_straight = bend <= noise * np.minimum(-left[:, 0], right[:, 0])
    is_straight &= (left[:, 0] < 0) & (right[:, 0] > 0)
    fixed = keys.copy()
    rows = _is_shaped_by_handles(keys)
    for handle in HANDLES:
        fixed[f"{handle}_type"][rows] = np.where(is_straight[rows], ALIGNED, FREE)
    return fixed


def _is_shaped_by_handles(keys: Array) -> Array:
    is_bezier = keys["interpolation"] == BEZIER
    return np.asarray(is_bezier | np.append(False, is_bezier[:-1]))
