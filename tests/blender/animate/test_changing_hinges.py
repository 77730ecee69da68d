"""Turning, flipping, joining and nesting hinges."""

import itertools
import math

import bpy
import numpy as np
import pytest
from reference import turn_matrix
from scenery import AXIS, PIVOT, add, addon, assign, at, call, close, select, state, world
from test_hinges import PARENTS, door_under, hinge_for, open_to

api, RotationError = addon("scene"), addon("core").RotationError
UP, LINE = (0, 0, 1), {"axis": AXIS, "pivot": PIVOT}


def hinges():
    return [obj for obj in bpy.data.objects if "Hinge" in obj.name]


@pytest.mark.parametrize("selected", ["Door", "Door Hinge", "Door Mount"])
def test_a_door_that_its_own_limit_stops_is_named(run, selected):
    hinge_for(door := add("Door"), UP)
    assign(door.constraints.new("LIMIT_ROTATION"), use_limit_z=True, max_z=math.radians(10))
    select(bpy.data.objects[selected])
    assert not run("rotate", pivot=PIVOT, degrees=5)
    assert "Door: a constraint" in run("rotate", pivot=PIVOT, degrees=35)


@pytest.mark.parametrize("name", ["rotate", "animate"])
def test_hinges_with_opposite_axes_each_turn_about_their_own(run, name):
    doors = [add("Door", location=(x, 0, 0)) for x in (1, 5)]
    pair = [
        hinge_for(door, (0, 0, z), door.location) for door, z in zip(doors, (1, -1), strict=True)
    ]
    select(*pair)
    own = {"orientation": "LOCAL", "pivot_mode": "INDIVIDUAL_ORIGINS"}
    assert not run(name, **own, degrees=30)
    at(250, doors[0])
    close(np.degrees([hinge.rotation_euler.z for hinge in pair]), (30, 30))


def test_animate_on_a_hinge_refuses_affect_only_locations():
    hinge_for(door := add("Door"))
    select(door)
    before = state()
    with pytest.raises(RuntimeError, match="Affect Only Locations"):
        call("animate", **LINE, degrees=30, only_locations=True)
    assert state() == before


@pytest.mark.parametrize(("stored", "reached"), [(400, 45), (-320, 45), (150, 120), (700, 5)])
def test_a_turn_starts_from_the_angle_that_the_limits_show(run, stored, reached):
    closed = world(door := add("Door"))
    open_to(hinge := hinge_for(door, limits=(0, 120)), stored)
    select(door)
    assert bool(run("rotate", **LINE, degrees=5)) == (reached == 120)
    assert hinge.rotation_euler.z == np.float32(math.radians(reached))
    close(world(door), turn_matrix(AXIS, reached, PIVOT) @ closed)


def test_a_cancelled_turn_gives_the_stored_angle_back():
    open_to(hinge_for(door := add("Door"), limits=(0, 120)), 400)
    select(door)
    before, turn = state(), addon("core.turn").Turn(AXIS, PIVOT, 20)
    selection = addon("scene.modes").read_selection(bpy.context)
    turning = addon("scene.jobs.move").Move.about(selection, turn)
    turning.apply(turn)
    assert state() != before
    turning.restore()
    assert state() == before


@pytest.mark.parametrize("kind", PARENTS)
@pytest.mark.parametrize("axis", [UP, AXIS])
def test_a_flip_opens_the_other_way_with_the_same_limits_and_keys(run, kind, axis):
    door, _ = door_under(kind, rotation_euler=(0.3, 0, 1))
    closed, hinge = world(door), hinge_for(door, axis, limits=(0, 60))
    for frame, degrees in ((1, 0), (9, 80), (5, 40)):
        open_to(hinge, degrees)
        hinge.keyframe_insert("rotation_euler", index=2, frame=frame)
    at(5, door)
    select(door)
    before = state()
    assert not run("flip_hinge")
    for frame, degrees in ((1, 0), (9, -60), (5, -40)):
        close(at(frame, door), turn_matrix(axis, degrees, PIVOT) @ closed, 5e-5)
    assert not api.flip_hinge(hinge)
    close(world(door), turn_matrix(axis, 40, PIVOT) @ closed, 5e-5)
    assert state()["Door HingeAction"] == before["Door HingeAction"]


