"""Hinges outlast what artists do next, with our commands and with Blender's."""

import math
import os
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
    call,
    close,
    exported,
    gap_between,
    reopen,
    select,
    world,
    world_points,
)
from test_hinges import door_under, hinge_for, open_to

api = addon("scene")
SEEDS = range(int(os.environ.get("EXACT_ROTATE_SEEDS", 40)))
UP = (0, 0, 1)


def named(name):
    return bpy.data.objects[name]


def on(obj, operator, *others, **options):
    """Run one of Blender's operators with `obj` active, as one undo step."""
    select(*others, obj)
    assert operator(**options) == {"FINISHED"}


def poses(door, hinge):
    """The angle that the hinge reads, and the door's corners at that and at 0."""
    angle, opened = hinge.rotation_euler.z, world_points(door)
    hinge.rotation_euler.z = 0
    closed = world_points(door)
    hinge.rotation_euler.z = angle
    bpy.context.view_layer.update()
    return np.array([np.full_like(closed, angle), opened, closed])


def apply_scale(rng):
    on(named("Cabinet"), bpy.ops.object.transform_apply, location=False, rotation=False)


def apply_all(rng):
    on(named("Cabinet"), bpy.ops.object.transform_apply)


def set_origin(rng):
    bpy.context.scene.cursor.location = rng.normal(size=3)
    on(named(rng.choice(["Cabinet", "Door"])), bpy.ops.object.origin_set, type="ORIGIN_CURSOR")


def join(rng):
    on(named("Cabinet"), bpy.ops.object.join, add_primitive(rotation_euler=rng.normal(size=3)))


def parent_to_house(rng):
    house = add("House", location=rng.normal(size=3), rotation_euler=rng.normal(size=3))
    on(house, bpy.ops.object.parent_set, named("Cabinet"), keep_transform=True)


def duplicate_and_remove_the_twin(rng):
    on(named("Door"), bpy.ops.object.duplicate, named("Door Hinge"))
    twin = bpy.context.object
    pose = world(twin)
    assert not api.remove_hinge(twin.parent if "Hinge" in twin.parent.name else twin.parent.parent)
    close(world(twin), pose, 1e-4)
    bpy.data.objects.remove(twin)


def remove_and_undo(rng):
    """With Undo Legacy, which reads every object anew.

    Blender 5's usual undo keeps the objects that look unchanged. After a deletion has been undone,
    it then loses a child's parent in about one more such undo in sixty, whoever did the deleting.
    """
    preferences = bpy.context.preferences
    preferences.view.show_developer_ui = preferences.experimental.use_undo_legacy = True
    try:
        bpy.ops.ed.undo_push()
        select(named("Door"))
        call("remove_hinge", True)
        bpy.ops.ed.undo()
    finally:
        preferences.view.show_developer_ui = preferences.experimental.use_undo_legacy = False


def flip_twice(rng):
    assert not api.flip_hinge(named("Door Hinge")) + api.flip_hinge(named("Door Hinge"))


def limit(rng):
    select(named("Door"))
    call("limit_hinge")


def copy(rng):
    made = api.copy_objects([named("Door Hinge"), named("Door")], UP, 180, degrees=True)
    expected = moved(turn_matrix(UP, 180), world_points(named("Door")))
    close(world_points(made.objects[1]), expected, 1e-4)


STAYING = [
    *(apply_scale, apply_all, set_origin, join, parent_to_house),
    *(duplicate_and_remove_the_twin, remove_and_undo, flip_twice, limit, copy),
]


@pytest.mark.parametrize("seed", SEEDS)
def test_random_sequences(tmp_path, seed):
    rng = np.random.default_rng(seed)
    cabinet = add_primitive(name="Cabinet", rotation_euler=rng.normal(size=3) * (seed % 2))
    cabinet.scale = rng.uniform(0.5, 2, 3)
    door = add_primitive(name="Door", location=(1, 1, 0), scale=(0.5, 0.1, 1), parent=cabinet)
    axis = [UP, (0, 0, -1), AXIS][seed % 3]
    open_to(hinge_for(door, axis, limits=(0, 100) if seed % 4 else None), 30)
    expected = poses(door, named("Door Hinge"))
    for choice in rng.integers(len(STAYING) + 2, size=10):
        if choice < len(STAYING):
            STAYING[choice](rng)
        elif choice == len(STAYING):
            reopen(tmp_path)
        else:
            turn = rng.normal(size=3), rng.uniform(-180, 180)
            api.rotate_objects([named("Cabinet")], *turn, degrees=True)
            expected[1:] = moved(turn_matrix(*turn), expected[1:].reshape(-1, 3)).reshape(2, -1, 3)
        close(poses(named("Door"), named("Door Hinge")), expected, 2e-4)


