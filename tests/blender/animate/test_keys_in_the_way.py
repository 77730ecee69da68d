"""Turning keys beside all that else animates: it comes out right, or is named."""

import math
from contextlib import nullcontext

import bpy
import numpy as np
import pytest
from keyed import assert_plays, curves, key, key_count, play_too, played, push_down, timing, wander
from reference import turn_matrix
from scenery import (
    AXIS,
    DEGREES,
    PIVOT,
    TURN,
    add,
    add_arm,
    add_armature,
    addon,
    assign,
    borrow,
    call,
    close,
    drive,
    keys,
    reopen,
    select,
    state,
    world,
)
from studio import changes, snapshot

api, RotationError = addon("scene"), addon("core").RotationError
FAR = [*range(-60, 330, 3), 1000]
EXPECTED = (*(f"got {digit}" for digit in range(10)), "the turn is")
OWN_COPY = "got its own copy of an action that others use"


def turn(items, axis=AXIS, degrees=DEGREES, pivot=PIVOT):
    return api.rotate_objects(items, axis, degrees, pivot=pivot, degrees=True, keys=True)


def comes_out_right(obj, axis=AXIS, degrees=DEGREES, frames=FAR):
    """Returns its notes, but for those on added keys and on where the turn is."""
    before = played([obj], frames)
    notes = turn(obj, axis, degrees)
    assert_plays(played([obj], frames), turn_matrix(axis, degrees, PIVOT) @ before, 2)
    return [note.reason for note in notes if not note.reason.startswith(EXPECTED)]


def refused(cause, obj, axis=AXIS):
    """The object that is listed before it is turned first, and has to be taken back."""
    is_bone = obj != obj.id_data
    first = wander(add_arm().pose.bones["Lower"] if is_bone else add("First"), "XYZ")
    # By itself, Blender 5.2 plays a property that has keys and a driver differently each time.
    is_steady = bpy.app.version[:2] != (5, 2) or not obj.id_data.animation_data.drivers
    watched = [first, obj] if is_steady else [first]
    before, poses = state(), played(watched)
    with pytest.raises(RotationError, match=f'"{obj.name}".*{cause}'):
        turn([first, obj], axis)
    assert state() == before
    close(played(watched), poses, 0)


def bone():
    """A bone has no delta rotation, so its curves must take every turn."""
    return add_arm({}).pose.bones["Upper"]


def test_another_user_of_the_action_stays_as_it_is():
    obj = wander(add(), "XYZ")
    other = play_too(obj, add("Other"))
    before = played([other])
    assert comes_out_right(obj) == [OWN_COPY]
    close(played([other]), before, 0)


def test_two_users_of_one_action_are_each_turned_once():
    obj = wander(add(), "QUATERNION")
    both = [obj, play_too(obj, add("Other", rotation_mode="QUATERNION"))]
    before = played(both)
    assert turn(both) == [("Thing", OWN_COPY)]
    assert_plays(played(both), TURN @ before)


def test_a_strip_of_another_object_stays_as_it_is():
    obj = wander(add(), "XYZ")
    push_down(other := play_too(obj, add("Other")))
    before = played([other])
    assert comes_out_right(obj) == [OWN_COPY]
    close(played([other]), before, 0)


@pytest.mark.skipif(bpy.app.version < (4, 4), reason="Actions have slots from Blender 4.4")
def test_another_slot_keeps_its_keys_and_its_pose():
    obj = wander(add(), "QUATERNION")
    action, other = obj.animation_data.action, add("Other")
    other.animation_data_create().action = action
    other.animation_data.action_slot = action.slots.new("OBJECT", "Other")
    before = played([wander(other, "XYZ", 1)])
    other.location.x += 1
    posed = world(other)
    assert turn(obj) == []
    assert obj.animation_data.action == action
    close(world(other), posed, 0)
    close(played([other]), before, 0)


def test_a_linked_action_is_copied(tmp_path):
    (linked,) = borrow(tmp_path, wander(add("Linked"), "XYZ"))
    obj = play_too(linked, add())
    old = keys(linked.animation_data.action)
    before = played([obj])
    assert comes_out_right(obj) == [OWN_COPY]
    assert keys(linked.animation_data.action) == old
    assert "linked" in turn(linked)[0].reason
    reopen(tmp_path)
    assert_plays(played([bpy.data.objects["Thing"]]), TURN @ before)


