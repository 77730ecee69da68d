"""Blender's editing options, from the buttons."""

import math

import bpy
import bmesh
import numpy as np
from driver import (
    area,
    click,
    fill,
    find,
    in_viewport,
    manual_picture,
    press,
    region,
    screenshot,
    settle,
    show_tab,
    write,
)
from events import running, start
from jobs import answer
from pointing import click_at
from protractor import edited_points
from sidebar import last_line
from steps import clear_scene, expect, look, open_adjustments, panel, remember, undo, watch_header

IMAGES = np.arange(21 * 21).reshape(21, 21)[:, ::-1].ravel()


def tools():
    return bpy.context.scene.tool_settings


def edit_wing():
    """A mirrored grid, of which the strip at one end is selected."""
    clear_scene()
    with in_viewport():
        bpy.ops.mesh.primitive_grid_add(x_subdivisions=20, y_subdivisions=20, size=4)
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.mesh.select_all(action="DESELECT")
    mesh = bpy.context.view_layer.objects.active.data
    mesh.use_mirror_x = True
    bm = bmesh.from_edit_mesh(mesh)
    for vert in bm.verts:
        vert.co = np.round(vert.co[:], 5)  # Blender's grid is not symmetric to the last bit.
        vert.select = vert.co.x > 1.5 and abs(vert.co.y) < 0.5
    bm.select_flush_mode()
    tools().use_proportional_edit = True
    remember()
    yield from look((62, 0, 18), (0.3, 0, 0.2), 7)
    return edited_points("Grid")


def reach(before):
    """How far along Y the mesh has changed. It must be symmetric."""
    points = edited_points("Grid")
    moved = np.abs(points - before).max(axis=1) > 1e-6
    expect(points[IMAGES] * (-1, 1, 1), points, 0)
    return round(float(np.abs(before[moved, 1]).max(initial=0)), 3)


def typed_and_adjusted():
    before = yield from edit_wing()
    tools().proportional_size = 0.95
    yield from show_tab()
    panel().axis, panel().angle = (0, -1, 0), math.radians(40)
    panel().pivot_mode, panel().pivot = "POINT", (0.6, 0, 0)
    area().tag_redraw()
    yield from settle()
    button = yield from find("exact_rotate.rotate(")
    yield from screenshot("editing_ghost")
    yield from click(*button)
    assert reach(before) == 1.2
    yield from open_adjustments()
    yield from screenshot("editing_adjust")
    yield from fill((yield from find("0.95", "HUD", 0.7)), "0.5")
    assert reach(before) == 0.8 and tools().proportional_size == 0.5

    # The line in the Info editor replays, whatever the scene's options are by then.
    line, adjusted = (yield from last_line()), edited_points("Grid")
    yield from undo()
    tools().use_proportional_edit, tools().proportional_size = False, 3
    exec(line)
    expect(edited_points("Grid"), adjusted)


def wheel():
    before = yield from edit_wing()
    header = watch_header()
    for ending in ("ESC", "RET"):
        yield from start("turn")
        yield from click_at((1.6, 0.1, 0))
        yield from write("50")
        assert header[-1].endswith("Proportional Size: 1 m") and reach(before) == 1.2
        for key in (
            "WHEELDOWNMOUSE",
            "PAGE_UP",
            "PAGE_UP",
            "WHEELDOWNMOUSE",
            "PAGE_UP",
            "PAGE_DOWN",
        ):
            yield from press(key)
        assert header[-1].endswith("Proportional Size: 1.46 m") and reach(before) == 1.8
        shown = edited_points("Grid")
        yield from manual_picture("proportional")
        yield from screenshot("editing_wheel")
        yield from press(ending)
        assert not running()
        expect(edited_points("Grid"), shown if ending == "RET" else before, 0)
        expect(tools().proportional_size, 1.1**4 if ending == "RET" else 1)


def objects():
    """Without proportional editing, the wheel zooms as ever."""
    with in_viewport():
        bpy.ops.mesh.primitive_monkey_add(location=(3, 0, 0))
        bpy.ops.mesh.primitive_cone_add(location=(6, 0, 0))
    tools().proportional_edit_falloff, tools().proportional_size = "LINEAR", 4.4
    yield from look((40, 0, 0), (3, 0, 0), 22)
    for is_on in (False, True):
        tools().use_proportional_edit_objects = is_on
        distance = region().data.view_distance
        yield from start("drag")
        yield from write("80")
        yield from press("WHEELUPMOUSE")
        yield from screenshot("editing_objects")
        yield from answer("")
        assert (region().data.view_distance == distance) == is_on
        expect(math.degrees(bpy.data.objects["Suzanne"].rotation_euler.z), 20 * is_on, 1e-4)
    expect(tools().proportional_size, 4)
