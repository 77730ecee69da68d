"""Turning to an angle, with the actions counted and the result measured on the model."""

import math

import bpy
import bmesh
import door_scene
import numpy as np
from driver import (
    area,
    click,
    in_viewport,
    manual_picture,
    move,
    pixel_of,
    pointer,
    press,
    screenshot,
    show_tab,
    write,
)
from events import running, start
from jobs import answer, file_now
from modeled import select
from pointing import click_at, hover, placed
from sidebar import last_line
from steps import (
    adjust_angle,
    clear_scene,
    command,
    expect,
    in_actions,
    look,
    remember,
    reports,
    undo,
    watch_header,
    world,
)

LIGHT, DARK = (1, 1, 1), (0.01, 0.01, 0.01)


def add_sheet(name, color, points, faces):
    obj = door_scene.add_boxes(name, color)
    obj.data.from_pydata(points, [], faces)
    return obj


def edit_faces(name):
    select(name)
    with in_viewport():
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.mesh.select_mode(type="FACE")
        bpy.ops.mesh.select_all(action="DESELECT")
    remember()


def edited_points(name):
    verts = bmesh.from_edit_mesh(bpy.data.meshes[name]).verts
    return np.array([placed(name, vert.co) for vert in verts])


def degrees_between(first, second):
    return math.degrees(math.atan2(np.linalg.norm(np.cross(first, second)), first @ second))


def flange_corner():
    foot, _, crease, _, tip, _ = edited_points("Sheet")
    return degrees_between(foot - crease, tip - crease)


def flange():
    clear_scene()
    tip = math.cos(math.radians(63)), math.sin(math.radians(63))
    points = [(x, y, z) for x, z in ((-1.6, 0), (0, 0), tip) for y in (-0.8, 0.8)]
    add_sheet("Sheet", (0.3, 0.4, 0.5), points, [(0, 2, 3, 1), (2, 4, 5, 3)])
    edit_faces("Sheet")
    yield from look((66, 0, -28), (0.1, 0, 0.4), 3.6)
    yield from show_tab()
    button, header = (yield from command("turn")), watch_header()
    with in_actions(5):
        yield from click(*pixel_of((tip[0] / 2, 0, tip[1] / 2)))
        yield from click(*button)
        yield from click_at((0, -0.3, 0))
        assert header[-1].startswith("Corner from 117°")
        yield from press("TAB")
        yield from write("100")
        assert header[-1].endswith("By: 17°    To: [100|] = 100°")
        yield from manual_picture("corner")
        yield from screenshot("corner_asks")
        yield from answer("")
    expect(flange_corner(), 100, 2e-5)

    yield from adjust_angle("100", "90")
    yield from screenshot("corner_adjusted")
    expect(flange_corner(), 90, 2e-5)
    yield from adjust_angle("27", "7")
    expect(flange_corner(), 110, 2e-5)
    line = yield from last_line()
    adjusted = edited_points("Sheet")
    yield from undo()
    with in_viewport():
        exec(line)
    expect(edited_points("Sheet"), adjusted)


def roof_slope():
    _, _, eaves, _, ridge, _ = edited_points("House")
    return 90 - degrees_between(ridge - eaves, np.array([0, 0, 1]))


def roof():
    """The eaves have a corner, and the roof has a slope."""
    clear_scene()
    profile = (-1.5, -1), (-1.5, 0), (0, 1.5 * math.tan(math.radians(20)))
    points = [(x, y, z) for x, z in profile for y in (-1, 1)]
    add_sheet("House", (0.5, 0.3, 0.2), points, [(0, 2, 3, 1), (2, 4, 5, 3)])
    edit_faces("House")
    yield from look((66, 0, -50), (-0.8, 0, 0), 5)
    yield from click(*pixel_of((-0.7, 0, 0.3)))
    header, wall = watch_header(), edited_points("House")[:4]
    yield from start("turn")
    yield from click_at((-1.5, -0.3, 0))
    for name, field in (("Corner from 110°", "To"), ("Slope from 20°", "To"), ("Slope", "By")):
        yield from press("TAB")
        assert header[-1].startswith(name) and f"{field}: [|]" in header[-1]
    yield from press("TAB")
    yield from press("TAB")
    yield from write("35")
    yield from screenshot("roof_slope")
    yield from answer("")
    expect(roof_slope(), 35, 2e-5)
    yield from adjust_angle("35", "45")
    expect(roof_slope(), 45, 2e-5)
    expect(edited_points("House")[:4], wall, 0)

    # With proportional editing the wall bends too, which leaves only the slope.
    tools = bpy.context.scene.tool_settings
    tools.use_proportional_edit, tools.proportional_size = True, 2
    yield from start("turn")
    yield from click_at((-1.5, -0.3, 0))
    assert header[-1].startswith("Slope from 45°")
    yield from press("TAB")
    yield from answer("30")
    expect(roof_slope(), 30, 2e-5)
    assert np.abs(edited_points("House")[:2] - wall[:2]).max() > 0.05
    assert "bend" not in (yield from reports())
    yield from undo()

    # A circle that grows over the wall afterward leaves only By.
    bpy.context.scene.tool_settings.proportional_size = 0.75  # Undo has replaced `tools`.
    yield from start("turn")
    yield from click_at((-1.5, -0.3, 0))
    assert header[-1].startswith("Corner from 135°")
    yield from answer("10")
    yield from adjust_angle("0.75", "2")
    expect(abs(roof_slope() - 45), 10, 2e-5)
    assert not bpy.context.window_manager.operators[-1].properties.angle_name
    assert "bend the corner" in (yield from reports())