def test_an_override_keeps_its_turned_keys(tmp_path):
    (obj,) = borrow(tmp_path, wander(add(), "XYZ"), override="EDITABLE")
    before = played([obj])
    turn(obj)
    reopen(tmp_path)
    assert_plays(played([bpy.data.objects["Thing", None]]), TURN @ before)


def test_strips_that_are_muted_or_on_other_channels_are_no_obstacle():
    push_down(obj := wander(add(), "XYZ")).mute = True
    push_down(key(obj, "scale", (1, 20), [(1, 1, 1), (2, 1, 3)]))
    assert comes_out_right(wander(obj, "XYZ", 1)) == ["turned in 2 clips"]


@pytest.mark.parametrize("name", ["location", "rotation_euler", "delta_location"])
@pytest.mark.parametrize("has_keys", [False, True])
def test_a_driver_on_a_channel_that_turns_is_refused(name, has_keys):
    obj = wander(add(), "XYZ") if has_keys else add()
    drive(obj, name, wander(add("Lever"), "XYZ"), 2)
    refused("driver", obj)


def test_a_driver_along_the_axis_is_no_obstacle():
    obj = wander(add(), "XYZ")
    drive(obj, "delta_location", wander(add("Lever"), "XYZ"), 2)
    assert comes_out_right(obj, (0, 0, 1)) == []


@pytest.mark.parametrize("flag", ["mute", "lock"])
@pytest.mark.parametrize("is_group", [False, True])
def test_a_muted_or_locked_curve_is_refused(flag, is_group):
    curve = curves(obj := wander(add(), "XYZ"))[0]
    setattr(curve.group if is_group else curve, flag, True)
    refused("locked or muted", obj)


def test_a_curve_of_samples_is_refused_until_it_has_keys():
    curve = curves(obj := wander(add(), "XYZ"))[0]
    curve.convert_to_samples(1, 40)
    refused("Samples to Keys", obj)
    with pytest.raises(RotationError, match="Samples to Keys"):
        api.animate_objects(obj, AXIS, 1, method="BAKE")
    curve.convert_to_keyframes(1, 40)
    curve.update()
    assert comes_out_right(obj) == []


def repeat(obj, name="", mode="REPEAT"):
    for curve in curves(obj, name):
        assign(curve.modifiers.new("CYCLES"), mode_before=mode, mode_after=mode)
        curve.update()
    return obj


@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION", "AXIS_ANGLE"])
@pytest.mark.parametrize("cycles", ["REPEAT", "MIRROR"])
@pytest.mark.parametrize("make", [add, bone])
def test_a_cycle_goes_on(mode, cycles, make):
    assert comes_out_right(repeat(wander(make(), mode), mode=cycles)) == []


def test_a_walk_that_goes_on_in_one_channel_is_redirected():
    obj = key(add(), "location", (1, 13, 25), (0, 0.7, 2), 1)
    assert comes_out_right(repeat(obj, mode="REPEAT_OFFSET"), (0, 0, 1)) == []


def test_a_spin_that_loops_is_tilted():
    obj = key(add(), "rotation_euler", (1, 25), (0, math.tau), 2, "LINEAR")
    assert comes_out_right(repeat(obj, mode="REPEAT_OFFSET"), (1, 0, 0)) == []


@pytest.mark.parametrize("hop", [(1, 13, 25), (7, 19, 31), (1, 7, 13)])
@pytest.mark.parametrize("axis", [AXIS, (0, 1, 0)])
def test_a_hop_repeats_along_a_path_that_repeats_with_an_offset(hop, axis):
    obj = repeat(key(add(), "location", hop, (0, 1, 0), 2))
    key(obj, "location", (1, 25), (0, 2), 0, "LINEAR")
    (path,) = [curve for curve in curves(obj) if not curve.modifiers]
    assign(path.modifiers.new("CYCLES"), mode_before="REPEAT_OFFSET", mode_after="REPEAT_OFFSET")
    assert comes_out_right(obj, axis) == []


