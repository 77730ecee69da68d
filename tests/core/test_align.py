import itertools

import mpmath
import numpy as np
import pytest
from exact_rotate.core import RotationError, axis_angle_between, rotation_matrix
from numpy.testing import assert_allclose, assert_array_equal
from reference import EPS, unit
from scipy.spatial.transform import Rotation

AXES = np.vstack([np.eye(3), -np.eye(3)])


def test_against_scipy():
    starts, ends = np.random.default_rng(0).normal(size=(2, 50, 3))
    axes, angles = axis_angle_between(starts * 1e200, ends * 1e-200)
    expected = [
        Rotation.align_vectors(b, a)[0].as_rotvec() for a, b in zip(starts, ends, strict=True)
    ]
    assert_allclose(axes * angles[:, None], expected, atol=1e-12)
    assert axis_angle_between(starts[:, None], ends[:4])[0].shape == (50, 4, 3)


def test_the_axes_of_a_cube_are_exact():
    for start, end in itertools.product(AXES, AXES):
        axis, degrees = axis_angle_between(3 * start, end / 7, degrees=True)
        assert degrees == 90 - 90 * (start @ end)
        assert_array_equal(rotation_matrix(axis, degrees, degrees=True) @ start, end)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("gap", [0, 1e-15, 1e-12, 1e-8, 1e-4])
def test_just_beside_no_turn_and_a_half_turn(sign, gap):
    for start, nudge in np.random.default_rng(1).normal(size=(20, 2, 3)):
        end = sign * start + gap * nudge
        axis, angle = axis_angle_between(start, end)
        assert_allclose(rotation_matrix(axis, angle) @ unit(start), unit(end), atol=6 * EPS)
        a, b = (np.array([mpmath.mpf(x) for x in vector]) for vector in (start, end))
        exact = mpmath.atan2(mpmath.norm(np.cross(a, b).tolist()), a @ b)
        assert angle == pytest.approx(float(exact), rel=8 * EPS, abs=0)


@pytest.mark.parametrize(
    ("start", "cause"),
    [((0, 0, 0), "zero"), ((1, np.nan, 0), "finite"), (np.ones((3, 3)), "broadcast")],
)
def test_refusals(start, cause):
    with pytest.raises(RotationError, match=cause):
        axis_angle_between(start, np.ones((2, 3)))
