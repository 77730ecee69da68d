"""Pointing at meshes such as artists have, and seating one part in another."""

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
    settle,
    show_tab,
    window,
)
from pointing import click_at, hover, placed
from steps import (
    angle_field,
    clear_scene,
    command,
    expect,
    look,
    open_panel,
    panel,
    remember,
    reports,
    turned,
    undo,
    world,
)

WHEEL = [(0.2, -0.3), (0.3, -0.1), (0.7, -0.1), (0.7, -0.3), (1, -0.3)]
WHEEL += [(radius, -height) for radius, height in reversed(WHEEL)]


def lathe(name, profile, sides, levels=0, **placement):
    """A closed profile, turned about Z."""
    angles = np.arange(sides) * math.tau / sides
    points = [(r * math.cos(a), r * math.sin(a), h) for r, h in profile for a in angles]
    rings = np.arange(len(points)).reshape(-1, sides).tolist()
    pairs = zip(rings, rings[1:] + rings[:1], strict=True)
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(
        points, [], [(a[s - 1], a[s], b[s], b[s - 1]) for a, b in pairs for s in range(sides)]
    )
    bpy.context.scene.collection.objects.link(obj := bpy.data.objects.new(name, mesh))
    if levels:
        obj.modifiers.new("Subdivision", "SUBSURF").levels = levels
        mesh.shade_smooth()
    for setting, value in placement.items():
        setattr(obj, setting, value)
    bpy.context.view_layer.update()
    return obj


def select(*names):
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj.name in names)
    bpy.context.view_layer.objects.active = bpy.data.objects[names[-1]] if names else None
    remember()


def expect_line(matrix, axis, point, tolerance=1e-4):
    """That a line is the Z axis of a matrix."""
    expect(np.cross([axis, point - matrix[:3, 3]], matrix[:3, 2]), 0, tolerance)


def pick(button, point, picture=None):
    panel().axis, panel().pivot_mode = (1, 1, 1), "MEDIAN_POINT"
    area().tag_redraw()
    yield from settle()
    yield from click(*button)
    yield from hover(point)
    if picture:
        yield from screenshot(picture)
    yield from click_at(point)
    assert not window().modal_operators
    return np.array(panel().axis), np.array(panel().pivot)


def what_is_seen():
    clear_scene()
    lathe("Wheel", WHEEL, 12, 2, location=(-1.3, 0, 1), rotation_euler=(1.3, 0, 0.5))
    door = door_scene.add_boxes("Door", (0.6, 0.35, 0.2), ((0, 0.9), (0, 0.04), (0, 2)))
    bevel = door.modifiers.new("Bevel", "BEVEL")
    bevel.width, bevel.segments, door.location = 0.005, 3, (0.4, 0, 0)
    yield from look((75, 0, -20), (0.3, 0, 1), 6)
    yield from show_tab()
    button, tire = (yield from find("click_axis", across=0.25)), placed("Wheel", (0.6, 0.6, 0.25))
    expect_line(world("Wheel"), *(yield from pick(button, tire, "subdivided_wheel")))
    edge = placed("Door", (0, 0, 1.2))
    expect_line(world("Door"), *(yield from pick(button, edge, "beveled_door")))

    door_scene.add_boxes("Screen", (0.4, 0.4, 0.4), ((-3, 0), (-1.6, -1.5), (0, 3)))
    select("Wheel")
    with in_viewport():
        bpy.ops.view3d.localview(frame_selected=False)
    expect_line(world("Wheel"), *(yield from pick(button, tire)))

    with in_viewport():
        bpy.ops.view3d.localview(frame_selected=False)
        bpy.data.objects.remove(bpy.data.objects["Screen"])
        bpy.ops.object.camera_add(location=(0, -6, 1), rotation=(math.pi / 2, 0, 0))
    bpy.context.scene.camera = camera = bpy.context.view_layer.objects.active
    camera.data.type, region().data.view_perspective = "ORTHO", "CAMERA"
    yield from settle()
    expect_line(world("Wheel"), *(yield from pick(button, tire)))


