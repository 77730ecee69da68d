import tracemalloc

import numpy as np
import parts
import pytest
from exact_rotate.core import RotationError, fit_axis
from numpy.testing import assert_allclose
from outside import from_environment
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
    _, triangles = parts.swept([(2, 0), (2, 1)], 0, len(low) - 1)
    return np.vstack([low, high]), triangles if faces else None


def sweep(profile, degrees, steps, place=PLACE):
    points, triangles = parts.swept(profile, degrees, steps)
    return moved(place, points).astype("f4"), triangles


def is_on_axis(fit, size=1.0):
    return parts.is_right(fit, ("round", CENTER, AXIS), size)


def assert_on_axis(fit, kind, tolerance):
    assert fit.kind == kind
    assert_allclose(np.cross(fit.axis, AXIS), 0, atol=tolerance)
    assert_allclose(fit.pivot, CENTER, atol=tolerance)
    assert fit.radius == pytest.approx(2, abs=tolerance)


@pytest.mark.parametrize("degrees", [[0, 100, 200], [0, 1, 2, 3, 170], [0, 5, 12, 20], range(360)])
def test_circles_and_arcs(degrees):
    assert_on_axis(fit_axis(placed(ring(list(degrees)))), "CIRCLE", 1e-4)


@pytest.mark.parametrize("faces", [True, False])
@pytest.mark.parametrize("height", [0.02, 1, 2 * 6**0.5, 2 * 2**0.5, 200])
@pytest.mark.parametrize("degrees", [range(0, 360, 15), [0, 10, 15, 50, 90], [0, 7, 20, 30]])
def test_cylinder_walls(degrees, height, faces):
    fit = fit_axis(*wall(list(degrees), height, faces))
    assert_on_axis(fit, "CYLINDER", 2e-3)


def test_a_wall_with_slanted_ends():
    rng = np.random.default_rng(3)
    points = ring(rng.uniform(0, 200, 60))
    points[:, 2] = rng.uniform(-1, 1, 60) + points[:, 0]
    fit = fit_axis(placed(points))
    assert_allclose(np.cross([fit.axis, fit.pivot - CENTER], AXIS), 0, atol=1e-5)


def test_a_rough_line_is_still_a_line_and_points_one_way():
    rng = np.random.default_rng(4)
    points = placed(rng.normal(size=(12, 3)) * (1e-3, 1e-3, 1))
    fit, reverse = fit_axis(points), fit_axis(points[::-1])
    assert fit.kind == "LINE"
    assert_allclose(np.cross(fit.axis, AXIS), 0, atol=2e-3)
    assert_allclose(fit.axis, reverse.axis, atol=1e-12)


