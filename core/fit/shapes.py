"""Least-squares lines, planes, circles and cylinders, in time and memory linear in the points."""

from dataclasses import dataclass

import numpy as np

from ..checks import Array
from ..vectors import across, dot, length, plane_across, unit

_SEARCH_POINTS = 200  # how many points the search for a cylinder's direction looks at
_SEARCH_DIRECTIONS = 300


@dataclass(frozen=True)
class Fit:
    kind: str
    center: Array
    axis: Array  # unit, or zero for a single point
    radius: float | None = None
    deviation: float = 0.0  # the largest distance of a point from the shape
    size: float = 1.0  # the length that the deviation is judged against

    @property
    def misfit(self) -> float:
        return self.deviation / self.size


def fit_line(points: Array) -> Fit:
    center, directions = principal_axes(points)
    offsets = points - center
    deviation = length(across(offsets, directions[0])).max()
    return Fit("LINE", center, directions[0], None, deviation, length(offsets).max())


def fit_plane(points: Array, normals: Array, centers: Array) -> Fit | None:
    """The plane of faces, whose `normals` are as long as their areas."""
    areas = length(normals)
    if not areas.any():
        return None
    # A face that is wound the other way still lies in the plane; most of the area picks the side.
    sides = np.where(dot(normals, normals[areas.argmax()]) < 0, -1.0, 1.0)
    normal = unit(sides @ normals) * (1.0 if sides @ areas >= 0 else -1.0)
    center = areas @ centers / areas.sum()
    offsets = points - center
    deviation = np.abs(offsets @ normal).max()
    # Judged by width, or a long thin tube would pass for flat.
    width = np.abs(offsets @ principal_axes(points)[1][1]).max()
    return Fit("NORMAL", center, normal, None, deviation, width) if width else None


def fit_circle(points: Array) -> Fit:
    """The circle through points that are not all in a line."""
    mean, directions = principal_axes(points)
    center, axis, radius = _refined(points - mean, directions[2], tilt=False)
    offsets = points - mean - center
    deviation = np.hypot(length(across(offsets, axis)) - radius, offsets @ axis).max()
    size = min(radius, length(points - mean).max())
    return Fit("CIRCLE", mean + center, axis, radius, deviation, size)


def fit_cylinder(points: Array, direction: Array) -> Fit:
    """The cylinder through `points`, from a first guess at its `direction`."""
    mean = points.mean(axis=0)
    offsets = points - mean
    center, axis, radius = _refined(offsets, direction, tilt=True)
    deviation = np.abs(length(across(offsets - center, axis)) - radius).max()
    heights = offsets @ axis
    center = across(center, axis) + axis * (heights.min() + heights.max()) / 2
    size = min(radius, length(across(offsets, axis)).max())
    return Fit("CYLINDER", mean + center, axis, radius, deviation, size)


def cylinder_directions(points: Array) -> list[Array]:
    """Guesses at the direction of a cylinder of which only points are known, the best first."""
    mean, principal = principal_axes(points)
    few = thinned(points) - mean
    steps = np.arange(_SEARCH_DIRECTIONS) + 0.5
    height, around = steps / _SEARCH_DIRECTIONS, steps * np.pi * (3 - np.sqrt(5))
    ring = np.sqrt(1 - height**2)
    dome = np.column_stack([ring * np.cos(around), ring * np.sin(around), height])

    def roughness(direction: Array) -> float:
        center, radius = _first_circle(few, direction)
        return float(np.std(length(across(few - center, direction)) - radius))

    return [*principal, *sorted(dome, key=roughness)[:4]]


def thinned(points: Array) -> Array:
    """A small repeatable sample. Even strides could fall in step with a mesh's rows."""
    return points[np.random.default_rng(0).permutation(len(points))[:_SEARCH_POINTS]]


def principal_axes(points: Array) -> tuple[Array, Array]:
    """The mean, and three unit rows from the direction of most spread to that of least."""
    mean = points.mean(axis=0)
    offsets = points - mean
    return mean, np.linalg.eigh(offsets.T @ offsets)[1].T[::-1]


def _first_circle(offsets: Array, axis: Array) -> tuple[Array, float]:
    """The algebraic fit across `axis`: exact for exact points, however they are spaced."""
    plane = plane_across(axis)
    flat = offsets @ plane.T
    flat -= (mean := flat.mean(axis=0))
    squares = dot(flat, flat)
    center = np.linalg.lstsq(2 * flat, squares - squares.mean(), rcond=None)[0]
    return (center + mean) @ plane, float(np.sqrt(squares.mean() + center @ center))


def _refined(offsets: Array, axis: Array, tilt: bool) -> tuple[Array, Array, float]:
    """Center, axis and radius, by Gauss-Newton steps on the true distances from the wall."""
    center, radius = _first_circle(offsets, axis)
    best, least = (center, axis, radius), np.inf
    for _ in range(30):
        plane = plane_across(axis)
        flat, heights = (offsets - center) @ plane.T, (offsets - center) @ axis
        errors, outward = length(flat) - radius, unit(flat)
        total = float(errors @ errors)
        if total < least:
            best = center, axis, radius
        if not total < least * (1 - 1e-6):
            break
        least = total
        span = np.abs(heights).max() or 1.0
        leaning = outward * heights[:, None] / span * tilt
        slopes = np.column_stack([outward, leaning, np.ones(len(flat))])
        step = np.linalg.lstsq(slopes, errors, rcond=1e-9)[0]
        center, axis = center + step[:2] @ plane, unit(axis + step[2:4] / span @ plane)
        radius += step[4]
    return best
