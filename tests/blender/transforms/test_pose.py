import bpy
import numpy as np
import pytest
from reference import turn_matrix
from scenery import (
    AWKWARD,
    AXIS,
    DEGREES,
    MODES,
    TILTED,
    TURN,
    add,
    add_arm,
    assign,
    channels,
    close,
    keys,
    pose,
    select_bones,
    world,
)

pytestmark = pytest.mark.every_version


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    "inheritance",
    [
        {},
        {"use_inherit_rotation": False},
        {"use_local_location": False},
        *(
            {"inherit_scale": kind}
            for kind in ("NONE", "AVERAGE", "ALIGNED", "FIX_SHEAR", "NONE_LEGACY")
        ),
    ],
)
def test_a_pose_bone_turns_whatever_it_inherits(run, mode, inheritance):
    obj, rng = add_arm(**inheritance), np.random.default_rng(1)
    for bone in obj.pose.bones:
        assign(pose(bone, mode, rng), location=(0.1, 0.2, 0.3))
    _, lower, hand = obj.pose.bones
    is_unaffected = inheritance.get("inherit_scale") in ("NONE", "AVERAGE", "ALIGNED")
    lower.scale, hand.scale = (1, 2, 0.5) if is_unaffected else (2, 2, 2), (1, 0.5, 3)
    for names in (['Ha"nd'], ["Upper", "Lower", 'Ha"nd']):
        select_bones(obj, *names)
        before, own = [world(obj.pose.bones[name]) for name in names], channels(lower)
        assert not run("rotate", **TILTED)
        close([world(obj.pose.bones[name]) for name in names], TURN @ before, 5e-5)
        assert channels(lower) == own
        assert hand.scale[:] == (1, 0.5, 3)


def test_a_connected_bone_turns_about_its_head(run):
    select_bones(obj := add_arm(), "Lower", 'Ha"nd')
    before = np.array([world(bone) for bone in obj.pose.bones[1:]])
    assert not run("rotate", **TILTED)
    close(
        [world(b) for b in obj.pose.bones[1:]],
        turn_matrix(AXIS, DEGREES, before[0, :3, 3]) @ before,
    )
    assert obj.pose.bones[1].location[:] == obj.pose.bones[2].location[:] == (0, 0, 0)


def test_a_bone_cannot_hold_shear_and_says_so(run):
    select_bones(obj := add_arm(AWKWARD), "Upper")
    before = world(bone := obj.pose.bones[0])
    assert "Upper: took the nearest rotation" in run("rotate", **TILTED)
    close(world(bone)[:, 3], (TURN @ before)[:, 3])


def test_local_axes_are_the_bones(run):
    select_bones(obj := add_arm({}), 'Ha"nd')
    bone = assign(obj.pose.bones[2], rotation_mode="XYZ")
    run("rotate", axis=(0, 1, 0), degrees=450, orientation="LOCAL", pivot_mode="ACTIVE_ELEMENT")
    assert (bone.rotation_euler[:], bone.location[:]) == (
        (0, np.float32(np.radians(450)), 0),
        (0, 0, 0),
    )


def test_pose_locks_constraints_and_auto_keying(run):
    select_bones(obj := add_arm(), 'Ha"nd')
    _, lower, hand = obj.pose.bones
    hand.constraints.new("CHILD_OF").target = add(rotation_euler=(1, 0, 0))
    hand.constraints[0].set_inverse_pending = False
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    before = world(hand)
    assert not run("rotate", **TILTED)
    bpy.context.scene.frame_set(2)
    close(world(hand), TURN @ before)
    assert (hand.path_from_id("rotation_quaternion"), 0) in keys(obj.animation_data.action)
    hand.lock_location, location = [True] * 3, hand.location[:]
    assert 'Ha"nd: a lock' in run("rotate", **TILTED)
    assert hand.location[:] == location
    lower.constraints.new("IK").target = add(location=(1, 1, 1))
    select_bones(obj, "Upper")
    assert "Upper: a constraint" in run("rotate", **TILTED)
