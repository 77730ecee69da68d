"""Correcting a hinge's line."""

import math
from pathlib import Path

import bpy
import numpy as np
import pytest
from reference import moved, turn_matrix
from scenery import (
    AXIS,
    PIVOT,
    add,
    add_primitive,
    addon,
    assign,
    at,
    call,
    close,
    edit,
    exported,
    gap_between,
    keys,
    select,
    state,
    world,
    world_points,
)
from test_hinges import PARENTS, door_under, hinge_for, open_to

api, RotationError = addon("scene"), addon("core").RotationError
UP, DOWN, NEW_PIVOT = (0, 0, 1), (0, 0, -1), (2, 1, -1)


def hinges():
    return [obj for obj in bpy.data.objects if "Hinge" in obj.name]


@pytest.mark.parametrize("kind", PARENTS)
@pytest.mark.parametrize(("old", "new"), [(AXIS, UP), (UP, (-1, 2, 0)), (UP, DOWN)])
@pytest.mark.parametrize("frame", [1, 5])
def test_the_closed_pose_the_limits_and_the_keys_stay(run, kind, old, new, frame):
    door, _ = door_under(kind, rotation_euler=(0.3, 0, 1))
    closed, hinge = world(door), hinge_for(door, old, limits=(0, 60))
    for time, degrees in ((1, 0), (9, 80), (5, 40)):
        open_to(hinge, degrees)
        hinge.keyframe_insert("rotation_euler", index=2, frame=time)
    at(frame, door)
    before, names = keys(hinge.animation_data.action), bpy.data.objects.keys()
    assert not api.move_hinge(hinge, new, pivot=NEW_PIVOT)
    for time, degrees in ((1, 0), (9, 60), (5, 40)):
        close(at(time, door), turn_matrix(new, degrees, NEW_PIVOT) @ closed, 5e-5)
    close(world(hinge.parent)[:3, 3], NEW_PIVOT)
    assert (keys(hinge.animation_data.action), bpy.data.objects.keys()) == (before, names)
    select(door)
    assert not run("turn", axis=new, pivot=NEW_PIVOT, degrees=-40)
    assert not api.flip_hinge(hinge) + api.remove_hinge(hinge)
    close(world(door), closed, 5e-5)


def test_an_upright_door_closes_without_residue():
    closed = world(door := add("Door", location=(1, 2, 3)))
    open_to(hinge := hinge_for(door, UP), 35)
    api.move_hinge(hinge, "Z", pivot=NEW_PIVOT)
    open_to(hinge, 0)
    close(world(door), closed, 0)
    assert hinge.location[:] == NEW_PIVOT


@pytest.mark.parametrize("use", ["keys", "child", "duplicate"])
def test_what_else_the_mount_does_is_not_disturbed(use):
    closed = world(door := add("Door"))
    open_to(hinge := hinge_for(door), 30)
    other = add("Other", parent=hinge.parent)
    if use == "keys":
        for frame, x in ((9, 4), (1, 0)):
            assign(hinge.parent, delta_location=(x, 0, 0)).keyframe_insert(
                "delta_location", frame=frame
            )
        bpy.data.objects.remove(other)
        other = hinge.parent
    elif use == "duplicate":
        select(hinge, door)
        bpy.ops.object.duplicate()
        other = bpy.data.objects["Door.001"]
    before = at(1, other)
    assert not api.move_hinge(hinge, "X", pivot=NEW_PIVOT)
    close(world(other), before)
    expected = turn_matrix((1, 0, 0), 30, NEW_PIVOT) @ closed
    expected[0, 3] += 4 * (use == "keys")
    close(at(9, door), expected)


@pytest.mark.parametrize("is_disabled", [False, True])
def test_a_hinge_from_version_1_1_is_moved(is_disabled):
    path = Path(__file__).parents[1] / "fixtures" / "saved_by_1.1.blend"
    bpy.ops.wm.open_mainfile(filepath=str(path))
    door, hinge = bpy.data.objects["Door"], bpy.data.objects["Door Hinge"]
    closed = turn_matrix(AXIS, -75, PIVOT) @ world(door)
    door.hide_viewport = hinge.hide_viewport = is_disabled
    assert not api.move_hinge(hinge, "Y", pivot=NEW_PIVOT)
    door.hide_viewport = False
    close(world(door), turn_matrix((0, 1, 0), 75, NEW_PIVOT) @ closed, 5e-5)


@pytest.mark.parametrize("kind", ["glb", "fbx"])
def test_a_moved_hinge_under_uneven_scale_exports(tmp_path, kind):
    door, _ = door_under("uneven", rotation_euler=(0.3, 0, 1))
    open_to(hinge := hinge_for(door), 50)
    api.move_hinge(hinge, (3, -1, 1), pivot=NEW_PIVOT)
    ((points,),) = exported(tmp_path, kind, ["Door"])
    assert gap_between(points, world_points(door)) < 1e-4