def test_flips_that_are_refused_or_named():
    hinge = hinge_for(door := add("Door"))
    add("Follower").constraints.new("COPY_ROTATION").target = hinge
    assert [note.name for note in api.flip_hinge(hinge)] == ["Follower"]
    hinge.keyframe_insert("location")
    before = state()
    for obj, cause in ((hinge, "is animated"), (door, "not a hinge")):
        with pytest.raises(RotationError, match=cause):
            api.flip_hinge(obj)
    assert state() == before


@pytest.mark.parametrize("kind", PARENTS)
@pytest.mark.parametrize("degrees", [0, 25])
def test_a_forgotten_handle_joins_the_hinge_where_it_stands(run, kind, degrees):
    door, _ = door_under(kind)
    handle = add("Handle", location=(2, 0, 1))
    if door.parent and degrees:
        assign(handle, parent=door.parent, parent_bone=door.parent_bone)
        handle.parent_type = door.parent_type
    open_to(hinge := hinge_for(door), degrees)
    select(handle, door)
    before = np.array([world(door), world(handle)])
    assert "Warning" not in run("add_hinge", axis=np.negative(AXIS), pivot=PIVOT)
    assert hinges() == [hinge]
    open_to(hinge, degrees + 30)
    close([world(door), world(handle)], turn_matrix(AXIS, 30, PIVOT) @ before, 5e-5)


def test_what_hangs_from_something_else_does_not_join():
    hinge_for(door := add("Door"))
    select(add("Handle", parent=add("Drawer")), door)
    before = state()
    with pytest.raises(RuntimeError, match="clear its parent"):
        call("add_hinge", **LINE)
    assert state() == before


JOINTS = [((0, 0, 1), (0, 0, 0)), ((0, 1, 0), (2, 0, 0)), ((1, 0, 1), (4, 0, 0))]


@pytest.mark.parametrize("is_parented", [False, True])
@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
@pytest.mark.parametrize("way", ["hinge", "animate"])
def test_an_arm_is_the_same_in_whatever_order_its_joints_are_added(order, is_parented, way):
    body = add("Body", rotation_euler=(1, 0, 0)) if is_parented else None
    links = [add(f"Link {n}", location=(2 * n + 1, 0, 0), parent=body) for n in range(3)]
    expected = [world(link) for link in links]
    for n in order:
        axis, pivot = JOINTS[n]
        if way == "hinge":
            made = api.add_hinge(links[n:], axis, pivot=pivot)
        else:
            made = api.animate_objects(links[n:], axis, 20 * n + 20, pivot=pivot, degrees=True)
        assert (len(made.objects), made.notes) == (1, [])
    for n in (2, 1, 0):
        open_to(bpy.data.objects[f"Link {n} Hinge"], 20 * n + 20)
        turn = turn_matrix(JOINTS[n][0], 20 * n + 20, JOINTS[n][1])
        expected[n:] = [turn @ matrix for matrix in expected[n:]]
    close([at(250, link) for link in links], expected)


def test_the_shoulder_turns_when_the_whole_arm_is_selected(run):
    upper, lower = add("Upper", location=(1, 0, 0)), add("Lower", location=(3, 0, 0))
    hinge_for(lower, *JOINTS[1])
    (shoulder,) = api.add_hinge([upper, lower], UP).objects
    select(lower, upper)
    assert not run("rotate", degrees=30)
    assert shoulder.rotation_euler.z == np.float32(math.radians(30))
    assert lower.location[:] == (3, 0, 0)


COLLAPSED_COMMANDS = {
    "remove_hinge()": api.remove_hinge,
    "flip_hinge()": api.flip_hinge,
    "remove_hinge": lambda hinge: call("remove_hinge"),
    "flip_hinge": lambda hinge: call("flip_hinge"),
    "the sidebar's rotate": lambda hinge: call("rotate", axis=(0, 0, 0), source="PANEL"),
}


