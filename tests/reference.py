"""Rotations from sources that share nothing with the add-on: mpmath and SciPy."""

import mpmath
import numpy as np
from scipy.spatial.transform import Rotation

EPS = np.finfo(float).eps
mpmath.mp.dps = 50


def precise_matrix(axis, angle, degrees=False):
    """Through a quaternion, to 50 digits."""
    axis = [mpmath.mpf(float(component)) for component in axis]
    angle = mpmath.mpf(float(angle))
    if degrees:
        with mpmath.workdps(400):
            angle = mpmath.radians(mpmath.fmod(angle, 720))
    w = mpmath.cos(angle / 2)
    x, y, z = (c * mpmath.sin(angle / 2) / mpmath.norm(axis) for c in axis)
    return np.array(
        [
            [1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
            [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
            [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)],
        ]
    )


def unit(vector):
    vector = np.array(vector, float)
    return vector / np.linalg.norm(vector, axis=-1, keepdims=True)


def turn_matrix(axis, degrees, pivot=(0, 0, 0)):
    """The 4×4 matrix of a turn, from SciPy."""
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_rotvec(unit(axis) * np.radians(degrees)).as_matrix()
    matrix[:3, 3] = np.array(pivot) - matrix[:3, :3] @ np.array(pivot, float)
    return matrix


def moved(matrix, points):
    matrix = np.array(matrix)
    return np.array(points, float) @ matrix[:3, :3].T + matrix[:3, 3]


def apart(first, second):
    """The degrees between two directions."""
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(first, second)), first @ second))