@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION", "AXIS_ANGLE"])
@pytest.mark.parametrize("is_bone", [False, True])
@pytest.mark.parametrize("axis", [(0, 0, 1), (3, -1, 2)])
def test_our_own_looped_bake(mode, is_bone, axis):
    item = add_arm({}).pose.bones["Upper"] if is_bone else add(location=(2, 1, 0))
    item.rotation_mode = mode
    whole = {"degrees": True, "pivot": (1, 0, 1), "frame_end": 25, "method": "BAKE", "loop": True}
    api.animate_objects(item, axis, 360, **whole)
    assert comes_out_right(item) == []


def test_cycles_that_euler_angles_cannot_repeat_are_refused():
    refused("modifier", repeat(wander(bone(), "XYZ"), "rotation", "REPEAT_OFFSET"))


def test_cycles_of_different_lengths_are_refused():
    obj = key(add(), "location", (1, 8), (0, 1), 0)
    refused("modifier", repeat(key(obj, "location", (1, 12), (0, 1), 1)))


@pytest.mark.parametrize("kind", ["NOISE", "GENERATOR", "STEPPED"])
@pytest.mark.parametrize("name", ["location", "rotation"])
@pytest.mark.parametrize("make", [add, bone])
def test_other_modifiers_are_refused_unless_a_delta_takes_the_turn(kind, name, make):
    curve = curves(item := wander(make(), "XYZ"), name)[0]
    curve.modifiers.new(kind)
    curve.update()
    if name == "rotation" and make is add:
        assert comes_out_right(item) == []
    else:
        refused("modifier", item)


@pytest.mark.parametrize("has_keys", [False, True])
def test_a_spin_that_a_generator_makes_is_turned_about_its_own_axis(has_keys):
    (curve,) = curves(obj := key(add(), "rotation_euler", [1], [0], 2))
    curve.modifiers.new("GENERATOR").coefficients = (0, 0.1)
    if not has_keys:
        curve.keyframe_points.clear()
    assert comes_out_right(obj, (0, 0, 1)) == []


def test_noise_that_is_only_shifted_stays():
    obj = wander(add(), "XYZ")
    for curve in curves(obj):
        if curve.array_index == 2:
            curve.modifiers.new("NOISE")
            curve.update()
    count = key_count(obj)
    assert comes_out_right(obj, (0, 0, 1)) == []
    assert key_count(obj) == count


@pytest.mark.parametrize("interpolation", ["LINEAR", "BEZIER"])
@pytest.mark.parametrize("count", [1, 3])
def test_a_path_that_runs_on(interpolation, count):
    obj = key(add(), "location", (1, 9, 40), [(0, 0, 0), (1, 0, 1), (2, 1, 0)], -1, interpolation)
    for curve in curves(obj)[:count]:
        assign(curve, extrapolation="LINEAR").update()
    assert comes_out_right(obj) == []


@pytest.mark.parametrize("seed", range(20))
def test_a_path_that_runs_on_along_a_free_handle(seed):
    rng, obj = np.random.default_rng(seed), add()
    for index in range(3):
        frames = rng.choice(np.arange(1, 60), rng.integers(2, 5), replace=False)
        kind = rng.choice(["BEZIER", "LINEAR"]) if index else "BEZIER"
        key(obj, "location", frames, rng.normal(0, 3, len(frames)), index, kind)
    last = curves(obj)[0].keyframe_points[-1]
    assign(last, handle_left_type="FREE", handle_right_type="FREE")
    last.handle_right = last.co.x + 5, last.co.y + rng.normal(0, 3)
    for curve in curves(obj):
        assign(curve, extrapolation="LINEAR").update()
    assert comes_out_right(obj, frames=range(-200, 500, 9)) == []


def test_a_bones_euler_angles_that_run_on_are_refused_until_they_stop():
    (obj,) = add_armature({"Bone": ((0, 0, 0), (0, 1, 0), {})}).pose.bones
    key(assign(obj, rotation_mode="XYZ"), "rotation_euler", (1, 9), (0, 0.5), 2, "LINEAR")
    curves(obj)[0].extrapolation = "LINEAR"
    assert comes_out_right(obj, (0, 0, 1)) == []
    refused("run on.*Constant", obj)
    bpy.context.scene.frame_set(250)
    obj.keyframe_insert("rotation_euler", index=2)
    curves(obj)[0].extrapolation = "CONSTANT"
    assert comes_out_right(obj) == []


