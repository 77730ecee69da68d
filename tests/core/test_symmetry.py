"""Parts whose vertices lie on no exact surface: coarse, rounded, toothed or noisy ones."""

import numpy as np
import parts
import pytest
import scans
from exact_rotate.core import fit_axis
from exact_rotate.core.meshes import pair_keys
from reference import moved, turn_matrix

PLACE = turn_matrix((1, 2, 3), 50, (4, -2, 1))
AXIS, CENTER = PLACE[:3, 2], PLACE[:3, 3]
VASE = [(0, 0), (0.6, 0), (0.8, 0.3), (0.75, 1.1), (0.2, 1.5), (0.3, 2), (0, 2)]


def click(points, triangles, at):
    return fit_axis(moved(PLACE, points).astype("f4"), triangles, at=at)


def is_on_axis(fit):
    return parts.is_right(fit, ("round", CENTER, AXIS), 2)


@pytest.mark.parametrize("decimals", [7, 4])
@pytest.mark.parametrize("sides", [8, 9, 12, 40])
def test_any_facet_of_a_vase_gives_its_axis(sides, decimals):
    points, triangles = parts.swept(VASE, 360, sides, np.random.default_rng(0))
    for at in range(2 * sides, 10 * sides, 7):
        fit = click(points.round(decimals), triangles, at)
        assert fit.is_certain and is_on_axis(fit), at


@pytest.mark.parametrize("sides", [3, 4, 5, 6])
def test_the_side_of_a_post_is_flat(sides):
    post = parts.swept([(0, 0), (0.2, 0), (0.2, 2), (0, 2)], 360, sides)
    assert click(*post, 2 * sides).kind == "PLANE"