def test_an_ellipse_is_a_poor_circle():
    fit = fit_axis(ring(np.arange(0, 360, 10)) * (1.1, 1, 1))
    assert fit.kind == "CIRCLE"
    assert fit.deviation == pytest.approx(0.1, rel=0.05)
    assert not fit.is_certain


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"points": np.ones((3, 3))}, "coincide"),
        ({"points": np.random.default_rng(5).normal(size=(50, 3))}, "fits no axis"),
        ({"points": np.mgrid[:2, :2, :2].reshape(3, -1).T * (1, 2, 3)}, "several axes"),
        ({"points": np.empty((0, 3))}, "one or more"),
        ({"points": [(0, 0, np.nan)]}, "finite"),
        ({"points": np.eye(3), "triangles": [(0, 1, 3)]}, "out of range"),
        ({"points": np.eye(3), "triangles": [(0, 1, 1.5)]}, "whole numbers"),
        ({"points": np.eye(3), "triangles": [(0, 1, 2)], "at": 1}, "row of one"),
        ({"points": np.eye(3), "at": 0}, "row of one"),
        ({"points": np.eye(3), "triangles": [(0, 1, 1)], "at": 0}, "no area"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(RotationError, match=cause):
        fit_axis(**arguments)


TUBE = [(12.5 + np.cos(angle), np.sin(angle)) for angle in np.radians([0, 20, 40, 60, 80])]


@pytest.mark.parametrize("is_welded", [True, False])
@pytest.mark.parametrize("at", [None, 1])
@pytest.mark.parametrize(
    ("profile", "degrees", "steps", "kinds"),
    [
        ([(1, 0), (1.1, 0.1)], 30, 3, ["CONE"]),
        ([(1, 0), (1 + 0.5 * np.tan(np.radians(1)), 0.5)], 180, 16, ["CONE"]),
        (TUBE, 38, 6, ["TORUS"]),
        (TUBE[:2], 38, 6, ["CONE"]),
        ([(1, 0), (0, 2)], 360, 32, ["CONE"]),
        ([(1, 0), (0.9, 0.1)], 360, 24, ["CONE"]),
        (
            [(2 + np.cos(a) / 2, np.sin(a) / 2) for a in np.arange(13) * np.pi / 6],
            360,
            24,
            ["TORUS"],
        ),
    ],
)
def test_cones_and_tori(profile, degrees, steps, kinds, at, is_welded):
    points, triangles = sweep(profile, degrees, steps)
    if not is_welded:
        points, triangles = points[triangles.ravel()], np.arange(triangles.size).reshape(-1, 3)
    if at is not None:
        a, b, c = points[triangles.T]
        at = int(np.linalg.norm(np.cross(b - a, c - a), axis=1).argmax())
    fit = fit_axis(points, triangles, at=at)
    assert fit.kind in kinds and fit.is_certain and is_on_axis(fit)


def test_a_cone_of_two_quads():
    fit = fit_axis(*sweep([(1, 0), (1.1, 0.1)], 30, 2, np.eye(4)))
    assert parts.is_right(fit, ("cone", np.zeros(3), (0, 0, 1)), 1)


def test_what_float32_cannot_tell_is_uncertain():
    far = turn_matrix((1, 2, 3), 50, (2, 2, -1))
    assert not fit_axis(*sweep([(0.0067, 0), (0.0067, 0.01)], 4, 3, far)).is_certain


@pytest.mark.parametrize("noise", [0, 0.004])
def test_loose_points_on_a_floor(noise):
    rng = np.random.default_rng(0)
    points = np.column_stack(
        [rng.uniform(0, 6, 600), rng.uniform(0, 4, 600), rng.normal(0, noise, 600)]
    )
    fit = fit_axis(placed(points))
    assert fit.is_certain and parts.is_right(fit, ("plane", CENTER, AXIS), 1)


@pytest.mark.parametrize(
    ("degrees", "width", "gap"), [(90, 1, 0), (20, 3, 0), (130, 1, 0), (15, 1, 0.5)]
)
def test_two_flat_faces_give_the_line_where_their_planes_meet(degrees, width, gap):
    face = np.array([(gap, 0, 0), (gap + 1, 0, 0), (gap + 1, 0, 1), (gap, 0, 1)])
    other = moved(turn_matrix((0, 0, 1), 180 - degrees), face * (width, 1, 1))
    fit = fit_axis(placed([*face, *other]), [(0, 1, 2), (0, 2, 3), (4, 6, 5), (4, 7, 6)])
    assert fit.kind == "LINE" and fit.is_certain and is_on_axis(fit)


def test_the_flats_of_a_nut_are_flat():
    assert fit_axis(*sweep([(1, 0), (1, 1)], 360, 6), at=0).kind == "PLANE"


def test_a_click_on_a_fine_mesh():
    profile = [(3 + np.cos(a), np.sin(a)) for a in np.linspace(0, 2 * np.pi, 151)]
    fit = fit_axis(*sweep(profile, 360, 300), at=20_000)
    assert fit.kind == "TORUS" and fit.is_certain and is_on_axis(fit, 8)


@pytest.mark.parametrize("source", ["real", "made"])
def test_scores(source):
    if source == "real":
        meshes = list(
            parts.real_parts(from_environment("EXACT_ROTATE_PARTS", "the folder of parts"))
        )
    else:
        meshes = [parts.made_part(seed) for seed in range(40)]
    stride = 3 if source == "real" else 1
    selected = parts.score_selections(fit_axis, meshes, stride)
    clicked = parts.score_clicks(
        lambda p: lambda at: fit_axis(p.points, p.triangles, at=at), meshes, stride
    )
    assert selected.share("cylinder") >= 0.99 and clicked.share("plane") >= 0.95
    for score in (selected, clicked):
        assert min(map(score.share, parts.ROUND)) >= 0.9 and score.silent_share <= 0.005, (
            score.misses
        )


@pytest.mark.parametrize("faces", [True, False])
def test_memory_is_in_proportion(faces):
    sample = wall(np.linspace(0, 360, 50_000), 3, faces)
    tracemalloc.start()
    fit = fit_axis(*sample)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_on_axis(fit, "CYLINDER", 1e-5)
    assert peak < 25 * sample[0].nbytes
