"""The factors of the formula, sin θ and 1 − cos θ, with cos θ between them."""

import math

import numpy as np

from .checks import Array, is_any

_QUARTER_SIN = np.array([0.0, 1.0, 0.0, -1.0])
_QUARTER_COS = np.array([1.0, 0.0, -1.0, 0.0])


def factors_of_radians(angle: Array) -> tuple[Array, Array, Array]:
    """sin θ, cos θ and 1 − cos θ, from one tangent: quicker than two calls, and nothing cancels."""
    tangent = np.tan(0.5 * angle)
    square = tangent * tangent
    total = 1.0 + square
    return 2.0 * tangent / total, (1.0 - square) / total, 2.0 * square / total


def factors_of_degrees(angle: Array) -> tuple[Array, Array, Array]:
    """sin θ, cos θ and 1 − cos θ, the first two correctly rounded at multiples of 30° and 45°."""
    # Both steps are exact in floating point, and leave at most 45°.
    within = np.fmod(angle, 360.0)
    quarters = np.rint(within / 90.0)
    rest = within - 90.0 * quarters
    radians = np.radians(rest)
    sin = np.sin(radians)
    cos = np.cos(radians)
    size = abs(rest)
    if is_any((size == 30.0) | (size == 45.0)):
        for special, sin_squared in ((30.0, 0.25), (45.0, 0.5)):
            is_special = size == special
            sin = np.where(is_special, np.copysign(math.sqrt(sin_squared), rest), sin)
            cos = np.where(is_special, math.sqrt(1.0 - sin_squared), cos)
    quadrant = quarters.astype(np.int64) & 3
    ahead = _QUARTER_COS[quadrant]
    across = _QUARTER_SIN[quadrant]
    sin, cos = sin * ahead + cos * across, cos * ahead - sin * across
    # 1 − cos θ cancels for small angles, where sin²θ / (1 + cos θ) does not.
    return sin, cos, np.where(cos > 0.5, sin * sin / (1.0 + abs(cos)), 1.0 - cos)
