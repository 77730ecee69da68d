"""A hinge tells when Blender's tools have upset it, and is silent when they have not."""

import math

import bpy
import numpy as np
import pytest
from reference import turn_matrix
from scenery import (
    AXIS,
    PIVOT,
    add,
    add_door,
    addon,
    assign,
    at,
    borrow,
    call,
    close,
    reopen,
    select,
    state,
    world,
)
from test_everyday_hinges import UP, named, on
from test_hinges import hinge_for, open_to

api = addon("scene")
AXES = [UP, (0, 0, -1), AXIS]
WALL = {"location": (1, 2, 0), "rotation_euler": (0, 0, 0.7)}


def on_everything(**channels):
    on(named("Door"), bpy.ops.object.transform_apply, *bpy.data.objects, **channels)


def apply_all():
    on_everything()


def apply_location():
    on_everything(rotation=False, scale=False)


def delete_the_sphere():
    on(named("Door Mount"), bpy.ops.object.delete)


def use_quaternions():
    named("Door Hinge").rotation_mode = "QUATERNION"


def turn_the_hinge(run, command):
    select(named("Door"))
    if command in ("flip_hinge", "limit_hinge"):
        return run(command)
    if command == "animate_hinge":
        return run(command, degrees=10)
    if command == "move":
        return run("hinge", axis=(0, 1, 0), pivot=(3, 3, 3), use_move=True)
    if command in ("lead", "follow"):
        select(*[named("Gear"), named("Door")][:: 1 if command == "lead" else -1])
        return run("follow_hinge")
    line = dict(zip(("axis", "pivot"), world(named("Door Hinge"))[:3, 2:].T, strict=True))
    if command == "add_hinge":
        select(named("Handle"), named("Door"))
    if command in ("spin", "turn", "hinge"):
        return run(command, **line, **({} if command == "spin" else {"degrees": 10}))
    return run(command, **line, degrees=10)


COMMANDS = [
    *("rotate", "turn", "hinge", "animate", "spin", "animate_hinge", "add_hinge"),
    *("flip_hinge", "limit_hinge", "move", "lead", "follow"),
]
UPSETS = {
    apply_all: "a transform was applied",
    apply_location: "a transform was applied",
    delete_the_sphere: "its sphere was deleted",
    use_quaternions: "its rotation mode was changed",
}


@pytest.mark.parametrize("has_wall", [False, True])
@pytest.mark.parametrize("axis", AXES)
@pytest.mark.parametrize("upset", UPSETS, ids=lambda upset: upset.__name__)
def test_every_command_refuses_an_upset_hinge(run, upset, axis, has_wall):
    add_door(axis, WALL if has_wall else None, degrees=30)
    upset()
    add("Handle")
    hinge_for(add("Gear"), UP, (9, 0, 0))
    before = state()
    for command in COMMANDS:
        with pytest.raises(RuntimeError, match=f'"Door Hinge" is upset, because {UPSETS[upset]}'):
            turn_the_hinge(run, command)
        assert state() == before


@pytest.mark.parametrize("command", COMMANDS)
def test_no_command_refuses_one_that_is_not(run, command):
    add_door(degrees=30)
    add("Handle")
    hinge_for(add("Gear"), UP, (9, 0, 0))
    assert "Warning" not in turn_the_hinge(run, command)


def borrowed_door(folder, is_old=False):
    """An override. A library from before version 2.0 has no place for its own mark."""
    parts = [named(name) for name in ("Door", "Door Hinge", "Door Mount")]
    if is_old:
        del parts[1]["exact_rotate_override"]
    return borrow(folder, *parts, override="EDITABLE")


