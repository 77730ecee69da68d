"""The everyday jobs that start with a click, with their actions counted."""

import math

import bpy
import bmesh
import door_scene
import numpy as np
from driver import (
    area,
    click,
    find,
    in_viewport,
    manual_picture,
    move,
    pixel_of,
    pointer,
    press,
    region,
    screenshot,
    send,
    settle,
    show_tab,
    window,
    write,
)
from hinges import add_fan, click_on, hinge_button
from modeled import select
from pointing import add_bracket, add_flange_and_bolt, click_at, hover, placed
from sidebar import ghost_pixels, last_line
from steps import (
    adjust_angle,
    clear_scene,
    command,
    expect,
    in_actions,
    look,
    panel,
    remember,
    turned,
    undo,
    world,
)


def answer(text):
    yield from write(text)
    yield from press("RET")
    yield from settle()


def file_now():
    layer = bpy.context.view_layer
    layer.update()
    places = {obj.name: world(obj.name).tolist() for obj in bpy.data.objects}
    return places, layer.objects.selected.keys(), repr(layer.objects.active), len(bpy.data.actions)


def escape_at_each_stage(button, point, text):
    before = file_now()
    yield from click(*button)
    yield from hover(point)
    yield from press("ESC")
    yield from click(*button)
    yield from click_at(point)
    yield from write(text)
    assert window().modal_operators
    yield from press("ESC")
    yield from settle()
    assert file_now() == before and not window().modal_operators


def move_away():
    """Take the pointer off the model and the buttons."""
    yield from move(region().x + 150, region().y + 750)


def door():
    clear_scene()
    door_scene.build()
    select()
    yield from look((52, 0, 14), (0.1, 0, 1.05), 4.5)
    yield from show_tab()
    low, high = (placed("Door", end) for end in door_scene.HINGE)
    closed, edge, button = (
        world("Door"),
        placed("Door", (-0.004, 0, 1.2)),
        (yield from command("hinge")),
    )
    yield from escape_at_each_stage(button, edge, "35")

    with in_actions(4):
        yield from click_on("Door")
        yield from click(*button)
        yield from click_at(edge)
        yield from write("35")
        yield from screenshot("hinge_asks")
        yield from answer("")
    expect(world("Door"), turned(closed, high - low, 35, low))
    yield from move_away()
    yield from manual_picture("door")
    yield from adjust_angle("35", "20")
    yield from screenshot("hinge_adjusted")
    expect(world("Door"), turned(closed, high - low, 20, low))

    # Both commands use the hinge that is there, and take the door when nothing is selected.
    for name, degrees in (("hinge", 30), ("turn", 40)):
        select()
        yield from settle()
        yield from click(*(yield from command(name)))
        yield from click_at(placed("Door", (-0.004, 0, 1.2)))
        yield from answer("12")
        yield from adjust_angle("12", "10")
        expect(math.degrees(bpy.data.objects["Door Hinge"].rotation_euler.z), degrees, 1e-4)
        expect(world("Door"), turned(closed, high - low, degrees, low))
    assert sum("Hinge" in obj.name for obj in bpy.data.objects) == 1
    yield from duplicate_the_door()

    # On its other edge, the same angle opens it toward the viewer too.
    clear_scene()
    door_scene.build()
    select()
    yield from settle()
    before = file_now()
    yield from click(*button)
    yield from click_at(placed("Door", (-0.896, 0, 1.4)))
    yield from answer("35")
    expect(world("Door"), turned(closed, low - high, 35, closed[:3] @ (-0.9, 0, 0, 1)))
    yield from undo()
    assert file_now() == before


def duplicate_the_door():
    opened = world("Door")
    yield from click(*(yield from hinge_button("select")))
    yield from move(region().x + 300, region().y + 500)
    yield from press("D", shift=True)
    yield from press("X")
    yield from answer("2")
    bpy.data.objects["Door Hinge"].rotation_euler.z = 0
    yield from settle()
    opened[0, 3] += 2
    expect(world("Door.001"), opened)


def expect_ring(start, count):
    bolts = [world(obj.name) for obj in bpy.data.objects if obj.name.startswith("Bolt")]
    flange = world("Flange")
    angles = np.arange(count) * 360 / count
    expect(bolts, [turned(start, flange[:3, 2], angle, flange[:3, 3]) for angle in angles])


