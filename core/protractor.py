"""The angle between two arms about an axis, and the turn that makes it another.

An *arm* is a unit direction across the axis. The moving arm goes along with a turn, and the fixed
one stays. All is in world space, and angles are in degrees.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from .checks import Array
from .matrix import rotation_matrix
from .turn import WHOLE_TURN
from .vectors import IDENTITY, across, cross, toward, unit

CLICKED = "Angle"  # between two arms that were clicked
CORNER = "Corner"
HEADING = "Heading"
HINGE = "Hinge"
SLOPE = "Slope"
SLOPE_ABOUT_EDGE = "Slope About Edge"
_X, _, _UP = IDENTITY
# Rounding can bend a small flat face by so many degrees, so less than this tells no side.
_NO_SIDE = 0.02
# An edge is upright if it is nearer to the vertical than to a diagonal, as in a leaning wall.
_UPRIGHT = 67.5
# An edge that rises by fewer degrees changes the slope of its faces by less than is ever shown.
_LEVEL = 5e-4
_BLUR = 1e-5  # Float32 points and matrices leave an angle unsure by so many degrees.


@dataclass(frozen=True)
class Protractor:
    """An angle that a turn about its axis changes, as it is before that turn."""

    name: str  # what users call it, such as "Corner"
    degrees: float
    sign: float  # 1 if a positive turn adds to the angle, and else −1
    arm: Array = field(default_factory=lambda: np.zeros(3))  # the moving one, for drawing it
    other: "Protractor | None" = None  # A corner's moving arm has a slope or a heading too.

    def after(self, turn: float) -> float:
        """The angle that a turn by so much leaves."""
        return self._wrapped(self.degrees + self.sign * turn)

    def turn_to(self, angle: float) -> float:
        """How far to turn to leave this angle."""
        return self.sign * self._wrapped(angle - self.degrees) + 0.0

    def _wrapped(self, degrees: float) -> float:
        """A heading goes all round, so it is reached the short way. It is 180° and never −180°."""
        if self.name != HEADING:
            return degrees
        within = math.remainder(degrees, WHOLE_TURN)
        return within + WHOLE_TURN if within < _NO_SIDE - 180 else within


def between(name: str, arm: Array, fixed: Array, axis: Array, opening: float = 1.0) -> Protractor:
    """The angle on the side that is under 180°.

    A flat one has no such side, so a positive turn closes it. If the arms coincide, a turn with
    the sign of `opening` parts them.
    """
    signed = signed_degrees(fixed, arm, axis)
    if abs(signed) > 180 - _NO_SIDE:
        return Protractor(name, -signed % WHOLE_TURN, -1.0, arm)
    sign = math.copysign(1.0, opening if abs(signed) < _NO_SIDE else signed)
    return Protractor(name, sign * signed + 0.0, sign, arm)


def against_the_world(arm: Array, axis: Array) -> Protractor:
    """The arm's slope against the ground, or about an upright axis its heading from X."""
    rise = slope_of_line(axis)
    if rise > _UPRIGHT:
        return _heading(arm, axis)
    ahead = cross(axis, arm)  # where a positive turn takes the arm
    ground = unit(cross(_UP, axis))
    is_sheer = abs(ground @ arm) < math.radians(_NO_SIDE)
    ground = toward(ground, ahead if is_sheer else arm)
    # A face is steeper than this if the edge itself rises, so the name must not promise its slope.
    name = SLOPE if rise < _LEVEL else SLOPE_ABOUT_EDGE
    return between(name, arm, ground, axis, opening=float(ahead @ _UP))


def normal_of_arm(protractor: Protractor, axis: Array) -> Array | None:
    """The normal of the face that has this slope or heading. No other angle tells that."""
    if protractor.name not in (HEADING, SLOPE, SLOPE_ABOUT_EDGE):
        return None
    fixed = across(_X, axis) if protractor.name == HEADING else cross(_UP, axis)
    rotation = rotation_matrix(axis, protractor.sign * protractor.degrees, degrees=True)
    return unit(cross(axis, rotation @ fixed))


def slope_of_line(direction: Array) -> float:
    """Against the ground, from 0° to 90°."""
    x, y, z = direction
    return math.degrees(math.atan2(abs(z), math.hypot(x, y)))


def slope_of_plane(normal: Array) -> float:
    return 90 - slope_of_line(normal)


def signed_degrees(start: Array, end: Array, axis: Array) -> float:
    """The turn from one direction across a unit axis to another."""
    return math.degrees(math.atan2(cross(start, end) @ axis + 0.0, start @ end))


def as_built(degrees: float) -> float:
    """A model that was built at 35° measures 35°, though float32 blurs the sixth decimal."""
    rounded = round(degrees, 2)
    return rounded + 0.0 if abs(degrees - rounded) < _BLUR else degrees


def _heading(arm: Array, axis: Array) -> Protractor:
    """It is counterclockwise as seen from above, whichever way the axis points."""
    sign = math.copysign(1.0, axis @ _UP)
    degrees = signed_degrees(across(_X, axis), arm, sign * axis)
    return Protractor(HEADING, degrees, sign, arm)
