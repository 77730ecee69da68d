"""From pointer movement and typed keys to an angle."""

import math

import numpy as np
from bpy.types import Event, Region, RegionView3D
from bpy_extras.view3d_utils import location_3d_to_region_2d

from ..core.checks import Array
from ..core.turn import Turn
from ..core.vectors import plane_across, unit

_EDGE_ON = 0.2  # the cosine between axis and line of sight below which circling is impractical
_PIXELS_PER_RADIAN = 100.0  # of straight movement, when the axis is edge-on
_FINE = 0.1

_DIGITS = ("ZERO", "ONE", "TWO", "THREE", "FOUR", "FIVE", "SIX", "SEVEN", "EIGHT", "NINE")
_KEYS = {
    **{name: str(digit) for digit, name in enumerate(_DIGITS)},
    **{f"NUMPAD_{digit}": str(digit) for digit in range(10)},
    **{"PERIOD": ".", "COMMA": ".", "NUMPAD_PERIOD": ".", "MINUS": "-", "NUMPAD_MINUS": "-"},
}


class Pointer:
    """Adds up the degrees that the pointer has gone round the axis."""

    def __init__(self, region: Region, view: RegionView3D, turn: Turn, event: Event) -> None:
        self.degrees = 0.0
        self._last = np.array([event.mouse_x, event.mouse_y], float)
        axis, pivot = unit(np.array(turn.axis)), np.array(turn.pivot)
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

    def follow(self, event: Event) -> None:
        here = np.array([event.mouse_x, event.mouse_y], float)
        if self._to_plane is None:
            radians = (here - self._last) @ self._tangent / _PIXELS_PER_RADIAN
        elif math.dist(here, self._center) < 2:
            return  # the center has no direction
        else:
            (a, b), (c, d) = (self._to_plane @ (p - self._center) for p in (self._last, here))
            radians = math.atan2(a * d - b * c, a * c + b * d)
        self.degrees += math.degrees(radians) * (_FINE if event.shift else 1.0)
        self._last = here


class TypedNumber:
    def __init__(self) -> None:
        self._digits, self._is_negative = "", False

    @property
    def text(self) -> str:
        return "-" * self._is_negative + self._digits

    @property
    def value(self) -> float:
        size = float("0" + self._digits)
        return 0.0 - size if self._is_negative else size

    def press(self, event: Event) -> None:
        # The character comes first, because keyboard layouts put digits on different keys.
        char = (event.unicode or _KEYS.get(event.type, "")).replace(",", ".")
        if event.type == "BACK_SPACE":
            self._is_negative &= bool(self._digits)
            self._digits = self._digits[:-1]
        elif char == "-":
            self._is_negative = not self._is_negative
        elif char in set("0123456789") or (char == "." and "." not in self._digits):
            self._digits += char
