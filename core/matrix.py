"""The matrix I + sin θ·P + (1 − cos θ)·P², and its action on points.

The formula is from Roger C. Alperin, "The Matrix of a Rotation"; it is also known as Rodrigues'.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array, RotationError, angles, common_shape, finite, numbers

# Rows handled at a time: few enough that the temporaries stay in the processor's cache.
_BLOCK = 16_384

_Index = tuple[slice, ...]


def rotation_matrix(axis: ArrayLike, angle: ArrayLike, *, degrees: bool = False) -> Array:
    """The matrices (..., 3, 3) that turn column vectors by `angle` (...) about `axis` (..., 3).

    The turn follows the right-hand rule. The axis may have any length but zero.
    """
    axes, turns = finite(axis, "axis", (3,)), angles(angle, degrees)
    shape = common_shape(axis=axes.shape[:-1], angle=turns.shape)
    result = np.empty((*shape, 3, 3))
    for index in _blocks(shape, _BLOCK):
        _fill(result[index], _part(axes, index, 1), _part(turns, index, 0), degrees)
    return result


def rotate_points(
    points: ArrayLike,
    axis: ArrayLike,
    angle: ArrayLike,
    *,
    pivot: ArrayLike = (0, 0, 0),
    degrees: bool = False,
) -> Array:
    """A new array of `points` (..., 3) turned about the line along `axis` through `pivot`."""
    source = numbers(points, "points", (3,))
    axes, pivots = numbers(axis, "axis", (3,)), numbers(pivot, "pivot", (3,))
    turns = angles(angle, degrees) if isinstance(angle, int) else numbers(angle, "angle")
    shape = common_shape(
        points=source.shape[:-1], axis=axes.shape[:-1], angle=turns.shape, pivot=pivots.shape[:-1]
    )
    result = np.empty((*shape, 3))
    # Inputs are converted and checked block by block, so that no temporary is as big as the result.
    size = min(_BLOCK, max(256, math.prod(shape) // 64))
    single = axes.size == 3 and turns.size == 1
    if single:
        matrix = rotation_matrix(axes, turns, degrees=degrees).reshape(3, 3).T.copy()
    center = np.empty(0)
    with np.errstate(over="ignore", invalid="ignore"):
        for index in _blocks(shape, size):
            out = result[index]
            if pivots.size > 3 or center.shape != out.shape:
                offsets, turned = np.empty((2, *out.shape))
                # Spelled out in full, because numpy is slow to broadcast along rows of three.
                center = finite(_part(pivots, index, 1), "pivot") + np.zeros(out.shape)
            np.subtract(_part(source, index, 1), center, out=offsets)
            if single:
                np.matmul(offsets, matrix, out=turned)
            else:
                axis_part, turn_part = _part(axes, index, 1), _part(turns, index, 0)
                matrices = rotation_matrix(axis_part, turn_part, degrees=degrees)
                np.einsum("...ij,...j->...i", matrices, offsets, out=turned)
            np.add(turned, center, out=out)
            # A finite sum of squares is the quickest proof that all is finite.
            if not (math.isfinite(np.vdot(out, out)) or np.isfinite(out).all()):
                finite(_part(source, index, 1), "points")
                raise RotationError("The result is beyond the range of float64")
    return result


def _terms_of_radians(angle: Array) -> tuple[Array, Array, Array]:
    """sin θ, cos θ and 1 − cos θ, from one tangent: quicker than two calls, and nothing cancels."""
    tangent = np.tan(0.5 * angle)
    square = tangent * tangent
    total = 1.0 + square
    return 2.0 * tangent / total, (1.0 - square) / total, 2.0 * square / total


def _terms_of_degrees(angle: Array) -> tuple[Array, Array, Array]:
    """sin θ, cos θ and 1 − cos θ, the first two correctly rounded at multiples of 30° and 45°."""
    # Both steps are exact in floating point, and leave at most 45°.
    within = np.fmod(angle, 360.0)
    quarters = np.rint(within / 90.0)
    rest = within - 90.0 * quarters
    sin, cos = np.sin(np.radians(rest)), np.cos(np.radians(rest))
    for special, sin_squared in ((30.0, 0.25), (45.0, 0.5)):
        hit = np.abs(rest) == special
        if hit.any():
            sin = np.where(hit, np.copysign(math.sqrt(sin_squared), rest), sin)
            cos = np.where(hit, math.sqrt(1.0 - sin_squared), cos)
    quadrant = quarters.astype(np.int64)
    odd, sign = (quadrant & 1) == 1, 1 - (quadrant & 2)
    sin, cos = sign * np.where(odd, cos, sin), sign * np.where(odd, -sin, cos)
    # 1 − cos θ cancels for small angles, where sin²θ / (1 + cos θ) does not.
    return sin, cos, np.where(cos > 0.5, sin * sin / (1.0 + np.abs(cos)), 1.0 - cos)


def _fill(out: Array, axis: Array, angle: Array, degrees: bool) -> None:
    """Write the formula into `out`, arranged for an axis that is not of unit length.

    Dividing by the largest component rules out overflow and makes the axes of a cube exactly
    0 and ±1, which dividing by the length would not.
    """
    x, y, z = (axis[..., column].copy() for column in range(3))
    largest = np.maximum(np.maximum(np.abs(x), np.abs(y)), np.abs(z))
    if not largest.all():
        raise RotationError("The axis is zero; give it a direction")
    p = (x / largest, y / largest, z / largest)
    squares = [component * component for component in p]
    length_squared = squares[0] + squares[1] + squares[2]

    sin, cos, versine = (_terms_of_degrees if degrees else _terms_of_radians)(angle)
    first, second = sin / np.sqrt(length_squared), versine / length_squared
    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        # The diagonal is a weighted mean of 1 and cos θ, so its rounding errors largely cancel.
        across = squares[j] + squares[k]
        np.divide(squares[i] + cos * across, squares[i] + across, out=out[..., i, i])
        even, odd = second * (p[i] * p[j]) + 0.0, first * p[k]  # adding zero turns −0 into 0
        np.subtract(even, odd, out=out[..., i, j])
        np.add(even, odd, out=out[..., j, i])


def _blocks(shape: tuple[int, ...], size: int) -> Iterator[_Index]:
    """Indices that cut an array of `shape` into pieces of at most `size` elements."""
    if math.prod(shape) <= size:
        yield (slice(None),) * len(shape)
        return
    step = max(1, size // math.prod(shape[1:]))
    for start in range(0, shape[0], step):
        for rest in _blocks(shape[1:], size):
            yield (slice(start, start + step), *rest)


def _part(array: Array, index: _Index, trailing: int) -> Array:
    """The piece of `array` that broadcasts to the piece `index` of the result."""
    leading = array.shape[: array.ndim - trailing]
    cuts = zip(index[len(index) - len(leading) :], leading, strict=True)
    return array[tuple(cut if length > 1 else slice(None) for cut, length in cuts)]
