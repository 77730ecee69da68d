"""Hinges that move together share one action, so that a default glTF export gives one clip."""

import math

import bpy
import pytest
from keyed import key, push_down
from scenery import (
    add_primitive,
    addon,
    assert_exports_as_one_clip,
    assign,
    at,
    borrow,
    call,
    close,
    fcurves,
    keys,
    reopen,
    select,
)

api = addon("scene")
with_slots = pytest.mark.skipif(bpy.app.version < (4, 4), reason="Slots came with Blender 4.4")
FRAMES = [3, 8, 11]


def gears(count=3):
    bpy.context.scene.frame_end = 11
    objects = [add_primitive(name=f"Gear {n}", location=(3 * n, 0, 0)) for n in range(count)]
    return objects, api.add_hinge(objects, "Z", pivot="ORIGIN").objects


def train():
    objects, hinges = gears()
    assert not api.follow_hinge(hinges[1], hinges[0], -0.5)
    assert not api.follow_hinge(hinges[2], hinges[1], 3)
    return objects, hinges


def turn(objects, degrees=50, **more):
    return api.animate_objects(objects, "Z", degrees, degrees=True, pivot="ORIGIN", **more)


def key_by_hand(hinge, last=1.0):
    return key(hinge, "rotation_euler", (1, 11), (0, last), 2).animation_data.action


def action_of(hinges):
    """The one action, in which each has a slot of its own."""
    (action,) = {hinge.animation_data.action for hinge in hinges}
    assert len({hinge.animation_data.action_slot.handle for hinge in hinges}) == len(hinges)
    return action


def angles_on(frame, hinges):
    at(frame, hinges[0])
    return [hinge.rotation_euler.z for hinge in hinges]


@pytest.mark.every_version
@pytest.mark.parametrize("order", ["keyed first", "keyed later", "by hand first", "by hand later"])
def test_a_train_exports_as_one_clip(tmp_path, order):
    objects, hinges = gears()
    animate = (lambda: turn(objects[0])) if "keyed" in order else (lambda: key_by_hand(hinges[0]))
    if "first" in order:
        animate()
    api.follow_hinge(hinges[2], hinges[1], 3)
    api.follow_hinge(hinges[1], hinges[0], -0.5)
    if "later" in order:
        animate()
    assert len(bpy.data.actions) == 1
    assert_exports_as_one_clip(tmp_path, objects, FRAMES)


@pytest.mark.every_version
def test_a_follower_that_has_kept_a_key(tmp_path):
    objects, hinges = gears(2)
    turn(objects[0])
    turn(objects[1], 10)
    (note,) = api.follow_hinge(hinges[1], hinges[0], 2)
    assert "its own keys are kept" in note.reason
    assert_exports_as_one_clip(tmp_path, objects, FRAMES)
    api.follow_hinge(hinges[1], None)
    close(angles_on(11, hinges), [math.radians(50), math.radians(10)])


@with_slots
def test_an_arm_that_is_keyed_by_hand(tmp_path):
    objects = [add_primitive(name=f"Link {n}", location=(3 * n, 0, 0)) for n in range(3)]
    hinges = [api.add_hinge(objects[n:], "Y", pivot=(3 * n, 0, 1)).objects[0] for n in (2, 0, 1)]
    for number, hinge in enumerate(hinges):
        key_by_hand(hinge, number - 0.5)
    assert bpy.data.actions[:] == [action_of(hinges)]
    assert_exports_as_one_clip(tmp_path, objects, FRAMES)


@with_slots
def test_hinges_that_one_command_keys_have_a_curve_each(tmp_path):
    objects, hinges = gears()
    turn(objects[0], loop=True)
    objects.append(add_primitive(location=(0, 5, 0)))
    hinges, notes = turn(objects, [10, 20, 20, 20])
    assert not notes and bpy.data.actions[:] == [action_of(hinges)]
    key(hinges[1], "rotation_euler", [11], [1], 2)
    close(angles_on(11, hinges), [math.radians(10), 1, math.radians(20), math.radians(20)])
    assert_exports_as_one_clip(tmp_path, objects, FRAMES)


