"""From a vehicle's parts to its rolling and steering, and the clicks that take the next part."""

import math

import bpy
import door_scene
import numpy as np
from counting import hinge_count
from driver import (
    click,
    fill,
    find,
    in_viewport,
    manual_picture,
    move,
    pixel_of,
    press,
    presses,
    region,
    screenshot,
    settle,
    show_tab,
    write,
)
from hinges import HINGE_ROWS, click_row, hinge_button, hinge_row
from jobs import answer, move_away
from linkages import UP, add_gear, api, toggle_adjustment
from modeled import select
from pointing import click_at, placed
from steps import (
    adjust_angle,
    clear_scene,
    command,
    expect,
    in_actions,
    look,
    open_adjustments,
    remember,
    turned,
    world,
)

WHEELS = {
    "wheel-back-left": (0.62, 0.85),
    "wheel-back-right": (-0.62, 0.85),
    "wheel-front-left": (0.62, -0.85),
    "wheel-front-right": (-0.62, -0.85),
}
RADIUS = 0.36


def add_pickup():
    """It faces −Y, and its keys drive it 6 m that way."""
    bed = (-0.5, 0.5), (-1.35, 1.35), (0.45, 0.85)
    cab = (-0.46, 0.46), (-0.75, 0.1), (0.85, 1.35)
    walls = [(x, (0.1, 1.35), (0.85, 1.0)) for x in ((-0.5, -0.44), (0.44, 0.5))]
    body = door_scene.add_boxes("Pickup", (0.55, 0.12, 0.05), bed, cab, *walls)
    window_box = (-0.47, 0.47), (-0.76, -0.2), (0.98, 1.27)
    door_scene.add_boxes("Glass", (0.05, 0.1, 0.15), window_box).parent = body
    rubber = bpy.data.materials.new("Rubber")
    rubber.diffuse_color = 0.03, 0.03, 0.03, 1
    for name, place in WHEELS.items():
        with in_viewport():
            bpy.ops.mesh.primitive_cylinder_add(vertices=16, radius=RADIUS, depth=0.22)
            wheel = bpy.context.object
        wheel.data.materials.append(rubber)
        wheel.name, wheel.parent, wheel.location = name, body, (*place, RADIUS)
        wheel.rotation_euler.y = math.copysign(math.pi / 2, place[0])
    bpy.context.scene.frame_end = 41
    for frame, y in ((41, -6), (1, 0)):
        body.location.y = y
        body.keyframe_insert("location", frame=frame)
    select()
    remember()


def vehicle():
    clear_scene()
    add_pickup()
    yield from look((98, 0, 52), (0.6, 0.6, 0.5), 6.5)
    yield from show_tab()
    spin, hinge = (yield from command("spin")), (yield from command("hinge"))
    starts = {name: world(name) for name in WHEELS}
    with in_actions(7):
        for number, name in enumerate(WHEELS):
            yield from click(*pixel_of(world(name)[:3, 3] - (0, 0, 0.25)), shift=bool(number))
        yield from click(*spin)
        yield from click_at(world("wheel-front-left")[:3, 3] + (0.11, 0.1, 0))
        presses_before = len(presses)
        yield from open_adjustments()
        del presses[presses_before:]  # Blender remembers that the panel is open.
        yield from screenshot("spin_offers_roll")
        yield from toggle_adjustment(1)
    assert hinge_count() == 4
    with in_actions(5):
        for number, name in enumerate(list(WHEELS)[:1:-1]):
            yield from click(*pixel_of(world(name)[:3, 3] - (0, 0, 0.25)), shift=bool(number))
        yield from click(*hinge)
        yield from press("Z")
        yield from answer("10")
    assert hinge_count() == 6
    yield from click_row(2, 6)
    assert bpy.context.view_layer.objects.active.name == "wheel-front-left Hinge.001"
    yield from screenshot("steering_row")
    yield from click(*(yield from find("follow_hinge", guess=HINGE_ROWS + 200)))
    yield from fill((yield from hinge_row(2, 6)), "25")
    for name, start in starts.items():
        expect(world(name), turned(start, UP, 25 * ("front" in name), start[:3, 3]))
    yield from fill((yield from hinge_row(2, 6)), "0")
    bpy.context.scene.frame_set(41)
    for name, start in starts.items():
        rolled = turned(start, (1, 0, 0), math.degrees(6 / RADIUS), start[:3, 3])
        rolled[1, 3] -= 6
        expect(world(name), rolled, 1e-3)

    bpy.context.scene.frame_set(1)
    yield from fill((yield from hinge_row(2, 6)), "25")
    yield from look((68, 0, 42), (0.75, 0.55, 0.5), 5.8)
    yield from click(*pixel_of((0, -1.1, 0.85)))
    assert bpy.context.view_layer.objects.active.name == "Pickup"
    yield from screenshot("machine_of_the_body")
    yield from click_row(2, 6)
    yield from press(
        "LEFTMOUSE", ctrl=True
    )  # That is as a double click, which cannot be simulated.
    yield from settle()
    yield from answer("steering")
    assert bpy.context.view_layer.objects.active.name == "steering"
    yield from move_away()
    yield from manual_picture("vehicle")
    yield from duplicate_it()