def test_scale_that_the_cabinet_got_after_its_door_was_hinged_can_be_applied():
    cabinet = add_primitive(name="Cabinet", rotation_euler=(0.2, 0, 0.7))
    door = add_primitive(name="Door", location=(1, 1, 0), parent=cabinet)
    open_to(hinge := hinge_for(door, UP, limits=(0, 90)), 30)
    cabinet.scale = (2, 1, 0.5)
    expected = poses(door, hinge)
    apply_scale(None)
    close(poses(door, hinge), expected)


@pytest.mark.parametrize("kind", ["none", "even", "uneven"])
@pytest.mark.parametrize("axis", [UP, (0, 0, -1), AXIS])
@pytest.mark.parametrize("grabbed", ["mount", "upright hinge"])
def test_what_is_grabbed_takes_g_and_ctrl_p(kind, axis, grabbed):
    door, _ = door_under(kind)
    axis = axis if grabbed == "mount" else UP
    closed, hinge = world(door), hinge_for(door, axis, limits=(0, 60))
    assert hinge.parent.empty_display_size > hinge.empty_display_size
    obj, house = hinge.parent if grabbed == "mount" else hinge, add("House", location=(1, 2, 3))
    open_to(hinge, 80)
    on(house, bpy.ops.object.parent_set, obj)
    close(world(door), opened := turn_matrix(axis, 60, PIVOT) @ closed, 3e-5)
    obj.location.x += 2  # as G does, under a parent that is not turned
    house.rotation_euler.z = math.radians(130)
    opened[0, 3] += 2
    close(world(door), turn_matrix(UP, 130, (1, 2, 3)) @ opened, 3e-5)


def test_a_script_gives_an_upright_hinge_another_parent():
    door, _ = door_under("none")
    closed, hinge = world(door), hinge_for(door, UP, limits=(0, 60))
    hinge.parent = add("House", rotation_euler=(0, 0, 2))
    open_to(hinge, 80)
    close(world(door), world(hinge.parent) @ turn_matrix(UP, 60, PIVOT) @ closed, 3e-5)


def old_hinge(door, limits):
    """An upright one with no parent, as version 1.1 made it."""
    hinge = add("Door Hinge", location=PIVOT, rotation_mode="ZYX")
    hinge.empty_display_type = "SINGLE_ARROW"
    hinge.lock_rotation = (True, True, False)
    limit = assign(hinge.constraints.new("LIMIT_ROTATION"), use_limit_z=True, owner_space="WORLD")
    limit.min_z, limit.max_z = np.radians(limits)
    door.parent, door.matrix_parent_inverse = hinge, world_inverse(hinge)
    return hinge


def world_inverse(obj):
    world(obj)
    return obj.matrix_world.inverted()


@pytest.mark.parametrize("command", ["rotate", "animate", "flip", "hang"])
def test_an_old_hinge_gets_a_mount_when_it_is_edited(run, command):
    door, _ = door_under("none")
    closed, hinge = world(door), old_hinge(door, (0, 60))
    select(door)
    if command == "flip":
        assert not run("flip_hinge") + run("flip_hinge")
    elif command == "hang":
        assert not api.add_hinge([door, add("Wall")], AXIS).notes
    else:
        assert not run(command, degrees=20, pivot=PIVOT)
        hinge.animation_data_clear()
    assert not api.rotate_objects([hinge.parent], UP, 180, degrees=True)
    open_to(hinge, 80)
    close(world(door), turn_matrix(UP, 180) @ turn_matrix(UP, 60, PIVOT) @ closed, 3e-5)


def test_a_copy_of_an_old_hinge_keeps_its_limits_to_itself():
    door, _ = door_under("none")
    open_to(hinge := old_hinge(door, (0, 60)), 30)
    _, twin = api.copy_objects([hinge, door], UP, 180, degrees=True).objects
    close(world(twin), turn_matrix(UP, 180) @ world(door))
    assert hinge.parent is None


def test_a_copy_of_the_mount_and_the_door_has_its_own_hinge():
    door, _ = door_under("even")
    open_to(hinge := hinge_for(door), 30)
    mount, twin, _ = api.copy_objects([hinge.parent, door], UP, 90, degrees=True).objects
    assert twin.parent != hinge and twin.parent.parent == mount
    close(world(twin), turn_matrix(UP, 90) @ world(door), 3e-5)


