"""Parts whose vertices lie on no exact surface: coarse, rounded, toothed or noisy ones."""

import numpy as np
import parts
import pytest
from exact_rotate.core import fit_axis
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
