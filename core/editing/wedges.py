"""Keep Connected: the one value that corners go on sharing after their vertex has moved."""

from typing import NamedTuple

import numpy as np

from ..checks import EPS32, Array
from ..vectors import across, cross, dot, length, unit

_FADE = 1e-4  # A corner still has some say if its vertex ends this near to its wedge.


class Wedges(NamedTuple):
    """The corners of faces as they were, each in (n, 3). A wedge lies between a corner's edges."""

    tips: Array
    before: Array  # the previous vertex of the face
    after: Array
    normals: Array  # of the vertices

    def joined(self, values: Array, groups: Array, places: Array) -> Array:
        """The `values` (n, k), with one mean for each of the `groups` (n,) of corners.

        Those count whose wedge the vertex has moved into, or else all. Wider ones count for more.
        """
        angles = self._angles()
        weights = np.ones(len(groups))
        for better in (angles, angles * self._insides(places.astype(np.float64))):
            weights = np.where(np.bincount(groups, better)[groups] > 0, better, weights)
        sums = np.column_stack([np.bincount(groups, weights * column) for column in values.T])
        return sums[groups] / np.bincount(groups, weights)[groups, None]

    def _angles(self) -> Array:
        back = (self.before - self.tips).astype(np.float64)
        ahead = (self.after - self.tips).astype(np.float64)
        return np.arctan2(length(cross(back, ahead)), dot(back, ahead))

    def _insides(self, places: Array) -> Array:
        """1 where a place lies within its wedge, as seen along the normal, and 0 where not."""
        normals = self.normals.astype(np.float64)
        back = across(self.before - self.tips, normals)
        ahead = across(self.after - self.tips, normals)
        offsets = places - self.tips
        sides = [
            dot(offsets, unit(cross(back, normals))),
            dot(offsets, unit(cross(normals, ahead))),
        ]
        is_convex = dot(cross(ahead, back), normals) > np.sqrt(EPS32)
        depths = np.where(is_convex, np.min(sides, axis=0), np.max(sides, axis=0))
        insides = np.maximum(1 - np.square(np.minimum(depths, 0) / _FADE), 0)
        has_sides = (length(back) > _FADE) & (length(ahead) > _FADE)
        return np.where(dot(offsets, offsets) > EPS32, insides * has_sides, 1.0)
