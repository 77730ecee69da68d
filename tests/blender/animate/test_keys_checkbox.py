"""The operators' Keys option."""

import math

import bpy
import numpy as np
import pytest
from keyed import assert_plays, basis, key, key_count, played, timing, wander
from reference import turn_matrix
from scenery import (
    AXIS,
    DEGREES,
    PIVOT,
    TILTED,
    TURN,
    add,
    add_arm,
    add_primitive,
    addon,
    assign,
    at,
    call,
    close,
    drive,
    edit,
    keys,
    select,
    select_bones,
    state,
    world,
)

pytestmark = pytest.mark.every_version
api = addon("scene")


def checkbox():
    return addon("operators.base.keys").keys_checkbox(bpy.context)


@pytest.mark.parametrize("name", ["rotate", "turn", "drag"])
def test_the_keys_turn_only_if_asked(run, name):
    select(obj := wander(add(), "QUATERNION"))
    before = played([obj])
    assert not run(name, **TILTED)
    close(played([obj]), before, 0)
    assert not run(name, **TILTED, use_keys=True)
    assert_plays(played([obj]), TURN @ before)


def test_it_says_how_many_keys_it_added(run):
    select(obj := key(add(), "location", (1, 9, 20), (0, 1, 5), 0))
    bpy.context.scene.frame_set(1)
    assert run("rotate", **TILTED, use_keys=True).startswith("Info: Thing: got 6 more keys")
    assert key_count(obj) == 9


def test_it_is_one_undo_step():
    select(obj := wander(add(), "XYZ"))
    before = played([obj])
    bpy.ops.ed.undo_push()
    call("rotate", "EXEC_DEFAULT", True, **TILTED, use_keys=True)
    bpy.ops.ed.undo_push()
    for _ in range(2):
        if any(bpy.data.objects["Thing"].delta_rotation_euler):
            bpy.ops.ed.undo()
    close(played([bpy.data.objects["Thing"]]), before, 0)


@pytest.mark.parametrize("has_keys", [False, True])
def test_auto_keying_rests_while_keys_turn(run, has_keys):
    select(obj := wander(add(), "QUATERNION") if has_keys else add())
    bpy.context.scene.frame_set(5)
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    assert not run("rotate", **TILTED, use_keys=True)
    frames = {frame for points in timing(obj).values() for frame, _ in points}
    assert frames == ({1, 9, 24, 40} if has_keys else {5})


@pytest.mark.parametrize("frame", [1, 5, 20])
@pytest.mark.parametrize("pivot", [(0, 0, 0), (1, 0, 0)])
@pytest.mark.parametrize("scale", [(1, 1, 1), (1, 3, -2)])
def test_affect_only_locations_turns_the_path_and_not_the_axes(run, frame, pivot, scale):
    obj = key(add(parent=add("Parent", scale=scale)), "location", (1, 20), [(1, 0, 0), (5, 0, 0)])
    child = wander(add("Child", parent=obj), "XYZ")
    select(key(obj, "rotation_euler", (1, 20), (0, 2), 0), child)
    bpy.context.scene.frame_set(frame)
    expected, old = played([obj]), keys(child.animation_data.action)
    expected[..., 3] = (turn_matrix((0, 0, 1), 90, pivot) @ expected)[..., 3]
    assert not run("rotate", degrees=90, pivot=pivot, use_keys=True, only_locations=True)
    close(played([obj]), expected)
    assert keys(child.animation_data.action) == old


@pytest.mark.parametrize("has_child", [False, True])
@pytest.mark.parametrize("option", ["only_origins", "only_parents"])
def test_what_is_held_in_place_on_this_frame_alone_is_named(run, option, has_child):
    obj = wander(add_primitive(), "QUATERNION")
    add("Child", parent=obj if has_child else None)
    select(obj)
    report = run("rotate", **TILTED, use_keys=True, **{option: True})
    assert ("this frame only" in report) == bool(report) == (has_child or option == "only_origins")


