"""What `add_hinge` and `animate_objects` take, and what they name."""

import math

import pytest
from reference import turn_matrix
from scenery import AXIS, PIVOT, add, addon, close, world
from test_hinges import open_to

api, RotationError = addon("scene"), addon("core").RotationError
LINE = {"pivot": PIVOT, "degrees": True}


@pytest.mark.parametrize(
    "limits", [(-math.pi, math.pi), (-3.14159, 3.14159), (-6.2832, 6.2832), (1, 9), (-1e16, 1e16)]
)
def test_limits_that_span_a_whole_turn_give_a_free_hinge_and_a_note(limits):
    door = add("Door")
    (hinge,), (note,) = api.add_hinge(door, AXIS, pivot=PIVOT, limits=limits)
    assert note.name == hinge.name and "turns freely" in note.reason
    close(world(door), turn_matrix(AXIS, 0, PIVOT))
    for degrees in (-200, 185, 700):
        open_to(hinge, degrees)
        close(world(door), turn_matrix(AXIS, degrees, PIVOT), 3e-5)


def test_limits_just_short_of_a_whole_turn_hold():
    door = add("Door")
    (hinge,), notes = api.add_hinge(door, AXIS, **LINE, limits=(-179, 179))
    open_to(hinge, 179.5)
    close(world(door), turn_matrix(AXIS, 179, PIVOT))
    assert not notes
