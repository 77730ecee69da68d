"""How one mesh lies in another that was duplicated from it, and has had its transform applied."""

import numpy as np

from ..checks import Array
from ..vectors import IDENTITY, cross, largest, unit
from .result import Precision

_FLAT = 1e-4  # Points with less than this share of their width in some direction have no depth.
_ROUNDINGS = 4  # Each duplicate may have been applied a few times, and rounded with each.


def matrix_between(points: Array, others: Array) -> Array | None:
    """The 4×4 matrix that takes each of the `points` (n, 3) to its own of the `others`, if any.

    It may stretch and mirror. Points in one plane do not show a mirror, and get none.
    """
    if points.shape != others.shape or len(points) < 3:
        return None
    center = points.mean(axis=0)
    other_center = others.mean(axis=0)
    offsets = points - center
    other_offsets = others - other_center
    tolerance = _ROUNDINGS * max(Precision.of(points).tight, Precision.of(others).tight)
    is_shifted = largest((other_offsets - offsets).ravel()) <= tolerance
    linear = IDENTITY if is_shifted else _linear_between(offsets, other_offsets)
    if linear is None:
        return None
    stretch = max(float(np.linalg.norm(linear, 2)), 1.0)
    if largest((offsets @ linear.T - other_offsets).ravel()) > stretch * tolerance:
        return None
    matrix = np.eye(4)
    matrix[:3, :3] = linear
    matrix[:3, 3] = other_center - linear @ center
    return matrix


def _linear_between(offsets: Array, other_offsets: Array) -> Array | None:
    """The best fit, by least squares. There is none for points on a line."""
    weights, sizes, axes = np.linalg.svd(offsets, full_matrices=False)
    if sizes[1] <= _FLAT * sizes[0]:
        return None
    is_flat = sizes[2] <= _FLAT * sizes[0]
    images = weights.T @ other_offsets / np.where(sizes > _FLAT * sizes[0], sizes, 1.0)[:, None]
    if is_flat:  # The normal of the one plane goes to that of the other.
        axes[2] = cross(axes[0], axes[1])
        images[2] = unit(cross(images[0], images[1]))
    return images.T @ axes