@pytest.mark.parametrize("stretch", [1.005, 1.02, 1.1])
@pytest.mark.parametrize("sides", [32, 64])
def test_no_part_of_an_oval_passes_for_a_cylinder(sides, stretch):
    points, triangles = parts.swept([(1, 0), (1, 2)], 360, sides)
    for at in range(0, sides // 2, 2):
        fit = click(points * (1, stretch, 1), triangles, at)
        assert fit.kind == "PLANE" or not fit.is_certain or is_on_axis(fit), at


def filleted_lugs(sides, facets, radius):
    """A ring of walls at 1 from the Z axis, which curl inward at the top."""
    arc = np.linspace(0, np.pi / 2, facets + 1)
    profile = [(1, -1), *zip(1 - radius + radius * np.cos(arc), radius * np.sin(arc), strict=True)]
    wall = [(x, y * 1.5 / sides, z) for x, z in profile for y in (-1, 1)]
    strip = np.array([(0, 1, 3), (0, 3, 2)]) + 2 * np.arange(facets + 1)[:, None, None]
    turns = [turn_matrix((0, 0, 1), 360 * side / sides) for side in range(sides)]
    triangles = strip.reshape(-1, 3) + len(wall) * np.arange(sides)[:, None, None]
    return np.vstack([moved(turn, wall) for turn in turns]), triangles.reshape(-1, 3)


@pytest.mark.parametrize(("sides", "facets"), [(12, 7), (8, 5), (16, 9), (24, 6)])
@pytest.mark.parametrize("radius", [0.1, 0.3])
def test_an_exact_fillet_goes_before_the_axis_that_it_repeats_round(sides, facets, radius):
    points, triangles = filleted_lugs(sides, facets, radius)
    for facet in range(1, facets + 1):
        fit = click(points, triangles, 2 * facet)
        assert fit.kind == "CYLINDER" and fit.is_certain
        offsets = [fit.axis, fit.pivot - moved(PLACE, [(1 - radius, 0, 0)])[0]]
        np.testing.assert_allclose(np.cross(offsets, PLACE[:3, 1]), 0, atol=1e-4)


def floor(count, noise=0.0, bend=0.0):
    """A grid of 4 by 4 units about the origin."""
    x, y = np.mgrid[-2 : 2 : count * 1j, -2 : 2 : count * 1j].reshape(2, -1)
    heights = np.random.default_rng(1).normal(0, noise, len(x)) + bend * x * x
    return np.column_stack([x, y, heights]), parts.swept([(0, 0)] * count, 0, count - 1)[1]


@pytest.mark.parametrize("at", [0, 9_000, 19_999])
def test_the_center_of_a_large_flat_grid(at):
    fit = click(*floor(101), at)
    assert fit.kind == "PLANE" and fit.is_certain
    assert np.abs(fit.pivot - CENTER).max() < 1e-5


def test_a_scanned_floor_is_level_whatever_stands_on_it():
    points, triangles = floor(120, noise=0.001)
    points[(np.abs(points[:, :2] - 1.2) < 0.5).all(axis=1), 2] += 0.4
    for at in range(50, 18_000, 1_500):
        fit = click(points, triangles, at)
        assert fit.is_certain and parts.is_right(fit, ("plane", CENTER, AXIS), 4), at


def test_a_scanned_vault_is_no_certain_plane():
    fit = click(*floor(120, noise=0.001, bend=0.1), 5_000)
    assert not (fit.kind == "PLANE" and fit.is_certain)


@pytest.mark.parametrize("seed", range(5))
def test_a_rippled_floor_is_level(seed):
    fit = click(*scans.rippled_floor(seed), 4_000 * seed + 50)
    assert fit.is_certain and np.linalg.norm(np.cross(fit.axis, AXIS)) < np.radians(0.1)


@pytest.mark.parametrize("is_smoothed", [False, True])
def test_a_depth_cameras_terraces_are_no_faces(is_smoothed):
    gaps = []
    for seed in range(6):
        scan = scans.depth_scan(seed, is_smoothed, stride=4)
        for at in scans.broad_triangles(scan, 3, np.random.default_rng(seed)):
            fit = fit_axis(scan.points, scan.triangles, at=at)
            gaps.append(np.linalg.norm(np.cross(fit.axis, scan.normals[scan.faces[at]])))
    assert np.mean(np.array(gaps) < np.radians(2)) >= 0.85


def test_an_engraved_face_keeps_its_own_plane():
    points, triangles = floor(40)
    points[(points[:, 0] * 2.5 // 1 % 2 == 0), 2] = 0.004
    fit = click(points, triangles, 40)
    assert np.linalg.norm(np.cross(fit.axis, AXIS)) < 1e-5


def test_the_edge_of_a_thin_plate_is_no_noise():
    points, triangles = parts.swept([(0, 0), (1, 0), (1, 0.01), (0, 0.01)], 360, 150)
    points[:, 0] += 0.3 * points[:, 1] ** 2
    assert abs(click(points, triangles, 310).axis @ AXIS) < 0.01


@pytest.mark.parametrize("way", ["doubled", "two-sided", "flipped", "collapsed", "in a line"])
def test_faces_that_add_nothing(way):
    points, triangles = parts.swept(VASE[1:-1], 200, 9)
    some = triangles[::3]
    middles = len(points) + np.arange(len(some))
    points = np.vstack([points, points[some[:, :2]].mean(axis=1)])
    added = {
        "doubled": some,
        "two-sided": triangles[:, ::-1],
        "collapsed": some[:, (0, 1, 1)],
        "in a line": np.column_stack([some[:, :2], middles]),
    }
    if way == "flipped":
        triangles[::3] = some[:, ::-1]
    triangles = np.vstack([triangles, added.get(way, some[:0])])
    for at in range(0, 72, 5):
        fit = click(points, triangles, at)
        assert fit.is_certain and is_on_axis(fit), at


def test_the_keys_of_edges_do_not_overflow_32_bits():
    pairs = np.array([(70_000, 5), (8_644, 5)], np.int32)
    assert pair_keys(pairs, 70_001).tolist() == [70_000 * 70_001 + 5, 8_644 * 70_001 + 5]
