"""The mathematics, on float64 arrays. Needs numpy alone; only the names below are public."""

from .checks import RotationError
from .inverse import axis_angle_from_matrix
from .matrix import rotation_matrix
from .points import rotate_points

__all__ = ["RotationError", "axis_angle_from_matrix", "rotate_points", "rotation_matrix"]