def test_a_lock_on_one_channel_does_not_excuse_a_miss_on_the_others():
    obj = key(add(lock_location=(False, False, True)), "location", (1, 8), (0, 1), 0)
    select(repeat(key(obj, "location", (1, 12), (0, 1), 1)))
    bpy.context.scene.frame_set(1)
    before = state()
    with pytest.raises(RuntimeError, match="modifier"):
        call("rotate", degrees=30, use_keys=True)
    assert state() == before


def double_a_key(curve, gap):
    points = curve.keyframe_points
    points[2].co_ui.x = points[1].co.x + gap
    points.handles_recalc()


@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION"])
@pytest.mark.parametrize("interpolation", ["BEZIER", "LINEAR"])
def test_two_keys_that_are_nearly_on_one_frame_both_turn(mode, interpolation):
    obj = wander(add(), mode, interpolation=interpolation)
    for curve in curves(obj):
        double_a_key(curve, 0.005)
    old = timing(obj)
    assert comes_out_right(obj) == []
    for channel, points in timing(obj).items():
        assert dict(points).keys() >= dict(old[channel]).keys()


@pytest.mark.parametrize("gap", [0, 0.005])
def test_two_such_keys_that_the_other_curves_cannot_follow_are_refused(gap):
    obj = wander(add(), "QUATERNION")
    double_a_key(curves(obj, "location")[1], gap)
    refused("two keys on frame 9;", obj)


def test_a_bake_leaves_two_such_keys_before_it():
    obj = wander(add(), "XYZ")
    for curve in curves(obj):
        double_a_key(curve, 0.005)
    bpy.context.scene.frame_set(50)
    before, start = played([obj]), world(obj)
    line = {"pivot": PIVOT, "degrees": True, "frame_start": 50, "frame_end": 53}
    assert api.animate_objects(obj, AXIS, DEGREES, **line, method="BAKE").notes == []
    assert_plays(played([obj]), before)
    close(played([obj], [53])[0, 0], TURN @ start)


def with_every_setting_changed(modifier):
    """Its range ends up shorter than its blends, which is a state that Blender can hold too."""
    assign(modifier, frame_end=900, blend_in=700, blend_out=800, use_restricted_range=True)
    assign(modifier, frame_start=-30, frame_end=600, use_influence=True, influence=0.75)
    assign(modifier, name="Mine", show_expanded=False)
    for field in modifier.bl_rna.properties:
        if field.is_readonly or field.identifier in bpy.types.FModifier.bl_rna.properties:
            continue
        value = getattr(modifier, field.identifier)
        if field.type == "ENUM":
            setattr(modifier, field.identifier, field.enum_items[-1].identifier)
        elif not field.is_array:
            setattr(
                modifier, field.identifier, (not value) if value in (True, False) else value * 2
            )


MODIFIERS = ["CYCLES", "GENERATOR", "FNGENERATOR", "ENVELOPE", "NOISE", "LIMITS", "STEPPED"]


@pytest.mark.parametrize("kind", MODIFIERS)
@pytest.mark.parametrize("index", range(3))
def test_a_refusal_leaves_every_setting_of_a_modifier(tmp_path, kind, index):
    """The location is rewritten, which hands its cycles round, before the rotation is refused."""
    obj = repeat(wander(bone(), "XYZ"), "location")
    curve = curves(obj, "location")[index]
    curve.modifiers.remove(curve.modifiers[0])
    with_every_setting_changed(curve.modifiers.new(kind))
    curves(obj, "rotation")[0].modifiers.new("NOISE")
    before = snapshot(tmp_path)
    with pytest.raises(RotationError, match="modifier"):
        turn(bpy.data.objects["Rig"].pose.bones["Upper"])
    assert changes(before, snapshot(tmp_path)) == {}


def test_a_curve_that_takes_over_a_cycle_gets_its_blends():
    obj = repeat(key(add(), "location", (1, 13, 25), (0, 0.7, 2), 0))
    settings = {"frame_end": 5000, "blend_in": 3, "blend_out": 4}
    assign(curves(obj)[0].modifiers[0], **settings)
    assert comes_out_right(obj, (0, 0, 1)) == []
    for curve in curves(obj):
        assert {name: getattr(curve.modifiers[0], name) for name in settings} == settings


