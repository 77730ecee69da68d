"""The editing options in the other Edit Modes and in Pose Mode, against Blender's own rotation."""

import bpy
import numpy as np
import pytest
from like_r import add_body, both, clip, placement, proportional, tools
from point_kinds import (
    KINDS,
    POINTS,
    add_bezier,
    add_layer,
    bezier_points,
    positions,
    set_attribute,
)
from scenery import MODES, TILTED, assign, at, call, close, edit, pose, select, select_bones, world

WAYS = [{}, {"connected": True}, {"projected": True}]
FLIP = np.diag([-1, 1, 1, 1])


def after_editing(read, obj):
    def result():
        bpy.ops.object.mode_set(mode="OBJECT")
        return read(obj)

    return result


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("pivot_mode", ["POINT", "INDIVIDUAL_ORIGINS"])
def test_proportional_editing_of_every_kind(kind, way, pivot_mode):
    def build(rng):
        obj, read = KINDS[kind]()
        edit(obj)
        return after_editing(read, obj)

    close(*both(build, 0, pivot_mode=pivot_mode, **proportional(7, **way)))


@pytest.mark.parametrize("handle_type", ["FREE", "ALIGNED", "AUTO", "VECTOR"])
@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize("way", WAYS[:2])
@pytest.mark.parametrize("as_hair", [False, True])
def test_bezier_curves(handle_type, cyclic, way, as_hair):
    def build(rng):
        obj = add_bezier(
            handle_type, [(knot, part) for knot in (0, 1) for part in range(3)], cyclic
        )
        if not as_hair:
            edit(obj)
            return after_editing(bezier_points, obj)
        select(obj)
        bpy.ops.object.convert(target="CURVES")
        edit(obj)
        for name in ("", "_handle_left", "_handle_right"):
            set_attribute(obj.data, f".selection{name}", "BOOLEAN", [True, True, False, False])
        names = "handle_left", "position", "handle_right"
        return after_editing(lambda obj: [positions(obj.data, name) for name in names], obj)

    close(*both(build, 0, **proportional(9, **way)), 2e-5)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("more", [{}, proportional(6)])
def test_clipping_of_curves(seed, more):
    def build(rng):
        obj, read = KINDS["poly"]()
        clip(obj, (True, False, True), merge_threshold=0.4)
        edit(obj)
        return after_editing(read, obj)

    close(*both(build, seed, **more))


SELECTIONS = [["Arm.L"], ["Hand.R"], ["Arm.R", "Hand.R", "Leg.L"], ["Leg.L", "Leg.R", "Tail.L"]]


@pytest.mark.parametrize("names", SELECTIONS)
@pytest.mark.parametrize("mirror", [False, True])
def test_edit_bones(names, mirror):
    def build(rng):
        rig = add_body(rng, **placement(rng))
        edit(rig)
        bpy.ops.armature.select_all(action="DESELECT")
        bones = rig.data.edit_bones
        for name in names:
            assign(bones[name], select=True, select_head=True, select_tail=True)
        for bone in bones:
            if bone.use_connect:
                bone.select_head = bone.parent.select_tail = (
                    bone.select_head or bone.parent.select_tail
                )
        rig.data.use_mirror_x = True
        return lambda: {bone.name: (*bone.head, *bone.tail, bone.roll) for bone in bones}

    ours, theirs = both(build, 0, mirror=mirror)
    for name, numbers in ours.items():
        close(numbers[:6], theirs[name][:6])
        if name.endswith(".R"):
            assert tuple(np.multiply(numbers, (-1, 1, 1, -1, 1, 1, -1))) == ours[name[:-1] + "L"]


