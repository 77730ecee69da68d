"""What an artist does, as simulated events: turning, dragging, menus and files."""

import math
import os
import sys
import tempfile
from pathlib import Path

import bpy
import bmesh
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
from mathutils import Matrix, Vector
from steps import (
    MODULE,
    adjust_angle,
    circle,
    clear_scene,
    degrees_of_cube,
    expect,
    look,
    open_panel,
    overlay_pixels,
    panel,
    search,
    turned,
    under_more,
    undo,
    world,
)


def typed_turn():
    """The plainest job, for an object and then for some of its vertices."""
    clear_scene()
    with in_viewport():
        bpy.ops.mesh.primitive_cube_add(size=1, scale=(2, 1, 0.5))
    yield from look((60, 0, 115), (-0.2, 0.45, 0), 4)
    yield from show_tab()
    panel().axis.x = 0.125
    yield from click(*(yield from find("0.125", across=0.6)))
    for number, key in (("1", "TAB"), ("2", "TAB"), ("3", "TAB"), ("35", "RET")):
        yield from write(number)
        yield from press(key)
    button = yield from find("exact_rotate.rotate(")
    yield from manual_picture("object")
    yield from click(*button)
    expect(world("Cube"), turn := turned(np.eye(4), (1, 2, 3), 35))
    yield from undo()

    with in_viewport():
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.mesh.select_all(action="DESELECT")
    bm = bmesh.from_edit_mesh(bpy.data.objects["Cube"].data)
    (end,) = [face for face in bm.faces if face.normal.x > 0.5]
    end.select_set(True)
    before = np.array([vert.co - Vector((1, 0, 0)) for vert in end.verts])
    bmesh.update_edit_mesh(bpy.data.objects["Cube"].data)
    panel().axis, panel().angle = (1, 2, 3), 0
    yield from look((60, 0, 125), (0.3, 0.4, 0), 3.5)
    panel().angle = math.radians(35)
    button = yield from find("exact_rotate.rotate(")
    yield from manual_picture("vertices")
    yield from click(*button)
    expect([vert.co - Vector((1, 0, 0)) for vert in end.verts], before @ turn[:3, :3].T)


def door():
    with in_viewport():
        bpy.ops.object.select_all(action="SELECT")
        bpy.ops.object.delete()
        leaf = door_scene.build()
        bpy.context.view_layer.objects.active = leaf
        leaf.select_set(True)
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.mesh.select_all(action="DESELECT")
        bpy.ops.object.mode_set(mode="OBJECT")
    area().spaces.active.overlay.show_cursor = False
    area().spaces.active.overlay.show_relationship_lines = False
    yield from look((52, 0, 14), (0.0, 0, 1.05), 4.9)
    yield from show_tab()
    low, high = (leaf.matrix_world @ Vector(end) for end in door_scene.HINGE)
    before = world("Door")

    yield from move(*pixel_of(low))
    yield from press("TAB")
    yield from settle()
    yield from click(*pixel_of(low))
    yield from click(*pixel_of(high), shift=True)
    yield from click(*(yield from find("pick_axis", across=0.6)))
    expect(panel().axis, (high - low).normalized())
    yield from screenshot("picked")
    yield from move(*pixel_of(low))
    yield from press("TAB")
    yield from settle()

    button = yield from find("exact_rotate.rotate")
    measure = yield from find("measure_angle", across=0.82)
    yield from fill((region("UI").x + region("UI").width * 0.55, measure[1]), "35")
    yield from move(region().x + 150, region().y + 150)
    assert (yield from overlay_pixels("door")) > 80
    yield from click(*button)
    expect(world("Door"), turned(before, high - low, 35, low))
    yield from adjust_angle("35", "360/7")
    expect(world("Door"), turned(before, high - low, 360 / 7, low))
    yield from screenshot("adjusted")
    yield from undo()
    expect(world("Door"), before, 0)
    yield from click(region("UI").x + region("UI").width * 0.7, button[1])  # Rotate Back
    expect(world("Door"), turned(before, high - low, -35, low))