@pytest.mark.parametrize("removed", [0, 1])
def test_removing_one_of_two_hinges_on_a_mount_leaves_the_other(removed):
    door, _ = door_under("even")
    open_to(hinge_for(door), 30)
    on(door, bpy.ops.object.duplicate, door.parent)
    doors = door, bpy.context.object
    doors[1].parent.location.x += 2
    before = [world(one) for one in doors]
    assert not api.remove_hinge(doors[removed].parent)
    close([world(one) for one in doors], before, 3e-5)
    assert not api.remove_hinge(doors[1 - removed].parent)
    assert bpy.data.objects.keys() == ["Door", "Door.001", "Wall"]


def test_a_duplicated_hinge_goes_under_a_new_one_without_its_twin():
    door, _ = door_under("even")
    hinge_for(door)
    on(door, bpy.ops.object.duplicate, door.parent)
    twin, before = bpy.context.object, world(door)
    (outer,) = api.add_hinge([twin.parent], UP).objects
    open_to(outer, 40)
    close([world(door), world(twin)], [before, turn_matrix(UP, 40) @ before], 3e-5)


@pytest.mark.parametrize("way", ["constraint", "driver", "the door's own channels"])
def test_removing_names_what_depended_on_the_hinge(way):
    door, _ = door_under("even")
    open_to(hinge := hinge_for(door), 30)
    follower = add("Follower")
    if way == "driver":
        variable = assign(follower.driver_add("location", 0).driver, type="SUM").variables.new()
        assign(variable.targets[0], id=hinge, data_path="rotation_euler[2]")
    else:
        link = assign(follower.constraints.new("COPY_ROTATION"), target=hinge)
        if way != "constraint":
            assign(link, target=door, target_space="LOCAL")
    assert [note.name for note in api.remove_hinge(hinge)] == ["Follower"]


def test_a_hinge_with_a_locked_angle_is_still_a_hinge(run):
    door, _ = door_under("none")
    open_to(hinge := hinge_for(door), 30)
    hinge.lock_rotation[2], before = True, world(door)
    select(door)
    assert "Hinge: a lock" in run("rotate", axis=AXIS, pivot=PIVOT, degrees=9)
    with pytest.raises(RuntimeError, match="is locked"):
        call("animate", axis=AXIS, pivot=PIVOT, degrees=9)
    assert not run("remove_hinge")
    close(world(door), before)


def test_a_door_in_two_scenes_has_its_hinge_in_both(tmp_path):
    door, _ = door_under("none")
    (other := bpy.data.scenes.new("Other")).collection.objects.link(door)
    open_to(hinge_for(door), 30)
    assert set(other.objects) == set(bpy.context.scene.objects)
    expected = world_points(door)
    bpy.data.scenes.remove(bpy.context.scene)
    assert gap_between(exported(tmp_path, "glb", ["Door"])[0][0], expected) < 1e-3


@pytest.mark.parametrize("name", ["saved_by_1.0.blend", "saved_by_1.1.blend"])
def test_saved_hinges_can_be_flipped(name):
    bpy.ops.wm.open_mainfile(filepath=str(Path(__file__).parents[1] / "fixtures" / name))
    bpy.context.scene.frame_set(1)
    for hinge in [obj for obj in bpy.data.objects if obj.name.endswith("Hinge")]:
        (door,) = (obj for obj in hinge.children_recursive if not obj.children)
        open_to(hinge, 0)
        closed, line = world(door), world(hinge)[:3, 2:].T
        assert not api.flip_hinge(hinge)
        open_to(hinge, 20)
        close(world(door), turn_matrix(line[0], -20, line[1]) @ closed, 3e-5)


@pytest.mark.parametrize("display", ["PLAIN_AXES", "ARROWS", "CIRCLE", "CUBE", "SPHERE", "CONE"])
def test_a_riggers_own_empty_is_no_hinge(run, display):
    control = add("Control", rotation_mode="ZYX", lock_rotation=(True, True, False))
    control.empty_display_type = display
    select(part := add("Part", parent=control, location=(1, 0, 0)))
    start = world(part)
    assert not run("turn", degrees=90)
    close(world(part), turn_matrix(UP, 90) @ start)
    assert (control.parent, control.empty_display_size, control.rotation_euler.z) == (None, 1, 0)
    assert not bpy.ops.exact_rotate.remove_hinge.poll()
    with pytest.raises(addon("core").RotationError, match="not a hinge"):
        api.remove_hinge(control)


def test_an_unmarked_hinge_in_its_mount_may_look_like_anything(run):
    hinge = hinge_for(door := add("Door"))
    del hinge["exact_rotate_hinge"]
    hinge.empty_display_type = "CIRCLE"
    select(door)
    assert not run("remove_hinge") and door.parent is None
