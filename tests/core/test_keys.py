"""The mathematics of turning keys, against SciPy."""

import numpy as np
import pytest
from exact_rotate.core.keys.changes import rotation_change, turn_of
from exact_rotate.core.keys.curve import KEY, merged
from exact_rotate.core.keys.fitting import fitted, with_frames_between
from numpy.testing import assert_allclose
from scipy.interpolate import BPoly
from scipy.spatial.transform import Rotation


def keys_at(times, values):
    keys = np.zeros(len(times), KEY)
    keys["co"] = keys["handle_left"] = keys["handle_right"] = np.column_stack([times, values])
    return keys


def bezier_of(keys):
    """For handles that are a third of their span long."""
    heights = [keys["co"][:-1], keys["handle_right"][:-1], keys["handle_left"][1:], keys["co"][1:]]
    return BPoly(np.array(heights, float)[..., 1], keys["co"][:, 0])


def as_channels(rotation):
    return np.roll(rotation.as_quat(), 1, axis=-1)


def test_the_first_curve_to_have_a_time_gives_its_key():
    keys = merged([keys_at([1, 5], [0, 0]), keys_at([0, 1.001, 3], [1, 1, 1])])
    assert keys["co"].tolist() == [[0, 1], [1, 0], [3, 1], [5, 0]]


def test_a_quaternion_changes_linearly():
    rng = np.random.default_rng(0)
    poses, turn = Rotation.random(20, rng), Rotation.random(None, rng)
    old, new = as_channels(poses[0]), as_channels(turn * poses[0])
    change = rotation_change("QUATERNION", turn_of("QUATERNION", old, new), old, new)
    assert_allclose(change.along(as_channels(poses), 0), as_channels(turn * poses), atol=1e-6)


def test_the_frames_between_keys():
    stops = np.array([0.5, 3, 4, 1004])
    assert with_frames_between(stops, 1, 4).tolist() == [0.5, 1, 2, 3, 4, 5, 254, 504, 754, 1004]
    assert with_frames_between(stops[:2], 0.5, 9).tolist() == [0.5, 1, 1.5, 2, 2.5, 3]


@pytest.mark.parametrize(
    ("function", "most"),
    [(lambda t: (t / 50) ** 3 - t / 20, 2), (lambda t: np.sin(t / 10), 17), (np.sign, 10)],
)
def test_a_fit_takes_few_keys(function, most):
    times = np.arange(-30.0, 71)
    wanted = function(times)
    keys = keys_at(times[[0, -1]], wanted[[0, -1]])
    keys = fitted(keys, times, wanted, np.ones(len(times), bool), np.full(len(times), 1e-3))
    assert_allclose(bezier_of(keys)(times), wanted, atol=1.01e-3)
    assert len(keys) <= most
