"""The formula that every turn comes from.

For a unit axis p = (a, b, c), let P be the matrix of q ↦ p × q:

        ⎡  0  −c   b ⎤
    P = ⎢  c   0  −a ⎥        P² = p pᵀ − I
        ⎣ −b   a   0 ⎦

    L = I + sin θ·P + (1 − cos θ)·P²

L fixes p and turns the plane across it by θ. It is from Roger C. Alperin, "The Matrix of a
Rotation", and is also known as Rodrigues' formula.
"""

from collections.abc import Callable

import numpy as np

from .blocks import blocks, piece
from .checks import Array, Numbers, angles, common_shape, finite, is_all, spelled_out, zero_vector
from .trigonometry import factors_of_degrees, factors_of_radians
from .vectors import largest

Factors = Callable[[Array], tuple[Array, Array, Array]]

# Up to this many matrices are filled one by one, since numpy is quicker with a few single numbers
# than with a short array.
_FEW = 8


def _write_formula(
    out: Array, a: Array, b: Array, c: Array, sin: Array, cos: Array, one_minus_cos: Array
) -> None:
    """Fill `out` (3, 3, ...) with L entry by entry, which spares numpy the matrices P and P²."""
    p = (a, b, c)
    squares = (a * a, b * b, c * c)
    # p is not of unit length. P grows with |p| and P² with |p|², so the factors divide that out.
    length_squared = squares[0] + squares[1] + squares[2]
    sin = sin / np.sqrt(length_squared)
    one_minus_cos = one_minus_cos / length_squared

    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        # Off the diagonal I is 0, P is ∓p[k], and P² is p[i]·p[j].
        sin_term = sin * p[k]
        cos_term = one_minus_cos * (p[i] * p[j]) + 0.0  # Adding zero turns −0 into 0.
        out[i, j] = cos_term - sin_term
        out[j, i] = cos_term + sin_term

        # On it I is 1, P is 0, and P² is −across, so L is 1 − (1 − cos θ)·across / |p|². Over the
        # common denominator that is a weighted mean of 1 and cos θ, whose rounding largely cancels.
        across = squares[j] + squares[k]
        out[i, i] = (squares[i] + cos * across) / (squares[i] + across)


def _rescaled(axis: Array) -> tuple[Array, Array, Array]:
    """The components of the axis over the largest of them.

    That rules out overflow, and makes every axis of a cube exactly 0 and ±1. Dividing by the
    length would do neither.
    """
    size = largest(axis)
    if not is_all(size):
        raise zero_vector("axis")
    return axis[..., 0] / size, axis[..., 1] / size, axis[..., 2] / size


def rotation_matrix(axis: Numbers, angle: Numbers, *, degrees: bool = False) -> Array:
    """The matrices (..., 3, 3) that turn column vectors by `angle` (...) about `axis` (..., 3).

    The turn follows the right-hand rule. The axis may have any length but zero, or be a letter
    such as "Z" or "-X".
    """
    axes = finite(spelled_out(axis, "axis"), "axis", (3,))
    turns = angles(angle, degrees)
    shape = common_shape(axis=axes.shape[:-1], angle=turns.shape)
    return _matrices(shape, axes, turns, factors_of_degrees if degrees else factors_of_radians)


def matrices_for(axes: Array, degrees: Array) -> Array:
    """Rotation matrices from float64 arrays that are known to be finite, with an angle each."""
    return _matrices(degrees.shape, axes, degrees, factors_of_degrees)


def _matrices(shape: tuple[int, ...], axes: Array, turns: Array, factors: Factors) -> Array:
    result = np.empty((*shape, 3, 3))
    if result.size == 9:
        _write_formula(result.reshape(3, 3), *_rescaled(axes.reshape(3)), *factors(turns.flat[0]))
    elif result.size <= 9 * _FEW:
        terms = np.broadcast(*_rescaled(axes), *factors(turns))
        for matrix, own_terms in zip(result.reshape(-1, 3, 3), terms, strict=True):
            _write_formula(matrix, *own_terms)
    else:
        for block in blocks(shape):
            entries = np.moveaxis(result[block], (-2, -1), (0, 1))
            axis = piece(axes, block, 1)
            angle = piece(turns, block, 0)
            _write_formula(entries, *_rescaled(axis), *factors(angle))
    return result