@pytest.mark.parametrize("names", [*SELECTIONS, ["Spine", "Arm.L"]])
@pytest.mark.parametrize("relative", [False, True])
@pytest.mark.parametrize("pivot_mode", ["POINT", "INDIVIDUAL_ORIGINS"])
@pytest.mark.parametrize("seed", range(3))
def test_a_pose(names, relative, pivot_mode, seed):
    def build(rng):
        rig = add_body(rng, **placement(rng, is_even=True))
        for bone in rig.pose.bones:
            pose(bone, rng.choice(MODES) if seed else "QUATERNION", rng)
            bone.scale = np.full(3, rng.uniform(0.8, 1.2))
            bone.location = rng.uniform(-1, 1, 3) * (not bone.bone.use_connect)
        assign(rig.pose, use_mirror_x=True, use_mirror_relative=relative)
        select_bones(rig, *names)
        return lambda: [world(bone) for bone in rig.pose.bones]

    close(*both(build, seed, pivot_mode=pivot_mode), 5e-5)


def mirrored_body():
    rig = add_body(np.random.default_rng(0))
    rig.pose.use_mirror_x = True
    return rig, rig.pose.bones


@pytest.mark.every_version
def test_a_twin_has_the_mirrored_bits_and_is_keyed_too(run):
    rig, bones = mirrored_body()
    tools(use_keyframe_insert_auto=True)
    select_bones(rig, "Arm.R")
    assert not run("rotate", **TILTED)
    bpy.context.scene.frame_set(9)
    left, right = (
        np.array([*b.location, *b.rotation_quaternion]) for b in (bones["Arm.L"], bones["Arm.R"])
    )
    assert (left * (-1, 1, 1, 1, 1, -1, -1) == right).all() and right.all()
    assert bones["Arm.L"].rotation_quaternion.w < 1 and not any(bones["Leg.L"].location)


@pytest.mark.parametrize("names", [["Leg.L"], ["Leg.L", "Leg.R"], ["Arm.R", "Hand.R"]])
@pytest.mark.parametrize("pivot_mode", ["POINT", "MEDIAN_POINT", "INDIVIDUAL_ORIGINS"])
def test_with_keys_a_walk_stays_in_step(run, names, pivot_mode):
    """Each side does what the other did ten frames before, and goes on doing so."""
    rig, bones = mirrored_body()
    rng = np.random.default_rng(1)
    reach = 0 if pivot_mode == "INDIVIDUAL_ORIGINS" else 0.3  # Each turns about its head as it is.
    for name in ("Leg", "Arm", "Hand"):
        for frame in (1, 11):
            place, turn = rng.uniform(-reach, reach, 3) * (name != "Hand"), rng.normal(size=4)
            for side, sign, when in (("L", 1, frame), ("R", -1, 12 - frame)):
                bone = assign(bones[f"{name}.{side}"], location=place * (sign, 1, 1))
                bone.rotation_quaternion = turn * (1, 1, sign, sign) / np.linalg.norm(turn)
                bone.keyframe_insert("location", frame=when)
                bone.keyframe_insert("rotation_quaternion", frame=when)
    select_bones(rig, *names)
    before = at(1, bones[names[0]])
    assert "Warning" not in run("rotate", **TILTED, pivot_mode=pivot_mode, use_keys=True)
    for name in ("Leg", "Arm", "Hand"):
        for frame in (1, 11):
            close(at(frame, bones[f"{name}.L"]), FLIP @ at(12 - frame, bones[f"{name}.R"]) @ FLIP)
    assert np.abs(at(1, bones[names[0]]) - before).max() > 0.1


@pytest.mark.skipif("grease pencil" not in KINDS, reason="Grease Pencil turns from Blender 4.3 on")
def test_auto_keying_gives_a_nearby_layer_a_keyframe_too():
    obj, _ = KINDS["grease pencil"]()
    near, far = add_layer(obj), add_layer(obj, translation=(99, 0, 0))
    for layer in (near, far):
        set_attribute(layer.frames[0].drawing, ".selection", "BOOLEAN", [False] * 8)
    assign(bpy.context.scene, frame_current=5).tool_settings.use_keyframe_insert_auto = True
    edit(obj)
    call("rotate", **TILTED, **proportional(3))
    assert [len(layer.frames) for layer in obj.data.layers] == [2, 2, 1]
    held, new = (positions(frame.drawing) for frame in obj.data.layers[1].frames)
    assert (held == POINTS).all() and (new != POINTS).any()
