"""The arms of a protractor that faces and edges give. No face's winding counts for anything."""

import math
from typing import NamedTuple

from ...checks import Array, RotationError
from ...protractor import CLICKED, Protractor, between
from ...vectors import across, cross, length, toward, unit
from ..primitives import fit_plane
from ..result import MOST_TILT, Precision

# Nearer to the axis than this, a direction's rounding would grow a hundredfold in its arm.
_ALONG = math.sin(math.radians(0.5))
# What reaches three times as far to one side of the axis as to the other lies on that side.
_ONE_SIDED = 0.5


class Arm(NamedTuple):
    direction: Array
    has_side: bool  # whether it points from the axis toward its face or edge, or might as well not


def is_warped(corners: Array, precision: Precision) -> bool:
    """Whether parts of a face differ in angle by more than a certain fit may."""
    plane = fit_plane(corners, precision)
    return bool(plane.deviation > MOST_TILT * plane.size + precision.tight)


def arm_of_face(normal: Array, corners: Array, line: Array) -> Arm:
    """It lies in the face's plane. The `line` (2, 3) is a pivot and a unit axis."""
    direction = cross(line[1], normal)
    if length(direction) < _ALONG:
        raise RotationError("The normal of that face lies along the axis, so it makes no arm")
    return _outward(unit(direction), corners - line[0])


def arm_of_edge(ends: Array, line: Array) -> Arm:
    """The edge as it is seen along the axis."""
    direction = across(unit(ends[1] - ends[0]), line[1])
    if length(direction) < _ALONG:
        raise RotationError("That edge lies along the axis, so it makes no arm")
    return _outward(unit(direction), ends - line[0])


def angle_between(moving: Arm, fixed: Arm, axis: Array) -> Protractor:
    """An arm that has no side takes the one that makes the angle smaller."""
    if not fixed.has_side:
        return between(CLICKED, moving.direction, toward(fixed.direction, moving.direction), axis)
    arm = moving.direction if moving.has_side else toward(moving.direction, fixed.direction)
    return between(CLICKED, arm, fixed.direction, axis)


def _outward(direction: Array, offsets: Array) -> Arm:
    reaches = offsets @ direction
    low, high = reaches.min(), reaches.max()
    has_side = bool(abs(high + low) > _ONE_SIDED * (high - low))
    return Arm(direction if high + low >= 0 else -direction, has_side)
