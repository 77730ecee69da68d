"""A hinge is a joint that stays with its objects."""

import math
from pathlib import Path

import bpy
import numpy as np
import pytest
from reference import turn_matrix
from scenery import (
    AWKWARD,
    AXIS,
    DEGREES,
    EVEN_MIRROR,
    ONE_CLIP,
    PIVOT,
    TILTED,
    TURN,
    add,
    add_armature,
    add_primitive,
    addon,
    assign,
    at,
    borrow,
    channels,
    close,
    exported,
    gap_between,
    keys,
    reopen,
    select,
    state,
    world,
    world_points,
)

api, RotationError = addon("scene"), addon("core").RotationError
PARENTS = ["none", "even", "uneven", "sheared", "bone", "child of"]


def door_under(kind, **properties):
    """A door and what it hangs from."""
    door = add_primitive(name="Door", location=(1, 0.5, 2), scale=(0.5, 0.1, 1), **properties)
    if kind == "none":
        return door, None
    if kind == "bone":
        wall = add_armature({"Bone": ((0, 0, 0), (1, 1, 1), {})}, **EVEN_MIRROR)
        return assign(door, parent=wall, parent_type="BONE", parent_bone="Bone"), wall
    wall = add("Wall", **{**AWKWARD, "scale": (3, 1, 0.5) if kind == "uneven" else (2, 2, 2)})
    if kind == "sheared":
        wall.parent = add("House", scale=(1, 2, 0.5))
    if kind == "child of":
        assign(door.constraints.new("CHILD_OF"), target=wall, set_inverse_pending=False)
    else:
        door.parent = wall
    return door, wall


def hinge_for(obj, axis=AXIS, pivot=PIVOT, **options):
    made = api.add_hinge([obj], axis, pivot=pivot, degrees=True, **options)
    assert all("moved to the hinge" in note.reason for note in made.notes)
    return made.objects[0]


def open_to(hinge, degrees):
    hinge.rotation_euler.z = math.radians(degrees)


@pytest.mark.parametrize("kind", PARENTS)
def test_the_angle_is_absolute_and_the_hinge_follows_the_parent(run, kind):
    door, wall = door_under(kind)
    select(door)
    closed = world(door)
    assert "kept" not in run("add_hinge", axis=AXIS, pivot=PIVOT, degrees=35)
    close(world(door), turn_matrix(AXIS, 35, PIVOT) @ closed, 3e-5)
    assert not bpy.data.actions and bpy.context.selected_objects == [door]
    moved_by = np.eye(4)
    if wall and kind != "sheared":
        before = world(wall)
        assign(wall, location=(5, 1, 0), rotation_euler=(1, 0, 0.5))
        moved_by = world(wall) @ np.linalg.inv(before)
    (hinge,) = (obj for obj in bpy.data.objects if obj.name == "Door Hinge")
    for degrees in (50, 0):
        open_to(hinge, degrees)
        close(world(door), moved_by @ turn_matrix(AXIS, degrees, PIVOT) @ closed, 3e-5)


@pytest.mark.parametrize("kind", PARENTS[:3])
@pytest.mark.parametrize("axis", [(0, 0, 1), AXIS])
def test_every_hinge_is_an_empty_under_a_mount(kind, axis):
    door, wall = door_under(kind)
    before, hinge = len(bpy.data.objects), hinge_for(door, axis, limits=(0, 90))
    assert (door.parent, hinge.parent.name, hinge.parent.parent) == (hinge, "Door Mount", wall)
    assert (len(bpy.data.objects) - before, hinge.constraints[0].owner_space) == (2, "LOCAL")
    close(world(hinge.parent)[:3, 3], PIVOT)
    assert axis == AXIS or hinge.location[:] == PIVOT


@pytest.mark.parametrize("kind", PARENTS)
@pytest.mark.parametrize("axis", [(1, 0.02, 0.01), (1, 0, 0), (0, 0, -1), (0, 0, 1), (-1, -2, -3)])
@pytest.mark.parametrize("limits", [(0, 75), (-200, 20), (30, 270)])
def test_limits_hold(kind, axis, limits):
    door, _ = door_under(kind)
    closed, hinge = world(door), hinge_for(door, axis, limits=limits)
    for degrees in np.linspace(limits[0] - 25, limits[1] + 25, 7):
        open_to(hinge, degrees)
        close(world(door), turn_matrix(axis, np.clip(degrees, *limits), PIVOT) @ closed, 5e-5)


