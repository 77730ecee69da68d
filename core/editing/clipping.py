"""Mirror planes that hold the points that lie on them, and stop those that would cross."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..checks import Array
from ..vectors import transformed


class Walls(NamedTuple):
    """Some of the planes X = 0, Y = 0 and Z = 0."""

    axes: Array  # (3,), which of them
    reach: float  # how near a point has to start to count as lying on one
    are_solid: bool = True  # whether they also stop what would cross
    to_walls: Array | None = None  # the 4×4 matrix into their space, if it is not the points' own

    def in_world(self, matrix: Array) -> "Walls":
        """For the world-space points of an object that has this matrix."""
        own = np.eye(4) if self.to_walls is None else self.to_walls
        return self._replace(to_walls=own @ np.linalg.pinv(matrix))


def clipped(start: Array, moved: Array, walls: Sequence[Walls]) -> Array:
    """The `moved` points (..., 3), put back on the walls that they have left or crossed."""
    for wall in walls:
        if wall.to_walls is None:
            moved = np.where(_are_held(start, moved, wall), 0.0, moved)
        else:
            seen = transformed(wall.to_walls, moved)
            is_held = _are_held(transformed(wall.to_walls, start), seen, wall)
            back = transformed(np.linalg.pinv(wall.to_walls), np.where(is_held, 0.0, seen))
            moved = np.where(is_held.any(axis=-1, keepdims=True), back, moved)
    return moved


def _are_held(start: Array, moved: Array, wall: Walls) -> Array:
    """For each coordinate, whether it has to be zero."""
    has_crossed = np.sign(start) * np.sign(moved) < 0
    return wall.axes & ((np.abs(start) <= wall.reach) | (has_crossed & wall.are_solid))
