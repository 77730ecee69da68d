"""Align, Lay Flat and aiming take the keys along, and a function never loses a turn."""

import bpy
import numpy as np
import pytest
from keyed import assert_plays, curves, key, misses, played, push_down, wander
from reference import turn_matrix
from scenery import (
    AXIS,
    DEGREES,
    PIVOT,
    TURN,
    add,
    add_arm,
    add_primitive,
    addon,
    assign,
    call,
    close,
    reopen,
    select,
    shown_points,
    state,
    world,
)

api, RotationError = addon("scene"), addon("core").RotationError
FUNCTIONS = {
    "rotate": lambda item, **more: api.rotate_objects(item, AXIS, 1, pivot=PIVOT, **more),
    "align": lambda item, **more: api.align_objects(item, AXIS, "Z", target_point=PIVOT, **more),
    "aim": lambda item, **more: api.aim_objects(item, (7, 1, 2), **more),
    "lay_flat": lambda item, **more: api.lay_flat_objects(item, AXIS, **more),
}
OPERATORS = {
    "align": {"direction": AXIS, "pivot": PIVOT, "use_move": True, "target_point": (1, 1, 1)},
    "lay_flat": {"direction": AXIS},
}


def traveler(mode="XYZ"):
    select(obj := wander(add_primitive(), mode))
    bpy.context.scene.frame_set(13)
    return obj


def posed_and_played(make, command):
    """Where the command poses a new item, and how that motion would change all of its frames."""
    item = make()
    start, before = world(item), played([item])
    command(item)
    posed = world(item)
    close(played([item]), before, 0)
    return item, posed @ np.linalg.inv(start) @ before


@pytest.mark.every_version
@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION"])
def test_a_function_poses_or_turns_the_keys_as_it_is_told(name, mode, tmp_path):
    function = FUNCTIONS[name]
    obj, expected = posed_and_played(lambda: traveler(mode), lambda o: function(o, keys=False))
    assert misses(function(obj, keys=True)) == []
    reopen(tmp_path)
    assert_plays(played(bpy.data.objects[:]), expected)


@pytest.mark.every_version
@pytest.mark.parametrize("name", OPERATORS)
def test_an_operator_poses_unless_keys_is_ticked(name, run):
    obj, expected = posed_and_played(traveler, lambda _: call(name, **OPERATORS[name]))
    report = run(name, **OPERATORS[name], use_keys=True)
    assert report.startswith("Info: Turned by") and "Delta Rotation" in report
    assert "Warning" not in report and "as far as" not in report
    assert_plays(played([obj]), expected)


def test_a_lift_that_has_to_be_mended_takes_the_keys_along():
    obj = traveler()
    hook = assign(obj.modifiers.new("Hook", "HOOK"), object=add("Hook"), strength=0.3)
    hook.vertex_indices_set(range(8))
    start, before = world(obj), played([obj])
    api.lay_flat_objects(obj, AXIS, keys=True)
    assert_plays(played([obj]), world(obj) @ np.linalg.inv(start) @ before)
    assert abs(shown_points(obj)[:, 2].min()) < 1e-4


def test_a_move_with_no_turn_shifts_the_path():
    expected = played([obj := traveler()])
    expected[..., :3, 3] += PIVOT - world(obj)[:3, 3]
    assert api.align_objects(obj, "Z", "Z", target_point=PIVOT, keys=True) == []
    close(played([obj]), expected)


def test_a_limb_that_aims_stays_so():
    bones = [wander(bone, "QUATERNION", n) for n, bone in enumerate(add_arm({}).pose.bones)]
    assert misses(api.aim_objects(bones, (7, 1, 2), direction="Y", keys=True)) == []
    for matrix in played(bones, [2, 1])[1]:
        way = (7, 1, 2) - matrix[:3, 3]
        close(matrix[:3, 1], way / np.linalg.norm(way), 1e-4)


@pytest.mark.every_version
@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize("held_by", ["its action", "a strip", "a muted strip"])
def test_a_function_that_is_not_told_refuses_what_keys_would_override(name, held_by):
    obj = traveler()
    if held_by != "its action":
        push_down(obj, mute=held_by == "a muted strip")
    plain = add_primitive(name="Plain", location=(9, 0, 0))
    bpy.context.scene.frame_set(13)
    before = state()
    with pytest.raises(RotationError, match=r"has keys that would override.*keys=True.*keys=False"):
        FUNCTIONS[name]([plain, obj])
    assert state() == before


def test_a_bone_is_refused_too_but_not_for_the_keys_of_another():
    bones = add_arm().pose.bones
    wander(bones["Lower"], "QUATERNION")
    with pytest.raises(RotationError, match='"Lower" has keys'):
        FUNCTIONS["aim"](bones["Lower"])
    assert FUNCTIONS["rotate"](bones[:]) == []


def keyed_elsewhere(way):
    obj = add(location=(1, 2, 3), rotation_euler=(0.3, 0.2, 0.1))
    if way in ("location", "rotation_euler"):  # A turn about Z leaves these channels alone.
        key(obj, way, (1, 9), (0.5, 1), 2 if way == "location" else 0)
    elif way in ("scale", "delta_location", "color"):
        obj.keyframe_insert(way)
    elif way == "a muted track":
        push_down(wander(obj, "XYZ")).mute = True
    elif way == "muted curves":
        for curve in curves(wander(obj, "XYZ")):
            curve.mute = True
    bpy.context.scene.frame_set(5)
    return obj


@pytest.mark.parametrize(
    "way",
    [
        "location",
        "rotation_euler",
        "scale",
        "delta_location",
        "color",
        "a muted track",
        "muted curves",
    ],
)
def test_keys_on_other_channels_are_no_reason_to_refuse(way):
    before = played([obj := keyed_elsewhere(way)])
    assert api.rotate_objects(obj, "Z", 40, degrees=True) == []
    close(played([obj]), turn_matrix((0, 0, 1), 40) @ before)


def test_a_keyed_place_is_no_reason_to_refuse_a_turn_on_the_spot():
    obj = key(add(), "location", (1, 9), [(1, 2, 3), (4, 5, 6)])
    assert api.aim_objects(obj, (7, 1, 2)) == []


def test_a_pose_can_be_keyed_afterward():
    obj = traveler()
    expected = TURN @ world(obj)
    api.rotate_objects(obj, AXIS, DEGREES, pivot=PIVOT, degrees=True, keys=False)
    for name in ("location", "rotation_euler"):
        obj.keyframe_insert(name)
    close(played([obj], [1, 13])[1, 0], expected)
