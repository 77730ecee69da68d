"""Euler angles (n, 3) in degrees, as X, Y, Z. An order such as "XYZ" names the innermost first."""

import numpy as np

from ..checks import Array
from ..matrix import rotation_matrix
from ..vectors import RESIDUE, cross, dot, identities, largest

_AXES = np.eye(3)
_LONGEST_STEP = 45.0


def matrix_from_euler(order: str, euler: Array) -> Array:
    i, j, k = _indices(order)
    turns = _rings(euler)
    return turns[k] @ turns[j] @ turns[i]


def euler_from_matrix(order: str, matrix: Array, near: Array) -> Array:
    """Of all the angles that give `matrix` (n, 3, 3), the closest to `near`."""
    return _tidied(_closest(_both_solutions(order, matrix, near), near))


def _both_solutions(order: str, matrix: Array, near: Array) -> Array:
    """The two sets of angles (2, ..., n, 3) of `matrix` (..., n, 3, 3), whole turns aside."""
    i, j, k = _indices(order)
    parity = 1.0 if (j - i) % 3 == 1 else -1.0
    spread = np.hypot(matrix[..., k, j], matrix[..., k, k])
    inner = np.arctan2(parity * matrix[..., k, j], matrix[..., k, k])
    # In gimbal lock the inner angle is free, so it stays. The outer one is derived from the inner
    # one, which keeps the pair right however ill-defined each is alone.
    inner = np.where(spread < RESIDUE, np.radians(near[:, i]), inner)
    cos, sin = np.cos(inner), parity * np.sin(inner)
    solutions = np.empty((2, *matrix.shape[:-1]))
    first, second = solutions
    first[..., i] = inner
    first[..., j] = np.arctan2(-parity * matrix[..., k, i], spread)
    first[..., k] = np.arctan2(
        parity * (sin * matrix[..., i, k] - cos * matrix[..., i, j]),
        cos * matrix[..., j, j] - sin * matrix[..., j, k],
    )
    np.degrees(first, out=first)
    np.add(first, 180.0, out=second)
    second[..., j] = 180.0 - first[..., j]
    return solutions


def _closest(solutions: Array, near: Array) -> Array:
    solutions = nearest_turn(solutions, near)
    gaps = solutions - near
    first, second = dot(gaps, gaps)
    return np.where((second < first - 1e-6)[:, None], solutions[1], solutions[0])


def _tidied(degrees: Array) -> Array:
    whole = np.rint(degrees) + 0.0
    return np.where(np.abs(degrees - whole) < 1e-12, whole, degrees)


def turned_euler(order: str, euler: Array, axes: Array, degrees: Array) -> Array:
    """The angles reached by following turns about unit `axes` all the way, whole turns included."""
    i, j, k = _indices(order)
    rings = _rings(euler)
    outer_two = rings[k] @ rings[j]
    result, tilted = euler.copy(), np.ones(len(euler), bool)
    # A turn about the axis of one gimbal ring adds to that angle and leaves the others alone.
    ring_axes = np.array([_AXES[k] + 0 * axes, outer_two[:, :, j], outer_two[:, :, i]])
    aligned = largest(cross(ring_axes, axes)) < RESIDUE
    for channel, ring, along in zip((k, j, i), ring_axes, aligned, strict=True):
        if (along := along & tilted).any():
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
    """The angles at the end of each turn, which is taken in as few short steps as it needs."""
    steps = np.maximum(np.ceil(np.abs(degrees) / _LONGEST_STEP), 1.0)
    result = np.empty_like(euler)
    for count in set(steps.tolist()):
        rows = (steps == count).nonzero()[0]
        shares, reached = np.arange(1, count + 1)[:, None] / count, euler[rows]
        turns = rotation_matrix(axes[rows], degrees[rows] * shares, degrees=True)
        for solutions in _both_solutions(order, turns @ start[rows], reached).swapaxes(0, 1):
            reached = _closest(solutions, reached)
        result[rows] = reached
    return _tidied(result)


def _rings(euler: Array) -> Array:
    """The turns (3, n, 3, 3) about X, Y and Z."""
    if not euler.any():
        return identities(euler.size).reshape(3, -1, 3, 3)
    return rotation_matrix(_AXES[:, None], euler.T, degrees=True)


def _indices(order: str) -> list[int]:
    return ["XYZ".index(letter) for letter in order]