@with_slots
@pytest.mark.parametrize("only_available", [False, True])
def test_auto_keying_does_so_too(only_available):
    objects, hinges = gears()
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    bpy.context.preferences.edit.use_keyframe_insert_available = only_available
    select(*objects)
    call("rotate", degrees=30, pivot_mode="INDIVIDUAL_ORIGINS")
    assert bpy.data.actions[:] == ([] if only_available else [action_of(hinges)])


@with_slots
def test_keys_play_as_before_in_the_action_that_they_move_to():
    objects, hinges = gears(2)
    turn(objects[0])
    turn(objects[1], loop=True)
    (curve,) = fcurves(hinges[1].animation_data.action)
    curve.modifiers.new("NOISE").strength = 3
    curve.lock = True
    before = [angles_on(frame, hinges) for frame in (2.5, 40)]
    api.follow_hinge(hinges[1], hinges[0])
    api.follow_hinge(hinges[1], None)
    assert [angles_on(frame, hinges) for frame in (2.5, 40)] == before
    assert [curve.lock for curve in fcurves(action_of(hinges))] == [False, True]


@with_slots
@pytest.mark.parametrize("claim", [None, {"name": "Open"}, {"use_fake_user": True}])
def test_an_action_of_the_users_stays_and_ours_joins_it(claim):
    objects, hinges = gears()
    theirs = [
        assign(turn(obj).objects[0].animation_data.action, **claim) if claim else key_by_hand(hinge)
        for obj, hinge in zip(objects[:2], hinges, strict=False)
    ]
    before = keys(theirs[1])
    turn(objects[2])
    notes = api.follow_hinge(hinges[1], hinges[0])
    assert any("exports as a clip apart" in note.reason for note in notes)
    notes = api.follow_hinge(hinges[2], hinges[1])
    assert not any("exports as a clip apart" in note.reason for note in notes)
    assert [hinge.animation_data.action for hinge in hinges] == [*theirs, theirs[1]]
    assert set(bpy.data.actions) == set(theirs)
    assert len(fcurves(theirs[1])) == 2 and keys(theirs[1]).keys() == before.keys()


@with_slots
@pytest.mark.parametrize("starts_as_a_copy", [False, True])
def test_a_second_clip_has_the_followers_too(starts_as_a_copy):
    objects, hinges = train()
    turn(objects[0])
    first = action_of(hinges)
    before = keys(first)
    push_down(hinges[0]).mute = True
    if starts_as_a_copy:
        hinges[0].animation_data.action = first.copy()
    turn(objects[0], 20)
    assert action_of(hinges) != first and keys(first) == before
    for hinge in hinges:
        (track,) = hinge.animation_data.nla_tracks
        assert track.strips[0].action == first and track.strips[0].action_slot


@with_slots
@pytest.mark.parametrize("by_hand", [False, True])
@pytest.mark.parametrize("way", ["shift d", "shift d and keys", "append", "copy"])
def test_a_duplicate_of_the_train_is_a_clip_of_its_own(tmp_path, way, by_hand):
    objects, hinges = gears()
    key_by_hand(hinges[0], math.radians(50)) if by_hand else turn(objects[0])
    api.follow_hinge(hinges[1:], hinges[0], -2)
    originals = bpy.data.objects[:]
    if "shift d" in way:
        select(*originals)
        bpy.ops.object.duplicate()
        call("join_clips") if way == "shift d" else turn(bpy.data.objects["Gear 0.001"])
    elif way == "copy":
        api.copy_objects(objects, "X", [math.pi], pivot=(0, 3, 0))
    else:
        bpy.data.libraries.write(str(tmp_path / "train.blend"), set(originals))
        with bpy.data.libraries.load(str(tmp_path / "train.blend")) as (found, wanted):
            wanted.objects = found.objects
        for obj in wanted.objects:
            bpy.context.scene.collection.objects.link(obj)
    twins = [bpy.data.objects[f"{obj.name}.001"] for obj in objects]
    assert action_of([twin.parent for twin in twins]) != action_of(hinges)
    assert len(bpy.data.actions) == 2
    assert not any(addon("scene.hinge.our_actions").is_split_off(twin.parent) for twin in twins)
    key_by_hand(twins[0].parent, 2)
    close(angles_on(11, hinges)[0], math.radians(50))
    bpy.data.batch_remove(originals)
    assert_exports_as_one_clip(tmp_path, twins, FRAMES)


