"""Keys, where the NLA editor blends the clips."""

import math

import bpy
import numpy as np
import pytest
from keyed import (
    assert_exports_turned,
    assert_plays,
    curves,
    key,
    misses,
    played,
    push_down,
    wander,
)
from reference import turn_matrix
from scenery import (
    AWKWARD,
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
    borrow,
    call,
    close,
    keys,
    reopen,
    select,
)
from studio import changes, snapshot

api, RotationError = addon("scene"), addon("core").RotationError
TIMES = np.arange(-5, 75, 1.3)
FRAMES = range(-5, 75)
BLENDINGS = ["REPLACE", "COMBINE", "ADD", "SUBTRACT", "MULTIPLY"]


def turn(items, axis=AXIS, degrees=DEGREES):
    return api.rotate_objects(items, axis, degrees, pivot=PIVOT, degrees=True, keys=True)


def all_keys():
    return sum(len(points) for action in bpy.data.actions for points in keys(action).values())


def exactly(item, axis=AXIS, degrees=DEGREES, times=TIMES):
    """It plays the turn between the frames too. Returns what it remarks."""
    bpy.context.scene.frame_set(23)
    before = played([item], times)
    notes = turn(item, axis, degrees)
    assert misses(notes) == []
    close(played([item], times), turn_matrix(axis, degrees, PIVOT) @ before, 1e-4)
    return "; ".join(note.reason for note in notes)


def root():
    return add_arm({}).pose.bones["Upper"]


def two_strips(item, mode, lower=(), **upper):
    push_down(wander(item, mode).id_data, **dict(lower))
    push_down(wander(item, mode, 1).id_data, 15, **upper)
    return item


@pytest.mark.every_version
@pytest.mark.parametrize("blending", BLENDINGS)
@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION", "AXIS_ANGLE"])
def test_an_object_under_any_blending(blending, mode):
    obj = two_strips(add(), mode, {"blend_in": 6}, blend_type=blending, blend_in=12, blend_out=9)
    count = all_keys()
    remarks = exactly(obj)
    assert all_keys() == count
    if blending == "MULTIPLY" or mode == "AXIS_ANGLE":
        assert 'the turn is under its new parent, "Turned"' in remarks
    else:
        assert "the turn is in its Delta Rotation and Delta Location" in remarks and not obj.parent
    exactly(obj, (1, 0, 0), 85)
    assert len(bpy.data.objects) <= 2


