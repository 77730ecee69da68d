"""Euler angles (n, 3) in degrees, as X, Y, Z. An order such as "XYZ" names the innermost first."""

import numpy as np

from ..checks import Array, is_any
from ..matrix import matrices_for
from ..trigonometry import factors_of_degrees
from ..vectors import RESIDUE, cross, dot, identities, largest, last_known

_LONGEST_STEP = 45.0
_SUM = np.ones((3, 1))  # A product with this adds up each row.


def matrix_from_euler(order: str, euler: Array) -> Array:
    i, j, k = _indices(order)
    turns = _rings(euler)
    return turns[k] @ turns[j] @ turns[i]


def euler_from_matrix(order: str, matrix: Array, near: Array) -> Array:
    """Of all the angles that give `matrix` (n, 3, 3), the closest to `near`."""
    return _tidied(_closest(_both_solutions(order, matrix, near), near))


def euler_along(order: str, matrices: Array, near: Array, row: int) -> Array:
    """Angles for a series of `matrices`, each closest to the last, and in one `row` to `near`."""
    first, _ = _both_solutions(order, matrices, near[None])
    # In gimbal lock the inner angle is free, and takes its value from a neighbor.
    is_decided = np.cos(np.radians(first[:, _indices(order)[1]])) >= RESIDUE
    solutions = _both_solutions(order, matrices, first[last_known(is_decided)])
    previous = solutions[0, :-1]
    swaps = _is_second_closer(nearest_turn(solutions[:, 1:], previous), previous)
    is_second = np.append(0, swaps.cumsum()) % 2 == 1
    is_second ^= is_second[row] != _is_second_closer(nearest_turn(solutions[:, row], near), near)[0]
    euler = np.unwrap(np.where(is_second[:, None], *solutions[::-1]), period=360.0, axis=0)
    return _tidied(euler + 360.0 * np.rint((near - euler[row]) / 360.0))


def _both_solutions(order: str, matrix: Array, near: Array) -> Array:
    """The two sets of angles (2, ..., n, 3) of `matrix` (..., n, 3, 3), whole turns aside."""
    i, j, k = _indices(order)
    parity = 1.0 if (j - i) % 3 == 1 else -1.0
    spread = np.hypot(matrix[..., k, j], matrix[..., k, k])
    inner = np.arctan2(parity * matrix[..., k, j], matrix[..., k, k])
    # In gimbal lock the inner angle is free, so it stays. The outer one is derived from the inner
    # one, which keeps the pair right however ill-defined each is alone.
    inner = np.where(spread < RESIDUE, np.radians(near[:, i]), inner)
    cos = np.cos(inner)
    sin = parity * np.sin(inner)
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
    return np.where(_is_second_closer(solutions, near), solutions[1], solutions[0])


def _is_second_closer(solutions: Array, near: Array) -> Array:
    """A column (..., 1), for two sets of angles that are each within half a turn of `near`."""
    distances = np.square(solutions - near) @ _SUM
    return np.asarray(distances[1] < distances[0] - 1e-6)


def _tidied(degrees: Array) -> Array:
    whole = np.rint(degrees) + 0.0
    return np.where(np.abs(degrees - whole) < 1e-12, whole, degrees)


def turned_euler(order: str, euler: Array, axes: Array, degrees: Array) -> Array:
    """The angles reached by following turns about unit `axes` all the way, whole turns included."""
    i, j, k = _indices(order)
    rings = _rings(euler)
    outer_two = rings[k] @ rings[j]
    # A turn about the axis of one gimbal ring adds to that angle and leaves the others alone.
    ring_axes = np.array([rings[k][:, :, k], outer_two[:, :, j], outer_two[:, :, i]])
    aligned = largest(cross(ring_axes, axes)) < RESIDUE
    if not is_any(aligned):
        return _tilted(order, euler, outer_two @ rings[i], axes, degrees)
    result = euler.copy()
    is_left = np.ones(len(euler), bool)
    for channel, ring, along in zip((k, j, i), ring_axes, aligned, strict=True):
        if is_any(along := along & is_left):
            result[along, channel] += (np.sign(dot(ring, axes)) * degrees)[along]
            is_left &= ~along
    if is_any(is_left):
        start = (outer_two @ rings[i])[is_left]
        result[is_left] = _tilted(order, euler[is_left], start, axes[is_left], degrees[is_left])
    return result


def _tilted(order: str, euler: Array, start: Array, axes: Array, degrees: Array) -> Array:
    """The angles after turns about no ring's axis, given the matrices that they `start` from."""
    rest = np.fmod(degrees, 360.0)
    end = _follow(order, euler, start, axes, rest)
    if is_any(laps := (degrees - rest) / 360.0):
        lap = _follow(order, euler, start, axes, np.full(len(euler), 360.0)) - euler
        end += laps[:, None] * 360.0 * np.rint(lap / 360.0)
    return end


def nearest_turn(degrees: Array, near: Array) -> Array:
    """`degrees` plus the whole turns that bring them closest to `near`."""
    return degrees + 360.0 * np.rint((near - degrees) / 360.0)


def _follow(order: str, euler: Array, start: Array, axes: Array, degrees: Array) -> Array:
    """The angles at the end of each turn, which is taken in as few short steps as it needs."""
    steps = np.maximum(np.ceil(np.abs(degrees) / _LONGEST_STEP), 1.0)
    counts = set(steps.tolist())
    if len(counts) == 1:
        return _walk(order, euler, start, axes, degrees, counts.pop())
    result = np.empty_like(euler)
    for count in counts:
        rows = (steps == count).nonzero()[0]
        result[rows] = _walk(order, euler[rows], start[rows], axes[rows], degrees[rows], count)
    return result


def _walk(
    order: str, euler: Array, start: Array, axes: Array, degrees: Array, count: float
) -> Array:
    """The angles after `count` equal steps, each of which ends on those closest to the last."""
    shares = np.arange(1.0, count + 1)[:, None] / count
    stops = matrices_for(axes, degrees * shares) @ start
    for solutions in _both_solutions(order, stops, euler).swapaxes(0, 1):
        euler = _closest(solutions, euler)
    return _tidied(euler)


def _rings(euler: Array) -> Array:
    """The turns (3, n, 3, 3) about X, Y and Z."""
    rings = identities(euler.size).reshape(3, -1, 3, 3)
    if is_any(euler):
        sin, cos, _ = factors_of_degrees(euler)
        for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
            rings[i, :, j, j] = rings[i, :, k, k] = cos[:, i]
            rings[i, :, k, j] = 0.0 + sin[:, i]  # This way no zero has a sign.
            rings[i, :, j, k] = 0.0 - sin[:, i]
    return rings


def _indices(order: str) -> list[int]:
    return ["XYZ".index(letter) for letter in order]
