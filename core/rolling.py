"""How far a wheel turns as it rolls without slipping.

All is worked out in the space of the wheel's hinge at 0°, in which Z is the axle. A scale, a mirror
and the steering are then part of that space, and need no cases of their own.
"""

import math
from typing import NamedTuple

import numpy as np

from .checks import Array
from .vectors import cross, is_flat, length, times, transformed, unit

# A wheel that rises more steeply than this is being lifted or bounces, and is not on a slope.
_STEEPEST = math.radians(70)
_LEAST_LEAN = math.radians(10)  # An axle that is nearer to upright has no side that is down.
_Z = np.array([0.0, 0.0, 1.0])


class Wheel(NamedTuple):
    """In the space of its hinge."""

    height: float  # of its middle, along the axle
    radius: float


class Roll(NamedTuple):
    """For each frame, in radians since the first."""

    angles: Array  # of the hinge
    travel: Array  # the part of that which comes from the way that the axle has gone


def roll_of(wheel: Wheel, spaces: Array) -> Roll | None:
    """`spaces` (frames, 4, 4) are the hinge's world matrices at 0°. None if its axle is upright."""
    linear = spaces[:, :3, :3]
    is_there = ~is_flat(linear)
    inverses = np.linalg.pinv(linear)
    up = _up(inverses[is_there.argmax()])
    if up is None:
        return None
    moves = np.diff(transformed(spaces, wheel.height * _Z), axis=0)
    distances = _distances(times(inverses[:-1], moves), times(inverses[1:], moves), up)
    # Over a hump the vehicle pitches, and has made that much of the wheel's turn already.
    between = inverses[:-1] @ linear[1:]
    pitches = np.arctan2(between[:, 1, 0] - between[:, 0, 1], between[:, 0, 0] + between[:, 1, 1])
    steps = np.array([distances / wheel.radius - pitches, distances / wheel.radius])
    steps[:, ~(is_there[:-1] & is_there[1:])] = 0
    return Roll(*np.pad(steps, ((0, 0), (1, 0))).cumsum(axis=1))


def _up(inverse: Array) -> Array | None:
    """From the ground to the axle at the start. It stays so for the vehicle, even in a loop."""
    up = unit(inverse @ _Z)
    return unit(up * (1, 1, 0)) if math.hypot(*up[:2]) > math.sin(_LEAST_LEAN) else None


def _distances(before: Array, after: Array, up: Array) -> Array:
    """How far each move goes forward, given as it is seen from the frames `before` and `after` it.

    What goes along the axle is a skid, and does not count.
    """
    forward = cross(_Z, up)
    # In a bend the two differ in direction, so their mean is too short.
    moves = unit(before + after) * (length(before) + length(after))[:, None] / 2
    ahead = moves @ forward
    rise = moves @ up
    is_on_a_slope = np.abs(rise) < math.tan(_STEEPEST) * np.abs(ahead)
    return np.where(is_on_a_slope, np.copysign(np.hypot(ahead, rise), ahead), ahead)