def ramp_slope():
    return degrees_between(world("Ramp")[:3, 2], np.array([0, 0, 1]))


def drag_up(**modifiers):
    for _ in range(2):
        yield from move(pointer["x"] + 22, pointer["y"] + 9, **modifiers)


def ramp():
    clear_scene()
    door_scene.add_boxes("Floor", LIGHT, ((-3, 4), (-3, 3), (-0.2, -0.12)))
    plank = door_scene.add_boxes("Ramp", LIGHT, ((0, 2.5), (-0.6, 0.6), (-0.1, 0)))
    plank.rotation_euler.y = math.radians(-17.3)
    area().spaces.active.shading.light = "FLAT"
    select()
    yield from look((68, 0, -30), (0.8, 0, 0.3), 6)
    yield from show_tab()
    button, header = (yield from command("turn")), watch_header()
    with in_actions(5):
        yield from click(*pixel_of(placed("Ramp", (1.2, 0, 0))))
        yield from click(*button)
        yield from hover(placed("Ramp", (1.2, 0, 0)))
        assert header[-1].endswith("Flat Face, slope 17.3°")
        yield from click_at(placed("Ramp", (0.01, -0.4, 0)))
        yield from press("TAB")
        yield from write("30")
        yield from screenshot("slope_on_white")
        yield from answer("")
    expect(ramp_slope(), 30, 2e-5)
    expect(placed("Ramp", (0, 0.6, 0)), (0, 0.6, 0), 1e-6)
    yield from undo()

    # Ctrl snaps the field that is active.
    for tabs, offset in ((1, 0), (2, 17.3)):
        yield from start("turn")
        yield from click_at(placed("Ramp", (0.01, -0.4, 0)))
        for _ in range(tabs):
            yield from press("TAB")
        yield from drag_up(ctrl=True)
        assert abs(ramp_slope() - 17.3) > 4
        expect(math.remainder(ramp_slope() - offset, 5), 0, 2e-5)
        yield from press("ESC")

    # What is typed stays when Tab leaves its field.
    yield from start("turn")
    yield from click_at(placed("Ramp", (0.01, -0.4, 0)))
    yield from write("10")
    yield from press("TAB")
    yield from drag_up()
    assert header[-1].endswith("By: 10°    To: [|] = 27.3°")
    yield from answer("")
    expect(ramp_slope(), 27.3, 2e-5)

    # To goes once it would be untrue: after a repeat, and about another line.
    measured = bpy.context.window_manager.operators[-1].properties
    assert measured.angle_name == "Slope"
    yield from press("R", shift=True)
    expect(ramp_slope(), 37.3, 2e-5)
    assert not measured.angle_name
    measured.angle_name = "Slope"
    measured.axis.x = 1
    assert not measured.angle_name


def flaps():
    """The flaps are wound both ways, and the sheet is mirrored."""
    clear_scene()
    corners = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
    points, faces = [(x, y, 0) for x, y in corners], [(0, 1, 2, 3)]
    ways = np.array([(0, -1, 0), (1, 0, 0), (0, 1, 0), (-1, 0, 0)])
    for side, way in enumerate(ways):
        ends = side, (side + 1) % 4
        points += [tuple(points[end] + way) for end in ends]
        faces.append((*ends, len(points) - 1, len(points) - 2)[:: (-1) ** side])
    add_sheet("Box", DARK, points, faces).scale.x = -1
    edit_faces("Box")
    yield from look((25, 0, 20), (0.8, 0.2, 0), 8)
    yield from show_tab()
    button = yield from command("turn")
    for side in (2, 3, 1, 0):  # No flap that is up hides a later one.
        way = ways[side]
        is_to = side % 2
        with in_actions(5 if is_to else 4):
            yield from click(*pixel_of(1.6 * way))
            yield from click(*button)
            yield from click_at(way + 0.3 * np.roll(way[:2], 1) @ np.eye(3)[:2])
            if is_to:
                yield from press("TAB")
            yield from write("90")
            if side == 1:
                yield from screenshot("corner_on_black")
            yield from answer("")
    tips = edited_points("Box")[4:]
    expect([np.abs(tips[:, 0]), np.abs(tips[:, 1]), tips[:, 2]], 1, 0)


