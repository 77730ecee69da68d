"""With keys=True, the change that a turn makes on this frame is made on every frame."""

import math

import bpy
import numpy as np
import pytest
from keyed import (
    FRAMES,
    assert_plays,
    basis,
    curves,
    key,
    key_count,
    misses,
    played,
    rotation_name,
    timing,
    wander,
)
from reference import turn_matrix
from scenery import (
    AWKWARD,
    AXIS,
    DEGREES,
    EVEN_MIRROR,
    MODES,
    PIVOT,
    TURN,
    add,
    add_arm,
    add_armature,
    addon,
    assign,
    close,
    keys,
    pose,
    reopen,
    values,
    world,
)

api = addon("scene")
HAND = 'Ha"nd'
HALVES = np.arange(-2, 44, 0.5)


def turn(items, axis=AXIS, degrees=DEGREES, pivot=PIVOT):
    return api.rotate_objects(items, axis, degrees, pivot=pivot, degrees=True, keys=True)


def turn_and_check(obj, axis=AXIS, degrees=DEGREES, pivot=PIVOT, frames=FRAMES):
    """For an object whose parent stands still. Returns how many keys were added."""
    before, count = played([obj], frames), key_count(obj)
    notes = turn(obj, axis, degrees, pivot)
    assert_plays(played([obj], frames), turn_matrix(axis, degrees, pivot) @ before)
    added = key_count(obj) - count
    told = [f"{obj.name}: got {added} more key" for _ in range(added > 0)]
    assert [str(note).partition(",")[0].rstrip("s") for note in notes if "more" in note[1]] == told
    assert misses(notes) == []
    return added


def upright_bone():
    """Its axes are the world's."""
    return add_armature({"Bone": ((0, 0, 0), (0, 1, 0), {})}).pose.bones[0]


@pytest.mark.parametrize("interpolation", ["BEZIER", "LINEAR", "CONSTANT", "BOUNCE", "ELASTIC"])
@pytest.mark.parametrize("mode", MODES)
def test_the_whole_path_turns(mode, interpolation):
    bpy.context.scene.frame_set(13)
    obj = wander(add(), mode, MODES.index(mode), interpolation=interpolation)
    old = timing(obj)
    added = turn_and_check(obj, frames=HALVES)
    if interpolation == "ELASTIC":  # How far that swings is not linear in the keys.
        return
    assert added == 0
    assert timing(obj) == old


@pytest.mark.parametrize("smoothing", ["NONE", "CONT_ACCEL"])
def test_keys_that_share_their_times_are_exact_between_the_frames_too(smoothing):
    obj = wander(add(), "QUATERNION", frames=(1, 2, 3.25, 9, 40))
    for curve in curves(obj):
        assign(curve, auto_smoothing=smoothing).update()
    before, old = played([obj], HALVES), timing(obj)
    assert turn(obj) == []
    assert timing(obj) == old
    close(played([obj], HALVES), TURN @ before, 3e-5)


@pytest.mark.parametrize("seed", range(5))
def test_far_from_the_origin_no_keys_are_added_for_rounding(seed):
    places = np.random.default_rng(seed).normal((9000, -4000, 20), size=(4, 3))
    obj = key(add(empty_display_size=0.01), "location", (1, 9, 24, 40), places)
    before = played([obj])
    assert turn(obj) == []
    close(played([obj]), TURN @ before, 4e-3)


def test_a_quarter_turn_leaves_no_residue_and_the_curve_of_its_axis_alone():
    obj = key(add(), "location", (1, 9, 20), [(1, 2, 3), (0.3, -4, 5), (7, 0, 1)])
    key(obj, "rotation_euler", (1, 20), [(0.2, 0.4, 0), (1, 0.7, math.pi / 2)])
    bpy.context.scene.frame_set(5)
    old = {channel: np.array([p[1] for p in points]) for channel, points in keys_of(obj).items()}
    assert turn(obj, "Z", 90, (1, 0, 0)) == []
    new = {channel: np.array([p[1] for p in points]) for channel, points in keys_of(obj).items()}
    assert new["location", 0].tolist() == [-1, 5, 1]
    assert (new["location", 1] == (old["location", 0] - 1).astype("f4")).all()
    assert new["rotation_euler", 2].tolist() == np.float32([math.pi / 2, math.pi]).tolist()
    for channel in (("location", 2), ("rotation_euler", 0), ("rotation_euler", 1)):
        assert (new[channel] == old[channel]).all()
    points = [point for curve in curves(obj) for point in curve.keyframe_points]
    assert {point.handle_left_type for point in points} == {"AUTO_CLAMPED"}


