"""The line that a whole piece is symmetric about, from the moments of its area.

This needs no vertex to lie on an exact surface, so it suits low-poly, subdivided and rounded parts.

Write a point's place across the line as a complex number z, and its place along the line as h. If
a third of a turn or less takes the piece onto itself, then z and z² average to zero over its area,
and so do their products with powers of h and |z|². Those with z tell how far the piece *wobbles*
about the line, and those with z² how *oval* it is.
"""

import math

import numpy as np

from ...blocks import blocks
from ...checks import Array
from ...vectors import IDENTITY, across, cross, dot, largest, length, plane_across, unit
from ..result import Fit, Precision
from .repeats import fit_repeating
from .revolution import solve

_LEAST_LOPSIDED = 2e-3  # A ball or a cube is more alike in all directions, and has no one axis.
_MOST_OVAL = 0.05  # A cylinder that was stretched by this share still has its center line.
_LEAST_OVAL = 3e-3  # Decimating or rounding makes a part this oval.
_OVAL_PER_ELONGATION = 1 / 8  # A ball with a lump is about as oval as it is long, and has no axis.
# A piece that wobbles by more than this share of its radius is not even roughly symmetric.
_MOST_WOBBLE = 0.01
# The center alone stands for a triangle below this share of the size, to within 2e-5.
_SMALL_TRIANGLE = 0.02
_BLOCK = 4_096  # So many rows at a time stay in the processor's cache.
_NUDGE = 1e-6  # The line is moved by this much to find the slopes.
_STEPS = 3
_DOUBT = 4.0  # A lump moves the line by up to about so many times the wobble that it leaves.
# On decimated parts that bound is about twice the true error, which is to stay within 0.1°.
_MOST_TILT = math.radians(0.15)
_MOST_SHIFT = 2e-3
# Dunavant's six points integrate a polynomial of the fourth degree over a triangle exactly.
_RULE = ((0.445948490915965, 0.223381589678011), (0.091576213509771, 0.109951743655322))
_PLACES = np.vstack([near + (1 - 3 * near) * IDENTITY for near, _ in _RULE])
_WEIGHTS = np.repeat([weight for _, weight in _RULE], 3)
# The products that are averaged. Z is the conjugate of z, so that zZ is |z|².
_WOBBLES = ("z111", "zh11", "zhh1", "zhhh", "zzZ1", "zzZh")
_OVALS = ("zz11", "zzh1", "zzhh", "zzzZ")


def fit_symmetric(points: Array, triangles: Array, may_repeat: bool = True) -> Fit | None:
    """The axis of some triangles, if they have one. Where the moments are unsure, repeats tell."""
    used = points[np.bincount(triangles.ravel(), minlength=len(points)) > 0]
    size = Precision.of(used).size
    spreads = [_spread_over(points.take(block.T, axis=0), size) for block in _cut(triangles)]
    places, weights = map(np.concatenate, zip(*spreads, strict=True))
    if not weights.any():
        return None
    center = weights @ places / weights.sum()
    places -= center
    shares = weights / weights.sum()
    scale = math.sqrt(shares @ dot(places, places))
    places /= scale
    moments = sum(map(_moments, _cut(places), _cut(shares)), np.zeros((4, 4, 4, 4)))
    fit = _from_moments(moments, center, scale, used)
    if (fit and fit.is_certain) or not may_repeat:
        return fit
    return fit_repeating(used, points[triangles]) or fit


def _cut(rows: Array) -> list[Array]:
    return [rows[index] for index in blocks((len(rows),), _BLOCK)]


def _from_moments(moments: Array, center: Array, scale: float, used: Array) -> Fit | None:
    """The `moments` are about `center`, and in units of `scale`."""
    if (axis := _odd_direction(moments)) is None:
        return None
    line, shift, tilt = _steadiest_line(moments, axis)
    radius = _radius(moments, line[1])
    wobble, oval = (np.abs(_averages(moments, line, kind)).max() for kind in (_WOBBLES, _OVALS))
    elongation = abs(2 / radius**2 - 3)  # This is 0 for a piece that is as long as it is wide.
    most_oval = np.clip(_OVAL_PER_ELONGATION * elongation, _LEAST_OVAL, _MOST_OVAL)
    if wobble > _MOST_WOBBLE or oval > most_oval:
        return None
    pivot = center + scale * line[0]
    axis = line[1]
    offsets = used - pivot
    heights = offsets @ axis
    reach = float(length(across(offsets, axis)).max())
    pivot = pivot + axis * (heights.min() + heights.max()) / 2
    is_certain = tilt < _MOST_TILT and shift * scale < _MOST_SHIFT * Precision.of(used).size
    return Fit("REVOLVED", pivot, axis, reach, wobble * radius * scale, reach, is_certain)