def clipped_wall():
    """Alt+B takes away the wall that hides a wheel."""
    clear_scene()
    lathe("Wheel", WHEEL, 12, location=(0, 0, 1), rotation_euler=(1.3, 0, 0.5))
    door_scene.add_boxes("Wall", (0.4, 0.4, 0.4), ((-3, 3), (-2.6, -2.5), (-1, 3)))
    yield from look((0, 0, 0), perspective="ORTHO")
    view = region()
    low, high = (np.subtract(pixel_of((d, d, 0)), (view.x, view.y)).astype(int) for d in (-2, 2))
    with in_viewport():
        bpy.ops.view3d.clip_border(xmin=low[0], ymin=low[1], xmax=high[0], ymax=high[1])
    yield from look((80, 0, 0), (0, 0, 1), 7)
    yield from show_tab()
    button, tire = (yield from find("click_axis", across=0.25)), placed("Wheel", (0.6, 0.6, 0.3))
    expect_line(world("Wheel"), *(yield from pick(button, tire, "clipped_wall")))


def resting():
    clear_scene()
    profile = [(0.01, 0.3), (0.4, 0), (0.5, 0.1), (0.5, 1.4), (0.15, 1.8), (0.15, 2.3), (0.01, 2.3)]
    lathe("Bottle", profile, 16, 2, location=(0, 0, 1), rotation_euler=(-1.9, 0.2, 0.3))
    door_scene.add_boxes("Box", (0.5, 0.3, 0.2), ((-2.4, -1.6), (0, 1), (0, 1)))
    select("Box")
    yield from look((70, 0, -10), (0.3, 0, 0.8), 6)
    yield from show_tab()
    button, base = (yield from command("lay_flat")), placed("Bottle", (0.15, 0.1, 0.15))
    remember()
    yield from click(*button)
    yield from hover(base)
    yield from screenshot("resting_side")
    yield from click_at(base)
    yield from screenshot("rested")
    expect((upright := world("Bottle"))[:3, 2], (0, 0, 1))
    expect(world("Box"), np.eye(4), 0)  # It was selected, but the click was on the bottle.
    with in_viewport():
        assert bpy.ops.ed.undo_redo() == {"FINISHED"}  # as Adjust Last Operation does
    yield from settle()
    expect(world("Bottle"), upright)
    yield from move(region().x + 300, region().y + 500)
    yield from press("R", shift=True)
    yield from settle()
    expect(world("Bottle"), upright)


def scanned_floors():
    """Lay Flat levels both, and warns only where the noise leaves the plane in doubt."""
    yield from look((60, 0, 0), distance=5)
    yield from show_tab()
    button = yield from command("lay_flat")
    for noise, is_in_doubt in (0.001, False), (0.015, True):
        clear_scene()
        with in_viewport():
            bpy.ops.mesh.primitive_grid_add(x_subdivisions=40, y_subdivisions=40)
        floor, rng = bpy.data.objects["Grid"], np.random.default_rng(0)
        floor.rotation_euler = 0.3, 0.2, 0
        for vertex in floor.data.vertices:
            vertex.co = np.array(vertex.co) + rng.normal(0, noise, 3)
        select("Grid")
        yield from click(*button)
        yield from click_at(placed("Grid", (0.12, 0.11, 0)))
        yield from screenshot("scanned_floor")
        expect(world("Grid")[:3, 2], (0, 0, 1), noise)
        assert ("does not pin its direction down" in (yield from reports())) == is_in_doubt


