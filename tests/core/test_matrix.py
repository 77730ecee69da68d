import itertools
import sys
import tracemalloc

import numpy as np
import pytest
from exact_rotate.core import RotationError, axis_angle_from_matrix, rotate_points, rotation_matrix
from numpy.testing import assert_allclose, assert_array_equal
from reference import EPS, precise_matrix, unit
from scipy.spatial.transform import Rotation


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def test_core_loads_without_blender():
    assert "bpy" not in sys.modules


@pytest.mark.parametrize("degrees", [False, True])
def test_entries_are_within_three_epsilons(rng, degrees):
    axes = rng.normal(size=(1500, 3)) * 10.0 ** rng.integers(-300, 300, (1500, 1))
    axes[:2] = (5e-324, 1e-323, 0), (1.7e308, -1.7e308, 1e308)
    angles = rng.uniform(-7, 7, 1500) * (60 if degrees else 1)
    angles[-100:] *= 10.0 ** rng.integers(0, 300, 100)
    ours = rotation_matrix(axes, angles, degrees=degrees)
    for matrix, axis, angle in zip(ours, axes, angles, strict=True):
        assert np.abs(precise_matrix(axis, angle, degrees) - matrix).max() <= 3 * EPS


@pytest.mark.parametrize("degrees", [False, True])
@pytest.mark.parametrize("angle", [1e-3, 1e-8, -1e-20, 1e-100])
def test_tiny_angles_keep_relative_accuracy(angle, degrees):
    for axis in ((1, 2, 3), (1, 2, 0)):  # the second has an entry that is all 1 − cos θ
        exact = precise_matrix(axis, abs(angle), degrees).astype(float)
        ours = rotation_matrix(axis, angle, degrees=degrees)
        assert_allclose(ours, exact if angle > 0 else exact.T, rtol=4 * EPS, atol=0)


@pytest.mark.parametrize("angle", [360 * 2**44 + 90, 360 * 10**40 + 90, np.int64(360 * 2**54 + 90)])
def test_huge_degrees_reduce_exactly(angle):
    assert_array_equal(rotate_points((1, 0, 0), (0, 0, 1), angle, degrees=True), (0, 1, 0))


@pytest.mark.parametrize("size", [1, 0.1, 3, 3**-0.5, 1e-310, 7e307])
def test_the_rotations_of_a_cube_are_exact(size):
    found = set()
    for axis in itertools.product((-1, 0, 1), repeat=3):
        if any(axis):
            step = {1: 90, 2: 180, 3: 120}[np.count_nonzero(axis)]
            for angle in range(-720, 721, step):
                ours = rotation_matrix(np.array(axis) * size, angle, degrees=True)
                expected = Rotation.from_rotvec(unit(axis) * np.radians(angle)).as_matrix()
                assert ours.tobytes() == (np.rint(expected) + 0.0).tobytes()
                found.add(ours.tobytes())
    assert len(found) == 24


def test_the_square_of_p_is_the_first_proposition(rng):
    for p, q in zip(unit(rng.normal(size=(50, 3))), rng.normal(size=(50, 3)), strict=True):
        there, back = rotation_matrix(p, [90, -90], degrees=True)
        cross = (there - back) / 2
        assert_allclose(cross @ q, np.cross(p, q), atol=1e-14)
        assert_allclose(cross @ cross @ q, -q + (p @ q) * p, atol=1e-14)
        assert_allclose(((there + back) / 2 - np.eye(3)) @ q, -q + (p @ q) * p, atol=1e-14)


def test_the_axis_is_fixed_and_the_plane_across_it_turns(rng):
    for p, angle in zip(unit(rng.normal(size=(50, 3))), rng.uniform(-7, 7, 50), strict=True):
        matrix, q = rotation_matrix(p, angle), np.cross(p, rng.normal(size=3))
        assert_allclose(matrix @ p, p, atol=1e-15)
        assert_allclose(matrix @ q, np.cos(angle) * q + np.sin(angle) * np.cross(p, q), atol=1e-14)