def _spread_over(corners: Array, size: float) -> tuple[Array, Array]:
    """Places on triangles with these `corners` (3, m, 3), and the area that each stands for."""
    a, b, c = corners
    first = (b - a) / (size or 1.0)
    second = (c - a) / (size or 1.0)
    normals = cross(first, second)
    areas = np.sqrt(dot(normals, normals))
    is_small = np.maximum(largest(first), largest(second)) < _SMALL_TRIANGLE
    centers = (a + b + c) / 3
    if is_small.all():
        return centers, areas
    spread = (_PLACES @ corners[:, ~is_small].swapaxes(0, 1)).reshape(-1, 3)
    weights = np.append(areas[is_small], np.outer(areas[~is_small], _WEIGHTS))
    return np.vstack([centers[is_small], spread]), weights


def _moments(places: Array, shares: Array) -> Array:
    """The weighted sum (4, 4, 4, 4) of each product of four of x, y, z and 1."""
    padded = np.ones((4, len(places)))
    padded[:3] = places.T
    pairs = (padded[:, None] * padded).reshape(16, -1)
    return ((pairs * shares) @ pairs.T).reshape(4, 4, 4, 4)


def _odd_direction(moments: Array) -> Array | None:
    """The direction in which the moments differ from the two others.

    The second moments are enough, except for a part that is about as long as it is wide.
    """
    third = moments[:3, :3, :3, 3]
    fourth = moments[:3, :3, :3, :3]
    spreads = moments[:3, :3, 3, 3], np.einsum("ikl,jkl", third, third), np.einsum("ijkk", fourth)
    uneven = [spread - np.trace(spread) / 3 * IDENTITY for spread in spreads]
    sizes, directions = np.linalg.eigh(sum(part @ part for part in uneven))
    return directions[:, 2] if sizes[2] > _LEAST_LOPSIDED**2 else None


def _steadiest_line(moments: Array, axis: Array) -> tuple[Array, float, float]:
    """The line with the least wobble, and how far off it may be in place and in direction."""
    line = np.array([np.zeros(3), axis])
    plane = plane_across(axis)
    changes = np.eye(4).reshape(4, 2, 2) @ plane  # Two shift the line, and two tilt it.

    def errors_at(line: Array) -> Array:
        return _averages(moments, line, _WOBBLES, plane[0]).view(float)

    for _ in range(_STEPS):
        errors = errors_at(line)
        slopes = np.array([errors_at(line + _NUDGE * change) - errors for change in changes])
        steps, covariance = solve(slopes[None] / _NUDGE, errors[None])
        line = line + np.tensordot(steps[0], changes, 1)
    line[1] = unit(line[1])
    doubts = _DOUBT * np.abs(errors_at(line)).max() * np.sqrt(np.abs(covariance[0].diagonal()))
    return line, math.hypot(*doubts[:2]), math.hypot(*doubts[2:])


def _averages(
    moments: Array, line: Array, products: tuple[str, ...], toward: Array | None = None
) -> Array:
    """The average of each product, with z in units of the radius and its real part `toward`."""
    origin = line[0]
    axis = unit(line[1])
    first = plane_across(axis)[0] if toward is None else unit(across(toward, axis))
    sideways = (first + 1j * cross(axis, first)) / _radius(moments, axis)
    z, h = (np.append(way, -way @ origin) for way in (sideways, axis))
    factors = {"z": z, "Z": z.conj(), "h": h, "1": np.eye(4)[3]}
    rows = np.array([[factors[letter] for letter in product] for product in products])
    return np.einsum("ijkl,ni,nj,nk,nl->n", moments, *rows.swapaxes(0, 1))


def _radius(moments: Array, axis: Array) -> float:
    """The root mean square distance from a line through the center."""
    return math.sqrt(max(1 - axis @ moments[:3, :3, 3, 3] @ axis, np.finfo(float).eps))
