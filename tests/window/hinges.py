"""Coming back to a door and to a fan."""

import bpy
import door_scene
import numpy as np
from driver import (
    area,
    click,
    fill,
    find,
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
from mathutils import Vector
from steps import angle_field, clear_scene, expect, look, open_panel, panel, remember, turned, world


def hinge_field():
    _, y = yield from find("select_hinge", across=0.72)
    return region("UI").x + region("UI").width * 0.55, y - 25


def click_on(name):
    obj = bpy.data.objects[name]
    yield from click(*pixel_of(obj.matrix_world @ Vector(np.mean(obj.bound_box, axis=0))))
    assert bpy.context.view_layer.objects.active.name == name


def cabinet():
    clear_scene()
    body = door_scene.add_boxes("Cabinet", (0.5, 0.45, 0.4), ((-1, 1), (0, 0.8), (0, 1.6)))
    sides = {"Left": (-1, -0.01), "Right": (0.01, 1)}
    for name, span in sides.items():
        door_scene.add_boxes(name, (0.35, 0.16, 0.07), (span, (-0.05, 0), (0, 1.6))).parent = body
    yield from look((65, 0, 12), (0.5, 0, 0.8), 6)
    yield from show_tab()
    lines = {"Left": ((0, 0, -1), (-1, -0.05, 0)), "Right": ((0, 0, 1), (1, -0.05, 0))}
    for name, (axis, pivot) in lines.items():
        yield from click_on(name)
        panel().axis, panel().pivot, panel().pivot_mode = axis, pivot, "POINT"
        yield from fill((yield from angle_field()), "35")
        yield from click(*(yield from find("add_hinge", across=0.7)))

    def check(name, degrees):
        axis, pivot = lines[name]
        expect(world(name), world("Cabinet") @ turned(np.eye(4), axis, degrees, pivot))

    check("Left", 35), check("Right", 35)
    body = bpy.data.objects["Cabinet"]
    body.location.x, body.rotation_euler = 0.3, (-0.1, 0.05, 0.1)
    remember()
    yield from settle()
    yield from click_on("Left")
    field = yield from hinge_field()
    yield from fill(field, "50")
    check("Left", 50), check("Right", 35)
    _, y = yield from find("exact_rotate.rotate")
    yield from click(region("UI").x + region("UI").width * 0.7, y)  # Rotate Back
    check("Left", 15)

    # With Hinge's Axis cleared, the panel's own line counts: that of the other door.
    box, before = (yield from find("toggle_hinge_axis", across=0.6)), world("Left")
    yield from click(*box)
    yield from screenshot("hinge_aside", area())
    yield from click(region("UI").x + region("UI").width * 0.3, y)  # Rotate
    expect(world("Left"), turned(before, lines["Right"][0], 35, lines["Right"][1]))
    yield from click(region("UI").x + region("UI").width * 0.7, y)
    yield from click(*box)
    yield from click(region("UI").x + region("UI").width * 0.3, y)
    check("Left", 50)

    yield from click_on("Right")
    yield from click(*(yield from find("limit_hinge", across=0.6)))
    yield from click(*(yield from find("exact_rotate.drag")))
    yield from write("100")
    yield from screenshot("hinge_drag")
    yield from press("RET")
    check("Right", 90)

    yield from fill(field, "60")
    center = np.array(pixel_of(bpy.data.objects["Right Hinge"].matrix_world.translation))
    yield from move(center[0] + 79, center[1])
    yield from move(center[0] + 80, center[1])
    yield from send("LEFTMOUSE", "PRESS")
    yield from write("-15")
    yield from send("LEFTMOUSE", "RELEASE")
    check("Right", 45)
    yield from move(region().x + 150, region().y + 750)
    yield from screenshot("manual_hinge", area())

    yield from click(*(yield from find("remove_hinge", across=0.8)))
    check("Right", 45)
    assert bpy.data.objects["Right"].parent.name == "Cabinet"


def fan():
    clear_scene()
    arms = ((-1, 1), (-0.12, 0.12), (0, 0.02)), ((-0.12, 0.12), (-1, 1), (0, 0.03))
    blades = door_scene.add_boxes(
        "Fan", (0.2, 0.4, 0.6), *arms, ((-0.2, 0.2), (-0.2, 0.2), (-0.3, 0.1))
    )
    blades.rotation_euler = (1.1, 0, 0.3)
    bpy.context.scene.frame_end = 24
    panel().orientation, panel().loop = "LOCAL", True
    yield from look((70, 0, -15), (0.6, 0, 0), 5)
    yield from show_tab()
    yield from click_on("Fan")
    start = world("Fan")
    yield from open_panel(1)
    for degrees in (360, 120):
        yield from fill((yield from angle_field()), str(degrees))
        yield from click(*(yield from find("exact_rotate.animate")))
        assert {obj.name for obj in bpy.context.view_layer.objects.selected} == {"Fan", "Fan Hinge"}
        assert bpy.data.objects.keys() == ["Fan", "Fan Hinge", "Fan Mount"]
        for frame in (1, 31, 8):
            bpy.context.scene.frame_set(frame)
            expect(world("Fan"), turned(start, start[:3, 2], degrees * (frame - 1) / 24))
        yield from settle()
    yield from screenshot("fan")
    yield from screenshot("manual_fan", area())