def duplicate_it():
    yield from press("A")
    yield from press("D", shift=True)
    yield from write("x2")
    yield from answer("")
    yield from screenshot("split_clip")
    yield from click(*(yield from find("join_clips", guess=HINGE_ROWS + 250)))
    assert len(bpy.data.actions) == 2


def lid():
    """It opens, stays and closes in two presses."""
    clear_scene()
    obj = door_scene.add_boxes("Lid", (0.35, 0.16, 0.07), ((-1, 1), (-1, 0), (0, 0.1)))
    api().add_hinge(obj, "-X").objects[0].rotation_euler.z = math.radians(70)
    select("Lid")
    remember()
    yield from look((65, 0, 40), distance=6)
    yield from show_tab()
    for frame in (1, 50):
        bpy.context.scene.frame_set(frame)
        yield from click(*(yield from hinge_button("animate")))
        yield from screenshot("animate_dialog")
        yield from press("RET")
        yield from settle()
    for frame, degrees in ((1, 0), (13, 35), (40, 70), (62, 35), (74, 0)):
        bpy.context.scene.frame_set(frame)
        expect(world("Lid"), turned(np.eye(4), (-1, 0, 0), degrees))


def next_part():
    """Each click takes the next part, while the last is still selected."""
    clear_scene()
    add_gear("Small", 12, 0, (0.5, 0.35, 0.1))
    add_gear("Large", 30, 2.1, (0.25, 0.3, 0.35))
    api().remove_hinge(bpy.data.objects["Large Hinge"])
    box = door_scene.add_boxes("Box", (0.3, 0.3, 0.3), ((-1, 0), (1.2, 2), (1, 1.5)))
    box.rotation_euler.x = 0.1
    select("Small")
    remember()
    yield from look((35, 0, 0), (2.1, 0.5, 0), 8, "ORTHO")
    yield from show_tab()
    small, large = world("Small Hinge"), world("Large")
    yield from click(*(yield from command("hinge")))
    yield from click_at(placed("Large", (0.9, 1, 0.2)))
    yield from answer("6")
    expect(world("Small Hinge"), small, 0)
    expect(world("Large"), turned(large, UP, 6, large[:3, 3]))
    yield from adjust_angle("6", "12")
    expect(world("Large"), turned(large, UP, 12, large[:3, 3]))
    assert hinge_count() == 2

    yield from click(*(yield from command("lay_flat")))
    yield from click_at(placed("Box", (-0.5, 1.6, 1.5)))
    expect(world("Box")[2], (0, 0, -1, 1.5))
    expect(world("Large"), turned(large, UP, 12, large[:3, 3]))


def large_interface():
    """The protractor's label keeps clear of the toolbar."""
    bpy.context.preferences.view.ui_scale = 2
    yield from look((70, 0, 180), (-5, 0, 0), 8)
    yield from move(region().x + 500, region().y + 300)
    with in_viewport():
        bpy.ops.exact_rotate.turn("INVOKE_DEFAULT")
    yield from click_at((-0.99, 1, 0.2))
    yield from write("5")
    pixels = yield from screenshot("large_interface")
    yield from press("ESC")
    tools = region("TOOLS")
    is_black = pixels[region().y : region().y + region().height].max(axis=2) == 0
    columns = np.flatnonzero(is_black.sum(axis=0) > 60)
    assert columns.min() == tools.x + tools.width, columns.min()
    bpy.context.preferences.view.ui_scale = 1
