"""What Align adds to a turn: squaring up, resting on the floor, and saying what it cannot reach."""

from dataclasses import replace

import numpy as np

from ..core.align import followed_by
from ..core.checks import Array
from ..core.points import rotate_points
from ..core.squaring import squaring_degrees
from ..core.turn import Turn
from ..core.vectors import RESIDUE, largest
from .selection import Note, Selection

_UP = np.array([0.0, 0.0, 1.0])
_ALIGNED = 1e-3  # degrees. Float32 directions that were clicked can be this far apart.


def laid_down(selection: Selection, turn: Turn, *, use_square: bool, use_floor: bool) -> Turn:
    """`turn`, then one about Z that squares the selection up, then the drop to Z = 0."""
    if not (use_square or use_floor):
        return turn
    points, triangles = selection.solid()
    points = rotate_points(points, turn.axis, turn.degrees, pivot=turn.pivot, degrees=True)
    if use_square and (degrees := squaring_degrees(points, triangles)):
        turn = followed_by(turn, _UP, degrees)
    x, y, _ = turn.shift or (0.0, 0.0, 0.0)
    return replace(turn, shift=(x, y, -float(points[:, 2].min()))) if use_floor else turn


def shortfall(name: str, degrees: float) -> list[Note]:
    reason = f"no turn about that axis aligns the directions, so {degrees:.3g}° remain"
    return [Note(name, reason)] if degrees > _ALIGNED else []


def aiming_targets(origins: Array, points: Array) -> tuple[Array, Array]:
    """The directions (n, 3) from origins to points, and where float32 cannot tell the two apart.

    Those rows get Z, which stands for no direction.
    """
    offsets = points - origins
    is_at_point = largest(offsets) <= RESIDUE * largest(origins)
    return np.where(is_at_point[:, None], _UP, offsets), is_at_point
