"""Turning points about a pivot o: q goes to o + L (q − o)."""

import math

import numpy as np

from .blocks import BLOCK_SIZE, blocks, piece
from .checks import (
    Array,
    Numbers,
    RotationError,
    angles,
    common_shape,
    finite,
    numbers,
    spelled_out,
)
from .matrix import rotation_matrix


def rotate_points(
    points: Numbers,
    axis: Numbers,
    angle: Numbers,
    *,
    pivot: Numbers = (0, 0, 0),
    degrees: bool = False,
) -> Array:
    """A new array of `points` (..., 3) turned about the line along `axis` through `pivot`."""
    source = numbers(points, "points", (3,))
    axes = numbers(spelled_out(axis, "axis"), "axis", (3,))
    pivots = numbers(pivot, "pivot", (3,))
    turns = angles(angle, degrees) if isinstance(angle, int) else numbers(angle, "angle")
    shape = common_shape(
        points=source.shape[:-1], axis=axes.shape[:-1], angle=turns.shape, pivot=pivots.shape[:-1]
    )
    result = np.empty((*shape, 3))
    # Inputs are converted and checked block by block, so that no temporary is as big as the result.
    size = min(BLOCK_SIZE, max(256, math.prod(shape) // 64))
    single = axes.size == 3 and turns.size == 1
    if single:
        matrix = rotation_matrix(axes, turns, degrees=degrees).reshape(3, 3).T.copy()
    center = np.empty(0)
    with np.errstate(over="ignore", invalid="ignore"):
        for index in blocks(shape, size):
            out = result[index]
            if pivots.size > 3 or center.shape != out.shape:
                offsets, turned = np.empty((2, *out.shape))
                # The pivot is repeated, because numpy is slow to broadcast rows of three.
                center = finite(piece(pivots, index, 1), "pivot") + np.zeros(out.shape)
            np.subtract(piece(source, index, 1), center, out=offsets)
            if single:
                np.matmul(offsets, matrix, out=turned)
            else:
                axis_part = piece(axes, index, 1)
                turn_part = piece(turns, index, 0)
                matrices = rotation_matrix(axis_part, turn_part, degrees=degrees)
                np.einsum("...ij,...j->...i", matrices, offsets, out=turned)
            np.add(turned, center, out=out)
            # A finite sum of squares is the quickest proof that all is finite.
            if not (math.isfinite(np.vdot(out, out)) or np.isfinite(out).all()):
                finite(piece(source, index, 1), "points")
                raise RotationError("The result is beyond the range of float64")
    return result
