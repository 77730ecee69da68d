"""The angle at an edge, on profiles that are drawn out along Y and then put anywhere."""

from itertools import pairwise

import numpy as np
import pytest
from exact_rotate.core import RotationError
from exact_rotate.core.fit.angles.edge_faces import Faces, faces_at_edge, protractor_at
from exact_rotate.core.fit.result import Precision
from pytest import approx
from reference import moved, turn_matrix, unit

EDGE = np.array([(0.0, 0, 0), (0, 1, 0)])
ANYWHERE = turn_matrix((1, 2, 3), 50, (4, -2, 1))


def at(degrees, distance):
    return distance * np.cos(np.radians(degrees)), distance * np.sin(np.radians(degrees))


def strip(profile):
    """Quads that share no points, and whose windings alternate."""
    quads = [
        [(a[0], 0, a[1]), (b[0], 0, b[1]), (b[0], 1, b[1]), (a[0], 1, a[1])][:: (-1) ** number]
        for number, (a, b) in enumerate(pairwise(profile))
    ]
    return np.array(quads, float)


def read(quads, turning, matrix=None):
    """`turning` says so for each quad, or for each corner."""
    matrix = np.eye(4) if matrix is None else matrix
    points = moved(matrix, quads.reshape(-1, 3)).astype("f4").astype(float)
    firsts = 4 * np.arange(len(quads))
    triangles = (firsts[:, None, None] + [(0, 1, 2), (0, 2, 3)]).reshape(-1, 3)
    are_turning = np.broadcast_to(np.reshape(turning, (len(quads), -1)), (len(quads), 4)).ravel()
    faces = Faces(points, triangles, triangles[:, 0] // 4, are_turning > 0, Precision.of(points))
    ends = moved(matrix, EDGE)
    return protractor_at(faces_at_edge(faces, ends), unit(ends[1] - ends[0]))


@pytest.mark.parametrize("degrees", [5, 60, 90, 117, 180, -60, -117])
def test_a_corner(degrees):
    found = read(strip([at(0, 3), (0, 0), at(degrees, 1)]), [0, 1], ANYWHERE)
    assert (found.name, found.degrees) == ("Corner", approx(abs(degrees), abs=1e-4))


def test_a_corner_under_a_bevel():
    profile = [at(0, 3), at(0, 0.05), at(55, 0.02), at(110, 0.05), at(110, 1)]
    found = read(strip(profile), [0, 0, 1, 1], ANYWHERE)
    assert (found.name, found.degrees) == ("Corner", approx(110, abs=1e-4))


@pytest.mark.parametrize("cuts", [1, 30])
def test_the_larger_face_gives_the_slope_however_it_is_cut_up(cuts):
    profile = [at(-25, 0.3), *(at(65, reach) for reach in np.linspace(0, 3, cuts + 1))]
    found = read(strip(profile), [1] * (cuts + 1))
    assert (found.name, found.degrees) == ("Slope", approx(65, abs=1e-4))


@pytest.mark.parametrize("degrees", [20, 70, 110])
def test_of_equal_faces_the_flatter_counts(degrees):
    found = read(strip([at(degrees, 1), (0, 0), at(degrees + 90, 1)]), [1, 1])
    assert found.degrees == approx(20, abs=1e-4)


def test_a_face_that_is_further_along_the_line_is_no_wing():
    quads = strip([at(0, 3), (0, 0), at(40, 1)])
    quads[0, :, 1] += 1
    assert read(quads, [0, 1]).name == "Slope"


@pytest.mark.parametrize("side", [0, 1])
def test_a_warped_face_is_refused_and_a_rounded_one_is_not(side):
    quads = strip([at(0, 1), (0, 0), at(150, 1)])
    far = np.abs(quads[side, :, 0]).argmax()
    quads[side, far, 2] += 1e-4
    assert read(quads, [0, 1], ANYWHERE).degrees == approx(150, abs=0.01)
    quads[side, far, 2] += 0.02
    with pytest.raises(RotationError, match="too warped"):
        read(quads, [0, 1], ANYWHERE)


def test_a_warped_face_that_is_no_arm_does_no_harm():
    quads = strip([at(-70, 0.3), (0, 0), at(20, 3)])
    quads[0, 0, 0] += 0.1
    assert read(quads, [1, 1]).degrees == approx(20, abs=1e-4)


@pytest.mark.parametrize(
    ("turning", "message"),
    [
        ([0, 0], "No face at this edge turns"),
        ([[1, 0, 0, 0], [1, 1, 1, 1]], "Only part of a face"),
        ([[0, 0, 0, 0], [0, 1, 0, 0]], "Only part of a face"),
    ],
)
def test_what_keeps_no_angle(turning, message):
    with pytest.raises(RotationError, match=message):
        read(strip([at(0, 3), (0, 0), at(100, 1)]), turning)


def test_the_corners_on_the_edge_need_not_be_selected():
    found = read(strip([at(0, 3), (0, 0), at(100, 1)]), [[0, 1, 1, 0], [0, 1, 1, 0]])
    assert found.degrees == approx(100, abs=1e-4)
