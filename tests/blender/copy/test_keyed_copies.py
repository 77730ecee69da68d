"""Copies keep their animation, turned with them."""

import bpy
import numpy as np
import pytest
from keyed import assert_plays, curves, key, played, push_down, switch_to, wander
from reference import turn_matrix
from scenery import (
    AXIS,
    DEGREES,
    PIVOT,
    TILTED,
    TURN,
    add,
    add_arm,
    addon,
    assign,
    close,
    keys,
    reopen,
    select,
)

api = addon("scene")
TIMES = np.arange(-2, 60, 1.7)


def in_an_action(obj):
    wander(obj, "XYZ")


def as_quaternions(obj):
    wander(obj, "QUATERNION")


def in_strips(obj):
    push_down(wander(obj, "XYZ"))
    push_down(wander(obj, "XYZ", 1), 15, blend_type="ADD", blend_in=8)


def with_noise_on_its_path(obj):
    curves(wander(obj, "XYZ"), "location")[0].modifiers.new("NOISE")
    obj.animation_data.action.update_tag()


def with_a_locked_curve(obj):
    curves(wander(obj, "XYZ"))[0].lock = True


def with_a_keyed_child(obj):
    wander(add("Child", parent=wander(obj, "XYZ")), "XYZ", 1)


def on_a_keyed_hinge(obj):
    api.animate_objects(wander(obj, "XYZ"), "X", 1, frame_end=30)


def on_a_keyed_mount(obj):
    (hinge,) = api.animate_objects(obj, "X", 1, frame_end=30).objects
    wander(hinge.parent, "XYZ")


def mirrored(obj):
    wander(assign(obj, parent=add("Mirror", scale=(-2, 2, 2))), "XYZ")


WAYS = [
    in_an_action,
    as_quaternions,
    in_strips,
    with_noise_on_its_path,
    with_a_locked_curve,
    with_a_keyed_child,
    on_a_keyed_hinge,
    on_a_keyed_mount,
    mirrored,
]


@pytest.mark.every_version
@pytest.mark.parametrize("linked", [False, True])
@pytest.mark.parametrize("way", WAYS)
def test_each_plays_the_turned_animation_and_the_original_its_own(way, linked, run, tmp_path):
    way(obj := add())
    names = [one.name for one in (obj, *obj.children)]
    select(obj)
    bpy.context.scene.frame_set(13)
    before = played([obj, *obj.children], TIMES)
    old = {action: keys(action) for action in bpy.data.actions}
    assert not run("copy", **TILTED, count=3, linked=linked)
    assert {action: keys(action) for action in old} == old
    assert all(action.users for action in bpy.data.actions)
    reopen(tmp_path)
    for step, suffix in enumerate(["", ".001", ".002", ".003"]):
        objects = [bpy.data.objects[name + suffix] for name in names]
        close(played(objects, TIMES), turn_matrix(AXIS, step * DEGREES, PIVOT) @ before, 1e-4)


def test_other_keys_play_as_they_did():
    obj = key(wander(add(), "XYZ"), "color", (1, 10), (0.1, 1), 0)
    (copy,) = api.copy_objects(obj, AXIS, 1).objects
    bpy.context.scene.frame_set(10)
    assert copy.color[0] == 1


def test_all_the_clips_of_a_copy_turn():
    push_down(obj := wander(add(), "XYZ")).mute = True
    (strip,) = obj.animation_data.nla_tracks[0].strips
    switch_to(obj, strip.action)
    before = played([obj])
    switch_to(obj, None)
    (copy,) = api.copy_objects(
        wander(obj, "XYZ", 1), AXIS, DEGREES, pivot=PIVOT, degrees=True
    ).objects
    switch_to(copy, copy.animation_data.nla_tracks[0].strips[0].action)
    assert_plays(played([copy]), TURN @ before)


def test_level_copies_go_along_a_turned_path_and_rise():
    expected = played([obj := wander(add(), "XYZ")])
    expected[..., 3] = (turn_matrix((0, 0, 1), 90) @ expected)[..., 3] + (0, 0, 2, 0)
    made = api.copy_objects(obj, "Z", 90, degrees=True, distances=2, only_locations=True)
    assert made.notes == []
    assert_plays(played(made.objects), expected)


def test_a_linked_copy_of_a_rig_shares_the_clips_of_its_bones():
    rig = wander(add_arm().pose.bones["Upper"], "XYZ").id_data
    (copy,) = api.copy_objects(rig, AXIS, 1, linked=True).objects
    assert copy.animation_data.action == rig.animation_data.action
