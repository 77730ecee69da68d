"""The mathematics, on float64 arrays. Needs numpy alone; only the names below are public."""

from .align import axis_angle_between
from .checks import RotationError
from .fit.axis import fit_axis
from .fit.result import AxisFit
from .inverse import axis_angle_from_matrix
from .matrix import rotation_matrix
from .points import rotate_points

__all__ = [
    "AxisFit",
    "RotationError",
    "axis_angle_between",
    "axis_angle_from_matrix",
    "fit_axis",
    "rotate_points",
    "rotation_matrix",
]
