"""The angle about an axis between two picked elements."""

import math

import numpy as np

from ..checks import EPS32, Array, RotationError
from ..turn import Turn
from ..vectors import across, length, unit
from .pick import Sample

_PARALLEL = math.radians(0.01)


def measure(sample: Sample, turn: Turn) -> tuple[float, float]:
    """Degrees from the first pick to the second, and how far two faces then are from parallel."""
    if len(sample.picks) != 2:
        raise RotationError("Select exactly two vertices, edges, faces, bones or objects")
    axis, pivot = unit(np.array(turn.axis)), np.array(turn.pivot)
    first, second = sample.picks
    if first.normal is not None and second.normal is not None:
        if not (first.normal.any() and second.normal.any()):
            raise RotationError("A selected face has no area, so it faces no way")
        return _between_faces(unit(first.normal), unit(second.normal), axis)
    spokes = across(np.array([first.point, second.point]) - pivot, axis)
    if not length(spokes).min() > sample.noise + 2 * EPS32 * np.abs(pivot).max():
        raise RotationError("A selected point lies on the axis; select two that lie off it")
    return _signed(spokes[0], spokes[1], axis), 0.0


def _between_faces(first: Array, second: Array, axis: Array) -> tuple[float, float]:
    # A turn keeps each normal's angle to the axis, so a difference in those cannot be closed.
    def slope(normal: Array) -> float:
        return math.atan2(normal @ axis, length(across(normal, axis)))

    options = []
    for target in (second, -second):
        spokes = across(np.array([first, target]), axis)
        angle = _signed(spokes[0], spokes[1], axis) if length(spokes).min() > 1e-6 else 0.0
        options.append((angle, abs(slope(first) - slope(target))))
    closest = min(gap for _, gap in options)
    good_enough = _PARALLEL if closest <= _PARALLEL else closest + math.radians(1)
    angle, gap = min((o for o in options if o[1] <= good_enough), key=lambda o: abs(o[0]))
    return angle, math.degrees(gap) if gap > _PARALLEL else 0.0


def _signed(start: Array, end: Array, axis: Array) -> float:
    angle = math.degrees(math.atan2(np.cross(start, end) @ axis + 0.0, start @ end))
    # Float32 points blur the sixth decimal; a model built at 35° should measure 35°.
    rounded = round(angle, 2)
    return (180.0 if rounded == -180 else rounded + 0.0) if abs(angle - rounded) < 1e-5 else angle