@pytest.mark.parametrize("is_old", [False, True])
@pytest.mark.parametrize("pivot", [(0, 0, 0), (3, 1, 2)])
@pytest.mark.parametrize(("first", "second"), [(UP, AXIS), (AXIS, UP), (UP, UP)])
def test_one_that_was_moved_in_an_override_is_not_upset(tmp_path, first, second, pivot, is_old):
    closed = turn_matrix(first, -30, PIVOT) @ world(add_door(first, degrees=30))
    assert not api.move_hinge(borrowed_door(tmp_path, is_old)[1], second, pivot=pivot)
    reopen(tmp_path)
    select(door := bpy.data.objects["Door", None])
    call("turn", axis=second, pivot=pivot, degrees=10)
    close(math.degrees(door.parent.rotation_euler.z), 40)
    close(world(door), turn_matrix(second, 40, pivot) @ closed)
    if not is_old:
        (copy,) = api.copy_objects(door.parent, "X", [1], children=False).objects
        assert not api.flip_hinge(copy)


def test_one_that_was_upset_in_an_override_is_mended_by_a_reset(tmp_path):
    pose = world(add_door(degrees=30))
    _, hinge, mount = borrowed_door(tmp_path)
    on(hinge, bpy.ops.object.transform_apply, mount)
    reopen(tmp_path)
    hinge = bpy.data.objects["Door Hinge", None]
    with pytest.raises(addon("core").RotationError, match="reset its whole library override"):
        api.flip_hinge(hinge)
    hinge.override_library.hierarchy_root.override_library.reset(do_hierarchy=True)
    close(world(bpy.data.objects["Door", None]), pose)
    assert not api.flip_hinge(bpy.data.objects["Door Hinge", None])


@pytest.mark.parametrize("is_old", [False, True])
def test_one_that_is_upset_in_its_library_says_so(tmp_path, is_old):
    add_door(degrees=30)
    apply_all()
    with pytest.raises(addon("core").RotationError, match="again in its library"):
        api.flip_hinge(borrowed_door(tmp_path, is_old)[1])


@pytest.mark.parametrize("axis", AXES)
@pytest.mark.parametrize("upset", UPSETS, ids=lambda upset: upset.__name__)
def test_removing_and_adding_again_mends_it(run, tmp_path, upset, axis):
    add_door(axis, wall=WALL, degrees=30)
    upset()
    reopen(tmp_path)
    select(door := named("Door"))
    pose = world(door)
    assert not run("remove_hinge")
    close(world(door), pose)
    hinge_for(door, axis)
    assert not turn_the_hinge(run, "rotate")


def move_the_sphere():
    assign(named("Door Mount"), location=(0, 0, 0), rotation_euler=(1, 2, 3), scale=(2, 2, 2))


def move_the_arrow():
    named("Door Hinge").location.x += 1


def parent_the_sphere():
    on(add("House", location=(1, 2, 3)), bpy.ops.object.parent_set, named("Door Mount"))


def parent_the_arrow():
    on(add("House", location=(1, 2, 3)), bpy.ops.object.parent_set, named("Door Hinge"))


def clear_the_arrows_parent():
    on(named("Door Hinge"), bpy.ops.object.parent_clear, type="CLEAR_KEEP_TRANSFORM")


def apply_to_wall_and_door():
    on(named("Door"), bpy.ops.object.transform_apply, named("Wall"))


def flip():
    api.flip_hinge(named("Door Hinge"))


def use_another_euler_order():
    named("Door Hinge").rotation_mode = "XYZ"


def overwrite_the_mark():
    named("Door Hinge")["exact_rotate_hinge"] = 3


@pytest.mark.parametrize("axis", AXES)
@pytest.mark.parametrize(
    "change",
    [
        move_the_sphere,
        move_the_arrow,
        parent_the_sphere,
        parent_the_arrow,
        clear_the_arrows_parent,
        apply_to_wall_and_door,
        flip,
        use_another_euler_order,
        overwrite_the_mark,
    ],
    ids=lambda change: change.__name__,
)
def test_what_is_done_on_purpose_is_silent(run, change, axis):
    add_door(axis, wall=WALL, degrees=30)
    change()
    assert not turn_the_hinge(run, "rotate") + turn_the_hinge(run, "flip_hinge")


