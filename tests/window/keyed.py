"""Turning what is already keyed or posed."""

import math

import bpy
import door_scene
import numpy as np
from driver import (
    area,
    click,
    fill,
    find,
    in_viewport,
    manual_picture,
    move,
    pixel_of,
    press,
    region,
    screenshot,
    send,
    settle,
    show_tab,
    write,
)
from hinges import click_on
from linkages import toggle_adjustment
from steps import (
    adjust_angle,
    angle_field,
    circle,
    clear_scene,
    command,
    expect,
    look,
    open_adjustments,
    panel,
    remember,
    turned,
    undo,
    world,
)

FRAMES = (1, 17, 40)


def path():
    scene = bpy.context.scene
    poses = [scene.frame_set(frame) or world("Cart") for frame in FRAMES]
    scene.frame_set(1)
    return np.array(poses)


def walk():
    clear_scene()
    door_scene.add_boxes("Rock", (0.4, 0.4, 0.4), ((-4, -3), (-2, -1), (0, 1)))
    cart = door_scene.add_boxes("Cart", (0.35, 0.16, 0.07), ((-0.8, 0.8), (-0.5, 0.5), (0, 0.6)))
    for frame, place, heading in (
        (40, (4, 3, 0), 1.2),
        (20, (2.5, 0.4, 0), 0.4),
        (1, (0, 0, 0), 0),
    ):
        cart.location, cart.rotation_euler.z = place, heading
        cart.keyframe_insert("location", frame=frame)
        cart.keyframe_insert("rotation_euler", frame=frame)
    before = path()
    yield from look((55, 0, 10), (1, 1, 0), 14)
    yield from show_tab()
    yield from click_on("Rock")
    button = yield from find("exact_rotate.rotate(")
    yield from screenshot("keys_hidden", area())
    yield from click_on("Cart")
    with in_viewport():
        bpy.ops.object.paths_calculate(display_type="RANGE", range="KEYS_ALL")
    assert (yield from find("exact_rotate.rotate(")) == button
    yield from fill((yield from angle_field()), "90")
    yield from click(region("UI").x + region("UI").width * 0.45, button[1] + 30)
    assert panel().use_keys
    yield from manual_picture("keys")
    yield from click(*button)
    yield from adjust_angle("90", "60")
    yield from screenshot("keys_turned")
    expect(path(), turned(before, (0, 0, 1), 60))
    yield from move(region().x + 300, region().y + 700)
    yield from press("R", shift=True)
    yield from settle()
    expect(path(), turned(before, (0, 0, 1), 120))
    yield from undo()
    yield from undo()
    expect(path(), before)

    yield from look((0, 0, 0), perspective="ORTHO")
    yield from circle(25, 30, 82)
    yield from send("LEFTMOUSE", "PRESS")
    yield from circle(30, 120, 82)
    yield from send("LEFTMOUSE", "RELEASE")
    yield from settle()
    assert abs(math.degrees(panel().angle) - 90) < 5
    expect(path(), turned(before, (0, 0, 1), math.degrees(panel().angle)))
    yield from undo()

    yield from look((55, 0, 10), (1, 1, 0), 9)
    yield from click(*(yield from command("turn")))
    yield from click(*pixel_of((0, -0.5, 0.6)))
    yield from write("30")
    yield from press("RET")
    yield from settle()
    tilted = world("Cart") @ np.linalg.inv(before[0])
    assert abs(np.trace(tilted) - 2 - 2 * math.cos(math.radians(30))) < 1e-5
    expect(path(), tilted @ before, 1e-3)
    yield from screenshot("keys_turn_clicked")
    yield from toggle_adjustment(2)
    expect(path(), before)


