"""Least-squares lines, planes and circles, and the line where two planes meet."""

import math
from dataclasses import replace

import numpy as np

from ..checks import Array
from ..vectors import across, cross, dot, length, unit
from .result import MOST_SHIFT, MOST_TILT, POOR, Fit, Precision
from .surface import Surface


def fit_line(points: Array, precision: Precision) -> Fit:
    center, directions = principal_axes(points)
    offsets = points - center
    deviation = length(across(offsets, directions[0])).max()
    size = length(offsets).max()
    return Fit(
        "LINE",
        center,
        directions[0],
        None,
        deviation,
        size,
        deviation <= POOR * size + precision.tight,
    )


def fit_plane(points: Array, precision: Precision) -> Fit:
    center, directions = principal_axes(points)
    _, sideways, heights = directions @ (points - center).T
    # It is judged by its width, or a long thin tube would pass for flat.
    deviation = np.abs(heights).max()
    width = np.abs(sideways).max() or precision.tight
    tilt = precision.noise / (np.linalg.norm(sideways) or precision.noise)
    is_certain = deviation <= POOR * width + precision.tight and 3 * tilt < MOST_TILT
    return Fit("PLANE", center, directions[2], None, deviation, width, is_certain)


def fit_faces(surface: Surface, rows: Array) -> Fit:
    """The plane of some triangles, facing as most of their area does, through its center."""
    fit = fit_plane(surface.points[surface.corners(rows)], surface.precision)
    areas = surface.areas[rows]
    side = 1.0 if areas @ surface.normals[rows] @ fit.axis >= 0 else -1.0
    center = areas @ surface.centers[rows] / areas.sum() if areas.any() else fit.pivot
    return replace(fit, axis=side * fit.axis, pivot=center, has_side=True, rows=rows)


def flat_region(surface: Surface, at: int, tolerance: float) -> Array:
    """The triangles that are joined to one within its plane."""
    rows = np.array([at])
    count = 0
    while len(rows) > count:  # A larger region tells its plane better.
        count = len(rows)
        points = surface.points[surface.corners(rows)]
        center, directions = principal_axes(points)
        is_in = np.abs((surface.points - center) @ directions[2]) <= tolerance
        rows = max(rows, surface.connected(at, is_in[surface.triangles].all(axis=1)), key=len)
    return rows


def fit_circle(points: Array, precision: Precision) -> Fit:
    """The circle through points that are not all in a line."""
    mean, directions = principal_axes(points)
    flat = (points - mean) @ directions[:2].T
    heights = (points - mean) @ directions[2]
    # The algebraic fit is exact for exact points, however they are spaced. Gauss-Newton steps then
    # make it the closest to rough ones.
    squares = dot(flat, flat)
    center = np.linalg.lstsq(2 * flat, squares - squares.mean(), rcond=None)[0]
    for _ in range(8):
        radii = length(flat - center)
        outward = unit(flat - center)
        slopes = outward - outward.mean(axis=0)
        center = center + np.linalg.lstsq(slopes, radii - radii.mean(), rcond=1e-9)[0]
    radii = length(flat - center)
    radius = radii.mean()
    deviation = np.hypot(radii - radius, heights).max()
    size = min(radius, math.sqrt(squares.max()))
    shift = precision.noise / max(np.linalg.svd(slopes, compute_uv=False)[1], 1e-300)
    is_close = deviation <= POOR * size + precision.tight
    is_centered = 3 * shift < MOST_SHIFT * max(radius, precision.size)
    is_level = fit_plane(points, precision).is_certain or deviation > precision.tight
    is_certain = is_close and is_centered and is_level
    return Fit(
        "CIRCLE", mean + center @ directions[:2], directions[2], radius, deviation, size, is_certain
    )


def fit_crease(first: Fit, second: Fit, points: Array) -> Fit:
    """The line where two planes that are not parallel meet, with its pivot beside the `points`."""
    axis = unit(cross(first.axis, second.axis))
    heights = points @ axis
    levels = [
        first.axis @ first.pivot,
        second.axis @ second.pivot,
        (heights.min() + heights.max()) / 2,
    ]
    pivot = np.linalg.solve(np.array([first.axis, second.axis, axis]), levels)
    deviation = max(first.deviation, second.deviation)
    size = min(first.size, second.size)
    is_open = length(cross(first.axis, second.axis)) > 1e-3
    return Fit(
        "LINE",
        pivot,
        axis,
        None,
        deviation,
        size,
        first.is_certain and second.is_certain and bool(is_open),
    )


def principal_axes(points: Array) -> tuple[Array, Array]:
    """The mean, and three unit rows from the direction of most spread to that of least."""
    mean = points.mean(axis=0)
    offsets = points - mean
    return mean, np.linalg.eigh(offsets.T @ offsets)[1].T[::-1]


def thinned(rows: Array, most: int) -> Array:
    """A repeatable sample. Even strides could fall in step with a mesh's rows."""
    if len(rows) <= most:
        return rows
    return rows[np.sort(np.random.default_rng(0).choice(len(rows), most, replace=False))]