def hinge_angle():
    return bpy.data.objects["Lid Hinge"].rotation_euler.z


def lid():
    clear_scene()
    chest = door_scene.add_boxes("Chest", (0.3, 0.3, 0.32), ((0, 2), (-0.7, 0.7), (-1, 0)))
    cover = door_scene.add_boxes("Lid", (0.35, 0.16, 0.07), ((0, 2), (-0.7, 0.7), (0, 0.3)))
    chest.rotation_euler.y, cover.rotation_euler.y = np.radians([8, -41.23456])
    select("Lid")
    yield from look((75, 0, 35), (1.2, 0, 0.2), 7)
    header, before = watch_header(), file_now()
    side, end = placed("Lid", (1, -0.7, 0.15)), placed("Lid", (1, 0, 0))

    # A face has no arms, and the normal of that same face is no arm.
    yield from start("turn")
    yield from click_at(side)
    assert "arms" not in header[-1]
    yield from press("TAB")
    assert header[-1].startswith("Click the face or edge that turns")
    yield from screenshot("no_arms")
    yield from answer("100")  # One who types without looking must not turn it by that.
    assert file_now() == before and running()
    yield from click_at(side)
    assert "lies along the axis" in header[-1]
    yield from click_at(placed("Chest", (1.5, 0, 0)))
    assert "does not turn" in header[-1]
    yield from press("ESC")
    assert file_now() == before and not running()

    yield from start("turn")
    yield from click_at(side)
    yield from press("TAB")
    yield from click_at(end)
    yield from click_at(placed("Chest", (1.5, 0, 0)))
    assert header[-1].startswith("Angle from 49.235°") and "To: [|]" in header[-1], header[-1]
    yield from press("ESC")

    yield from start("hinge")
    yield from click_at(placed("Lid", (0.01, -0.3, 0)))
    assert header[-1].startswith("Slope from 41.235°")
    yield from write("20")
    yield from press("B", "b")
    yield from click_at(end)
    yield from press("Z", ctrl=True)
    yield from click_at(end)
    yield from hover(placed("Chest", (1.5, 0, 0)))
    yield from screenshot("second_arm")
    yield from press("LEFTMOUSE")
    assert header[-1].startswith("Angle from 49.235°")
    yield from press("TAB")
    yield from answer("0")
    expect(world("Lid"), world("Chest"), 3e-7)

    # On its line the angle is the hinge's own, and To gives that to the last bit.
    yield from look((75, 0, -60), (1.2, 0, 0.2), 7)
    with in_viewport():
        bpy.ops.exact_rotate.limit_hinge()
    yield from start("turn")
    yield from click_at(placed("Lid", (0, -0.3, 0.01)))
    assert header[-1].startswith("Hinge from 49.235°")
    yield from press("TAB")
    yield from write("-40")
    assert header[-1].endswith("To: [-40|] = 0°")
    yield from press("BACK_SPACE", ctrl=True)
    yield from write("30")
    yield from screenshot("hinge_to")
    yield from answer("")
    assert hinge_angle() == np.float32(math.radians(30))
    yield from adjust_angle("30", "0")
    assert hinge_angle() == 0


def hooked():
    """The ramp's upper end is held by a hook, which stays behind."""
    clear_scene()
    plank = door_scene.add_boxes("Ramp", LIGHT, ((0, 2.5), (-0.6, 0.6), (-0.1, 0)))
    door_scene.add_boxes("Floor", DARK, ((-3, 4), (-3, 3), (-0.6, -0.5)))
    hook = plank.modifiers.new("Hook", "HOOK")
    hook.object, hook.strength = bpy.data.objects["Floor"], 0.4
    hook.vertex_indices_set([one.index for one in plank.data.vertices if one.co.x > 1])
    select("Ramp")
    remember()
    yield from look((68, 0, -30), (0.8, 0, 0.3), 6)
    before = file_now()
    for count, arms in enumerate(([], [(1.2, 0, 0), (3.3, 0, -0.5)]), 1):
        yield from start("turn")
        yield from click_at((0.01, -0.4, 0))
        if arms:
            yield from press("B", "b")
        for point in arms:
            yield from click_at(point)
        yield from press("TAB")
        yield from answer("45")
        yield from screenshot("to_refused")
        assert file_now() == before and not running()
        assert (yield from reports()).count("would not end as asked") == count

    # By is not refused, and leaves no To that would be untrue.
    yield from start("turn")
    yield from click_at((0.01, -0.4, 0))
    yield from answer("45")
    expect(ramp_slope(), 45, 2e-5)
    assert not bpy.context.window_manager.operators[-1].properties.angle_name
