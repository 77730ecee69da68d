"""What one turn in the parent's space does to a location or a rotation, on every frame.

*Values* (n, k) are the k numbers of such a property on n frames. Each change is made from what the
turn has done on the present frame, where it took the `old` values to the `new` ones.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..channels.rotations import (
    channels_along,
    matrix_from_channels,
    nearest_channels,
    turned_channels,
)
from ..checks import EPS32, Array
from ..inverse import axis_angle_from_quaternion, quaternion_from_matrix
from ..vectors import RESIDUE, cross, dot, is_flat, length
from .curve import HANDLES, places_among, reach_of, times_of, values_of

_NUDGE = 1e-3  # A handle's direction is measured over this share of its length.


@dataclass(frozen=True)
class Linear:
    """A change that holds between the keys too, if it is made to the keys and their handles."""

    matrix: Array
    offset: Array

    @property
    def sources(self) -> Array:
        """For each new channel, which of the old ones go into it."""
        return np.asarray(self.matrix != 0)

    @property
    def is_changed(self) -> Array:
        return np.asarray(
            (self.matrix != np.eye(len(self.offset))).any(axis=1) | (self.offset != 0)
        )

    def along(self, values: Array, present: int) -> Array:
        """The new values of a whole animation, in which the row `present` is this frame's."""
        return values @ self.matrix.T + self.offset

    def near(self, values: Array, near: Array) -> Array:
        """The new values, and of several that stand for the same pose those nearest to `near`."""
        return self.along(values, 0)

    def steps(self, values: Array, steps: Array, near: Array) -> Array:
        """What becomes of steps that start from the `values`, as their handles do."""
        return steps @ self.matrix.T


@dataclass(frozen=True)
class Curved:
    """A change to Euler angles or an axis and angle, whose matrix is multiplied by the `turn`."""

    mode: str
    turn: Array
    old: Array
    new: Array

    @property
    def sources(self) -> Array:
        return np.ones((len(self.old), len(self.old)), bool)

    @property
    def is_changed(self) -> Array:
        is_turned = (self.turn != np.eye(3)).any() or (self.old != self.new).any()
        return np.full(len(self.old), is_turned)

    def along(self, values: Array, present: int) -> Array:
        near = _four(self.new[None])[0]
        return channels_along(self.mode, self._turned(values), near, present)[:, -len(self.old) :]

    def near(self, values: Array, near: Array) -> Array:
        return nearest_channels(self.mode, self._turned(values), _four(near))[:, -len(self.old) :]

    def steps(self, values: Array, steps: Array, near: Array) -> Array:
        ahead = self.near(values + _NUDGE * steps, near)
        behind = self.near(values - _NUDGE * steps, near)
        # Beside gimbal lock the angles race, and a handle that followed them would overshoot.
        bound = np.maximum(np.abs(steps).sum(axis=1, keepdims=True), np.ptp(near, axis=0) / 3)
        return np.clip((ahead - behind) / (2 * _NUDGE), -bound, bound)

    def simplest(self, values: Array, tolerance: float) -> "Change":
        """A plain offset if that does as well for these values, as about the outermost axis."""
        degrees = np.degrees(self.new - self.old)
        offset = np.radians(_tidied(degrees, np.degrees(_rounding(self.old, self.new))))
        gaps = angles_between(matrices_of(self.mode, values + offset), self._turned(values))
        return Linear(np.eye(len(offset)), offset) if gaps.max() <= tolerance else self

    def _turned(self, values: Array) -> Array:
        return self.turn @ matrices_of(self.mode, values)


Change = Linear | Curved


def turn_of(mode: str, old: Array, new: Array) -> Array:
    """The rotation that takes one set of channels to the other."""
    before, after = matrices_of(mode, np.array([old, new], np.float32))
    return without_residue(after @ before.T)


def local_motion(before: Array, now: Array, world: Array) -> Array:
    """What channels must do for a rotation in the `world`, given their frame `before` it and `now`.

    A collapsed frame hides all that they do, so there they do nothing.
    """
    if is_flat(np.array([before, now])).any():
        return np.eye(3)
    return without_residue(np.linalg.solve(now, world @ before))


def without_residue(rotation: Array) -> Array:
    """A turn about a main axis must leave that axis's curve alone, and a quarter turn be exact."""
    whole = np.rint(rotation) + 0.0
    return np.where(np.abs(rotation - whole) < 4 * RESIDUE, whole, rotation)


def location_change(rotation: Array, old: Array, new: Array) -> Linear:
    return Linear(rotation, _tidied(new - rotation @ old, _rounding(old, new)))


def rotation_change(mode: str, turn: Array, old: Array, new: Array) -> Change:
    if mode != "QUATERNION":
        return Curved(mode, turn, old, new)
    matrix = _product(quaternion_from_matrix(turn[None]), np.eye(4)).T
    side = -1.0 if (matrix @ old) @ new < 0 else 1.0
    return Linear(side * matrix + 0.0, np.zeros(4))


def turned_values(mode: str, turn: Array, values: Array) -> Array:
    """The channels of one rotation after the `turn`."""
    axes, angles = axis_angle_from_quaternion(quaternion_from_matrix(turn[None]))
    channels = _four(values[None]).astype(np.float32)
    (turned,) = turned_channels(mode, channels, axes, np.degrees(angles))
    return turned[-len(values) :].astype(np.float64)


def matrices_of(mode: str, values: Array) -> Array:
    return matrix_from_channels(mode, _four(values))


def angles_between(rotations: Array, others: Array) -> Array:
    """In radians, for rotations (..., 3, 3) that are close to each other."""
    return np.sqrt(np.square(rotations - others).sum(axis=(-2, -1)) / 2)


def _four(values: Array) -> Array:
    """Rotation channels come in rows of four, of which Euler angles fill the last three."""
    return np.pad(values, ((0, 0), (4 - values.shape[1], 0)))


def _product(a: Array, b: Array) -> Array:
    """Of quaternions (..., 4)."""
    a, b = np.broadcast_arrays(a, b)
    scalar = a[..., 0] * b[..., 0] - dot(a[..., 1:], b[..., 1:])
    vector = a[..., :1] * b[..., 1:] + b[..., :1] * a[..., 1:] + cross(a[..., 1:], b[..., 1:])
    return np.concatenate([scalar[..., None], vector], axis=-1)


def _rounding(old: Array, new: Array) -> float:
    """How unsure a difference of such float32 values is."""
    return float(EPS32 * (length(old) + length(new)))


def _tidied(offset: Array, noise: float) -> Array:
    """Round numbers, where only the rounding of this frame's channels keeps them from that."""
    rounded = np.round(offset, 3) + 0.0
    return np.where(np.abs(offset - rounded) <= noise, rounded, offset)


def mixed(
    keys: Array, channel: int, curves: Sequence[Array], change: Change, old: Array, new: Array
) -> Array:
    """`keys` at their times and with their interpolation, but with a channel's changed values.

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
