"""The mathematics of the editing options, against SciPy and plain geometry."""

import numpy as np
import pytest
from exact_rotate.core.editing.clipping import Walls, clipped
from exact_rotate.core.editing.distances import across_edge, along_curves
from exact_rotate.core.editing.mirror import mirror_images, partners_by_topology
from exact_rotate.core.editing.proportion import Proportion
from pytest import approx
from reference import moved, turn_matrix
from scipy.sparse.csgraph import dijkstra

X_ONLY = np.array([True, False, False])


@pytest.mark.parametrize(
    ("falloff", "share"),
    {
        "SMOOTH": 5 / 32,
        "SPHERE": 7**0.5 / 4,
        "ROOT": 1 / 2,
        "INVERSE_SQUARE": 7 / 16,
        "SHARP": 1 / 16,
        "LINEAR": 1 / 4,
        "CONSTANT": 1,
    }.items(),
)
def test_shares_at_three_quarters_of_the_way_and_beyond(falloff, share):
    found = Proportion(2.0, falloff).shares(np.array([0, 1.5, 2.001, 1e300, np.inf]))
    assert found == approx([1, share, 0, 0, 0], abs=1e-15)


@pytest.mark.parametrize("seed", range(10))
def test_along_curves(seed):
    rng = np.random.default_rng(seed)
    points, curves = rng.normal(size=(40, 3)), np.sort(rng.integers(6, size=40))
    is_selected, is_closed = rng.random(40) < 0.15, curves % 2 == 0
    is_selected[0] = True
    lengths = np.zeros((40, 40))
    for curve in set(curves):
        rows = np.flatnonzero(curves == curve)
        ahead = np.roll(rows, -1) if is_closed[rows[0]] else rows[1:]
        for first, second in zip(rows, ahead, strict=False):
            lengths[first, second] = np.linalg.norm(points[first] - points[second])
    expected = dijkstra(lengths, False, np.flatnonzero(is_selected), min_only=True)
    assert along_curves(points, is_selected, curves, is_closed) == approx(expected)


@pytest.mark.parametrize("fold", [0, 50, 130])
def test_a_way_over_a_folded_edge_is_straight_unless_it_misses_that(fold):
    ends, fars = [(0, 0, 0), (2, 0, 0)], [2**0.5, 2**0.5]  # as seen from (1, −1, 0)
    for flat, expected in (((1.5, 3, 0), 16.25**0.5), ((6, 1, 0), 2**0.5 + 17**0.5)):
        point = moved(turn_matrix((1, 0, 0), fold), np.array(flat))
        assert across_edge(point, *ends, *fars) == approx(expected)


@pytest.mark.parametrize("are_solid", [False, True])
def test_walls_hold_and_stop_in_any_space(are_solid):
    start = np.array([(0.001, 1, 1), (1, 1, 1), (-1, 1, 1)])
    end = np.array([(0.5, 2, 2), (-0.5, 2, 2), (-0.5, 2, 2)])
    expected = np.array([(0, 2, 2), (0 if are_solid else -0.5, 2, 2), (-0.5, 2, 2)])
    walls, place = Walls(X_ONLY, 0.01, are_solid), turn_matrix((1, 2, 3), 40, (1, 0, 2))
    assert (clipped(start, end, [walls]) == expected).all()
    in_world = clipped(moved(place, start), moved(place, end), [walls.in_world(place)])
    assert in_world == approx(moved(place, expected))


def test_the_corners_of_a_box_are_images_of_one():
    corners = np.array([[-1 if row >> axis & 1 else 1 for axis in range(3)] for row in range(8)])
    partners = {axis: np.arange(8) ^ (1 << axis) for axis in range(3)}
    sources, signs = mirror_images(partners, np.arange(8) == 0)
    assert not sources.any() and (signs == corners).all()


def test_partners_by_topology_on_a_stick_figure():
    head, arms, legs = [(0, 1)], [(1, 2), (2, 3), (1, 4), (4, 5)], [(1, 6), (6, 7), (6, 8)]
    found = partners_by_topology(np.array(head + arms + legs), 9)
    assert found.tolist() == [-1, -1, 4, 5, 2, 3, -1, 8, 7]
