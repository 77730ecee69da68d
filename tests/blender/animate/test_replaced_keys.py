"""A command replaces a plain move of two keys, or sampled keys. For any others it refuses."""

import math

import bpy
import numpy as np
import pytest
from keyed import curves, key, played
from reference import turn_matrix
from scenery import AXIS, PIVOT, add, addon, assign, at, call, close, select, state, world
from studio import changes, snapshot
from test_hinges import hinge_for

api, RotationError = addon("scene"), addon("core").RotationError
LINE = {"axis": AXIS, "pivot": PIVOT}
BY_HAND = (1, 30, 60, 90)
COMMANDS = {
    "spin": lambda: call("spin", **LINE),
    "its Animate": lambda: call("animate_hinge", degrees=50),
    "animate": lambda: call("animate", **LINE, degrees=50),
    "script": lambda: animate(bpy.data.objects["Door"], 50),
}


def animate(obj, degrees, **options):
    return api.animate_objects(obj, AXIS, degrees, pivot=PIVOT, degrees=True, **options)


def keyed_door(frames, **settings):
    """It is closed on the first of the frames. The settings are for each key."""
    select(door := add("Door"))
    hinge = key(hinge_for(door), "rotation_euler", frames, np.sin(np.arange(len(frames))), 2)
    for point in curves(hinge)[0].keyframe_points:
        assign(point, **settings)
    select(door)
    at(1, door)
    return door, curves(hinge)[0]


def refused(cause, command):
    before = state()
    with pytest.raises((RuntimeError, RotationError), match=cause):
        command()
    assert state() == before


@pytest.mark.parametrize("interpolation", ["BEZIER", "LINEAR"])
@pytest.mark.parametrize("command", COMMANDS)
def test_keys_that_were_set_by_hand_are_named_and_stay(tmp_path, command, interpolation):
    keyed_door(BY_HAND, interpolation=interpolation)
    before = snapshot(tmp_path)
    refused('"Door Hinge" already has keys on frames 30, 60 and 90,', COMMANDS[command])
    assert changes(before, snapshot(tmp_path)) == {}


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"frame_start": 20, "frame_end": 40}, "a key on frame 30,"),
        ({"frame_start": 20, "frame_end": 70}, "frames 30 and 60,"),
        ({"frame_start": 30, "frame_end": 60}, "a key on frame 60,"),
        ({"frame_start": 35, "frame_end": 40, "loop": True}, "frames 60 and 90,"),
    ],
)
def test_only_the_keys_that_would_go_are_named(options, named):
    door, _ = keyed_door(BY_HAND)
    refused(named, lambda: animate(door, 50, **options))


def test_many_frames_are_counted():
    keyed_door(range(1, 101))
    refused("frames 2, 3, 4, 5, 6, 7 and 93 more up to 100,", COMMANDS["spin"])


@pytest.mark.parametrize("start", [90, 100])
def test_a_turn_goes_on_from_keys_that_were_set_by_hand(start):
    door, curve = keyed_door(BY_HAND, type="EXTREME")
    before = played([door], range(1, 91))
    assert not animate(door, 50, frame_start=start, frame_end=120).notes
    close(played([door], range(1, 91)), before)
    close(at(120, door), turn_matrix(AXIS, 50, PIVOT) @ before[-1, 0])
    assert [point.type for point in curve.keyframe_points[:4]] == ["EXTREME"] * 4


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    ("frames", "settings"),
    [
        ((40,), {}),
        ((1, 30), {}),
        ((10, 30), {"interpolation": "LINEAR"}),
        (BY_HAND, {"type": "GENERATED"}),
    ],
)
def test_a_plain_move_and_sampled_keys_are_replaced(command, frames, settings):
    door, curve = keyed_door(frames, **settings)
    COMMANDS[command]()
    end, degrees = (251, 360) if command == "spin" else (250, 50)
    assert [(point.co.x, point.type) for point in curve.keyframe_points] == [
        (1, "KEYFRAME"),
        (end, "KEYFRAME"),
    ]
    close(at(end, door), turn_matrix(AXIS, degrees, PIVOT))


def test_a_key_that_was_put_among_sampled_ones_stays():
    _, curve = keyed_door(BY_HAND, type="GENERATED")
    curve.keyframe_points[2].type = "KEYFRAME"
    refused("a key on frame 60,", COMMANDS["spin"])


@pytest.mark.parametrize("shape", ["bounce", "overshoot"])
def test_two_keys_that_were_shaped_are_no_plain_move(shape):
    _, curve = keyed_door((1, 30), interpolation="BOUNCE" if shape == "bounce" else "BEZIER")
    assign(curve.keyframe_points[1], handle_left_type="FREE", handle_left=(20, 3))
    refused("a key on frame 30,", COMMANDS["spin"])


def test_a_loop_that_was_set_by_hand_stays():
    door, curve = keyed_door(BY_HAND)
    curve.modifiers.new("CYCLES").mode_before = "NONE"
    refused("no longer move|looping", lambda: animate(door, 50, frame_start=100, frame_end=120))
    refused("looping", lambda: animate(door, 50, frame_start=90, frame_end=120))


@pytest.mark.parametrize("easing", ["LINEAR", "SMOOTH"])
def test_one_of_our_moves_is_keyed_again_among_others(easing):
    start = world(door := add("Door"))
    for last in (30, 70):
        animate(door, 90, frame_end=11, easing=easing)
        animate(door, last, frame_start=11, frame_end=21, easing=easing)
        close(at(21, door), turn_matrix(AXIS, 90 + last, PIVOT) @ start)
    before = played([door], range(1, 22))
    animate(door, 90, frame_end=11, easing=easing)
    close(played([door], range(1, 22)), before)


def test_a_spin_after_earlier_keys_gets_another_speed():
    door, _ = keyed_door((-30, -20, -10))
    start = world(door)
    for turns in (1, 2):
        call("spin", **LINE, turns=turns)
        close(at(26, door), turn_matrix(AXIS, 36 * turns, PIVOT) @ start)


def test_one_hinge_that_is_refused_leaves_the_others():
    door, _ = keyed_door(BY_HAND)
    other = add("Another", location=(4, 0, 0))
    api.animate_objects(other, "Z", 1, pivot="ORIGIN")
    lines = {"axis": ["Z", AXIS], "pivot": [(4, 0, 0), PIVOT], "use_hinge": True}
    refused("frames 30, 60 and 90", lambda: api.animate_objects([other, door], angle=2, **lines))


def bake(obj, degrees, **options):
    return animate(obj, degrees, method="BAKE", **{"frame_end": 11} | options)


def test_a_bake_replaces_its_own_keys():
    start = world(obj := add())
    bake(obj, 90)
    assert {point.type for curve in curves(obj) for point in curve.keyframe_points} == {"GENERATED"}
    assert not bake(obj, 40, frame_end=21).notes
    close(at(11, obj), turn_matrix(AXIS, 20, PIVOT) @ start)


def test_a_bake_leaves_no_part_of_an_earlier_one_to_play():
    bake(obj := add(), 90)
    refused("frames 2, 3 and 4,", lambda: bake(obj, 40, frame_end=4))
    only_turning = {"pivot": "ORIGIN", "method": "BAKE", "frame_end": 11}
    refused("keys on frames", lambda: api.animate_objects(obj, "Z", math.pi / 4, **only_turning))


def test_a_bake_leaves_a_key_that_was_put_among_its_own():
    bake(obj := add(), 90)
    curves(obj)[0].keyframe_points.insert(5.5, 3)
    refused("a key on frame 5.5,", lambda: bake(obj, 40))