def ring():
    clear_scene()
    rim = add_flange_and_bolt()
    select("Bolt")
    yield from look((60, 0, 10), (0.8, 0, 0), 6.5)
    yield from show_tab()
    start, button = world("Bolt"), (yield from command("ring"))
    yield from escape_at_each_stage(button, rim, "8")

    select()
    with in_actions(4):
        yield from click_on("Bolt")
        yield from click(*button)
        yield from click_at(rim)
        yield from write("8")
        assert (yield from ghost_pixels("ring_asks", placed("Flange", (0, 1.15, 0.25))))
        yield from manual_picture("ring")
        yield from answer("")
    expect_ring(start, 8)
    yield from adjust_angle("8", "5")
    yield from screenshot("ring_adjusted")
    expect_ring(start, 5)
    yield from undo()
    expect_ring(start, 1)

    yield from click(*button)
    yield from click_at(rim)
    yield from answer("2.5")
    assert window().modal_operators, "Half a bolt was confirmed"
    for wheel in ("WHEELUPMOUSE", "WHEELUPMOUSE", "WHEELDOWNMOUSE"):  # from the 2 that was typed
        yield from send(wheel, "PRESS")
    yield from press("LEFTMOUSE")
    yield from settle()
    expect_ring(start, 3)


def expect_spin(start, turns):
    for frame in (31, 1, 8):
        bpy.context.scene.frame_set(frame)
        degrees = 360 * turns * (frame - 1) / 24
        expect(world("Fan"), turned(start, start[:3, 2], degrees, start[:3, 3]), 1e-4)
    bpy.context.scene.frame_set(1)


def fan():
    clear_scene()
    add_fan()
    bpy.context.scene.frame_end = 24
    select()
    yield from look((70, 0, -15), (0.6, 0, 0), 5)
    yield from show_tab()
    start, button = world("Fan"), (yield from command("spin"))
    with in_actions(3):
        yield from click_on("Fan")
        yield from click(*button)
        yield from click_at(placed("Fan", (0.03, 0.04, 0.1)))
    expect_spin(start, 1)
    yield from move_away()
    yield from manual_picture("fan")
    yield from adjust_angle("1", "-2")
    yield from screenshot("spin_adjusted")
    expect_spin(start, -2)
    line = yield from last_line()
    yield from undo()
    assert bpy.data.objects.keys() == ["Fan"]
    exec(line)
    expect_spin(start, -2)


def turn():
    clear_scene()
    add_bracket()
    select()
    yield from look((55, 0, 25), (0.6, 0.3, 0.3), 6)
    yield from show_tab()
    edge, pivot, button = (0.3, -0.596, 0.2), (0, -0.6, 0.2), (yield from command("turn"))
    yield from escape_at_each_stage(button, edge, "35")
    with in_actions(4):
        yield from click(*pixel_of((0.3, 0.1, 0.2)))
        yield from click(*button)
        yield from click_at(edge)
        yield from answer("90")
    expect(world("Part"), turned(np.eye(4), (1, 0, 0), 90, pivot), 1e-6)
    yield from undo()

    # A drag that starts on the pivot itself, seen along the axis.
    yield from look((0, 0, 0), perspective="ORTHO", distance=6)
    middle = bpy.data.objects["Part"].data.polygons[5].center
    yield from click(*button)
    yield from click_at(middle)
    x, y = pointer["x"], pointer["y"]
    for right, up in ((-2, 1), (1, -3), (60, 0), (100, 0), (70, 70), (0, 100)):
        yield from move(x + right, y + up, ctrl=True)
    yield from screenshot("turn_dragging")
    yield from press("LEFTMOUSE")
    expect(world("Part"), turned(np.eye(4), (0, 0, 1), 90, middle))
    yield from undo()

    yield from look((55, 0, 25), (0.6, 0.3, 0.3), 6)
    yield from press("TAB")
    yield from settle()

    def points():
        return np.array([(*v.co, 1) for v in bmesh.from_edit_mesh(bpy.data.meshes["Part"]).verts]).T

    before = points()
    for ending, expected in (("ESC", before), ("RET", turned(before, (1, 0, 0), 30, pivot))):
        yield from click(*(yield from command("turn")))
        yield from click_at(edge)
        yield from write("30")
        yield from press(ending)
        yield from settle()
        expect(points(), expected, 1e-6)
    yield from undo()
    expect(points(), before, 0)


def hook_while_looking():
    """Neither the open tab nor a cancelled Turn moves a hook to another vertex."""
    clear_scene()
    with in_viewport():
        bpy.ops.mesh.primitive_grid_add(x_subdivisions=30, y_subdivisions=30)
    grid = bpy.data.objects["Grid"]
    grid.modifiers.new("Hook", "HOOK").vertex_indices_set([500])
    hooked = grid.data.vertices[500].co.copy()
    yield from look((55, 0, 25), distance=4)
    yield from show_tab()
    with in_viewport():
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.mesh.select_all(action="DESELECT")
        for vertex in bmesh.from_edit_mesh(grid.data).verts[:5]:
            vertex.select = True
        bpy.ops.mesh.delete()
        bpy.ops.mesh.select_all(action="SELECT")
    yield from escape_at_each_stage((yield from command("turn")), (0.22, 0.23, 0), "35")
    with in_viewport():
        bpy.ops.object.mode_set(mode="OBJECT")
    expect(grid.data.vertices[grid.modifiers[0].vertex_indices[0]].co, hooked, 0)


