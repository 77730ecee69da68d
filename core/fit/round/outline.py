"""Whether a part is round as a whole, as a wheel or a gear is and a square plate is not."""

import math

import numpy as np

from ...checks import Array
from .revolution import Polar

# A part that was modeled with six sides or more has no wider gap round its axis.
_WIDEST_GAP = math.radians(65)
_OUTERMOST = 0.95  # Points beyond this share of the largest radius make the outline.


def is_all_round(points: Array, line: Array) -> bool:
    """Whether the points (n, 3) that lie farthest from a line (2, 3) go all the way round it."""
    if not len(points):
        return False
    polar = Polar.of(points, line[None])
    is_outer = polar.radius > _OUTERMOST * polar.radius.max()
    return has_no_gap(np.arctan2(polar.y[is_outer], polar.x[is_outer]))


def has_no_gap(angles: Array) -> bool:
    angles = np.sort(angles, axis=None)
    return bool(np.diff(angles, append=angles[0] + math.tau).max() < _WIDEST_GAP)