def drag():
    panel().pivot_mode = "POINT"
    bpy.data.objects["Cube"].location = (3, 0.1, 0)
    with in_viewport():
        bpy.ops.ed.undo_push()
    yield from look((0, 0, 0), perspective="ORTHO")
    yield from show_tab()
    before = world("Cube")

    yield from circle(25, 30)
    yield from send("LEFTMOUSE", "PRESS")
    yield from circle(30, 40)
    yield from circle(40, 482, 200)
    assert 435 < degrees_of_cube() < 455, degrees_of_cube()
    coarse = degrees_of_cube()
    yield from circle(482, 532, 200, shift=True)
    expect(degrees_of_cube(), coarse + 5, 0.1)
    yield from move(pointer["x"] + 1, pointer["y"], ctrl=True)
    snapped = round(degrees_of_cube() / 5) * 5
    expect(degrees_of_cube(), snapped, 1e-4)
    yield from screenshot("dragging")
    yield from send("LEFTMOUSE", "RELEASE")
    yield from settle()
    dragged = world("Cube")
    expect(dragged, turned(before, (0, 0, 1), snapped))
    yield from adjust_angle(str(snapped), "90")
    assert bpy.data.objects["Cube"].location[:] == (np.float32(-0.1), 3, 0)
    yield from undo()
    expect(world("Cube"), before, 0)
    with in_viewport():
        bpy.ops.exact_rotate.rotate("EXEC_DEFAULT", True, angle=math.radians(snapped))
    expect(world("Cube"), dragged, 0)
    yield from undo()

    button = yield from under_more("drag")
    yield from click(*button)
    yield from write("12,59-")
    yield from press("BACK_SPACE")
    yield from screenshot("typing")
    yield from press("RET")
    expect(degrees_of_cube(), -12.5)
    yield from undo()

    yield from look((90, 0, 0), perspective="ORTHO")  # the axis is now edge-on
    yield from click(*button)
    yield from move(button[0] + 50, button[1])
    expect(degrees_of_cube(), math.degrees(0.5), 0.01)
    yield from press("ESC")
    yield from settle()
    expect(world("Cube"), before, 0)

    yield from move(*pixel_of((0, 0, 3)))
    yield from press("TAB")
    yield from settle()

    def points():
        return np.array([v.co[:] for v in bmesh.from_edit_mesh(bpy.data.meshes["Cube"]).verts])

    rest = points()
    for ending, expected in (("RIGHTMOUSE", rest), ("RET", rest * (-1, -1, 1) - (6, 0.2, 0))):
        yield from click(*button)
        yield from move(button[0] - 70, button[1])
        assert (points() != rest).any()
        yield from write("180")
        yield from press(ending)
        expect(points(), expected, 0 if ending == "RIGHTMOUSE" else 1e-6)
    yield from undo()
    expect(points(), rest, 0)


def menus():
    panel().angle, panel().axis, panel().pivot_mode = math.radians(120), (1, 1, 1), "CURSOR"
    bpy.data.objects["Cube"].location = (3, 0, 0)
    with in_viewport():
        bpy.ops.ed.undo_push()
    yield from search("exact rotate")
    yield from screenshot("dialog")
    yield from press("RET")
    yield from settle()
    assert bpy.data.objects["Cube"].location[:] == (0, 3, 0)
    for name, counts in (("copies", (4, 0)), ("animation", (5, 1))):
        yield from search(f"exact rotate {name}")
        yield from screenshot(f"dialog_{name}")
        yield from press("RET")
        yield from settle()
        yield from adjust_angle("120", "60")
        assert (len(bpy.data.objects), len(bpy.data.actions)) == counts
        yield from undo()
        assert (len(bpy.data.objects), len(bpy.data.actions)) == (3, 0)

    yield from show_tab()
    x, y = yield from under_more("drag")
    yield from click(x, y - 36)  # Matrix
    yield from screenshot("panels")
    yield from click(*(yield from find("copy_matrix")))
    assert eval(bpy.context.window_manager.clipboard) == Matrix([(0, 0, 1), (1, 0, 0), (0, 1, 0)])
    for row in (1, 0):
        yield from open_panel(row)
    yield from click(*(yield from find("exact_rotate.copy(")))
    yield from click(*(yield from find("exact_rotate.animate")))
    assert (len(bpy.data.objects), len(bpy.data.actions)) == (6, 1)
    yield from click(*(yield from find("flip_axis", across=0.82)))
    assert panel().axis[:] == (-1, -1, -1)
    yield from click(*(yield from find("direction='X'", across=0.43)))
    assert panel().axis[:] == (1, 0, 0)


