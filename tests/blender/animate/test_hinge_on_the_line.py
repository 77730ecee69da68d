"""A hinge that is already on the line is used, by every command that can."""

import math

import bpy
import numpy as np
import pytest
from counting import hinge_count
from keyed import key
from reference import turn_matrix
from scenery import (
    AXIS,
    PIVOT,
    TILTED,
    TURN,
    add,
    add_door,
    addon,
    at,
    call,
    channels,
    close,
    select,
    state,
    world,
)

api = addon("scene")
LINE = {"axis": AXIS, "pivot": PIVOT}


def degrees_of(hinge):
    return math.degrees(hinge.rotation_euler.z)


@pytest.mark.parametrize("use_keys", [False, True])
@pytest.mark.parametrize("name", ["rotate", "drag", "turn"])
def test_of_a_mixed_selection_the_door_takes_its_hinge_and_the_rest_turns_itself(
    run, name, use_keys
):
    door, box = add_door(), add("Box", location=(3, 0, 0))
    lid = add("Lid", parent=box, location=(0, 0, 1))
    key(box, "location", (1, 9), (3, 5), 0)
    key(door.parent, "rotation_euler", (1, 9), (0, 1), 2)
    ends = np.array([at(9, obj) for obj in (door, box, lid)])
    starts, own = np.array([at(1, obj) for obj in (door, box, lid)]), channels(door)
    select(door, box, lid)
    assert "could not" not in run(name, **TILTED, use_keys=use_keys)
    close([world(obj) for obj in (door, box, lid)], TURN @ starts)
    close(degrees_of(door.parent), 40)
    assert channels(door) == own and hinge_count() == 1
    if use_keys:
        close([at(9, obj) for obj in (door, box, lid)], TURN @ ends)


@pytest.mark.parametrize("name", ["rotate", "animate"])
def test_what_the_door_moves_by_a_constraint_turns_once(run, name):
    door, flag = add_door(), add("Flag")
    flag.constraints.new("COPY_LOCATION").target = door
    starts = np.array([world(door), world(flag)])
    select(door, flag)
    run(name, **TILTED)
    close([at(250, door), world(flag)], TURN @ starts)


def test_a_script_can_leave_the_hinge_alone():
    select(door := add_door())
    start = world(door)
    call("rotate", **TILTED, use_hinge=False)
    close(world(door), TURN @ start)
    assert degrees_of(door.parent) == 0


def test_align_swings_a_door_on_its_hinge_and_stops_at_its_limit(run):
    select(door := add_door("Z", limits=(0, 60)))
    report = run("align", direction=(1, 0, 0), target=(0, 1, 0), about_axis="Z", pivot=PIVOT)
    assert "stopped at its limit" in report
    close(degrees_of(door.parent), 60)


def gimbal(ring):
    return [api.add_hinge(ring, axis).objects[0] for axis in "ZXY"]


def test_the_outer_hinges_of_a_gimbal_are_used_too(run):
    ring = add("Ring", location=(1, 2, 3))
    outer, middle, inner = hinges = gimbal(ring)
    assert gimbal(ring) == hinges and hinge_count() == 3
    select(ring)
    assert not run("rotate", axis=(1, 0, 0), degrees=30)
    assert api.animate_objects(ring, "Z", 90, degrees=True) == ([outer], [])
    close(
        at(250, ring)[:3, 3],
        (turn_matrix((0, 0, 1), 90) @ turn_matrix((1, 0, 0), 30) @ (1, 2, 3, 1))[:3],
    )
    close([degrees_of(hinge) for hinge in (outer, middle, inner)], (90, 30, 0))


def test_an_outer_hinge_that_holds_more_is_not(run):
    arm, hand = add("Arm"), add("Hand", location=(2, 0, 0))
    (shoulder,) = api.add_hinge([arm, hand], "Z").objects
    api.add_hinge(hand, "Y", pivot=(1, 0, 0))
    select(hand)
    assert not run("rotate", degrees=90)
    close(world(hand)[:3, 3], (0, 2, 0))
    assert degrees_of(shoulder) == 0