@pytest.mark.parametrize("axis", [*AXES, (1, 0, 0)])
@pytest.mark.parametrize("limits", [None, (0, 60)])
def test_apply_scale_on_everything_is_named_just_where_it_does_harm(run, axis, limits):
    door = add_door(axis, wall=WALL, limits=limits, degrees=30)
    expected = [
        turn_matrix(axis, turn, PIVOT) @ world(door) for turn in (-30, 30 if limits else 50)
    ]
    on_everything(location=False, rotation=False)
    is_named = bool(addon("scene.hinge.upsets").upset_of(named("Door Hinge")))
    poses = []
    for degrees in (0, 80):
        open_to(named("Door Hinge"), degrees)
        poses.append(world(door))
    assert is_named != np.allclose(poses, expected, atol=1e-4)


@pytest.mark.parametrize("way", ["Child Of", "keys"])
def test_a_door_goes_on_with_its_car_after_the_hinge_is_removed(way):
    door, car = add_door(degrees=30), add("Car")
    mount = named("Door Mount")
    if way == "Child Of":
        mount.constraints.new("CHILD_OF").target = car
    mover = mount if way == "keys" else car
    for frame in (1, 10):
        mover.keyframe_insert("location", frame=frame)
        mover.location.x += 5
    path = [at(frame, door) for frame in (1, 10, 4)]
    assert [note.name for note in api.remove_hinge(named("Door Hinge"))] == ["Door Mount"]
    close([at(frame, door) for frame in (1, 10, 4)], path)
    assert not addon("scene.hinge.parts").hinge_of(door)


def test_what_was_put_on_the_arrow_is_named_when_it_goes():
    add_door(limits=(0, 60), degrees=30)
    hinge = named("Door Hinge")
    hinge.keyframe_insert("rotation_euler", index=2)
    hinge.constraints.new("COPY_LOCATION").target = add("Car")
    assert [note.name for note in api.remove_hinge(hinge)] == ["Door Hinge"]


def test_limits_that_are_switched_off_on_an_override_stay_off(tmp_path):
    add_door(limits=(0, 60), degrees=30)
    parts = [named(name) for name in ("Door", "Door Hinge", "Door Mount")]
    door, hinge, _ = borrow(tmp_path, *parts, override="EDITABLE")
    select(door)
    call("limit_hinge")
    open_to(hinge, 80)
    pose = world(door)
    reopen(tmp_path)
    close(world(bpy.context.scene.objects["Door"]), pose)


@pytest.mark.parametrize("limits", [None, (0, 60)])
@pytest.mark.parametrize("axis", AXES)
def test_all_transforms_to_deltas_leaves_a_hinge_working(run, axis, limits):
    door = add_door(axis, wall=WALL, limits=limits, degrees=30)
    opened = world(door)
    on(door, bpy.ops.object.transforms_to_deltas, *bpy.data.objects, mode="ALL")
    for step in (1, 2):
        assert not turn_the_hinge(run, "rotate")
        close(world(door), turn_matrix(axis, 10 * step, PIVOT) @ opened)
    report = run("rotate", axis=axis, pivot=PIVOT, degrees=25)
    assert "stopped at its limit" in report if limits else not report
    reached = 30 if limits else 45
    assert not run("limit_hinge")
    close(world(door), turn_matrix(axis, reached, PIVOT) @ opened)
    assert not run("flip_hinge")
    close(world(door), turn_matrix(axis, -60 - reached, PIVOT) @ opened)
    pose = world(door)
    assert not run("remove_hinge")
    close(world(door), pose)


def test_a_hinge_whose_angle_went_to_the_delta_is_keyed_from_where_it_stands(run):
    opened = world(door := add_door(UP, degrees=30))
    on(door, bpy.ops.object.transforms_to_deltas, *bpy.data.objects, mode="ALL")
    assert not turn_the_hinge(run, "animate")
    close(at(250, door), turn_matrix(UP, 10, PIVOT) @ opened)