def test_what_is_refused_or_named():
    open_to(hinge := hinge_for(door := add("Door")), 30)
    before = state()
    for obj, axis, pivot, cause in (
        (door, "Z", PIVOT, "not a hinge"),
        (hinge, (0, 0, 0), PIVOT, "axis is zero"),
        (hinge, "Z", (1e300, 0, 0), "float32"),
        (hinge, "Z", "ORIGIN", "pivot must be"),
    ):
        with pytest.raises(RotationError, match=cause):
            api.move_hinge(obj, axis, pivot=pivot)
    assert state() == before
    door.constraints.new("COPY_LOCATION").target = add("Post")
    add("Flag").constraints.new("COPY_ROTATION").target = hinge
    assert [note.name for note in api.move_hinge(hinge, "Z", pivot=NEW_PIVOT)] == ["Door", "Flag"]


@pytest.mark.parametrize("scale", [(0, 0, 0), (1, 1, 0)])
def test_a_collapsed_hinge_is_refused(scale):
    hinge = hinge_for(door := add("Door"), UP)
    hinge.parent.scale = scale
    select(door)
    before = state()
    with pytest.raises(RotationError, match="zero scale"):
        api.move_hinge(hinge, "X", pivot=PIVOT)
    with pytest.raises(RuntimeError, match="zero scale"):
        call("hinge", axis=AXIS, use_move=True)
    assert state() == before


def open_door(name="Door", x=0):
    """It spans 2 along X, and is open toward −Y about its left edge."""
    door = add_primitive(name=name, location=(x, 0, 0), scale=(1, 0.05, 2))
    closed = world(door)
    open_to(hinge_for(door, DOWN, (x - 1, 0, 0)), 100)
    return door, closed


def line_now(door, axis, point):
    return {"axis": world(door)[:3, :3] @ axis, "pivot": moved(world(door), [point])[0]}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("axis", "point"), [(UP, (1, 0, 0)), (DOWN, (-1, 1, 0)), ((-1, 0, 0), (0, 0, 1))]
)
def test_a_line_on_the_open_door_is_that_of_the_closed_one_and_opens_to_the_same_side(
    run, sign, axis, point
):
    door, closed = open_door()
    line = line_now(door, sign * np.array(axis), point)
    assert run("hinge", **line, degrees=-10, clicked="Door", use_move=True).startswith(
        "Info: Moved"
    )
    close(world(door), turn_matrix(axis, 90, moved(closed, [point])[0]) @ closed)
    assert len(hinges()) == 1


def test_a_line_on_the_frame_stays_where_it_is(run):
    add_primitive(name="Frame")
    door, closed = open_door()
    run("hinge", pivot=(1, 0, 0), clicked="Frame", use_move=True)
    close(world(door), turn_matrix(UP, 100, (1, 0, 0)) @ closed)


def test_a_scripts_call_stacks_a_gimbal(run):
    door, _ = open_door()
    opened = world(door)
    assert not run("hinge", axis=(1, 0, 0), degrees=20, clicked="Door")
    close(world(door), turn_matrix((1, 0, 0), 20) @ opened)
    assert len(hinges()) == 2


@pytest.mark.parametrize(
    ("names", "count"), [("AB", 1), ("A", 2), ("ABC", 2), (["A Hinge"], 2), (["A Hinge", *"AB"], 1)]
)
def test_only_just_what_hangs_from_it_moves_a_hinge(names, count):
    api.add_hinge([add("A"), add("B"), add("Hidden", hide_viewport=True)], "Z")
    add("C")
    select(*(bpy.data.objects[name] for name in names))
    call("hinge", axis=AXIS, use_move=True)
    assert len(hinges()) == count


def test_each_of_several_hinges_is_moved(run):
    doors, starts = zip(open_door("Left"), open_door("Right", 5), strict=True)
    open_to(doors[0].parent, 20)
    select(*doors)
    line = line_now(doors[1], UP, (1, 0, 0))
    assert "Moved 2 hinges" in run("hinge", **line, clicked="Right", use_move=True, use_each=True)
    for door, start, x, degrees in zip(doors, starts, (1, 6), (20, 100), strict=True):
        close(world(door), turn_matrix(UP, degrees, (x, 0, 0)) @ start)


def test_a_moved_follower_and_its_leader_stay_linked(run):
    (left, _), (right, closed) = open_door("Left"), open_door("Right", 5)
    api.follow_hinge(right.parent, left.parent)
    for door in (left, right):
        select(door)
        line = line_now(door, UP, (1, 0, 0))
        assert "Warning" not in run("hinge", **line, clicked=door.name, use_move=True)
    open_to(left.parent, 30)
    close(world(right), turn_matrix(UP, 30, (6, 0, 0)) @ closed)


def test_the_preview_shows_the_result_and_leaves_no_trace():
    door, closed = open_door()
    correcting, before = addon("scene.hinge.correcting"), state()
    line = line_now(door, UP, (1, 0, 0))
    turn = addon("core.turn").checked_turn(**line, angle=-70, degrees=True)
    wanted = correcting.corrections(addon("scene.modes").read_selection(bpy.context), turn, door)
    preview = correcting.CorrectedHinges(wanted, [door])
    preview.apply(turn)
    close(world(door), turn_matrix(UP, 30, (1, 0, 0)) @ closed)
    preview.restore()
    assert state() == before


def test_edit_mode_says_how_to_hinge_part_of_a_mesh():
    edit(add_primitive())
    with pytest.raises(RuntimeError, match="separate it first"):
        call("hinge", angle=math.pi)
