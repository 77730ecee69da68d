"""Blender's eight rotation modes: from channels to a matrix, and turning them continuously.

Channels are float32 rows of four, as Blender stores them: (w, x, y, z), (angle, x, y, z), or
(0, x, y, z) for Euler angles.
"""

import numpy as np

from ..checks import Array
from ..inverse import axis_angle_from_quaternion, quaternion_from_matrix
from ..matrix import rotation_matrix
from ..turn import channel_degrees
from ..vectors import RESIDUE, cross, dot, largest, last_known, length, unit
from .euler import euler_along, euler_from_matrix, matrix_from_euler, nearest_turn, turned_euler

# Past this many degrees a float32 channel is off by 0.05°, so whole turns are left out of it.
_MOST_DEGREES = 1e6


def matrix_from_channels(mode: str, channels: Array) -> Array:
    """Rotations (n, 3, 3), reading a zero quaternion or axis as Blender does."""
    values = channels.astype(np.float64)
    if mode == "QUATERNION":
        values[~values.any(axis=1), 1] = 1.0
        axis, angle = axis_angle_from_quaternion(values)
        return rotation_matrix(axis, np.degrees(angle), degrees=True)
    if mode == "AXIS_ANGLE":
        valid = largest(values[:, 1:]) > 0
        axis = np.where(valid[:, None], values[:, 1:], 1.0)
        return rotation_matrix(axis, channel_degrees(channels[:, 0]) * valid, degrees=True)
    return matrix_from_euler(mode, channel_degrees(channels[:, 1:]))


def turned_channels(mode: str, channels: Array, axes: Array, degrees: Array) -> Array:
    """The channels after turns about unit `axes` (n, 3), given in the frame that they act in."""
    degrees = np.where(np.abs(degrees) > _MOST_DEGREES, np.fmod(degrees, 360.0), degrees)
    if mode in ("QUATERNION", "AXIS_ANGLE"):
        matrices = rotation_matrix(axes, degrees, degrees=True)
        result = nearest_channels(mode, matrices @ matrix_from_channels(mode, channels), channels)
        if mode == "AXIS_ANGLE":
            _add_along_own_axis(result, channels, axes, degrees)
    else:
        result = channels.astype(np.float64)
        result[:, 1:] = np.radians(
            turned_euler(mode, channel_degrees(channels[:, 1:]), axes, degrees)
        )
    rounded = result.astype(np.float32)
    return np.where((rounded == channels) | (degrees == 0)[:, None], channels, rounded)


def continued(mode: str, channels: Array, previous: Array) -> Array:
    """The rotations of `channels`, written without a flip from `previous`."""
    matrices = matrix_from_channels(mode, channels)
    result = nearest_channels(mode, matrices, previous).astype(np.float32)
    same = largest(result - channels) <= 4 * RESIDUE * np.maximum(largest(channels), 1.0)
    return np.where(same[:, None], channels, result)


def with_locks(mode: str, old: Array, new: Array, locks: Array, by_component: Array) -> Array:
    """`new` with the locked (n, 4) channels held at `old`, by the rules of Blender's R key.

    Without `by_component`, the X, Y and Z locks of a four-number mode hold XYZ Euler angles.
    """
    held = np.where(locks, old, new)
    if mode not in ("QUATERNION", "AXIS_ANGLE"):
        return held
    if mode == "QUATERNION":
        held = (unit(held.astype(np.float64)) * _size(old)).astype(np.float32)
    before = euler_from_matrix("XYZ", matrix_from_channels(mode, old), np.zeros((len(old), 3)))
    after = euler_from_matrix("XYZ", matrix_from_channels(mode, new), before)
    euler = np.where(locks[:, 1:], before, after)
    by_euler = nearest_channels(mode, matrix_from_euler("XYZ", euler), new).astype(np.float32)
    by_euler = np.where((largest(euler - after) < 1e-5)[:, None], new, by_euler)
    frozen = np.where(by_component, locks.all(axis=1), (euler == before).all(axis=1))
    return np.where(frozen[:, None], old, np.where(by_component[:, None], held, by_euler))


def nearest_channels(mode: str, matrices: Array, near: Array) -> Array:
    """Of all the channels that give `matrices`, the closest to `near`."""
    result = near.astype(np.float64)
    if mode not in ("QUATERNION", "AXIS_ANGLE"):
        result[:, 1:] = np.radians(euler_from_matrix(mode, matrices, np.degrees(result[:, 1:])))
        return result
    quaternion = quaternion_from_matrix(matrices)
    quaternion[np.abs(quaternion) < 1e-15] = 0.0
    if mode == "QUATERNION":
        sign = np.where(dot(quaternion, result) < 0, -1.0, 1.0)
        return quaternion * sign[:, None] * _size(near) + 0.0
    axis, angle = axis_angle_from_quaternion(quaternion)
    axis = np.where(((angle == 0) & (largest(result[:, 1:]) > 0))[:, None], result[:, 1:], axis)
    sign = np.where(dot(axis, result[:, 1:]) < 0, -1.0, 1.0)
    result[:, 0] = np.radians(nearest_turn(sign * np.degrees(angle), np.degrees(result[:, 0])))
    result[:, 1:] = sign[:, None] * axis + 0.0
    return result


def channels_along(mode: str, matrices: Array, near: Array, row: int) -> Array:
    """Euler or axis-angle channels for a series of `matrices`, with no flip from one to the next.

    In the given `row` they are the closest to `near`.
    """
    if mode != "AXIS_ANGLE":
        euler = euler_along(mode, matrices, np.degrees(near[1:]), row)
        return np.column_stack([np.zeros(len(euler)), np.radians(euler)])
    axes, angles = axis_angle_from_quaternion(quaternion_from_matrix(matrices))
    axes = axes[last_known(angles > RESIDUE)]  # With no angle, any axis will do.
    signs = np.cumprod(np.append(1.0, np.where(dot(axes[1:], axes[:-1]) < 0, -1.0, 1.0)))
    if signs[row] * axes[row] @ near[1:] < 0:
        signs = -signs
    angles = np.unwrap(signs * angles)
    angles += 2 * np.pi * np.rint((near[0] - angles[row]) / (2 * np.pi))
    return np.column_stack([angles, signs[:, None] * axes]) + 0.0


def _add_along_own_axis(result: Array, old: Array, axes: Array, degrees: Array) -> None:
    """Where an axis-angle is at rest or shares the turn's axis, add to its angle."""
    own = old[:, 1:].astype(np.float64)
    resting = (old[:, 0] == 0) | ~own.any(axis=1)
    along = own.any(axis=1) & (largest(cross(unit(own), axes)) < RESIDUE)
    total = channel_degrees(old[:, 0]) + np.sign(dot(own, axes)) * degrees
    result[resting] = np.column_stack([np.radians(degrees), axes])[resting]
    result[along] = np.column_stack([np.radians(total), own])[along]


def _size(quaternions: Array) -> Array:
    """Lengths (n, 1) to keep: Blender allows any, but one that was meant as 1 must not drift."""
    size = length(quaternions.astype(np.float64))[:, None]
    return np.where((size == 0) | (np.abs(size - 1) < RESIDUE), 1.0, size)