def keys_of(obj):
    return keys(obj.animation_data.action)


@pytest.mark.parametrize("mode", ["XYZ", "ZXY", "QUATERNION", "AXIS_ANGLE"])
@pytest.mark.parametrize("index", [0, 2])
def test_only_some_channels_have_keys(mode, index):
    obj = add(rotation_mode=mode, location=(1, 2, 3), rotation_euler=(0.3, 0.2, 0.1))
    obj.rotation_axis_angle = (0.5, 1, 1, 0)
    key(obj, "location", (1, 12, 30), (0, 4, -1), index)
    key(obj, rotation_name(obj), (5, 40), (0.4, 1.5), index)
    assert turn_and_check(obj) > 0 or obj.parent


def test_a_channel_that_stands_still_gets_no_keys():
    obj = key(add(location=(1, 2, 3)), "location", (1, 30), (0, 4), 2)
    key(obj, "rotation_euler", (1, 30), (0, 20), 2)
    assert turn_and_check(obj, (0, 0, 1), 450) == 0
    close(values(curves(obj, "rotation")[0].keyframe_points, "co", 2)[0], (1, math.radians(450)))


@pytest.mark.parametrize("seed", range(4))
def test_curves_with_their_own_times_and_interpolation(seed):
    rng = np.random.default_rng(seed)
    obj = add(rotation_mode="QUATERNION")
    for name, count in (("location", 3), ("rotation_quaternion", 4)):
        for index in range(count):
            frames = np.sort(rng.choice(np.arange(1, 40, 0.5), 4, replace=False))
            kind = rng.choice(["BEZIER", "LINEAR", "CONSTANT", "BACK"])
            key(obj, name, frames, rng.uniform(0.5, 2, 4), index, kind)
    turn_and_check(obj)


@pytest.mark.parametrize("interpolation", ["LINEAR", "BEZIER"])
def test_curves_with_their_own_times_get_only_each_others(interpolation):
    obj = key(add(), "location", (1, 20, 40), (0, 5, 1), 0, interpolation)
    key(obj, "location", (1, 11, 40), (2, -3, 1), 1, interpolation)
    assert turn_and_check(obj, (0, 0, 1), 30) == 2


@pytest.mark.parametrize("axis", np.eye(3).tolist())
@pytest.mark.parametrize("degrees", [90, -90, 180, 89.99])
@pytest.mark.parametrize("index", range(3))
@pytest.mark.parametrize("mode", ["XYZ", "YZX"])
def test_a_spin_is_stood_up_through_gimbal_lock(mode, index, axis, degrees):
    bone = assign(upright_bone(), rotation_mode=mode)
    key(bone, "rotation_euler", (1, 41), (0, 4 * math.pi), index, "LINEAR")
    turn_and_check(bone, axis, degrees, (0, 0, 0), frames=FRAMES if degrees % 90 else HALVES)
    assert key_count(bone) <= 6 or degrees % 90


def test_an_axis_and_angle_pass_through_no_turn_and_whole_turns():
    obj = assign(upright_bone(), rotation_mode="AXIS_ANGLE", rotation_axis_angle=(0, 0, 0, 1))
    key(obj, "rotation_axis_angle", (1, 41), (-2 * math.pi, 2 * math.pi), 0, "LINEAR")
    assert turn_and_check(obj, (0, 0, 1), 90, (0, 0, 0)) == 0
    turn_and_check(obj, (1, 0, 0), 60)
    turn_and_check(obj, (1, 0, 0), -60)


