"""The geometry of a part, kept as meshes and their placements, since instances can be many."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .checks import Array
from .vectors import transposed

_BLOCK = 200_000  # So many points are placed at a time, to keep them in the cache.
_SAMPLE_POINTS = 50_000  # So many points of a mesh's instances tell which way their faces point.
_LEAST_SAMPLE = 200  # With fewer instances of a mesh, chance would favor some direction.


class Shape(NamedTuple):
    points: Array  # (n, 3), in the mesh's own coordinates
    triangles: Array  # (m, 3)
    matrices: Array  # (k, 4, 4), one for each place where the mesh shows

    def placed(self) -> Array:
        """The points (k, n, 3) of every placement."""
        return self.points @ transposed(self.matrices[:, :3, :3]) + self.matrices[:, None, :3, 3]


@dataclass(frozen=True)
class Solid:
    shapes: list[Shape]

    @classmethod
    def of(cls, points: Array, triangles: Array) -> "Solid":
        return cls([Shape(points, triangles, np.eye(4)[None])])

    def moved(self, matrix: Array) -> "Solid":
        return Solid([shape._replace(matrices=matrix @ shape.matrices) for shape in self.shapes])

    def bounds(self) -> Array:
        """The lowest and the highest coordinates (2, 3)."""
        ends = []
        for points, _, matrices in self.shapes:
            for block in np.array_split(matrices, math.ceil(len(matrices) / _per_block(points))):
                coordinates = block[:, :3, :3] @ points.T
                ends.append(coordinates.min(axis=2) + block[:, :3, 3])
                ends.append(coordinates.max(axis=2) + block[:, :3, 3])
        corners = np.vstack(ends)
        return np.array([corners.min(axis=0), corners.max(axis=0)])

    def mesh(self) -> tuple[Array, Array]:
        """All of the points and triangles, as one mesh."""
        points = []
        triangles = []
        count = 0
        for shape in self.shapes:
            starts = count + len(shape.points) * np.arange(len(shape.matrices), dtype=np.int64)
            points.append(shape.placed().reshape(-1, 3))
            triangles.append((shape.triangles + starts[:, None, None]).reshape(-1, 3))
            count += len(points[-1])
        return np.concatenate(points), np.concatenate(triangles)

    def sampled(self) -> "Solid":
        """With fewer instances, each enlarged so that as much area faces each way as before."""
        shapes = []
        for shape in self.shapes:
            count = max(_LEAST_SAMPLE, _SAMPLE_POINTS // len(shape.points))
            if len(shape.matrices) > count:
                matrices = np.random.default_rng(0).choice(shape.matrices, count, replace=False)
                matrices[:, :3, :3] *= math.sqrt(len(shape.matrices) / count)
                shape = shape._replace(matrices=matrices)
            shapes.append(shape)
        return Solid(shapes)


def _per_block(points: Array) -> int:
    return max(_BLOCK // len(points), 1)
