"""From a rotation matrix back to its axis and angle."""

import math

import numpy as np

from .checks import Array, Numbers, RotationError, apparent_shape, finite, flag
from .vectors import directions_of, dot, is_flat, rotation_part, unit

# Admits a product of several float32 matrices, and refuses a scale of 1.0001.
_TOLERANCE = 1e-5


def axis_angle_from_matrix(matrix: Numbers, *, degrees: bool = False) -> tuple[Array, Array]:
    """The unit axes (..., 3) and the angles (...) in [0, π] of rotation matrices (..., 3, 3).

    They may be 4×4, and their translation is then ignored. The identity gives the Z axis. An exact
    half turn gives the axis whose largest component is positive.
    """
    matrices = _without_translation(finite(matrix, "matrix"))
    bounded = np.clip(matrices, -2.0, 2.0)  # This keeps the product from overflowing.
    if (np.abs(bounded @ bounded.swapaxes(-1, -2) - np.eye(3)) > _TOLERANCE).any():
        raise RotationError("The matrix is not a rotation: it scales or shears")
    if (np.linalg.det(matrices) < 0).any():
        raise RotationError("The matrix is not a rotation: it mirrors")
    axis, angle = axis_angle_from_quaternion(quaternion_from_matrix(matrices))
    return axis, np.degrees(angle) if flag(degrees, "degrees") else angle


def axes_of(matrix: Numbers, name: str) -> Array:
    """The unit columns of one 3×3 or 4×4 matrix, which has to span all three dimensions."""
    shape = apparent_shape(matrix)
    if math.prod(shape) > 16 or (matrix := finite(matrix, name)).shape not in ((3, 3), (4, 4)):
        raise RotationError(f"Expected an object, a bone, or a 3×3 or 4×4 matrix for the {name}")
    axes = directions_of(_without_translation(matrix))
    if is_flat(axes):
        raise RotationError(f"The {name} has zero scale, so it has no orientation")
    return axes


def rotation_between(source: Array, target: Array) -> Array:
    """The rotation from one set of `axes_of` to another. Shear is left out of both."""
    if np.linalg.det(source) * np.linalg.det(target) < 0:
        raise RotationError("One is mirrored and the other is not, so no turn lies between them")
    start, end = rotation_part(np.array([source, target]))
    return end @ start.T


def _without_translation(matrices: Array) -> Array:
    if matrices.shape[-2:] not in ((3, 3), (4, 4)):
        expected = "(..., 3, 3) or (..., 4, 4)"
        raise RotationError(f"Expected the matrix in shape {expected}, got {matrices.shape}")
    # A transposed matrix has its translation in the last row, and would give the opposite turn.
    if matrices.shape[-1] == 4 and (np.abs(matrices[..., 3, :] - (0, 0, 0, 1)) > _TOLERANCE).any():
        raise RotationError("The matrix is not a rotation: its last row is not (0, 0, 0, 1)")
    return matrices[..., :3, :3]


def quaternion_from_matrix(matrix: Array) -> Array:
    """Unit quaternions (..., 4) as w, x, y, z with w ≥ 0."""
    # Each row of this table, 4·q·qᵀ, is a multiple of q. The one with the largest diagonal entry
    # is free of cancellation, near no turn and near a half turn alike.
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = matrix.reshape(-1, 3, 3).transpose(1, 2, 0)
    trace = xx + yy + zz
    table = np.array(
        [
            [1.0 + trace, zy - yz, xz - zx, yx - xy],
            [zy - yz, 1.0 + 2.0 * xx - trace, xy + yx, zx + xz],
            [xz - zx, xy + yx, 1.0 + 2.0 * yy - trace, yz + zy],
            [yx - xy, zx + xz, yz + zy, 1.0 + 2.0 * zz - trace],
        ]
    )
    best = table.diagonal().argmax(axis=1)
    row = unit(table[best, :, np.arange(len(best))]).reshape(*matrix.shape[:-2], 4)
    return np.where(row[..., :1] < 0, -row, row) + 0.0


def axis_angle_from_quaternion(quaternion: Array) -> tuple[Array, Array]:
    """Unit axes and angles in radians, of quaternions of any length."""
    vector = quaternion[..., 1:]
    axis = unit(vector)
    sine = dot(vector, axis)
    axis = np.where(sine[..., None] > 0, axis, (0.0, 0.0, 1.0))
    return axis, 2.0 * np.arctan2(sine, quaternion[..., 0])