@pytest.mark.parametrize(
    ("points", "axes", "angles", "pivots"),
    [
        ((), (), (), ()),
        ((20_000,), (), (), ()),
        ((20_000,), (20_000,), (20_000,), (20_000,)),
        ((20_000,), (), (2, 1), ()),
        ((4, 1, 5), (3, 1), (5,), (4, 1, 1)),
        ((), (1, 1), (), (7,)),
    ],
)
def test_broadcasting(rng, points, axes, angles, pivots):
    q, p, o = (rng.normal(size=(*shape, 3)) for shape in (points, axes, pivots))
    angle = rng.normal(size=angles)
    vectors, offsets = np.broadcast_arrays(unit(p) * angle[..., None], q - o)
    turns = Rotation.from_rotvec(vectors.reshape(-1, 3).copy())
    expected = turns.apply(offsets.reshape(-1, 3).copy()).reshape(offsets.shape) + o
    result = rotate_points(q, p, angle, pivot=o)
    assert result.shape == expected.shape
    assert_allclose(result, expected, atol=1e-13)
    assert not np.shares_memory(result, q)
    assert rotation_matrix(p, angle).shape == (*np.broadcast_shapes(axes, angles), 3, 3)


def test_empty_input_gives_empty_output():
    assert rotate_points(np.empty((0, 3)), (0, 0, 1), 1).shape == (0, 3)
    assert rotation_matrix(np.empty((0, 3)), 1).shape == (0, 3, 3)


@pytest.mark.parametrize("dtype", ["f8", "f4", "i4"])
@pytest.mark.parametrize("each", [False, True])
def test_rotate_points_needs_little_beyond_its_result(dtype, each):
    points = np.ones((200_000, 3), dtype)
    angle, pivot = (points[:, 0], points) if each else (1, (1, 2, 3))
    tracemalloc.start()
    result = rotate_points(points, (1, 2, 3), angle, pivot=pivot)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak <= 1.25 * result.nbytes


@pytest.mark.parametrize("angle", [1e-200, 1e-9, 0.3, 2, np.pi - 1e-4, np.pi - 1e-12])
def test_inverse_is_accurate_everywhere(rng, angle):
    axes = unit(rng.normal(size=(20, 3)))
    matrices = np.array([precise_matrix(axis, angle) for axis in axes], float)
    found_axes, found_angles = axis_angle_from_matrix(matrices)
    assert_allclose(found_angles, angle, rtol=4 * EPS)
    assert_allclose(found_axes, axes, atol=4 * EPS)
    rough_axes, rough_angles = axis_angle_from_matrix(matrices.astype("f4"))
    rough = Rotation.from_rotvec(rough_axes * rough_angles[:, None]).as_matrix()
    assert_allclose(rough, matrices, atol=2e-7)


def test_inverse_at_no_turn_and_a_half_turn():
    axis, angle = axis_angle_from_matrix(np.eye(3))
    assert (axis.tolist(), angle) == ([0, 0, 1], 0)
    axis, angle = axis_angle_from_matrix(np.diag([-1, 1, -1]), degrees=True)
    assert (axis.tolist(), angle) == ([0, 1, 0], 180)


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (np.diag([1, 1, -1]), "mirrors"),
        (np.eye(3) * 1.001, "scales"),
        (np.eye(3) * 1e300, "scales"),
        (np.zeros((3, 3)), "scales"),
        (np.eye(2), "shape"),
        (np.full((3, 3), np.nan), "finite"),
    ],
)
def test_inverse_refuses_what_is_no_rotation(matrix, cause):
    with pytest.raises(RotationError, match=cause):
        axis_angle_from_matrix(matrix)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"axis": (0, 0, 0)}, "axis is zero"),
        ({"axis": [(1, 0, 0), (0, 0, 0)]}, "axis is zero"),
        ({"axis": (0, np.inf, 0)}, "axis must be finite"),
        ({"axis": (1, 2)}, "axis in shape"),
        ({"axis": None}, "axis must be real"),
        ({"axis": (1j, 0, 0)}, "axis must be real"),
        ({"angle": np.nan}, "angle must be finite"),
        ({"angle": None}, "angle must be real"),
        ({"angle": [1, 2, 3]}, "broadcast"),
        ({"pivot": (np.nan, 0, 0)}, "pivot must be finite"),
        ({"points": [(1, 2, 3), (1, 2)]}, "regular array"),
        ({"points": (np.nan, 0, 0)}, "points must be finite"),
        ({"points": (1e308, 0, 0), "pivot": (-1e308, 0, 0)}, "beyond"),
    ],
)
def test_bad_input_names_its_cause(change, cause):
    with pytest.raises(RotationError, match=cause):
        rotate_points(**{"points": np.ones((2, 3)), "axis": (0, 0, 1), "angle": 1, **change})