def one_after_another():
    """No job leaves anything behind that spoils the next."""
    clear_scene()
    add_flange_and_bolt()
    add_fan().location = (-3, 0, 1)
    door_scene.build().parent.location = (3.5, 1, 0)
    part = add_bracket()
    part.location, part.rotation_euler = (0, -3.5, 1), (0.35, 0.25, -0.5)
    bpy.context.scene.frame_end = 24
    select("Bolt")
    yield from look((60, 0, 0), (1.2, -0.5, 0.5), 12)
    yield from show_tab()
    starts = {obj.name: world(obj.name) for obj in bpy.data.objects}

    yield from click(*(yield from command("ring")))
    yield from click_at(placed("Flange", (0.3, 0.2, 0.15)))
    yield from answer("6")
    expect_ring(starts["Bolt"], 6)
    yield from click_on("Fan")
    yield from click(*(yield from command("spin")))
    yield from click_at(placed("Fan", (0, 0, 0.1)))
    expect_spin(starts["Fan"], 1)
    yield from click_on("Door")
    yield from click(*(yield from command("hinge")))
    yield from click_at(placed("Door", (-0.01, 0, 1.2)))
    yield from answer("35")
    expect(world("Door"), turned(starts["Door"], starts["Door"][:3, 2], 35, starts["Door"][:3, 3]))
    assert (panel().angle, panel().pivot_mode, panel().count) == (0, "MEDIAN_POINT", 1)
    select("Part")
    yield from settle()
    yield from move_away()
    yield from screenshot("first_view", area())
    yield from leftovers()


def leftovers():
    """A picked pivot and an Affect Only option are both in sight, and one click from gone."""
    tools, before = bpy.context.scene.tool_settings, world("Part")
    yield from click(*(yield from find("click_axis", across=0.25)))
    yield from click_at(placed("Flange", (0.3, 0.2, 0.15)))
    point = panel().pivot[:]
    panel().axis.x, tools.use_transform_data_origin = 0.125, True
    remember()
    yield from move_away()
    yield from screenshot("leftovers", area())
    yield from click(*(yield from find("0.125", across=0.6)))
    for number, key in (("1", "TAB"), ("2", "TAB"), ("3", "TAB"), ("35", "RET")):
        yield from write(number)
        yield from press(key)
    assert (panel().pivot_mode, panel().pivot[:]) == ("POINT", point)

    yield from click(*(yield from find("reset_pivot", across=0.82)))
    _, y = yield from find("click_axis", across=0.25)
    yield from click(region("UI").x + region("UI").width * 0.8, y - 32)
    assert not tools.use_transform_data_origin
    yield from click(*(yield from find("exact_rotate.rotate(")))
    expect(world("Part"), turned(before, (1, 2, 3), 35, before[:3, 3]))


def menu_and_shortcut():
    clear_scene()
    add_bracket()
    select("Part")
    yield from look((55, 0, 25), (0.6, 0.3, 0.3), 6)
    edge, pivot = (0.3, -0.596, 0.2), (0, -0.6, 0.2)

    yield from move(region().x + 200, region().y + 700)
    for key in ("RIGHTMOUSE", "UP_ARROW", "RIGHT_ARROW"):  # to the last entry, and its first one
        yield from press(key)
        yield from settle()
    yield from screenshot("submenu")
    yield from press("RET")
    yield from click_at(edge)
    yield from answer("20")
    yield from adjust_angle("20", "10")
    expect(world("Part"), turned(np.eye(4), (1, 0, 0), 10, pivot))
    yield from undo()
    expect(world("Part"), np.eye(4), 0)

    yield from move(region().x + 200, region().y + 300)
    yield from press("RIGHTMOUSE")  # The menu opens with its last used entry under the pointer.
    yield from click(pointer["x"] + 2, pointer["y"])
    for _ in range(4):
        yield from move(pointer["x"] + 30, pointer["y"])
    yield from press("RIGHTMOUSE")
    yield from screenshot("assign_shortcut")
    yield from press("S")  # the underlined letter of Assign Shortcut
    yield from settle()
    yield from press("F7")
    yield from settle()
    for _ in range(3):
        yield from press("ESC")
    yield from hover(edge)
    yield from press("F7")
    yield from click_at(edge)
    yield from answer("20")
    expect(world("Part"), turned(np.eye(4), (1, 0, 0), 20, pivot))