def test_an_imported_animation_with_a_key_on_every_frame_gets_no_more():
    obj = wander(add(), "XYZ", frames=range(1, 41), interpolation="LINEAR")
    old = timing(obj)
    assert turn_and_check(obj, (1, 0, 0), 90) == 0
    assert timing(obj) == old


@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION"])
@pytest.mark.parametrize("is_keyed", [False, True])
def test_delta_transforms(mode, is_keyed):
    obj = wander(add(delta_location=(1, 2, 0), delta_rotation_euler=(0.4, 1, 0)), mode)
    obj.delta_rotation_quaternion = (0.5, 0.5, -0.5, 0.5)
    if is_keyed:
        name = f"delta_{rotation_name(obj)}"
        key(obj, "delta_location", (3, 30), [(0, 1, 0), (2, 0, 5)])
        key(
            obj, name, (3, 30), np.random.default_rng(1).uniform(0, 1, (2, len(getattr(obj, name))))
        )
    turn_and_check(obj)


@pytest.mark.parametrize("scale", [(2, 2, 2), (2, 2, -2), (1, 3, 0.5)])
def test_under_a_parent_that_stands_still(scale):
    obj = wander(add(parent=add("Parent", **AWKWARD | {"scale": scale})), "QUATERNION")
    before = played([obj])
    assert all("shear" in note.reason for note in turn(obj))
    close(played([obj]), TURN @ before, 1e-4)


@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION"])
def test_under_a_parent_that_moves(mode):
    bpy.context.scene.frame_set(7)
    parent = wander(add("Parent"), "XYZ", 1)
    obj = wander(add(parent=parent), mode)
    change = np.linalg.inv(world(parent)) @ TURN @ world(parent)
    expected = played([parent]) @ change @ played([obj], read=basis)
    turn(obj)
    assert_plays(played([obj]), expected)


def test_a_listed_child_keeps_its_keys():
    parent = wander(add("Parent"), "QUATERNION", 1)
    child = wander(add(parent=parent), "XYZ")
    before, old = played([parent, child]), keys_of(child)
    assert turn([child, parent]) == []
    assert keys_of(child) == old
    assert_plays(played([parent, child]), TURN @ before)


def keyed_arm(mode, **hand):
    rig = add_arm(**hand)
    for seed, bone in enumerate(rig.pose.bones):
        wander(bone, mode, seed)
    bpy.context.scene.frame_set(17)
    return rig


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("name", ["Upper", "Lower", HAND])
@pytest.mark.parametrize("is_local", [True, False])
def test_a_bone_gets_an_offset(name, mode, is_local):
    rig = keyed_arm(mode, use_local_location=is_local)
    bone = rig.pose.bones[name]
    above = bone.parent or rig
    others = {other: timing(other) for other in rig.pose.bones if other != bone}
    in_world = turn_matrix(AXIS, DEGREES, world(bone)[:3, 3])
    change = np.linalg.inv(world(above)) @ in_world @ world(above)
    parents, before = played([above, bone]).swapaxes(0, 1)
    notes = turn(bone, pivot="ORIGIN")
    assert [note.name for note in notes] == [name] * (mode != "QUATERNION")
    assert_plays(played([bone])[:, 0], parents @ change @ np.linalg.inv(parents) @ before)
    assert {other: timing(other) for other in others} == others


@pytest.mark.parametrize("mode", ["XYZ", "ZXY"])
@pytest.mark.parametrize("seed", range(4))
def test_motion_capture_holds_between_the_frames(mode, seed):
    """The hips spin and sway, with a key on every frame, and are tilted to beside gimbal lock."""
    bone = assign(add_arm({}).pose.bones["Upper"], rotation_mode=mode)
    frames = np.arange(1, 41)
    poses = np.random.default_rng(seed).normal(0, 0.05, (40, 3))
    poses[:, seed % 3] += 0.4 * frames
    key(bone, "rotation_euler", frames, poses, interpolation="LINEAR")
    before = played([bone], HALVES)
    axis = np.array(bone.bone.matrix_local)[:3, (seed + 1) % 3]
    turn(bone, axis, 85, (0, 0, 0))
    after, expected = played([bone], HALVES), turn_matrix(axis, 85) @ before
    assert_plays(after[::2], expected[::2])
    assert_plays(after, expected, degrees=0.5)
    assert {len(curve.keyframe_points) for curve in curves(bone, "rotation")} == {40}