@pytest.mark.parametrize("seed", range(60))
def test_random_stacks(seed):
    rng = np.random.default_rng(seed)
    obj = add(**AWKWARD, delta_location=rng.normal(size=3), delta_rotation_euler=(0.2, 0, 1))
    obj.parent = add("Parent", **AWKWARD | {"scale": (2, 2, -2)}) if seed % 3 == 0 else None
    for _ in range(rng.integers(1, 4)):
        for name in rng.choice(["location", "location", "rotation_euler", "delta_location"], 2):
            index = int(rng.choice([-1, -1, 0, 2]))
            key(obj, name, (1, 10, 30), rng.normal(size=(3, 3) if index < 0 else 3), index)
        settings = {
            "blend_type": rng.choice(BLENDINGS),
            "extrapolation": rng.choice(["HOLD", "HOLD_FORWARD", "NOTHING"]),
            "blend_in": rng.choice([0, 8]),
            "mute": rng.random() < 0.2,
        }
        push_down(obj, int(rng.integers(1, 30)), **settings).mute = rng.random() < 0.2
    if seed % 2:
        animation = key(obj, "location", (1, 10, 30), rng.normal(size=(3, 3))).animation_data
        assign(animation, action_blend_type=rng.choice(BLENDINGS), action_influence=0.6)
    exactly(obj, *[(AXIS, DEGREES), ((0, 0, 1), 90)][seed % 4 // 2])


def test_a_bob_that_is_added_to_a_walk_needs_no_parent():
    push_down(obj := wander(add(), "XYZ"))
    push_down(key(obj, "location", (1, 9, 20), (0, 1, 0), 2), blend_type="ADD")
    exactly(obj)
    assert obj.parent is None


@pytest.mark.parametrize("blending", ["ADD", "MULTIPLY"])
def test_only_the_path_turns_unless_that_takes_a_parent(blending):
    select(obj := two_strips(add(), "XYZ", blend_type=blending))
    expected = played([obj])
    if blending == "MULTIPLY":
        with pytest.raises(RuntimeError, match="switch off Affect Only Locations"):
            call("rotate", **TILTED, use_keys=True, only_locations=True)
    else:
        call("rotate", **TILTED, use_keys=True, only_locations=True)
        expected[..., 3] = (TURN @ expected)[..., 3]
    close(played([obj]), expected)
    assert len(bpy.data.objects) == 1


@pytest.mark.every_version
@pytest.mark.parametrize("make", [add, root])
def test_a_muted_strip_on_a_live_track_does_not_reset_the_turn(make):
    item = wander(make(), "QUATERNION")
    (strip,) = push_down(item.id_data).strips
    before = played([item])
    strip.mute = True
    exactly(item)
    strip.mute = False
    assert_plays(played([item]), TURN @ before)


@pytest.mark.parametrize("make", [add, root])
def test_frames_on_which_the_action_does_not_play(make):
    item = make()
    push_down(key(item, "scale", (1, 20), [(1, 1, 1), (2, 1, 3)]).id_data)
    wander(item, "QUATERNION").id_data.animation_data.action_extrapolation = "NOTHING"
    exactly(item)


@pytest.mark.parametrize("make", [add, root])
def test_a_soloed_track(make):
    item = two_strips(make(), "QUATERNION")
    wander(item, "QUATERNION", 2).id_data.animation_data.nla_tracks[0].is_solo = True
    exactly(item)


@pytest.mark.parametrize("make", [add, root])
def test_tweak_mode_is_refused(make):
    item = two_strips(make(), "QUATERNION")
    item.id_data.animation_data.use_tweak_mode = True
    with pytest.raises(RotationError, match="leave Tweak Mode"):
        turn(item)


SPINS = {"a tilted spin": (40, 4 * math.pi), "a propeller": (2, math.radians(190))}


@pytest.mark.parametrize(("end", "angle"), SPINS.values(), ids=SPINS)
@pytest.mark.parametrize("mode", ["XYZ", "YXZ"])
def test_a_spin_that_runs_on_goes_into_the_delta(end, angle, mode):
    obj = key(add(rotation_mode=mode), "rotation_euler", (1, end), (0, angle), 2, "LINEAR")
    curves(obj)[0].extrapolation = "LINEAR"
    old = keys(obj.animation_data.action)
    assert (
        exactly(obj, (1, 0, 0), 85, np.arange(0, 310, 3.3)) == "the turn is in its Delta Rotation"
    )
    assert keys(obj.animation_data.action) == old
    assert obj.delta_rotation_euler[:] == (np.float32(math.radians(85)), 0, 0)


@pytest.mark.parametrize(("mode", "axis"), [("QUATERNION", AXIS), ("XYZ", (0, 0, 1))])
def test_keys_that_can_hold_the_turn_leave_the_deltas_alone(mode, axis):
    assert exactly(obj := wander(add(), mode), axis) == ""
    assert not any((*obj.delta_location, *obj.delta_rotation_euler))
    assert obj.delta_rotation_quaternion[:] == (1, 0, 0, 0)


@pytest.mark.parametrize("blending", ["ADD", "MULTIPLY"])
def test_a_turn_that_is_not_in_the_keys_exports(tmp_path, blending):
    obj = two_strips(add_primitive(), "XYZ", blend_type=blending)
    assert len(assert_exports_turned(tmp_path, obj, lambda: turn(obj), TURN)) == 2


@pytest.mark.every_version
@pytest.mark.parametrize("blending", ["ADD", "MULTIPLY"])
def test_a_turn_that_is_not_in_the_keys_lasts_on_a_library_override(tmp_path, blending):
    (obj,) = borrow(tmp_path, two_strips(add(), "XYZ", blend_type=blending), override="EDITABLE")
    before = played([obj])
    assert misses(turn(obj)) == []
    reopen(tmp_path)
    assert_plays(played([bpy.data.objects["Thing", None]]), TURN @ before)


@pytest.mark.every_version
@pytest.mark.parametrize(
    "lower", [{}, {"blend_in": 8}, {"extrapolation": "NOTHING"}, {"use_auto_blend": True}]
)
def test_a_bone_under_replace_and_its_fades(lower, tmp_path):
    bone = two_strips(root(), "QUATERNION", lower, blend_in=12, blend_out=9)
    tracks = bone.id_data.animation_data.nla_tracks
    old = tracks[:]
    shows_rest = bool(old[0].strips[0].blend_out) or bool(lower.keys() - {"use_auto_blend"})
    assert ('the strip "Rig Rest"' in exactly(bone)) == shows_rest
    assert "Rest" not in exactly(bone, (1, 0, 0), 85)
    assert tracks[shows_rest:] == old
    before = played([bone])
    reopen(tmp_path)
    close(played([bpy.data.objects["Rig"].pose.bones["Upper"]]), before, 0)


@pytest.mark.every_version
def test_the_strip_for_the_rest_pose_leaves_the_other_tracks_and_the_window(tmp_path):
    two_strips(add(), "XYZ")
    two_strips(root(), "QUATERNION", {"blend_in": 8}, blend_in=5)
    for obj in bpy.data.objects:
        obj.animation_data.nla_tracks[0].select = False
    before = snapshot(tmp_path)
    areas = bpy.context.window_manager.windows[0].screen.areas
    kinds = [area.ui_type for area in areas]
    turn(bpy.data.objects["Rig"].pose.bones["Upper"])
    assert [area.ui_type for area in areas] == kinds
    assert "objects/Thing" not in changes(before, snapshot(tmp_path))
    tracks = bpy.data.objects["Rig"].animation_data.nla_tracks
    assert [track.select for track in tracks] == [False, False, True] and tracks.active == tracks[2]


def test_a_root_with_no_keys_under_strips_of_the_hips():
    rig = add_arm({})
    two_strips(rig.pose.bones["Lower"], "XYZ", {"blend_in": 5}, blend_in=9)
    exactly(rig.pose.bones["Upper"])


@pytest.mark.every_version
@pytest.mark.parametrize("is_active", [False, True])
@pytest.mark.parametrize("strip", ["linked", "linked and fading", "local and fading"])
def test_the_strips_of_a_library_override_last_or_are_refused(tmp_path, is_active, strip):
    def add_strip(rig):
        wander(rig.pose.bones["Upper"], "QUATERNION")
        push_down(rig, blend_in=9 * ("fading" in strip))

    rig = add_arm({})
    if "linked" in strip:
        add_strip(rig)
    (rig,) = borrow(tmp_path, rig, override="EDITABLE")
    if "local" in strip:
        add_strip(rig)
    select(rig if is_active else add())
    expected = played([bone := rig.pose.bones["Upper"]])
    if strip == "linked and fading":
        with pytest.raises(RotationError, match="no strip can be put below the others"):
            turn(bone)
    else:
        assert misses(turn(bone)) == []
        expected = TURN @ expected
    reopen(tmp_path)
    assert_plays(played([bpy.data.objects["Rig", None].pose.bones["Upper"]]), expected)


@pytest.mark.parametrize("blending", ["REPLACE", "ADD"])
def test_a_layer_that_leaves_the_root_to_the_strip_below_gets_no_keys(blending):
    rig = add_arm({})
    push_down(wander(rig.pose.bones["Upper"], "QUATERNION").id_data)
    wave = wander(rig.pose.bones["Lower"], "QUATERNION", 1).id_data.animation_data.action
    push_down(rig, blend_type=blending)
    old = keys(wave)
    assert f'"{wave.name}" is a layer' in exactly(rig.pose.bones["Upper"])
    assert keys(wave) == old


def refused(bone, cause, tmp_path):
    before = snapshot(tmp_path)
    with pytest.raises(RotationError, match=cause):
        turn(bpy.data.objects["Rig"].pose.bones["Upper"])
    assert changes(before, snapshot(tmp_path)) == {}


@pytest.mark.parametrize("blending", BLENDINGS[1:])
def test_a_bone_under_other_blending_is_refused(blending, tmp_path):
    bone = two_strips(root(), "QUATERNION", blend_type=blending)
    refused(
        bone, f'"Upper" is blended by the strip "RigAction.001" with {blending.title()}', tmp_path
    )


@pytest.mark.parametrize("blending", ["REPLACE", "ADD"])
def test_a_muted_strip_that_would_add_the_turn_twice_is_named(blending):
    bone = two_strips(root(), "QUATERNION", blend_type=blending)
    bone.id_data.animation_data.nla_tracks[1].mute = True
    named = ['"RigAction.001" is turned as a clip of its own, and is now right only with Replace']
    assert [note.reason for note in misses(turn(bone))] == named * (blending == "ADD")


def test_a_muted_layer_with_no_keys_for_the_bone_can_be_added_afterward():
    rig = wander(root(), "QUATERNION").id_data
    push_down(rig)
    wander(rig.pose.bones["Lower"], "QUATERNION", 1)
    layer = push_down(rig, blend_type="ADD")
    before = played(rig.pose.bones[:])
    layer.mute = True
    assert misses(turn(rig.pose.bones["Upper"])) == []
    layer.mute = False
    assert_plays(played(rig.pose.bones[:]), TURN @ before)


def test_a_lock_that_is_not_in_the_way_of_a_parent_inverse():
    obj = add(lock_rotation=(True, False, False), delta_rotation_euler=(math.pi / 2, 0, 0))
    push_down(key(obj, "location", (1, 30), [(1, 2, 3), (4, 5, 7)]))
    push_down(key(obj, "location", (1, 30), [(1, 2, 1), (2, 1, 3)]), blend_type="MULTIPLY")
    select(obj)
    before = played([obj])
    call("rotate", axis=(0, 1, 0), degrees=30, use_keys=True)
    assert_plays(played([obj]), turn_matrix((0, 1, 0), 30) @ before)


def test_euler_angles_fade_right_about_their_last_axis_and_are_otherwise_refused(tmp_path):
    bone = two_strips(root(), "XYZ", {"blend_in": 5}, blend_in=12)
    axis = np.array(bone.bone.matrix_local)[:3, 2]
    refused(bone, '"Upper" cannot hold the turn on frame .* NLA editor.* Object Mode', tmp_path)
    exactly(bpy.data.objects["Rig"].pose.bones["Upper"], axis)


def test_euler_angles_in_strips_that_do_not_fade():
    bone = two_strips(root(), "XYZ", extrapolation="NOTHING")
    before = played([bone], FRAMES)
    assert misses(turn(bone)) == []
    assert_plays(played([bone], FRAMES), TURN @ before)


def test_a_hinge_keeps_its_angle_in_its_strips():
    door = add_primitive(location=(1, 0, 0))
    (hinge,) = api.animate_objects(door, AXIS, 90, pivot=PIVOT, degrees=True, frame_end=30).objects
    push_down(hinge, blend_in=9)
    bpy.context.scene.frame_set(3)
    before = played([door])
    select(door)
    call("rotate", **TILTED, use_keys=True)
    assert_plays(played([door]), TURN @ before)
    assert not any(hinge.delta_rotation_euler)