def laid_flat():
    """Lay Flat takes a ticked Keys, and Adjust Last Operation can take that back."""
    clear_scene()
    cart = door_scene.add_boxes("Cart", (0.35, 0.16, 0.07), ((-0.8, 0.8), (-0.5, 0.5), (0, 0.6)))
    for frame, place, heading in (40, (4, 3, 0), 1.2), (1, (0, 0, 0), 0):
        cart.location, cart.rotation_euler.z = place, heading
        cart.keyframe_insert("location", frame=frame)
        cart.keyframe_insert("rotation_euler", frame=frame)
    before = path()
    panel().use_keys = True
    yield from look((55, 0, 10), (0, 0, 0), 7)
    yield from show_tab()
    yield from click_on("Cart")
    yield from click(*(yield from command("lay_flat")))
    yield from click(*pixel_of((0, -0.5, 0.3)))
    yield from settle()
    motion = world("Cart") @ np.linalg.inv(before[0])
    expect(motion[:3, 1], (0, 0, 1))
    expect(path(), motion @ before)
    yield from open_adjustments()
    yield from screenshot("keys_laid_flat")
    yield from toggle_adjustment(1)
    expect(path(), before)


def character():
    """The root has no keys, and the hips' strip fades in. The window is left as it was."""
    clear_scene()
    rig = add_limb("Knight", "Root", "Hips")
    hips = rig.pose.bones["Hips"]
    for name, bend in ("Walk", 0.3), ("Run", 0.6), ("Jump", -0.4):
        for frame in (1, 40):
            hips.rotation_quaternion.x = bend * frame / 40
            hips.keyframe_insert("rotation_quaternion", frame=frame)
        track = rig.animation_data.nla_tracks.new()
        track.strips.new(name, 1, rig.animation_data.action).blend_in = 20
        track.mute = name != "Walk"
        rig.animation_data.action = None

    def poses():
        scene, bones = bpy.context.scene, bpy.data.objects["Knight"].pose.bones
        return np.array(
            [scene.frame_set(f) or np.array(bones["Hips"].matrix) for f in FRAMES[::-1]]
        )

    before = poses()
    editors = [one.ui_type for one in bpy.context.window_manager.windows[0].screen.areas]
    remember()
    yield from look((55, 0, 10), (1, 0, 0), 7)
    yield from show_tab()
    button = yield from find("exact_rotate.rotate(")
    yield from fill((yield from angle_field()), "90")
    yield from click(region("UI").x + region("UI").width * 0.45, button[1] + 30)
    yield from click(*button)
    yield from screenshot("keys_character")
    yield from adjust_angle("90", "60")
    expect(poses(), turned(before, (0, 0, 1), 60))
    assert len(bpy.data.objects["Knight"].animation_data.nla_tracks) == 4
    assert editors == [one.ui_type for one in bpy.context.window_manager.windows[0].screen.areas]
    yield from undo()
    expect(poses(), before)


def add_limb(name, *bones):
    """It runs along X, and ends in Pose Mode with all its bones selected."""
    rig = bpy.data.objects.new(name, bpy.data.armatures.new(name))
    bpy.context.scene.collection.objects.link(rig)
    bpy.context.view_layer.objects.active = rig
    with in_viewport():
        bpy.ops.object.mode_set(mode="EDIT")
        above = None
        for row, bone_name in enumerate(bones):
            bone = rig.data.edit_bones.new(bone_name)
            bone.head, bone.tail, bone.parent = (row, 0, 0), (row + 1, 0, 0), above
            above = bone
        bpy.ops.object.mode_set(mode="POSE")
        bpy.ops.pose.select_all(action="SELECT")
    return rig


def finger():
    clear_scene()
    add_limb("Hand", "Base", "Middle", "Tip")
    panel().pivot_mode = "INDIVIDUAL_ORIGINS"
    remember()
    yield from look((0, 0, 0), (2, 1, 0), 7, "ORTHO")
    yield from show_tab()
    yield from fill((yield from angle_field()), "30")
    yield from screenshot("finger_ghost")
    yield from click(*(yield from find("exact_rotate.rotate(")))

    def bends():
        bones = bpy.data.objects["Hand"].pose.bones
        return [math.degrees(math.atan2(bone.y_axis.y, bone.y_axis.x)) for bone in bones]

    expect(bends(), (30, 60, 90), 1e-3)
    yield from adjust_angle("30", "10")
    expect(bends(), (10, 20, 30), 1e-3)
