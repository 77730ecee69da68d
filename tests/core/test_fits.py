import tracemalloc

import numpy as np
import pytest
from exact_rotate.core import RotationError
from exact_rotate.core.fit.pick import POOR, Sample, pick_axis
from numpy.testing import assert_allclose
from reference import moved, turn_matrix

PLACE = turn_matrix((1, 2, 3), 50, (4, -2, 1))
AXIS, CENTER = PLACE[:3, 2], PLACE[:3, 3]


def placed(points):
    return moved(PLACE, points).astype("f4").astype(float)


def ring(degrees, z=0.0, radius=2.0):
    angles = np.radians(degrees)
    return np.column_stack([radius * np.cos(angles), radius * np.sin(angles), z + 0 * angles])


def wall(degrees, height, faces=True):
    low, high = placed(ring(degrees, -height / 2)), placed(ring(degrees, height / 2))
    if not faces:
        return Sample(np.vstack([low, high]))
    normals = np.cross(low[1:] - low[:-1], high[:-1] - low[:-1])
    return Sample(np.vstack([low, high]), normals=normals, centers=(low[1:] + high[:-1]) / 2)


def assert_on_axis(fit, kind, tolerance):
    assert fit.kind == kind
    assert_allclose(np.cross(fit.axis, AXIS), 0, atol=tolerance)
    assert_allclose(fit.center, CENTER, atol=tolerance)
    assert fit.radius == pytest.approx(2, abs=tolerance)


@pytest.mark.parametrize("degrees", [[0, 100, 200], [0, 1, 2, 3, 170], [0, 5, 12, 20], range(360)])
def test_circles_and_arcs(degrees):
    assert_on_axis(pick_axis(Sample(placed(ring(list(degrees)))), "AUTO"), "CIRCLE", 1e-4)


@pytest.mark.parametrize("faces", [True, False])
@pytest.mark.parametrize("height", [0.02, 1, 2 * 6**0.5, 2 * 2**0.5, 200])
@pytest.mark.parametrize("degrees", [range(0, 360, 15), [0, 10, 15, 50, 90], [0, 7, 20, 30]])
def test_cylinder_walls(degrees, height, faces):
    fit = pick_axis(wall(list(degrees), height, faces), "AUTO")
    assert_on_axis(fit, "CYLINDER", 2e-3)


def test_a_wall_with_slanted_ends():
    rng = np.random.default_rng(3)
    points = ring(rng.uniform(0, 200, 60))
    points[:, 2] = rng.uniform(-1, 1, 60) + points[:, 0]
    fit = pick_axis(Sample(placed(points)), "AUTO")
    assert_allclose(np.cross([fit.axis, fit.center - CENTER], AXIS), 0, atol=1e-5)


def test_a_rough_line_is_still_a_line_and_points_one_way():
    rng = np.random.default_rng(4)
    points = placed(rng.normal(size=(12, 3)) * (1e-3, 1e-3, 1))
    fit, reverse = pick_axis(Sample(points), "AUTO"), pick_axis(Sample(points[::-1]), "AUTO")
    assert fit.kind == "LINE"
    assert_allclose(np.cross(fit.axis, AXIS), 0, atol=2e-3)
    assert_allclose(fit.axis, reverse.axis, atol=1e-12)


def test_an_ellipse_is_a_poor_circle():
    fit = pick_axis(Sample(ring(np.arange(0, 360, 10)) * (1.1, 1, 1)), "AUTO")
    assert fit.kind == "CIRCLE"
    assert fit.deviation == pytest.approx(0.1, rel=0.05)
    assert fit.misfit > POOR


@pytest.mark.parametrize(
    ("points", "kind", "cause"),
    [
        (np.ones((3, 3)), "AUTO", "coincide"),
        (np.random.default_rng(5).normal(size=(50, 3)), "AUTO", "fits no axis"),
        (np.mgrid[:5, :5, :1].reshape(3, -1).T, "AUTO", "fits no axis"),
        (np.mgrid[:2, :2, :2].reshape(3, -1).T * (1, 2, 3), "AUTO", "fits no axis"),
        (np.outer([1, 2, 3], [1, 1, 0]), "CIRCLE", "not in a line"),
        (ring([0, 50, 100, 150, 200, 250]), "CYLINDER", "no cylinder"),
        (np.ones((1, 3)), "LINE", "two or more"),
    ],
)
def test_what_fits_nothing_is_refused(points, kind, cause):
    with pytest.raises(RotationError, match=cause):
        pick_axis(Sample(points.astype(float)), kind)


@pytest.mark.parametrize("faces", [True, False])
def test_memory_is_in_proportion(faces):
    sample = wall(np.linspace(0, 360, 50_000), 3, faces)
    tracemalloc.start()
    fit = pick_axis(sample, "AUTO")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_on_axis(fit, "CYLINDER", 1e-5)
    assert peak < 20 * sample.points.nbytes
