"""The turn that takes one direction to another."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .checks import (
    Array,
    Numbers,
    RotationError,
    common_shape,
    finite,
    flag,
    is_any,
    spelled_out,
    zero_vector,
)
from .inverse import axis_angle_from_quaternion, quaternion_from_matrix
from .matrix import rotation_matrix
from .turn import Turn, triple
from .vectors import IDENTITY, across, cross, dot, largest, length, transposed, unit

_SPLITTER = 2.0**27 + 1  # This splits a float64 into halves whose products are exact.
_ROUNDING = 1e-12  # An angle that has been through a few matrices is off by this.
_ALONG = 1e-6  # Below this sine, float32 cannot tell a direction from an axis.


class Alignment(NamedTuple):
    """For each of n directions, the turn that takes it toward its target."""

    axes: Array  # (n, 3)
    degrees: Array  # (n,)
    left: Array  # (n,), the degrees that then remain between the two

    def given_to(self, turn: Turn) -> Turn:
        """`turn`, with these axes and angles in place of its own."""
        if turn.each:
            return replace(turn, each=replace(turn.each, axes=self.axes, degrees=self.degrees))
        return replace(turn, axis=triple(self.axes[0]), degrees=float(self.degrees[0]))


class Pointing(NamedTuple):
    """Directions (n, 3) that are to point along their targets."""

    directions: Array
    targets: Array
    about: Array | None = None  # the axes that the turns are held to
    ups: Array | None = None  # Or else a roll is to bring these nearest to their own targets.
    target_ups: Array | None = None

    def of(self, rows: Array) -> "Pointing":
        return Pointing._make(None if field is None else field[rows] for field in self)

    def alignment(self) -> Alignment:
        if self.ups is None or self.target_ups is None:
            return alignment(self.directions, self.targets, self.about)
        return upright_alignment(self.directions, self.targets, self.ups, self.target_ups)


def axis_angle_between(
    direction: Numbers, target: Numbers, *, degrees: bool = False
) -> tuple[Array, Array]:
    """The unit axes (..., 3) and angles (...) of the smallest turns from `direction` to `target`.

    Both may have any length but zero. Equal directions give the Z axis, and opposite ones a half
    turn about the coordinate axis that is most across them, made square to them.
    """
    start, end = _checked(direction, "direction"), _checked(target, "target")
    shape = (*common_shape(direction=start.shape[:-1], target=end.shape[:-1]), 3)
    start, end = np.broadcast_to(start, shape), np.broadcast_to(end, shape)
    normal = _exact_cross(start, end)
    cosine = dot(start, end)
    sine = length(normal)
    across_it = unit(across(IDENTITY[2 - np.abs(start[..., ::-1]).argmin(axis=-1)], unit(start)))
    any_axis = np.where(cosine[..., None] > 0, IDENTITY[2], across_it)
    angle = np.arctan2(sine, cosine)
    axis = np.where(sine[..., None] > 0, unit(normal), any_axis) + 0.0
    return axis, np.degrees(angle) if flag(degrees, "degrees") else angle


def alignment(directions: Array, targets: Array, about: Array | None = None) -> Alignment:
    """The smallest turns from `directions` (n, 3), or those `about` axes that come closest."""
    if about is None:
        axes, degrees = axis_angle_between(directions, targets, degrees=True)
        return Alignment(axes, degrees, np.zeros(len(axes)))
    axes = unit(about)
    ends = unit(np.array([directions, targets]))
    first, second = flattened = across(ends, axes)
    spreads = length(flattened)
    if (spreads < _ALONG).any():
        raise RotationError("A direction lies along the axis that the turn is held to")
    angles = np.arctan2(dot(cross(first, second), axes) + 0.0, dot(first, second))
    slopes = np.arctan2(dot(ends, axes), spreads)
    left = np.degrees(np.abs(slopes[0] - slopes[1]))
    return Alignment(about, tidied_degrees(np.degrees(angles)), left)


def upright_alignment(
    directions: Array, targets: Array, ups: Array, target_ups: Array
) -> Alignment:
    """The turns from `directions` (n, 3) to `targets` that bring `ups` nearest to `target_ups`.

    Where an up lies along its direction, no roll is better than another, and the turn is the
    smallest.
    """
    units = unit(np.array([directions, targets, ups, target_ups]))
    aheads = units[:2]  # In this and the next, the first half is the start and the second the end.
    sides = cross(aheads, units[2:])
    is_free = np.logical_or(*largest(sides) < _ALONG)
    sides = unit(sides)
    start, end = np.array([aheads, sides, cross(aheads, sides)]).transpose(1, 2, 3, 0)
    axes, degrees = _axis_and_degrees(end @ transposed(start))
    if is_any(is_free):
        axes[is_free], degrees[is_free], _ = alignment(directions[is_free], targets[is_free])
    return Alignment(axes, degrees, np.zeros(len(axes)))


def are_along(directions: Array, others: Array) -> Array:
    """Whether each direction (n, 3) lies along the other, either way."""
    return np.asarray(largest(cross(*unit(np.array([directions, others])))) < _ALONG)


def usual_ups(directions: Array) -> Array:
    """What is up for things that face these ways (n, 3): Z, but Y for what faces along Z."""
    faces_along_z = largest(directions[:, :2]) < _ALONG * np.abs(directions[:, 2])
    return IDENTITY[np.where(faces_along_z, 1, 2)]


def followed_by(turn: Turn, axis: Array, degrees: float) -> Turn:
    """The one turn that does the work of `turn` and another through its pivot."""
    first = rotation_matrix(turn.axis, turn.degrees, degrees=True)
    second = rotation_matrix(axis, degrees, degrees=True)
    axis, total = _axis_and_degrees(second @ first)
    return replace(turn, axis=triple(axis), degrees=float(total))


def _axis_and_degrees(rotations: Array) -> tuple[Array, Array]:
    axes, angles = axis_angle_from_quaternion(quaternion_from_matrix(rotations))
    return axes, tidied_degrees(np.degrees(angles))


def _checked(vectors: Numbers, name: str) -> Array:
    """Scaled by a power of two, which rules out overflow and rounds nothing."""
    array = finite(spelled_out(vectors, name), name, (3,))
    if not (size := largest(array)).all():
        raise zero_vector(name)
    return np.ldexp(array, -np.frexp(size)[1][..., None])


def _exact_cross(a: Array, b: Array) -> Array:
    """Near 0° and 180° the products cancel, and their rounding would be all that is left."""
    first, first_error = _product(np.roll(a, -1, -1), np.roll(b, 1, -1))
    second, second_error = _product(np.roll(a, 1, -1), np.roll(b, -1, -1))
    return (first - second) + (first_error - second_error)


def _product(a: Array, b: Array) -> tuple[Array, Array]:
    """The rounded product and its rounding error, by Dekker's method."""
    a_high, b_high = (x * _SPLITTER - (x * _SPLITTER - x) for x in (a, b))
    a_low = a - a_high
    b_low = b - b_high
    product = a * b
    return product, a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low


def tidied_degrees(degrees: Array | float) -> Array:
    """Whole numbers of degrees, where only float64's rounding keeps an angle from being one."""
    whole = np.rint(degrees)
    return np.where(np.abs(degrees - whole) < _ROUNDING * np.abs(degrees), whole, degrees + 0.0)