def test_all_the_bones_turn_by_their_root():
    bones = keyed_arm("QUATERNION").pose.bones[:]
    before = played(bones)
    assert turn(bones) == []
    assert_plays(played(bones), TURN @ before)


def test_the_keys_of_several_bones_are_counted_together():
    rig = keyed_arm("XYZ")
    count = key_count(rig)
    (note,) = turn([rig.pose.bones["Upper"], rig.pose.bones[HAND]], degrees=[10, 30])
    assert note == (
        "Rig",
        f"got {key_count(rig) - count} more keys, to hold the turn on every frame",
    )


def test_a_pose_that_is_not_keyed_yet_stays():
    rig = keyed_arm("QUATERNION")
    upper, hand = rig.pose.bones["Upper"], rig.pose.bones[HAND]
    before = played([upper])
    hand.location.x += 1
    upper.rotation_quaternion.x += 0.3
    posed = [world(upper), world(hand)]
    assert turn(upper) == []
    close([world(upper), world(hand)], TURN @ posed, 5e-5)
    assert_plays(played([upper]), TURN @ before)


def test_time_stretching():
    assign(bpy.context.scene.render, frame_map_old=100, frame_map_new=300)
    turn_and_check(wander(upright_bone(), "XYZ", frames=(1, 4, 9, 13)))


def test_a_disabled_object():
    obj = wander(add(), "XYZ")
    before = played([obj])
    obj.hide_viewport = True
    bpy.context.scene.frame_set(20)
    assert misses(turn(obj)) == []
    obj.hide_viewport = False
    assert_plays(played([obj]), TURN @ before)


def test_without_keys_it_is_the_plain_turn():
    obj = add(**AWKWARD)
    before = world(obj)
    assert turn(obj) == []
    close(world(obj), TURN @ before)
    assert obj.animation_data is None


def test_it_lasts_through_saving_and_an_edit_of_the_curves(tmp_path):
    before = played([obj := wander(add(), "XYZ")])
    turn(obj)
    reopen(tmp_path)
    for curve in curves(obj := bpy.data.objects["Thing"]):
        curve.update()
    assert_plays(played([obj]), TURN @ before)


def test_turning_there_and_back_again_and_again_does_not_pile_up_keys():
    before = played([obj := wander(upright_bone(), "XYZ")])
    for degrees in (40, -40) * 2:
        turn(obj, degrees=degrees)
    assert_plays(played([obj]), before)
    assert max(len(curve.keyframe_points) for curve in curves(obj)) <= 80


@pytest.mark.parametrize("seed", range(40))
def test_random_curves(seed):
    rng = np.random.default_rng(seed)
    item = add_arm().pose.bones[HAND] if seed % 2 else add(parent=add("Parent", **EVEN_MIRROR))
    pose(item, rng.choice(MODES), rng)
    for name in ("location", rotation_name(item)):
        for index in rng.permutation(3)[: rng.integers(1, 4)].tolist():
            frames = rng.choice(np.arange(1, 41, 0.8), rng.integers(1, 6), replace=False)
            heights = rng.normal(1, rng.choice([0, 0.1, 2, 9]), len(frames))
            key(item, name, frames, heights, index, rng.choice(["BEZIER", "LINEAR", "CONSTANT"]))
    bpy.context.scene.frame_set(int(rng.integers(1, 45)))
    before, start = played([item]), world(item)
    notes = turn(item, rng.normal(size=3), rng.uniform(-400, 400))
    assert misses(notes) == []
    assert_plays(played([item]), world(item) @ np.linalg.inv(start) @ before, 2)