@pytest.mark.parametrize("kind", PARENTS)
@pytest.mark.parametrize("axis", [(1, 0.02, 0.01), (0, 0, 1)])
def test_a_limit_added_by_hand_to_an_animated_hinge(kind, axis):
    door, _ = door_under(kind)
    closed = world(door)
    (hinge,) = api.animate_objects([door], axis, 100, degrees=True, frame_end=11).objects
    limit = hinge.constraints.new("LIMIT_ROTATION")
    space = "LOCAL" if hinge.parent else "WORLD"  # without a parent, Blender's Local is always zero
    assign(limit, use_limit_z=True, max_z=math.radians(75), owner_space=space)
    for frame, degrees in ((4, 30), (11, 75)):
        close(at(frame, door), turn_matrix(axis, degrees) @ closed, 5e-5)


@pytest.mark.parametrize("limits", [(1,), (2, 1), (7, 8), (0, math.nan), "wide"])
def test_bad_limits(limits):
    obj, before = add(), state()
    with pytest.raises(RotationError):
        api.add_hinge([obj], AXIS, limits=limits)
    assert state() == before


@pytest.mark.parametrize("kind", PARENTS)
@pytest.mark.parametrize("degrees", [0, 35, 100])
def test_removing_keeps_the_pose_and_leaves_nothing(run, kind, degrees):
    door, _ = door_under(kind, rotation_euler=(0.3, 0, 1))
    world(door)
    start, hinge = state(), hinge_for(door, limits=(0, 90))
    open_to(hinge, degrees)
    hinge.keyframe_insert("rotation_euler", index=2)
    select(hinge)
    pose = world(door)
    assert not run("remove_hinge")
    close(at(7, door), pose, 5e-5)
    after = state()
    assert after.keys() == start.keys() and bpy.context.selected_objects == [door]
    assert after["object", "Door"][0][1] == start["object", "Door"][0][1]
    assert all(constraint.enabled for constraint in door.constraints)
    if not degrees:
        assert after == start


@pytest.mark.parametrize("kind", ["none", "even"])
def test_removing_a_hinge_that_was_moved_from_an_animated_object(kind):
    door, _ = door_under(kind)
    door.keyframe_insert("location")
    open_to(hinge := hinge_for(door, (0, 0, 1)), 30)
    hinge.location.x += 2
    pose = world(door)
    notes = api.remove_hinge(hinge)
    close(world(door), pose)
    assert bool(notes) == (np.abs(at(5, door) - pose).max() > 1e-4) == (kind == "none")
    with pytest.raises(RotationError, match="not a hinge"):
        api.remove_hinge(door)


@pytest.mark.parametrize("kind", ["glb", "fbx"])
def test_hinges_export_as_seen(tmp_path, kind):
    doors = []
    for parent in ("none", "even", "uneven", "sheared"):
        for rotation in ((0, 0, 0), (0.3, 0.2, 1)):
            doors.append(door_under(parent, rotation_euler=rotation)[0])
            assert not api.animate_objects(doors[-1:], AXIS, 2, pivot=PIVOT, frame_end=9).notes
    doors.append(door_under("uneven")[0])
    open_to(hinge_for(doors[-1], limits=(0, 40)), 70)
    frames = (1, 5, 9)
    found = exported(tmp_path, kind, [door.name for door in doors], frames, **ONE_CLIP[kind])
    for frame, shapes in zip(frames, found, strict=True):
        bpy.context.scene.frame_set(frame)
        gaps = [
            gap_between(points, world_points(door))
            for door, points in zip(doors, shapes, strict=True)
        ]
        close(gaps, 0, 1e-3)


def test_one_keyed_hinge_goes_to_gltf_with_the_default_settings(tmp_path):
    door = door_under("even")[0]
    api.animate_objects(door, AXIS, 2, pivot=PIVOT, frame_end=9)
    ((points,),) = exported(tmp_path, "glb", [door.name], [5])
    bpy.context.scene.frame_set(5)
    assert gap_between(points, world_points(door)) < 1e-3


