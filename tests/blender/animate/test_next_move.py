"""A hinge's own Animate goes on from the keys that it has."""

import math

import bpy
import pytest
from keyed import key
from scenery import add_door, addon, assign, at, call, close

next_move = addon("scene.animate.opening").next_move


def press(hinge, **changes):
    """As the dialog does, if only these fields are changed."""
    call("animate_hinge", **next_move(hinge)._asdict() | changes)


def degrees_on(hinge, *frames):
    return [(at(frame, hinge), math.degrees(hinge.rotation_euler.z))[1] for frame in frames]


@pytest.mark.every_version
@pytest.mark.parametrize("easing", ["LINEAR", "SMOOTH"])
def test_opening_holding_and_closing_takes_two_presses(easing):
    hinge = add_door(degrees=70).parent
    press(hinge, easing=easing)
    at(60, hinge)
    press(hinge, easing=easing)
    close(degrees_on(hinge, 1, 13, 25, 40, 60, 72, 84, 99), [0, 35, 70, 70, 70, 35, 0, 0], 1e-4)


def test_it_starts_on_the_last_key_if_the_playhead_is_before_that():
    hinge = add_door().parent
    assign(bpy.context.scene.render, fps=30, fps_base=1.001)
    key(hinge, "rotation_euler", (1, 10, 19.5), (0, 1, 0.5), 2)
    at(5, hinge)
    assert next_move(hinge) == (0, 20, 50)
    hinge.rotation_euler.z = math.radians(80)
    press(hinge)
    close(degrees_on(hinge, 10, 20, 50), [math.degrees(1), math.degrees(0.5), 80], 1e-4)


def test_an_open_hinge_with_no_keys_closes_from_where_it_stands():
    hinge = add_door(degrees=70).parent
    press(hinge, degrees=0)
    close(degrees_on(hinge, 1, 13, 25), [70, 35, 0], 1e-4)


@pytest.mark.parametrize(
    ("limits", "ends"), [(None, (0, 90)), ((-60, 0), (0, -60)), ((10, 45), (10, 45))]
)
def test_a_closed_hinge_is_offered_to_open_and_then_to_close(limits, ends):
    hinge = add_door(degrees=ends[0], limits=limits).parent
    for _ in range(3):
        press(hinge)
    close(degrees_on(hinge, 1, 25, 49, 73), ends * 2, 1e-4)


def test_time_stretching_and_a_delta():
    hinge = add_door(degrees=20).parent
    hinge.delta_rotation_euler.z = math.radians(30)
    bpy.context.scene.render.frame_map_new = 200
    press(hinge)
    assert next_move(hinge) == (0, 25, 49)
    press(hinge)
    close(degrees_on(hinge, 1, 25, 49), [-30, 20, -30], 1e-4)


def test_a_rotor_speeds_up_and_runs_on():
    hinge = add_door().parent
    press(hinge, degrees=625, easing="SPEED_UP", loop=True)
    close(degrees_on(hinge, 1, 11, 26, 36), [0, 100, 625, 1125], 1e-2)
