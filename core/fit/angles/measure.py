"""The angle about an axis between two picked elements."""

import math
from typing import cast

import numpy as np

from ...checks import EPS32, Array, RotationError
from ...protractor import as_built, signed_degrees
from ...turn import Turn
from ...vectors import across, length, unit
from ..sample import Pick, Sample

_PARALLEL = math.radians(0.01)


def measure(sample: Sample, turn: Turn) -> tuple[float, float]:
    """Degrees from the first pick to the second, and how far two faces then are from parallel.

    Edges and faces count by the way that they point, not by where they are.
    """
    if len(sample.picks) != 2:
        raise RotationError("Select exactly two vertices, edges, faces, bones or objects")
    axis = unit(np.array(turn.axis))
    pivot = np.array(turn.pivot)
    first, second = sample.picks
    if first.normal is not None and second.normal is not None:
        if not (first.normal.any() and second.normal.any()):
            raise RotationError("A selected face has no area, so it faces no way")
        return _between_faces(unit(np.array([first.normal, second.normal])), axis)
    if first.ends is not None and second.ends is not None:
        degrees = _between_edges(first, second, axis, pivot)
        if degrees is not None:
            return degrees, 0.0
    spokes = across(np.array([first.point, second.point]) - pivot, axis)
    if not length(spokes).min() > sample.noise + 2 * EPS32 * np.abs(pivot).max():
        raise RotationError("A selected point lies on the axis; select two that lie off it")
    return _signed(spokes[0], spokes[1], axis), 0.0


def _between_edges(first: Pick, second: Pick, axis: Array, pivot: Array) -> float | None:
    """The smaller of the two angles between edges, or None if one lies along the axis."""
    a, b = (unit(pick.ends[1] - pick.ends[0]) for pick in (first, second) if pick.ends is not None)
    if min(length(across(a, axis)), length(across(b, axis))) < 1e-4:
        return None
    angles = [_signed(across(a, axis), across(way, axis), axis) for way in (b, -b)]
    # If they share a corner, or one is the other turned, their places tell which angle it is.
    ends = cast(Array, first.ends), cast(Array, second.ends)
    corners = [end for end in ends[0] if (ends[1] == end).all(axis=1).any()]
    arms = across(np.array([first.point, second.point]) - (corners[0] if corners else pivot), axis)
    between = _signed(arms[0], arms[1], axis)
    told = [angle for angle in angles if abs(angle - between) < 0.01 and abs(angle) < 179.9]
    return min(told or angles, key=abs)


def _between_faces(normals: Array, axis: Array) -> tuple[float, float]:
    spokes = across(normals, axis)
    angle = _signed(spokes[0], spokes[1], axis) if length(spokes).min() > 1e-6 else 0.0
    # A turn keeps each normal's angle to the axis, so a difference in those cannot be closed.
    gap = float(np.ptp(np.arctan2(normals @ axis, length(spokes))))
    return angle, math.degrees(gap) if gap > _PARALLEL else 0.0


def _signed(start: Array, end: Array, axis: Array) -> float:
    angle = as_built(signed_degrees(start, end, axis))
    return 180.0 if angle == -180 else angle