def test_an_arm_and_its_copies(run):
    upper, lower = (
        add_primitive(name="Upper", location=(1, 0, 0)),
        add_primitive(name="Lower", location=(3, 0, 0)),
    )
    rest = world(lower)
    elbow = hinge_for(lower, (0, 1, 0), (2, 0, 0), limits=(0, 90))
    (shoulder,) = api.add_hinge([upper, elbow], AXIS).objects
    open_to(shoulder, 20), open_to(elbow, 60)

    def arm(first, second):
        return turn_matrix(AXIS, first) @ turn_matrix((0, 1, 0), second, (2, 0, 0)) @ rest

    close(world(lower), arm(20, 60))
    parts = [shoulder, upper, elbow, lower]
    made = api.copy_objects(parts, (1, 0, 1), [40, 80], degrees=True, children=False)
    assert made.notes == []
    its_shoulder, _, its_elbow, its_lower = made.objects[4:]
    close(np.degrees([its_shoulder.rotation_euler.z, its_elbow.rotation_euler.z]), (20, 60))
    open_to(its_shoulder, 0), open_to(its_elbow, 100)
    close(world(its_lower), turn_matrix((1, 0, 1), 80) @ arm(0, 90))
    assert api.remove_hinge(shoulder) == []
    open_to(elbow, 10)
    close(world(lower), arm(20, 10))


@pytest.mark.parametrize("kind", ["none", "even"])
def test_copies_of_a_spinning_fan_spin(run, kind):
    fan, _ = door_under(kind)
    (hinge,) = api.animate_objects([fan], AXIS, 90, pivot=PIVOT, degrees=True, frame_end=10).objects
    select(hinge, fan)
    assert not run("copy", axis=(1, 0, 0), degrees=70)
    for frame in (1, 6):
        close(at(frame, bpy.data.objects["Door.001"]), turn_matrix((1, 0, 0), 70) @ world(fan))


def test_a_hinge_saved_by_1_0_is_a_hinge(run):
    bpy.ops.wm.open_mainfile(
        filepath=str(Path(__file__).parents[1] / "fixtures/saved_by_1.0.blend")
    )
    select(obj := bpy.data.objects["Hinged"])
    hinge = obj.parent
    at(1, obj)
    run("limit_hinge")
    close(at(2, obj), turn_matrix(AXIS, 45, PIVOT))
    close(at(4, obj), turn_matrix(AXIS, 90, PIVOT))
    run("limit_hinge")
    assert not run("animate", **TILTED, frame_end=11)
    assert obj.parent == hinge
    close(at(11, obj), TURN)
    assert not run("remove_hinge")
    close(at(1, obj), TURN)
    assert len(bpy.data.objects) == 2


def test_rotating_an_existing_hinge(run):
    door, _ = door_under("even")
    select(door)
    closed, hinge = world(door), hinge_for(door, limits=(-90, 60))
    own = channels(door)
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    assert not run("rotate", axis=np.negative(AXIS), pivot=PIVOT, degrees=30)
    assert hinge.rotation_euler.z == np.float32(math.radians(-30))
    assert "stopped at its limit" in run("rotate", axis=AXIS, pivot=PIVOT, degrees=100)
    close(at(3, door), turn_matrix(AXIS, 60, PIVOT) @ closed, 3e-5)
    assert (channels(door), list(keys(hinge.animation_data.action))) == (
        own,
        [("rotation_euler", 2)],
    )


@pytest.mark.parametrize("state_of", ["override", "disabled", "unlinked"])
def test_a_hinge_outlasts_a_reload(tmp_path, state_of):
    door, _ = door_under("even")
    closed = world(door)
    if state_of == "override":
        door, _ = borrow(tmp_path, door, door.parent, override="EDITABLE")
    door.hide_viewport = state_of == "disabled"
    if state_of == "unlinked":
        bpy.context.scene.collection.objects.unlink(door)
    open_to(hinge := hinge_for(door), DEGREES)
    assert hinge.users_collection == (bpy.context.scene.collection,)
    if state_of == "unlinked":
        bpy.context.scene.collection.objects.link(door)
    door.hide_viewport = False
    reopen(tmp_path)
    close(world(bpy.context.scene.objects["Door"]), TURN @ closed, 3e-5)
