"""The turn that takes one direction to another."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array, RotationError, common_shape, finite
from .inverse import axis_angle_from_matrix
from .letters import spelled_out
from .matrix import rotation_matrix
from .turn import Turn, checked_turn, triple
from .vectors import IDENTITY, across, cross, dot, largest, length, unit

_SPLITTER = 2.0**27 + 1  # parts a float64 into halves whose products are exact
_ROUNDING = 1e-12  # of an angle that has been through a few matrices
_ALONG = 1e-6  # the sine below which float32 cannot tell a direction from an axis


def axis_angle_between(
    direction: ArrayLike, target: ArrayLike, *, degrees: bool = False
) -> tuple[Array, Array]:
    """The unit axes (..., 3) and angles (...) of the smallest turns from `direction` to `target`.

    Both may have any length but zero. Equal directions give the Z axis, and opposite ones a half
    turn about the coordinate axis that is most across them, made square to them.
    """
    start, end = _checked(direction, "direction"), _checked(target, "target")
    shape = (*common_shape(direction=start.shape[:-1], target=end.shape[:-1]), 3)
    start, end = np.broadcast_to(start, shape), np.broadcast_to(end, shape)
    normal, cosine = _exact_cross(start, end), dot(start, end)
    sine = length(normal)
    across_it = unit(across(IDENTITY[2 - np.abs(start[..., ::-1]).argmin(axis=-1)], unit(start)))
    any_axis = np.where(cosine[..., None] > 0, IDENTITY[2], across_it)
    angle = np.arctan2(sine, cosine)
    axis = np.where(sine[..., None] > 0, unit(normal), any_axis) + 0.0
    return axis, np.degrees(angle) if degrees else angle


def aligning_turn(
    direction: ArrayLike, target: ArrayLike, pivot: ArrayLike, about: ArrayLike | None = None
) -> tuple[Turn, float]:
    """The smallest turn, or the one `about` an axis that comes closest; and the degrees left."""
    named = {"direction": direction, "target": target} | ({} if about is None else {"axis": about})
    for name, vector in named.items():
        if (shape := _checked(vector, name).shape) != (3,):
            raise RotationError(f"Expected one {name} in shape (3,), got shape {shape}")
    if about is None:
        return checked_turn(*axis_angle_between(direction, target, degrees=True), pivot, True), 0.0
    axis, ends = unit(_checked(about, "axis")), unit(np.array([direction, target], float))
    first, second = across(ends, axis)
    if min(length(first), length(second)) < _ALONG:
        raise RotationError("A direction lies along the axis that the turn is held to")
    degrees = math.degrees(math.atan2(cross(first, second) @ axis + 0.0, first @ second))
    slopes = np.arctan2(ends @ axis, [length(first), length(second)])
    left = math.degrees(abs(slopes[0] - slopes[1]))
    return checked_turn(about, tidied_degrees(degrees), pivot, True), left


def followed_by(turn: Turn, axis: Array, degrees: float) -> Turn:
    """The one turn that does the work of `turn` and another through its pivot."""
    matrix = rotation_matrix(axis, degrees, degrees=True) @ rotation_matrix(
        turn.axis, turn.degrees, degrees=True
    )
    axis, angle = axis_angle_from_matrix(matrix, degrees=True)
    return replace(turn, axis=triple(axis), degrees=tidied_degrees(float(angle)))


def _checked(vectors: ArrayLike, name: str) -> Array:
    """Scaled by a power of two, which rules out overflow and rounds nothing."""
    array = finite(spelled_out(vectors, name), name, (3,))
    if not (size := largest(array)).all():
        raise RotationError(f"The {name} is zero; give it a length")
    return np.ldexp(array, -np.frexp(size)[1][..., None])


def _exact_cross(a: Array, b: Array) -> Array:
    """Near 0° and 180° the products cancel, and their rounding would be all that is left."""
    first, first_error = _product(np.roll(a, -1, -1), np.roll(b, 1, -1))
    second, second_error = _product(np.roll(a, 1, -1), np.roll(b, -1, -1))
    return (first - second) + (first_error - second_error)


def _product(a: Array, b: Array) -> tuple[Array, Array]:
    """The rounded product and its rounding error, by Dekker's method."""
    a_high, b_high = (x * _SPLITTER - (x * _SPLITTER - x) for x in (a, b))
    a_low, b_low, product = a - a_high, b - b_high, a * b
    return product, a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low


def tidied_degrees(degrees: float) -> float:
    """A whole number of degrees, if only float64's rounding keeps the angle from being one."""
    is_whole = abs(degrees - round(degrees)) < _ROUNDING * abs(degrees)
    return float(round(degrees)) if is_whole else degrees + 0.0
