"""A world-space turn as the channels of an object or bone see it, through their parent's frame.

A frame (n, 3, 3) takes the channels' space to the world. Each function has the frame from
`before` the turn and the one that holds `now`; they differ once a parent has turned.
"""

from dataclasses import dataclass

import numpy as np

from ..checks import Array, is_all
from ..inverse import axis_angle_from_quaternion, quaternion_from_matrix
from ..matrix import rotation_matrix
from ..motion import without_noise
from ..vectors import (
    RESIDUE,
    cross,
    dot,
    is_even,
    is_flat,
    is_identity,
    largest,
    rotation_part,
    times,
    transposed,
    unit,
)

_AXIS_ERROR = 1e-5  # One parent's float32 matrix may bend an axis by this share.
_ORIGIN_ERROR = 3e-6  # It may move an origin by this share of the coordinates.


@dataclass(frozen=True)
class Frames:
    """The 3×3 matrices that take each item's rotation and location channels to the world."""

    rotation: Array
    location: Array
    magnitude: Array  # the size of the parent's coordinates, whose rounding the item inherits

    def __getitem__(self, rows: Array) -> "Frames":
        return Frames(self.rotation[rows], self.location[rows], self.magnitude[rows])


def local_turn(before: Array, now: Array, axes: Array, degrees: Array) -> tuple[Array, Array]:
    """Unit axes and degrees for the channels: exact under even scale, else the nearest rotation."""
    if now is before and is_identity(before):
        return unit(axes), degrees
    old = rotation_part(before)
    local_axes = unit(times(transposed(old), unit(axes)))
    local_degrees = degrees.copy()
    if now is not before:
        new = rotation_part(now)
        moved = largest((new - old).reshape(-1, 9)) > RESIDUE
        rest = transposed(new) @ rotation_matrix(axes, degrees, degrees=True) @ old
        rest_axes, rest_angles = axis_angle_from_quaternion(quaternion_from_matrix(rest))
        rest_angles[rest_angles < 4 * RESIDUE] = 0.0
        local_axes[moved] = rest_axes[moved]
        local_degrees[moved] = np.degrees(rest_angles[moved])
    return local_axes, local_degrees


def moved_location(frame: Array, location: Array, origin: Array, target: Array) -> Array:
    """The location channels that take world-space `origin` to `target`."""
    if is_all(origin == target):
        return location
    size = (largest(origin) + largest(target))[:, None]
    # In this order the sum is exactly `target` when there is no parent.
    if is_identity(frame):
        new = target + (location - origin)
    else:
        inverse = _inverted(frame)
        new = times(inverse, target) + (location - times(inverse, origin))
        size = largest(inverse) * size
    stays = (origin == target).all(axis=1, keepdims=True)
    return np.where(stays, location, without_noise(location, new, size))


def leftover_shear(
    before: Array, now: Array, world: Array, axes: Array, degrees: Array
) -> dict[int, Array]:
    """By row, what must follow the local turn for the result to be the `world` rotation.

    Rows that need nothing are left out, and so are collapsed frames, which nothing can mend.
    """
    if now is before and is_identity(before):
        return {}
    uneven = ~is_even(before)
    if now is not before:
        uneven |= largest((now - before).reshape(-1, 9)) > 0
    if not len(rows := np.flatnonzero(uneven)):
        return {}
    rows = rows[~is_flat(now[rows])]
    undone = rotation_matrix(axes[rows], -degrees[rows], degrees=True)
    shear = np.linalg.inv(now[rows]) @ world[rows] @ before[rows] @ undone
    needed = largest((shear - np.eye(3)).reshape(-1, 9)) > 8 * RESIDUE
    return dict(zip(rows[needed].tolist(), shear[needed], strict=True))


def agreement(actual: Array, target: Array, magnitude: Array, slack: float) -> tuple[Array, Array]:
    """Whether world matrices (n, 4, 4) match in their axes, and in their origins.

    They match if they differ by no more than `slack` times what float32 arithmetic explains, for
    origins that are sums of terms of size `magnitude`.
    """
    error = largest(transposed(actual[:, :3] - target[:, :3]))  # of each column
    axes = error[:, :3] <= _AXIS_ERROR * slack * largest(transposed(target[:, :3, :3]))
    return np.asarray(axes.all(axis=1)), error[:, 3] <= _ORIGIN_ERROR * slack * magnitude


def slack_at(depth: int, skew: float = 0.0) -> float:
    """Down a hierarchy, rounding errors add up as a random walk does.

    A frame that is off square by `skew` bends the axes that it turns by up to twice as much.
    """
    return (1 + depth / 4) ** 0.5 + 2 * skew / _AXIS_ERROR


def location_slack(frames: Array, magnitude: Array) -> Array:
    """By how much rounding alone may change location channels that stand for one place."""
    return _ORIGIN_ERROR * magnitude / np.maximum(largest(frames.reshape(-1, 9)), 1e-30)


def _inverted(frames: Array) -> Array:
    """Inverses, and for collapsed frames the least-squares substitute."""
    x, y, z = frames.transpose(2, 0, 1)
    cofactors = np.stack([cross(y, z), cross(z, x), cross(x, y)], axis=1)
    flat = is_flat(frames)
    result = cofactors / np.where(flat, 1.0, dot(x, cofactors[:, 0]))[:, None, None]
    if flat.any():
        result[flat] = np.linalg.pinv(frames[flat], 1e-6)
    return result
