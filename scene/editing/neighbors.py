"""Finding what is near, with Blender's own tree."""

import bpy  # noqa: F401  (mathutils exists only once bpy is loaded)
import numpy as np
from mathutils.kdtree import KDTree

from ...core.checks import Array
from ...core.vectors import length
from ..data.geometry.arrays import tuples_of

_MARGIN = 1.001  # What is on the circle must not be lost to rounding.


def nearest_rows(targets: Array, points: Array) -> Array:
    """For each of the `points`, the row of the nearest of the `targets`, found in float32."""
    tree = KDTree(len(targets))
    for row, target in enumerate(tuples_of(targets)):
        tree.insert(target, row)
    tree.balance()
    return np.fromiter((found[1] for found in map(tree.find, tuples_of(points))), int, len(points))


def distances_within(size: float, targets: Array, points: Array) -> tuple[Array, Array]:
    """From each point to the nearest target, and the row of that. Far ones may be infinite."""
    distances = np.full(len(points), np.inf)
    nearest = np.zeros(len(points), int)
    low = targets.min(axis=0)
    high = targets.max(axis=0)
    rows = np.flatnonzero(length(points - np.clip(points, low, high)) <= _MARGIN * size)
    # Measured from the targets, a selection far from the origin loses no digits in the tree.
    nearest[rows] = nearest_rows(targets - low, points[rows] - low)
    distances[rows] = length(points[rows] - targets[nearest[rows]])
    return distances, nearest
