"""Axes by letter, 4×4 matrices, and switches."""

import numpy as np
import pytest
from exact_rotate.core import (
    RotationError,
    axis_angle_between,
    axis_angle_from_matrix,
    rotate_points,
    rotation_matrix,
)
from numpy.testing import assert_allclose
from reference import moved, turn_matrix, unit

LETTERS = dict(zip(["X", "Y", "Z", "-X", "-Y", "-Z"], [*np.eye(3), *-np.eye(3)], strict=True))


@pytest.mark.parametrize("letter", LETTERS)
def test_a_letter_is_its_axis(letter):
    expected = turn_matrix(LETTERS[letter], 40, (3, 1, 2))
    assert_allclose(rotation_matrix(letter, 40, degrees=True), expected[:3, :3], atol=1e-15)
    turned = rotate_points((1, 2, 4), letter, 40, pivot=(3, 1, 2), degrees=True)
    assert_allclose(turned, moved(expected, (1, 2, 4)), atol=1e-14)
    for other, target in LETTERS.items():
        found = turn_matrix(*axis_angle_between(letter, other, degrees=True))
        assert_allclose(moved(found, LETTERS[letter]), target, atol=1e-15)


@pytest.mark.parametrize("axes", [["X", "-Z"], ("X", (0, 0, -2)), np.array(["X", "-Z"])])
def test_letters_in_a_list(axes):
    expected = [turn_matrix(axis, 40)[:3, :3] for axis in ((1, 0, 0), (0, 0, -1))]
    assert_allclose(rotation_matrix(axes, 40, degrees=True), expected, atol=1e-15)


@pytest.mark.parametrize("word", ["z", "", "XY", "+X", "UP", ["X", "W"]])
def test_a_wrong_word_is_told_the_right_ones(word):
    for call in (
        lambda: rotation_matrix(word, 1),
        lambda: rotate_points((1, 2, 3), word, 1),
        lambda: axis_angle_between(word, "X"),
        lambda: axis_angle_between("X", word),
    ):
        with pytest.raises(RotationError, match='"X", "Y", "Z", "-X", "-Y", "-Z"'):
            call()


def test_the_translation_of_a_4_by_4_is_ignored():
    matrices = [turn_matrix((1, 2, 3), angle, (50, -7, 2)) for angle in (35, 170)]
    axes, angles = axis_angle_from_matrix(matrices, degrees=True)
    assert_allclose(axes, unit([(1, 2, 3)] * 2))
    assert_allclose(angles, (35, 170))


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (turn_matrix((1, 2, 3), 35, (5, 0, 0)).T, "last row"),
        (np.diag([2, 2, 2, 1]), "scales"),
        (np.diag([-1, 1, 1, 1]), "mirrors"),
        (np.eye(4)[:3], r"\(..., 3, 3\) or \(..., 4, 4\)"),
        (1, "shape"),
    ],
)
def test_other_matrices_are_refused(matrix, cause):
    with pytest.raises(RotationError, match=cause):
        axis_angle_from_matrix(matrix)


@pytest.mark.parametrize("degrees", [np.array([True, False]), [True], np.empty(0)])
def test_an_array_is_no_switch(degrees):
    calls = [
        (rotation_matrix, "Z", [1.0, 2.0]),
        (rotate_points, (1, 0, 0), "Z", 1.0),
        (axis_angle_between, "X", "Y"),
        (axis_angle_from_matrix, np.eye(3)),
    ]
    for function, *arguments in calls:
        with pytest.raises(RotationError, match="True or False for degrees"):
            function(*arguments, degrees=degrees)
