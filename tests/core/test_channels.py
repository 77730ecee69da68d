import math

import numpy as np
import pytest
from exact_rotate.core.channels.rotations import (
    channels_along,
    matrix_from_channels,
    turned_channels,
)
from exact_rotate.core.turn import typed_degrees
from numpy.testing import assert_allclose
from reference import unit
from scipy.spatial.transform import Rotation

ORDERS = ["XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX"]


def scipy_rotation(mode, channels):
    channels = channels.astype(float)
    if mode == "QUATERNION":
        return Rotation.from_quat(channels[:, [1, 2, 3, 0]])
    if mode == "AXIS_ANGLE":
        return Rotation.from_rotvec(unit(channels[:, 1:]) * channels[:, :1])
    return Rotation.from_euler(mode.lower(), channels[:, ["_XYZ".index(c) for c in mode]])


@pytest.mark.parametrize("mode", [*ORDERS, "QUATERNION", "AXIS_ANGLE"])
def test_channels_turn_as_scipy_says(mode):
    rng = np.random.default_rng(2)
    channels = rng.uniform(-3, 3, (600, 4)).astype("f4")
    axes, degrees = unit(rng.normal(size=(600, 3))), rng.uniform(-800, 800, 600)
    # Right angles in, through and out of gimbal lock.
    channels[:300] = np.radians(rng.choice([-90, 90, 180, 30], (300, 4)))
    axes[:200], degrees[:250] = np.eye(3)[rng.integers(3, size=200)], 90
    old = scipy_rotation(mode, channels)
    assert_allclose(matrix_from_channels(mode, channels), old.as_matrix(), atol=4e-7)
    new = turned_channels(mode, channels, axes, degrees)
    expected = Rotation.from_rotvec(axes * np.radians(degrees)[:, None]) * old
    assert_allclose(scipy_rotation(mode, new).as_matrix(), expected.as_matrix(), atol=2e-6)
    if mode == "QUATERNION":
        assert ((new * channels).sum(axis=1) >= -1e-6).all()


@pytest.mark.parametrize("order", ORDERS)
def test_one_long_turn_reads_like_many_short_ones(order):
    axes, start = unit([(0.2, 0.1, 1)]), np.array([[0, 0.1, 0.2, 0.3]], "f4")
    axes = axes[:, np.argsort(["XYZ".index(c) for c in order])]
    stepped = start
    for _ in range(75):
        stepped = turned_channels(order, stepped, axes, np.array([10.0]))
    assert_allclose(turned_channels(order, start, axes, np.array([750.0])), stepped, atol=1e-4)
    assert abs(stepped[0, "_XYZ".index(order[2])]) > 12


@pytest.mark.parametrize(
    "typed", [90, -450, 0.1, 33.3333, 1e-5, 123456, 360 / 7, math.degrees(0.5), 0]
)
def test_the_typed_angle_is_recovered(typed):
    assert typed_degrees(float(np.float32(math.radians(typed)))) == typed


@pytest.mark.parametrize("mode", [*ORDERS, "AXIS_ANGLE"])
@pytest.mark.parametrize("axis", [*np.eye(3).tolist(), (1, 2, 3)])
def test_a_series_of_rotations_has_no_flips(mode, axis):
    """It makes two whole turns, and about a main axis it meets gimbal lock exactly."""
    series = Rotation.from_rotvec(np.radians(np.arange(0, 721))[:, None] * unit(axis))
    near = np.array([0, *axis] if mode == "AXIS_ANGLE" else [0, 0, math.tau, 0], float)
    channels = channels_along(mode, series.as_matrix(), near, 0)
    assert (scipy_rotation(mode, channels) * series.inv()).magnitude().max() < 1e-9
    assert np.abs(np.diff(channels, axis=0)).max() < 0.2
    assert_allclose(scipy_rotation(mode, near[None]).magnitude(), 0, atol=1e-9)
    assert_allclose(channels[0], [0, *unit(axis)] if mode == "AXIS_ANGLE" else near, atol=1e-9)