@pytest.mark.parametrize("is_bone", [False, True])
@pytest.mark.parametrize(("limit", "is_named"), [(1.2, True), (9, False)])
def test_a_limit_on_other_frames_is_named(is_bone, limit, is_named):
    item = (
        add_arm({}).pose.bones["Upper"] if is_bone else add(parent=add("Parent", scale=(2, 2, 2)))
    )
    key(assign(item, rotation_mode="XYZ"), "rotation_euler", (1, 30, 33, 36), (0, 0, 1, 0), 2)
    held = item.constraints.new("LIMIT_ROTATION")
    assign(held, use_limit_z=True, min_z=-1, max_z=min(limit, 3), owner_space="LOCAL")
    bpy.context.scene.frame_set(1)
    notes = api.rotate_objects(item, "Z", 0.5, pivot="ORIGIN", orientation="LOCAL", keys=True)
    reason = "a constraint keeps it from the turn on other frames"
    assert notes == [(item.name, reason)] * is_named


def test_a_constraint_that_acts_as_a_parent_is_no_obstacle():
    obj = wander(add(), "XYZ")
    target = add("Target", location=(1, 2, 3), rotation_euler=(1, 0, 2))
    assign(obj.constraints.new("CHILD_OF"), target=target, set_inverse_pending=False)
    assert comes_out_right(obj) == []


@pytest.mark.parametrize("kind", ["CHILD_OF", "COPY_LOCATION"])
def test_a_constraint_that_takes_over_later_is_named(kind):
    obj = wander(add(), "QUATERNION")
    link = assign(obj.constraints.new(kind), target=add("Hand", location=(4, 0, 0)))
    if kind == "CHILD_OF":
        link.set_inverse_pending = False
    for frame in (31, 30):
        assign(link, influence=frame - 30).keyframe_insert("influence", frame=frame)
    assert turn(obj) == [("Thing", "a constraint keeps it from the turn on other frames")]


def test_too_many_new_keys_are_refused():
    obj = key(
        assign(bone(), rotation_mode="XYZ"), "rotation_euler", (1, 60_000), (0, 20_000), 2, "LINEAR"
    )
    bpy.context.scene.frame_set(1)
    before = state()
    with pytest.raises(RotationError, match=r'new keys on a curve of "Upper".* limit is 10,000'):
        turn(obj)
    assert state() == before


def test_too_many_new_poses_are_refused(monkeypatch):
    monkeypatch.setattr(addon("scene.keys.batch"), "MOST_POSES", 20)
    objects = [wander(bone(), "XYZ", seed) for seed in range(5)]
    before = state()
    with pytest.raises(RotationError, match="poses with new keys, but the limit is 20"):
        turn(objects)
    assert state() == before


@pytest.mark.parametrize(("axis", "is_refused"), [((0, 0, 1), True), ((1, 0, 0), False)])
def test_poses_that_can_be_foreseen_are_refused_before_a_key_is_written(
    monkeypatch, axis, is_refused
):
    monkeypatch.setattr(addon("scene.keys.batch"), "MOST_POSES", 20)
    objects = [key(add(), "location", range(1, 9), range(8), 0) for _ in range(3)]
    if is_refused:
        monkeypatch.delattr(addon("scene.keys.rewriting"), "set_keys")
    with pytest.raises(RotationError, match="limit is 20") if is_refused else nullcontext():
        assert turn(objects, axis) == []


@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION"])
def test_a_long_range_that_needs_few_keys_is_no_obstacle(mode):
    obj = wander(add(), mode, frames=(1, 500_000))
    assert comes_out_right(obj, frames=np.arange(1, 500_000, 4999)) == []


def test_nothing_else_in_the_file_changes(tmp_path):
    obj = wander(add(), "QUATERNION")
    key(obj, "scale", (1, 20), [(1, 1, 1), (2, 1, 3)])
    wander(add("Other"), "XYZ")
    scales = [keys(obj.animation_data.action)["scale", index] for index in range(3)]
    before = snapshot(tmp_path)
    turn(bpy.data.objects["Thing"])
    found = changes(before, after := snapshot(tmp_path))
    assert after.keys() == before.keys()
    assert found.keys() == {"objects/Thing", "actions/ThingAction"}
    assert {path.split("[")[0] for path in found["objects/Thing"]} <= {
        ".location",
        ".rotation_quaternion",
    }
    action = bpy.data.actions["ThingAction"]
    assert [keys(action)["scale", index] for index in range(3)] == scales