@with_slots
@pytest.mark.parametrize("linked", [False, True])
@pytest.mark.parametrize("by_hand", [False, True])
def test_copies_of_a_follower_join_its_leaders_clip(tmp_path, linked, by_hand):
    objects, hinges = train()
    key_by_hand(hinges[0]) if by_hand else turn(objects[0])
    copies = api.copy_objects(objects[1], "Z", [2, 4], linked=linked).objects
    assert bpy.data.actions[:] == [action_of([*hinges, *(twin.parent for twin in copies)])]
    assert_exports_as_one_clip(tmp_path, [*objects, *copies], FRAMES)


@with_slots
def test_a_follower_from_shift_d_joins_with_the_next_keys():
    objects, hinges = train()
    select(objects[2], hinges[2], hinges[2].parent)
    bpy.ops.object.duplicate()
    turn(objects[0])
    assert bpy.data.actions[:] == [action_of([*hinges, bpy.data.objects["Gear 2 Hinge.001"]])]


@with_slots
def test_each_set_of_copies_of_hinges_that_were_keyed_together_is_one_clip():
    objects, hinges = gears()
    turn(objects, [10, 20, 30])
    select(*objects)
    with pytest.raises(RuntimeError, match="No listed hinge"):
        call("join_clips")
    copies = [obj.parent for obj in api.copy_objects(objects, "X", [1, 2, 3]).objects]
    assert len({action_of(copies[n : n + 3]) for n in (0, 3, 6)} | {action_of(hinges)}) == 4
    assert [len(action.slots) for action in bpy.data.actions] == [3] * 4
    close(angles_on(11, copies), angles_on(11, hinges) * 3)


@with_slots
def test_keying_a_linked_duplicate_leaves_the_original():
    objects, hinges = gears(1)
    turn(objects[0])
    select(*bpy.data.objects)
    bpy.ops.object.duplicate(linked=True)
    hinges += turn(bpy.data.objects["Gear 0.001"], 20).objects
    close(angles_on(11, hinges), [math.radians(50), math.radians(20)])


@with_slots
@pytest.mark.parametrize("is_keyed", [False, True])
@pytest.mark.parametrize("undo", [api.remove_hinge, lambda hinge: api.follow_hinge(hinge, None)])
def test_untying_leaves_no_spare_slot(tmp_path, undo, is_keyed):
    objects, hinges = train()
    if is_keyed:
        turn(objects[0])
    undo(hinges[2])
    assert len(action_of(hinges[:2]).slots) == 2
    if is_keyed:
        assert_exports_as_one_clip(tmp_path, objects, FRAMES)
    undo(hinges[1])
    assert [len(action.slots) for action in bpy.data.actions] == [1] * is_keyed
    assert sum(bool(obj.animation_data) for obj in bpy.data.objects) == is_keyed


@with_slots
def test_a_removed_hinge_takes_only_its_own_keys_along():
    objects, hinges = gears(2)
    turn(objects, [10, 20])
    at(4, hinges[1])
    hinges[1].rotation_euler.z = 2  # This is not keyed yet.
    api.remove_hinge(hinges[0])
    bpy.context.view_layer.update()
    assert hinges[1].rotation_euler.z == 2
    assert len(fcurves(action_of(hinges[1:]))) == 1
    close(angles_on(11, hinges[1:]), [math.radians(20)])


@with_slots
def test_an_override_of_a_train_is_keyed_in_an_action_of_its_own(tmp_path):
    train()
    borrow(tmp_path, *bpy.data.objects, override="EDITABLE")
    select(bpy.data.objects["Gear 0", None])
    call("animate_hinge", degrees=50)
    reopen(tmp_path)
    hinges = [bpy.data.objects[f"Gear {n} Hinge", None] for n in range(3)]
    assert action_of(hinges).library is None
    close(angles_on(11, hinges), [math.radians(degrees) for degrees in (50, -25, -75)])