def axes_back():
    """The manual's recipe, on a box whose rotation was applied."""
    clear_scene()
    door_scene.add_boxes("Box", (0.5, 0.3, 0.2), ((-1, 1), (-0.6, 0.6), (0, 0.7)))
    box = bpy.data.objects["Box"]
    box.rotation_euler, box.show_axis = (-2.1, 0.3, 0.4), True
    select("Box")
    bpy.context.view_layer.update()
    had, base = world("Box"), placed("Box", (0.3, 0.1, 0))
    with in_viewport():
        bpy.ops.object.transform_apply()
    points = [vertex.co.copy() for vertex in box.data.vertices]
    bpy.context.scene.tool_settings.use_transform_data_origin = True
    remember()
    yield from look((65, 0, 10), distance=6)
    yield from show_tab()
    yield from click(*(yield from command("lay_flat")))
    yield from hover(base)
    yield from screenshot("axes_back_asked")
    yield from click_at(base)
    hud = region("HUD")
    yield from click(hud.x + 40, hud.y + hud.height / 2)
    yield from screenshot("axes_back")
    expect(world("Box")[:3, 2:], had[:3, 2:])
    expect(np.abs(had.T @ world("Box")).max(axis=0), 1)
    expect([placed("Box", v.co) for v in bpy.data.objects["Box"].data.vertices], points)
    assert "floor," not in (yield from reports())


def bolt_wheel_and_stair():
    clear_scene()
    plate = [(0.15, -0.3), (1, -0.3), (1, 0), (0.15, 0)]
    lathe("Plate", plate, 32, location=(0.9, 0, 0.6), rotation_euler=(0.6, -0.3, 0))
    bolt = [(0, -0.7), (0.14, -0.7), (0.14, 0), (0.32, 0), (0.32, 0.15), (0, 0.15)]
    lathe("Bolt", bolt, 24, location=(-1, 0, 0.7), rotation_euler=(-2, 0, 0.9))
    select("Bolt")
    yield from look((65, 0, 0), (0.6, 0, 0.6), 5)
    yield from show_tab()
    button, hole = (yield from command("align")), placed("Plate", (0, 0.15, 0))
    yield from click(*button)
    yield from click_at(placed("Bolt", (0, -0.23, 0)))
    yield from hover(hole)
    yield from manual_picture("bolt")
    yield from click_at(hole)
    expect(world("Bolt")[:3, 2:], world("Plate")[:3, 2:])
    hud = region("HUD")
    yield from click(hud.x + 40, hud.y + hud.height / 2)
    yield from screenshot("seated")
    yield from undo()
    yield from own_axes(button)
    yield from stair()


def own_axes(button):
    clear_scene()
    wheel = lathe("Wheel", WHEEL, 12, 2, location=(0, 0, 0.8), rotation_euler=(1.1, 0, 0.6))
    axle, tire = world("Wheel"), placed("Wheel", (0.6, 0.6, 0.25))
    wheel.data.transform(wheel.matrix_world)
    wheel.location = wheel.rotation_euler = 0, 0, 0
    points = [vertex.co.copy() for vertex in wheel.data.vertices]
    bpy.context.scene.tool_settings.use_transform_data_origin = True
    select("Wheel")
    yield from click(*button)
    yield from click_at(tire)
    yield from screenshot("own_axes_asked")
    yield from press("Z")
    yield from screenshot("own_axes")
    expect_line(axle, *world("Wheel")[:3, 2:].T)
    expect([placed("Wheel", v.co) for v in bpy.data.objects["Wheel"].data.vertices], points)
    bpy.context.scene.tool_settings.use_transform_data_origin = False


def stair():
    clear_scene()
    door_scene.add_boxes("Step", (0.6, 0.35, 0.2), ((0.1, 1.1), (-0.2, 0.2), (0, 0.05)))
    select("Step")
    panel().pivot_mode, panel().count, panel().spacing = "POINT", 12, "TOTAL"
    yield from look((70, 0, 10), (0.8, 0, 1.2), 6.5)
    yield from fill((yield from angle_field()), "360")
    yield from open_panel(0)
    panel().distance = 0.125
    yield from fill((yield from find("0.125", across=0.6)), "2.4")
    button = yield from find("exact_rotate.copy(")
    yield from screenshot("stair", area())
    yield from click(*button)
    for number in range(1, 13):
        expected = turned(world("Step"), (0, 0, 1), 30 * number)
        expected[2, 3] += 0.2 * number
        expect(world(f"Step.{number:03}"), expected)