@pytest.mark.parametrize("moves", [False, True])
def test_a_locked_location_keeps_its_keys_and_is_named_if_they_had_to_turn(run, moves):
    obj = key(add(), "location", (1, 30), [(1, 2, 3), (1 + moves, 2, 3)])
    select(assign(obj, lock_location=(True, True, True)))
    bpy.context.scene.frame_set(1)
    old = keys(obj.animation_data.action)
    report = run("rotate", **TILTED, pivot_mode="INDIVIDUAL_ORIGINS", use_keys=True)
    assert ("a lock" in report) == bool(report) == moves
    assert keys(obj.animation_data.action) == old


def test_a_finger_curls_in_all_of_its_keys(run):
    rig = add_arm({})
    bones = [wander(bone, "QUATERNION", seed) for seed, bone in enumerate(rig.pose.bones)]
    select_bones(rig, *rig.pose.bones.keys())
    starts = np.array([basis(bone)[:3, :3] for bone in bones])
    change = starts @ turn_matrix((1, 0, 0), 30)[:3, :3] @ np.linalg.inv(starts)
    before = played(bones, read=basis)[..., :3, :3]
    each = {"pivot_mode": "INDIVIDUAL_ORIGINS", "orientation": "LOCAL", "use_chain": True}
    assert not run("rotate", axis=(1, 0, 0), degrees=30, **each, use_keys=True)
    close(played(bones, read=basis)[..., :3, :3], change @ before)


@pytest.mark.parametrize(("limit", "is_named"), [(100, True), (170, False)])
def test_on_its_hinges_line_the_hinges_keys_turn(run, limit, is_named):
    door = add_primitive(name="Door", location=(1, 0, 0))
    line = {"pivot": PIVOT, "degrees": True}
    (hinge,) = api.add_hinge(door, AXIS, limits=(0, limit), **line).objects
    api.animate_objects(door, AXIS, 90, frame_end=30, **line)
    select(door)
    before, old = played([door]), timing(hinge)
    report = run("turn", **TILTED, use_keys=True)
    assert ("Door Hinge: a constraint keeps it" in report) == bool(report) == is_named
    assert timing(hinge) == old and door.animation_data is None
    close(played([door], (1, 15)), turn_matrix(AXIS, DEGREES, PIVOT) @ before[[3, 17]])


def test_a_refusal_changes_nothing():
    select(obj := wander(add(), "XYZ"))
    drive(obj, "location", add("Lever"), 0)
    world(obj)
    before = state()
    with pytest.raises(RuntimeError, match='"Thing" has a driver'):
        call("rotate", **TILTED, use_keys=True)
    assert state() == before


def test_the_sidebars_checkbox_counts_only_while_it_shows(run):
    select(obj := add())
    drive(obj, "location", add("Lever"), 0)
    assert "a driver kept it" in run("rotate", **TILTED, use_keys=True, source="PANEL")


def test_in_edit_mode_it_makes_no_difference(run):
    edit(obj := wander(add_primitive(), "XYZ"))
    old = keys(obj.animation_data.action)
    assert not run("rotate", angle=math.pi, use_keys=True)
    assert keys(obj.animation_data.action) == old
    assert checkbox() is None


def test_it_shows_when_the_selections_transform_has_keys():
    plain, keyed, door = add(), wander(add(), "XYZ"), add()
    plain.keyframe_insert("color")
    api.animate_objects(door, "Z", 1)
    rig = add_arm()
    wander(rig.pose.bones['Ha"nd'], "XYZ")
    for objects, name in (([plain, rig], None), ([keyed, plain], "use_keys"), ([door], "use_keys")):
        select(*objects)
        assert checkbox() == name
    select_bones(rig, "Upper")  # It has no keys, but the rig's clips need some for it.
    assert checkbox() == "use_keys"
    rig.animation_data.action = None
    rig.keyframe_insert("location")
    assert checkbox() is None


def moved_object():
    obj = wander(add(), "XYZ")
    select(obj)
    obj.location.x += 1


