"""Where copies go: each by an angle about the axis, and a distance along it."""

from typing import NamedTuple

import numpy as np

from .checks import Array, Numbers, RotationError, apparent_shape, finite
from .turn import checked_degrees

_SAME_DEGREES = 5e-4  # A whole turn made of steps that were typed to four decimals is this close.


class Steps(NamedTuple):
    degrees: Array  # (n,)
    distances: Array  # (n,)

    def coinciding(self) -> int:
        """How many copies land on the original or on an earlier copy."""
        # The small addition takes an angle that is just short of a whole turn round to the start.
        angles = np.mod(np.append(self.degrees, 0.0) + _SAME_DEGREES, 360.0)
        distances = np.append(self.distances, 0.0)
        order = np.lexsort((angles, distances))
        is_same = (np.diff(angles[order]) < _SAME_DEGREES) & (np.diff(distances[order]) == 0)
        return int(is_same.sum())


def even_steps(degrees: float, distance: float, count: int, spread: bool) -> Steps:
    """Each copy so far beyond the last, or with the angle and the distance `spread` over all."""
    # After a whole turn the last place is the original's, so that counts as one of the copies.
    is_ring = degrees % 360 == 0 and not distance
    numbers = np.arange(1, count + 1)
    parts = count + is_ring if spread else 1
    # Whole turns would only use up a channel's digits.
    return Steps(np.fmod(degrees * numbers / parts, 360.0), distance * numbers / parts)


def checked_steps(angles: Numbers, distances: Numbers, degrees: bool) -> Steps:
    """The steps from a script's arguments."""
    sizes = np.atleast_1d(checked_degrees(angles, degrees))
    if sizes.ndim != 1:
        raise RotationError(f"Expected a flat list of angles, got shape {sizes.shape}")
    shape = apparent_shape(distances) or finite(distances, "distance").shape
    if shape not in ((), sizes.shape):
        each = f"or one per angle in shape {sizes.shape}"
        raise RotationError(f"Expected one distance, {each}, got shape {shape}")
    return Steps(sizes, np.broadcast_to(finite(distances, "distance"), sizes.shape))
