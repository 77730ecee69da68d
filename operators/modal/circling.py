"""From pointer movement to an angle."""

import math

import numpy as np
from bpy.types import Region
from bpy_extras.view3d_utils import location_3d_to_region_2d

from ...core.checks import Array
from ...core.turn import Turn
from ...core.vectors import plane_across, unit

_EDGE_ON = 0.2  # Below this cosine between axis and line of sight, circling is impractical.
_PIXELS_PER_RADIAN = 100.0  # This is for straight movement, when the axis is edge-on.
_FINE = 0.1
_DEAD_ZONE = 12.0  # Within so many pixels of the pivot, a tremor would be a large angle.


class Circling:
    """Adds up the degrees that the pointer has gone round the axis."""

    def __init__(self, region: Region, turn: Turn, pointer: Array) -> None:
        self.degrees = 0.0
        self._region = region
        self._turn = turn
        self._last: Array | None = pointer

    def _aim(self) -> None:
        """Find the axis on the screen, anew each time, since the view can be moved meanwhile."""
        region = self._region
        view = self._region.data
        axis = unit(np.array(self._turn.axis))
        pivot = np.array(self._turn.pivot)
        to_view = np.array(view.view_matrix)
        seen = to_view[:3, :3] @ pivot + to_view[:3, 3]
        sight = unit(-seen) if view.is_perspective else np.array([0.0, 0.0, 1.0])
        self._to_plane: Array | None = None
        step = 0.01 * (abs(seen[2]) if view.is_perspective else view.view_distance)
        points = [pivot, *(pivot + step * plane_across(axis))]
        pixels = [location_3d_to_region_2d(region, view, point.tolist()) for point in points]
        if abs(to_view[:3, :3] @ axis @ sight) > _EDGE_ON and None not in pixels:
            center, first, second = np.array(pixels)
            self._center = center + np.array([region.x, region.y])
            self._to_plane = np.linalg.pinv(np.column_stack([first - center, second - center]))
        # Edge-on, the near side of the dial follows the pointer.
        tangent = unit(np.cross(to_view[:3, :3] @ axis, (0, 0, 1)))[:2]
        self._tangent = tangent if tangent.any() else np.array([1.0, 0.0])

    def lift(self) -> None:
        """Go on from wherever the pointer is next."""
        self._last = None

    def follow(self, here: Array, is_fine: bool) -> None:
        self._aim()
        if self._last is None:
            radians = 0.0
        elif self._to_plane is None:
            radians = (here - self._last) @ self._tangent / _PIXELS_PER_RADIAN
        elif min(math.dist(pixel, self._center) for pixel in (self._last, here)) < _DEAD_ZONE:
            radians = 0.0
        else:
            (a, b), (c, d) = (self._to_plane @ (p - self._center) for p in (self._last, here))
            radians = math.atan2(a * d - b * c, a * c + b * d)
        self.degrees += math.degrees(radians) * (_FINE if is_fine else 1.0)
        self._last = here
