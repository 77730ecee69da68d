"""The plane of a face whose points are noisy, as those of a scanned floor are."""

import math

import numpy as np

from ..checks import Array
from ..vectors import dot, toward
from .primitives import principal_axes, thinned
from .result import Fit
from .surface import Model

_FIRST_PATCH = 40  # points, which are enough to tell the noise to within a tenth or so
_LEAST_POINTS = 200  # Fewer may be the corners of several small faces.
_MOST_POINTS = 20_000  # More would add time, and no accuracy that matters.
_MOST_TILT = math.radians(0.1)  # that the noise is likely to cause in a plane that is certain
_ROUGHEST = 0.05  # of its width. A patch with more scatter is no face at all.
_NOISE_WIDTH = 3.0  # standard deviations, within which a point counts as on the plane
_LEAST_SHARE = 0.3  # of a new ring's points on the plane. With fewer, the face has ended.
_MOST_BENT = 0.5  # the share of the scatter that a bend may explain, if it is to count as noise


def fit_rough_plane(model: Model, at: int) -> Fit | None:
    """The plane round a triangle, if many points scatter about one. It covers rows near that."""
    surface, row = model.near(at)
    patch = _flat_patch(thinned(model.points, _MOST_POINTS), surface.centers[row])
    if len(patch) < _LEAST_POINTS:
        return None
    center, directions = principal_axes(patch)
    along, sideways, heights = directions @ (patch - center).T
    deviation, width = np.abs(heights).max(), np.abs(sideways).max()
    is_on = np.abs((surface.centers - center) @ directions[2]) <= deviation
    if not is_on[row] or deviation > _ROUGHEST * width or _is_bent(along, sideways, heights):
        return None
    rows = surface.connected(row, is_on)
    normal = toward(directions[2], surface.areas[rows] @ surface.normals[rows])
    is_certain = _NOISE_WIDTH * heights.std() < _MOST_TILT * np.linalg.norm(sideways)
    return Fit("PLANE", center, normal, None, deviation, width, is_certain, True, rows)


def _flat_patch(points: Array, spot: Array) -> Array:
    """The points on the plane of those nearest to `spot`, in a patch that doubles while it can."""
    points = points[np.argsort(dot(points - spot, points - spot))]
    patch, count = points[:_FIRST_PATCH], _FIRST_PATCH
    while count < len(points):
        is_on = _is_on_plane_of(patch, points[: 2 * count])
        if is_on[count:].mean() < _LEAST_SHARE:
            break
        patch, count = points[: 2 * count][is_on], 2 * count
    return patch


def _is_on_plane_of(patch: Array, points: Array) -> Array:
    center, directions = principal_axes(patch)
    noise = ((patch - center) @ directions[2]).std()
    return np.abs((points - center) @ directions[2]) <= _NOISE_WIDTH * noise


def _is_bent(x: Array, y: Array, heights: Array) -> bool:
    x, y = x / x.std(), y / y.std()
    terms = np.column_stack([np.ones_like(x), x, y, x * x, x * y, y * y])
    bend = terms @ np.linalg.lstsq(terms, heights, rcond=None)[0]
    return bool(bend.var() > _MOST_BENT * heights.var())