@pytest.mark.parametrize(
    "line",
    [
        {"pivot": "ORIGIN"},
        {"pivot": "ORIGIN", "orientation": "LOCAL"},
        {"pivot": [(0, 0, 0), (3, 0, 0), (6, 0, 0)]},
    ],
)
def test_a_script_for_a_train_can_run_again_and_grow(line):
    gears = [
        add(name, location=(3 * x, 0, 0), rotation_euler=(0, 0.1 * x, 0))
        for x, name in enumerate("ABC")
    ]
    first = {**line, "pivot": (3, 0, 0)} if isinstance(line["pivot"], list) else line
    (middle,) = api.add_hinge(gears[1], "Z", **first).objects
    for _ in range(2):
        hinges, notes = api.add_hinge(gears, "Z", **line, limits=(0, 3))
        assert hinges == [gear.parent for gear in gears] and hinges[1] == middle and not notes
        assert not api.follow_hinge(hinges[1:], hinges[0], 2)
        own = {**line, "pivot": (0, 0, 0)}
        assert api.animate_objects(gears[0], "Z", 1, **own) == ([hinges[0]], [])
    at(250, gears[0])
    close([hinge.rotation_euler.z for hinge in hinges], (1, 2, 2))
    assert [len(hinge.constraints) for hinge in hinges] == [1, 1, 1]


@pytest.mark.parametrize(
    ("sign", "limits", "stays_at", "stops_at"),
    [
        (1, None, 30, 90),
        (1, (0, 120), 30, 120),
        (1, (40, 50), 40, 50),
        (-1, (-120, 0), 30, 120),
        (1, (0, 400), 30, 150),
    ],
)
def test_new_limits_take_the_place_of_the_old(sign, limits, stays_at, stops_at):
    door = add_door(limits=(0, 90))
    closed, hinge = world(door), door.parent
    hinge.rotation_euler.z = math.radians(30)
    made = api.add_hinge(door, np.multiply(sign, AXIS), pivot=PIVOT, limits=limits, degrees=True)
    assert made.objects == [hinge] and len(made.notes) == (stops_at == 150)
    close(world(door), turn_matrix(AXIS, stays_at, PIVOT) @ closed)
    hinge.rotation_euler.z = math.radians(150)
    close(world(door), turn_matrix(AXIS, stops_at, PIVOT) @ closed)


def test_add_hinge_says_if_limits_keep_it_from_its_angle(run):
    select(add_door(limits=(0, 90)))
    assert "stopped at its limit" in run("add_hinge", **LINE, degrees=120)
    assert "Warning" not in run("add_hinge", **LINE, degrees=50)
    close(degrees_of(bpy.context.object.parent), 50)


@pytest.mark.parametrize("kind", ["loose", "on a drawer", "beside a keyed hinge"])
def test_animating_a_door_with_its_handle(kind):
    """The handle joins only a hinge that gives it nothing but the new turn."""
    door = add_door()
    hinge = door.parent
    handle = add("Handle", location=(3, 0, 0), parent=add("Drawer") if "drawer" in kind else None)
    if "keyed" in kind:
        api.animate_objects(door, **LINE, angle=1, frame_end=10)
    starts = np.array([at(20, door), world(handle)])
    made = api.animate_objects([door, handle], AXIS, 40, pivot=PIVOT, degrees=True, frame_start=20)
    assert made.objects[0] == hinge == door.parent and not made.notes
    assert len(made.objects) == hinge_count() == (1 if kind == "loose" else 2)
    close([at(250, door), world(handle)], TURN @ starts)
    close(at(1, handle), starts[1])


def test_a_follower_is_refused_with_its_leaders_name():
    leader, follower = add_door("X"), add_door()
    api.follow_hinge(follower.parent, leader.parent)
    before = state()
    with pytest.raises(api.RotationError, match='follows "Door Hinge"'):
        api.animate_objects(follower, **LINE, angle=1)
    assert state() == before
