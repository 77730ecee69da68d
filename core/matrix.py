"""The formula that every turn comes from.

For a unit axis p = (a, b, c), let P be the matrix of q ↦ p × q:

        ⎡  0  −c   b ⎤
    P = ⎢  c   0  −a ⎥        P² = p pᵀ − I
        ⎣ −b   a   0 ⎦

    L = I + sin θ·P + (1 − cos θ)·P²

L fixes p and turns the plane across it by θ. It is from Roger C. Alperin, "The Matrix of a
Rotation", and is also known as Rodrigues' formula.
"""

import numpy as np

from .blocks import blocks, piece
from .checks import ZERO_AXIS, Array, Numbers, RotationError, angles, common_shape, finite
from .letters import spelled_out
from .trigonometry import factors_of_degrees, factors_of_radians


def _write_formula(out: Array, axis: Array, sin: Array, cos: Array, one_minus_cos: Array) -> None:
    """Fill `out` with L entry by entry, which spares numpy the matrices P and P² themselves."""
    p = _rescaled(axis)
    squares = [component * component for component in p]
    # p is not of unit length. P grows with |p| and P² with |p|², so the factors divide that out.
    length_squared = squares[0] + squares[1] + squares[2]
    sin, one_minus_cos = sin / np.sqrt(length_squared), one_minus_cos / length_squared

    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        # Off the diagonal I is 0, P is ∓p[k], and P² is p[i]·p[j].
        sin_term = sin * p[k]
        cos_term = one_minus_cos * (p[i] * p[j]) + 0.0  # Adding zero turns −0 into 0.
        np.subtract(cos_term, sin_term, out=out[..., i, j])
        np.add(cos_term, sin_term, out=out[..., j, i])

        # On it I is 1, P is 0, and P² is −across, so L is 1 − (1 − cos θ)·across / |p|². Over the
        # common denominator that is a weighted mean of 1 and cos θ, whose rounding largely cancels.
        across = squares[j] + squares[k]
        np.divide(squares[i] + cos * across, squares[i] + across, out=out[..., i, i])


def _rescaled(axis: Array) -> tuple[Array, Array, Array]:
    """The axis over its largest component.

    That rules out overflow, and makes every axis of a cube exactly 0 and ±1. Dividing by the
    length would do neither.
    """
    a, b, c = (axis[..., column].copy() for column in range(3))
    largest = np.maximum(np.maximum(np.abs(a), np.abs(b)), np.abs(c))
    if not largest.all():
        raise RotationError(ZERO_AXIS)
    return a / largest, b / largest, c / largest


def rotation_matrix(axis: Numbers, angle: Numbers, *, degrees: bool = False) -> Array:
    """The matrices (..., 3, 3) that turn column vectors by `angle` (...) about `axis` (..., 3).

    The turn follows the right-hand rule. The axis may have any length but zero, or be a letter
    such as "Z" or "-X".
    """
    axes = finite(spelled_out(axis, "axis"), "axis", (3,))
    turns = angles(angle, degrees)
    shape = common_shape(axis=axes.shape[:-1], angle=turns.shape)
    result = np.empty((*shape, 3, 3))
    factors = factors_of_degrees if degrees else factors_of_radians
    if result.size == 9:  # numpy is far quicker with scalars than with arrays of one
        _write_formula(result.reshape(3, 3), axes.reshape(3), *factors(turns.flat[0]))
        return result
    for block in blocks(shape):
        _write_formula(result[block], piece(axes, block, 1), *factors(piece(turns, block, 0)))
    return result