@pytest.mark.parametrize("command", COLLAPSED_COMMANDS)
def test_under_a_parent_that_grows_from_nothing_the_cause_is_named(command):
    door, wall = door_under("even")
    open_to(hinge := hinge_for(door), 30)
    for frame, size in ((1, 0), (10, 2)):
        assign(wall, scale=[size] * 3).keyframe_insert("scale", frame=frame)
    pose = at(10, door)
    at(1, door)
    select(door)
    before = state()
    with pytest.raises((RuntimeError, RotationError), match='"Wall" has zero scale'):
        COLLAPSED_COMMANDS[command](hinge)
    assert state() == before
    close(at(10, door), pose, 0)
    assert not api.flip_hinge(hinge) + api.flip_hinge(hinge) + api.remove_hinge(hinge)
    close(world(door), pose)


@pytest.mark.parametrize(("limits", "start"), [((10, 90), 10), ((-90, -25), -25), ((-5, 90), 0)])
def test_limits_that_leave_out_zero_start_at_the_nearer_end(limits, start):
    closed = world(door := add("Door", location=(1, 0, 0)))
    hinge = hinge_for(door, limits=limits)
    assert hinge.rotation_euler.z == np.float32(math.radians(start))
    close(world(door), turn_matrix(AXIS, start, PIVOT) @ closed)


@pytest.mark.parametrize("way", ["keys", "driver"])
@pytest.mark.parametrize("degrees", [40, 200, -300])
def test_new_limits_take_in_the_animation(run, degrees, way):
    closed = world(door := add("Door", location=(1, 0, 0)))
    if way == "keys":
        api.animate_objects(door, AXIS, degrees, pivot=PIVOT, degrees=True)
    else:
        driver = hinge_for(door).driver_add("rotation_euler", 2).driver
        driver.expression = f"radians({degrees}) * (frame - 1) / 249"
    select(door)
    assert not run("limit_hinge") and door.parent.constraints
    for frame in (1, 100, 250):
        close(at(frame, door), turn_matrix(AXIS, degrees * (frame - 1) / 249, PIVOT) @ closed)


@pytest.mark.parametrize("turns", [1, -1, 3, 0.25])
def test_limits_that_cut_a_spin_short_say_so(run, turns):
    select(add("Fan"))
    call("spin", **LINE, turns=turns)
    assert "Fan Hinge: its limits now cut its animation short" in run("limit_hinge")
    assert not run("limit_hinge")


@pytest.mark.parametrize(
    ("limits", "angle", "ends"),
    [(None, 35, (0, 35)), (None, -400, (0, -400)), ((10, 90), 120, (10, 90))],
)
@pytest.mark.parametrize("frame", [1, 6, 40])
def test_an_open_door_is_animated_from_closed_to_its_angle(run, limits, angle, ends, frame):
    closed = world(door := add("Door", location=(1, 0, 0)))
    hinge = hinge_for(door, limits=limits)
    select(door)
    bpy.context.scene.frame_end = 11
    for degrees in (20, angle):  # The second time, it has keys.
        at(frame, door)
        open_to(hinge, degrees)
        assert run("animate_hinge") == 'Info: Keyed "Door Hinge" from frame 1 to 11'
    for time, degrees in ((1, ends[0]), (6, sum(ends) / 2), (11, ends[1]), (40, ends[1])):
        close(at(time, door), turn_matrix(AXIS, degrees, PIVOT) @ closed)
    assert hinge.rotation_euler.z == np.float32(math.radians(ends[1])) and hinges() == [hinge]


@pytest.mark.parametrize("limits", [None, (10, 90)])
def test_a_closed_door_has_nothing_to_animate(limits):
    hinge_for(door := add("Door"), limits=limits)
    select(door)
    before = state()
    with pytest.raises(RuntimeError, match="is closed"):
        call("animate_hinge")
    assert state() == before
