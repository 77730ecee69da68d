"""The protractor's angles, on arms whose angle is known from how they were made."""

import numpy as np
import pytest
from exact_rotate.core import RotationError
from exact_rotate.core.fit.angles.arms import angle_between, arm_of_edge, arm_of_face
from exact_rotate.core.protractor import against_the_world, between, slope_of_line, slope_of_plane
from pytest import approx
from reference import apart, moved, turn_matrix, unit
from scipy.spatial.transform import Rotation

X, Y, Z = np.eye(3)
LINE = np.array([(0, 0, 0), Y])


def turned(arm, axis, degrees):
    return moved(turn_matrix(axis, degrees), arm)


@pytest.mark.parametrize("start", [0, 0.5, 30, 90, 117, 179.5, 180, -0.5, -30, -117, -179.5])
@pytest.mark.parametrize("end", [0, 45, 100, 180])
def test_any_corner_is_read_and_reached(start, end):
    fixed, _, axis = Rotation.random(random_state=int(abs(start))).as_matrix()
    arm = turned(fixed, axis, start)
    corner = between("Corner", arm, fixed, axis)
    assert corner.degrees == approx(abs(start), abs=1e-9)
    turn = corner.turn_to(end)
    assert abs(turn) == approx(abs(end - abs(start)), abs=1e-9)  # It stays on its side.
    assert apart(turned(arm, axis, turn), fixed) == approx(end, abs=1e-9)
    assert corner.after(turn) == approx(end, abs=1e-9)


@pytest.mark.parametrize("rounding", [-1e-3, 0, 1e-3])
def test_a_flat_corner_folds_the_positive_way_whatever_the_rounding(rounding):
    arm = turned(X, Y, 180 + rounding)
    turn = between("Corner", arm, X, Y).turn_to(90)
    assert turn > 0 and apart(turned(arm, Y, turn), X) == approx(90, abs=1e-9)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(("tilt", "slope"), [(20, 20), (-20, 20), (160, 20), (-95, 85)])
def test_a_slope_is_under_90_and_keeps_its_side(way, tilt, slope):
    axis = way * unit((1, 2, 0))
    arm = turned(unit((2, -1, 0)), axis, tilt)
    found = against_the_world(arm, axis)
    assert (found.name, found.degrees) == ("Slope", approx(slope))
    after = turned(arm, axis, found.turn_to(30))
    assert after[2] == approx(np.copysign(0.5, arm[2])) and after[:2] @ arm[:2] > 0


@pytest.mark.parametrize("axis", [Y, -Y])
@pytest.mark.parametrize("arm", [X, -X, unit((1, 0, -1e-7))])
def test_what_is_level_rises(axis, arm):
    assert turned(arm, axis, against_the_world(arm, axis).turn_to(30))[2] == approx(0.5)


@pytest.mark.parametrize("arm", [Z, -Z, unit((1e-7, 0, 1)), unit((-1e-7, 0, 1))])
def test_what_is_sheer_leans_the_positive_way(arm):
    assert against_the_world(arm, Y).turn_to(30) == approx(60, abs=1e-4)


def test_about_an_edge_that_rises_it_is_not_called_the_faces_slope():
    axis = turned(Y, X, 25)
    found = against_the_world(turned(X, axis, -20), axis)
    assert (found.name, found.degrees) == ("Slope About Edge", approx(20))


@pytest.mark.parametrize("axis", [Z, -Z])
@pytest.mark.parametrize("start", [0, 35, 180, -170, -90])
@pytest.mark.parametrize("end", [0, 90, 170, 270])
def test_a_heading_is_counterclockwise_from_x(axis, start, end):
    arm = turned(X, Z, start)
    found = against_the_world(arm, axis)
    assert (found.name, found.after(0)) == ("Heading", approx(start))
    turn = found.turn_to(end)
    assert abs(turn) < 180.001 and turned(arm, axis, turn) == approx(turned(X, Z, end))


def test_a_door_in_a_leaning_wall_has_a_heading():
    axis = turned(Z, X, 10)
    found = against_the_world(turned(X, axis, 35), axis)
    assert (found.name, found.degrees) == ("Heading", approx(35))


@pytest.mark.parametrize("degrees", [0, 20, 90, 160, -35])
def test_slopes(degrees):
    slope = min(abs(degrees), 180 - abs(degrees))
    assert slope_of_line(3 * turned(X, Y, degrees)) == approx(slope)
    assert slope_of_plane(turned(Z, (1, 1, 0), degrees)) == approx(slope)


def face(degrees, start=0.0, end=2.0, height=0.1):
    """The arm of a sheet that lies beside the axis, and is turned about that."""
    corners = [(x, y, height) for x in (start, end) for y in (0, 1)]
    return arm_of_face(turned(Z, Y, degrees), turned(corners, Y, degrees), LINE)


@pytest.mark.parametrize("degrees", [30, 110, -110, 170])
def test_to_zero_closes_a_lid(degrees):
    lower_edge = arm_of_edge(np.array([(2, 0.3, -5), (0, 0, -5)]), LINE)
    for fixed in (face(0, height=0), lower_edge):
        assert angle_between(face(degrees), fixed, Y).turn_to(0) == approx(-degrees)


def test_what_reaches_to_both_sides_of_the_axis_takes_the_smaller_angle():
    assert angle_between(face(110), face(0, -2, 2.1), Y).turn_to(0) == approx(70)
    assert angle_between(face(110, -2, 2.1), face(0), Y).turn_to(0) == approx(70)


def test_an_arm_along_the_axis_is_refused():
    ends = np.array([(1.0, 0, 0), (1, 2, 0)])
    with pytest.raises(RotationError, match="edge lies along the axis"):
        arm_of_edge(ends, LINE)
    with pytest.raises(RotationError, match="face lies along the axis"):
        arm_of_face(-Y, ends, LINE)
    assert arm_of_edge(turned(ends, X, 2), LINE).direction == approx(Z)