def moved_parent():
    obj = wander(add(parent=wander(add("Parent"), "XYZ", 1)), "QUATERNION")
    select(obj)
    obj.parent.rotation_euler.x += 1


def opened_hinge():
    select(door := add())
    (hinge,) = api.animate_objects(door, AXIS, 1, pivot=PIVOT).objects
    world(door)
    hinge.rotation_euler.z += 0.5


def keyed_arm(selected):
    rig = add_arm({})
    for seed, bone in enumerate(rig.pose.bones):
        wander(bone, "QUATERNION", seed)
    select_bones(rig, selected)
    return rig.pose.bones


def bent_bone_above():
    keyed_arm("Lower")["Upper"].rotation_quaternion.x += 1


def bent_bone_below():
    keyed_arm("Upper")["Lower"].rotation_quaternion.x += 1


def moved_channel_without_keys():
    select(obj := key(add(), "location", (1, 30), (0, 3), 0))
    bpy.context.scene.frame_set(5)
    obj.rotation_euler.x = obj.location.y = 1


POSES = {
    moved_object: True,
    opened_hinge: True,
    bent_bone_above: True,
    moved_parent: False,
    bent_bone_below: False,
    moved_channel_without_keys: False,
}


def landing():
    (item,) = bpy.context.selected_pose_bones or bpy.context.selected_objects
    return world(item)


@pytest.mark.parametrize("pose", POSES, ids=lambda pose: pose.__name__)
def test_adjusting_lands_in_the_same_place_or_the_pose_is_refused(pose):
    pose()
    turn = {**TILTED, "use_keys": True, "use_hinge": True}
    landing()
    if POSES[pose]:
        before = state()
        with pytest.raises(RuntimeError, match="key that pose, or drop it"):
            call("rotate", **turn)
        assert state() == before
        bpy.context.scene.frame_set(2)
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo_push()
    call("rotate", **turn)
    first = landing()
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    call("rotate", **turn)
    close(landing(), first)


def test_a_pose_that_was_keyed_since_is_turned():
    moved_object()
    (obj,) = bpy.context.selected_objects
    obj.keyframe_insert("location")
    start = world(obj)
    call("rotate", **TILTED, use_keys=True)
    close(played([obj], [1])[0, 0], TURN @ start)


@pytest.mark.parametrize("scale", [0.01, 1, 100])
def test_turn_after_turn_on_one_frame_is_no_pose(scale):
    bpy.context.scene.frame_set(14)
    obj = add(parent=add("Parent", scale=[scale] * 3), empty_display_size=0.05)
    select(key(wander(obj, "XYZ"), "location", (5, 30), (0, 2), 1))
    bpy.context.scene.frame_set(14)
    for _ in range(36):
        call("rotate", axis=AXIS, degrees=10, use_keys=True)


@pytest.mark.parametrize("last", ["door", "empty", "mount", "stretched"])
def test_it_shows_for_a_keyed_hinge_after_many_other_objects(last):
    others = [add() for _ in range(250)]
    door = add("Door") if last == "empty" else add_primitive()
    if last == "stretched":  # It hangs from a helper under the hinge.
        assign(door, parent=add(scale=(1, 2, 3)), rotation_euler=(1, 1, 1))
    (hinge,) = api.animate_objects(door, "Z", 1).objects
    select(*others, hinge.parent if last == "mount" else door)
    assert checkbox() == "use_keys"
    hinge.animation_data_clear()
    assert checkbox() is None


@pytest.mark.parametrize("frame", [7, 7.4])
@pytest.mark.parametrize("stretch", [100, 170])
def test_a_subframe_or_time_stretching_is_no_pose(frame, stretch):
    bpy.context.scene.render.frame_map_new = stretch
    select(obj := wander(add(), "QUATERNION"))
    start = at(frame, obj)
    call("rotate", **TILTED, use_keys=True)
    close(at(frame, obj), TURN @ start)
