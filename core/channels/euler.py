"""Euler angles (n, 3) in degrees, as X, Y, Z. An order such as "XYZ" names the innermost first."""

import numpy as np

from ..checks import Array
from ..matrix import rotation_matrix
from ..vectors import RESIDUE, dot, largest

_AXES = np.eye(3)
_LONGEST_STEP = 45.0


def matrix_from_euler(order: str, euler: Array) -> Array:
    i, j, k = _indices(order)
    turns = rotation_matrix(_AXES[:, None], euler.T, degrees=True)
    return turns[k] @ turns[j] @ turns[i]


def euler_from_matrix(order: str, matrix: Array, near: Array) -> Array:
    """Of all the angles that give `matrix` (n, 3, 3), the closest to `near`."""
    i, j, k = _indices(order)
    parity = 1.0 if (j - i) % 3 == 1 else -1.0
    spread = np.hypot(matrix[:, k, j], matrix[:, k, k])
    inner = np.arctan2(parity * matrix[:, k, j], matrix[:, k, k])
    # In gimbal lock the inner angle is free, so it stays. The outer one is derived from the inner
    # one, which keeps the pair right however ill-defined each is alone.
    inner = np.where(spread < RESIDUE, np.radians(near[:, i]), inner)
    cos, sin = np.cos(inner), parity * np.sin(inner)
    first = np.empty((len(matrix), 3))
    first[:, i] = inner
    first[:, j] = np.arctan2(-parity * matrix[:, k, i], spread)
    first[:, k] = np.arctan2(
        parity * (sin * matrix[:, i, k] - cos * matrix[:, i, j]),
        cos * matrix[:, j, j] - sin * matrix[:, j, k],
    )
    first = np.degrees(first)
    second = first + 180.0
    second[:, j] = 180.0 - first[:, j]
    first, second = nearest_turn(first, near), nearest_turn(second, near)
    closer = dot(second - near, second - near) < dot(first - near, first - near) - 1e-6
    result = np.where(closer[:, None], second, first)
    whole = np.rint(result) + 0.0
    return np.where(np.abs(result - whole) < 1e-12, whole, result)


def turned_euler(order: str, euler: Array, axes: Array, degrees: Array) -> Array:
    """The angles reached by following turns about unit `axes` all the way, whole turns included."""
    i, j, k = _indices(order)
    rings = rotation_matrix(_AXES[:, None], euler.T, degrees=True)
    outer_two = rings[k] @ rings[j]
    result, tilted = euler.copy(), np.ones(len(euler), bool)
    # A turn about the axis of one gimbal ring adds to that angle and leaves the others alone.
    for channel, ring in ((k, _AXES[k]), (j, outer_two[:, :, j]), (i, outer_two[:, :, i])):
        along = tilted & (largest(np.cross(ring, axes)) < RESIDUE)
        result[along, channel] += (np.sign(dot(ring, axes)) * degrees)[along]
        tilted &= ~along
    if not tilted.any():
        return result

    euler, axes, degrees = euler[tilted], axes[tilted], degrees[tilted]
    start = (outer_two @ rings[i])[tilted]
    rest = np.fmod(degrees, 360.0)
    end = _follow(order, euler, start, axes, rest)
    if (laps := (degrees - rest) / 360.0).any():
        lap = _follow(order, euler, start, axes, np.full(len(euler), 360.0)) - euler
        end += laps[:, None] * 360.0 * np.rint(lap / 360.0)
    result[tilted] = end
    return result


def nearest_turn(degrees: Array, near: Array) -> Array:
    """`degrees` plus the whole turns that bring them closest to `near`."""
    return degrees + 360.0 * np.rint((near - degrees) / 360.0)


def _follow(order: str, euler: Array, start: Array, axes: Array, degrees: Array) -> Array:
    steps = np.maximum(np.ceil(np.abs(degrees) / _LONGEST_STEP), 1.0)
    for step in range(1, int(steps.max()) + 1):
        partial = rotation_matrix(axes, degrees * np.minimum(step / steps, 1.0), degrees=True)
        euler = euler_from_matrix(order, partial @ start, euler)
    return euler


def _indices(order: str) -> list[int]:
    return ["XYZ".index(letter) for letter in order]