def life_cycle():
    panel().angle = 1
    assert (yield from overlay_pixels("closed")) == 0
    yield from show_tab()
    assert (yield from overlay_pixels("showing")) > 80

    preview = sys.modules[f"{MODULE}.ui.preview"]
    snapshot = next(iter(preview._snapshots.values()))
    for step in range(3):
        panel().angle += 0.1
        yield from look((60, 0, 20 * step))
    assert next(iter(preview._snapshots.values())) is snapshot, (
        "A redraw or a new angle caused a snapshot"
    )
    bpy.data.objects["Cube"].location.x = 2
    yield from settle()
    expect(next(iter(preview._snapshots.values())).center, (2, 0, 0))

    yield from show_tab("Item")
    assert (yield from overlay_pixels("other_tab")) == 0
    yield from show_tab()
    panel().show_overlay = panel().show_dial = False
    preview.forget()
    area().tag_redraw()
    assert (yield from overlay_pixels("switched_off")) == 0
    assert not preview._snapshots
    panel().show_overlay = panel().show_dial = True
    area().tag_redraw()
    yield from settle()

    with tempfile.TemporaryDirectory() as folder, in_viewport():
        bpy.ops.wm.save_as_mainfile(filepath=f"{folder}/saved.blend")
        bpy.ops.exact_rotate.drag("INVOKE_DEFAULT")
        bpy.ops.wm.open_mainfile(filepath=f"{folder}/saved.blend")
    yield from show_tab()
    assert (yield from overlay_pixels("loaded")) > 80
    assert sys.modules[f"{MODULE}.operators.modal.viewport"].live.turn is None
    bpy.ops.preferences.addon_disable(module=MODULE)
    assert (yield from overlay_pixels("disabled")) == 0
    bpy.ops.preferences.addon_enable(module=MODULE)
    yield from show_tab()
    assert (yield from overlay_pixels("enabled")) > 80


def other_modes():
    """The overlay and a typed drag, in the modes that have code of their own."""
    panel().angle, panel().axis, panel().pivot_mode = 1, (0, 1, 0), "POINT"
    bpy.data.objects["Cube"].hide_set(True)
    yield from look((75, 0, 20), distance=9)
    yield from show_tab()
    ops, place = bpy.ops, {"location": (2, 0, 0)}
    button = yield from under_more("drag")
    for name, add, mode, select_all, point in (
        (
            "curve",
            ops.curve.primitive_bezier_circle_add,
            "EDIT",
            ops.curve.select_all,
            lambda obj: obj.data.splines[0].bezier_points[0].co,
        ),
        (
            "bones",
            ops.object.armature_add,
            "EDIT",
            ops.armature.select_all,
            lambda obj: obj.data.edit_bones[0].tail,
        ),
        (
            "pose",
            ops.object.armature_add,
            "POSE",
            ops.pose.select_all,
            lambda obj: obj.pose.bones[0].tail,
        ),
        (
            "grease_pencil",
            lambda **place: ops.object.grease_pencil_add(type="MONKEY", **place),
            "EDIT",
            ops.grease_pencil.select_all,
            lambda obj: obj.data.layers[0].frames[0].drawing.attributes["position"].data[0].vector,
        ),
    ):
        yield from move(region().x + 150, region().y + 150)
        with in_viewport():
            add(**place)
            ops.object.mode_set(mode=mode)
            select_all(action="SELECT")
        assert (yield from overlay_pixels(name)) > 80
        x, y, z = point(window().view_layer.objects.active)
        yield from click(*button)
        yield from write("90")
        yield from press("RET")
        expect(point(window().view_layer.objects.active), (z - 2, y, -x - 2))
        with in_viewport():
            ops.object.mode_set(mode="OBJECT")
            ops.object.delete()


def shared_scenes():
    yield from show_tab()
    button = None
    paths = sorted(Path(os.environ["EXACT_ROTATE_SCENES"]).glob("*.blend"))
    assert paths
    for path in paths:
        bpy.ops.wm.open_mainfile(filepath=str(path), use_scripts=False, load_ui=False)
        panel().axis, panel().angle, panel().pivot_mode = (1, 2, 3), math.radians(40), "POINT"
        yield from move(region().x + 150, region().y + 150)
        with in_viewport():
            bpy.ops.object.select_all(action="SELECT")
        yield from settle()
        before = {obj.name: world(obj.name) for obj in window().view_layer.objects}
        button = button or (yield from find("exact_rotate.rotate"))
        yield from click(*button)
        for name, matrix in before.items():
            expect(world(name), turned(matrix, (1, 2, 3), 40))
