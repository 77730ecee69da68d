"""The click commands while something goes on in another viewport or window, or in the timeline."""

import sys

import bpy
import bmesh
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d
from driver import (
    click,
    in_viewport,
    move,
    pixel_of,
    pointer,
    press,
    send,
    settle,
    show_tab,
    window,
    write,
)
from events import EDGE, FACE, PIVOT, bracket_in_view, running, start
from jobs import answer, file_now
from modeled import select
from pointing import add_bracket, click_at, hover, placed
from steps import MODULE, expect, overlay_pixels, panel, remember, reports, turned, world


def two_viewports():
    yield from bracket_in_view()
    with in_viewport():
        bpy.ops.screen.area_split(direction="VERTICAL")
    yield from settle()
    first, second = (area for area in window().screen.areas if area.type == "VIEW_3D")
    view = next(region for region in second.regions if region.type == "WINDOW")
    x, y = location_3d_to_region_2d(view, view.data, EDGE)

    def arrow_pixels():
        return overlay_pixels("second_viewport", view, right_margin=100)

    yield from start("turn")
    yield from move(view.x + x, view.y + y)
    assert (yield from arrow_pixels()) > 80
    yield from press("ESC")
    assert (yield from arrow_pixels()) < 10
    yield from start("turn")
    yield from click(view.x + x, view.y + y)
    yield from send("WHEELUPMOUSE", "PRESS")
    assert view.data.view_distance < first.spaces.active.region_3d.view_distance == 6
    yield from answer("30")
    expect(world("Part"), turned(np.eye(4), (1, 0, 0), 30, PIVOT))

    # The command ends if the view that was clicked goes away.
    before = file_now()
    yield from start("turn")
    x, y = location_3d_to_region_2d(view, view.data, placed("Part", EDGE))
    yield from click(view.x + x, view.y + y)
    yield from write("30")
    assert file_now() != before
    second.type = "OUTLINER"
    yield from send("WHEELUPMOUSE", "PRESS")
    assert not running() and file_now() == before


def open_second_window():
    with in_viewport():
        bpy.ops.wm.window_new()
    yield from settle()


def in_second_window():
    second = bpy.context.window_manager.windows[1]
    area = second.screen.areas[0]
    return bpy.context.temp_override(window=second, area=area, region=area.regions[-1])


def two_brackets():
    yield from bracket_in_view()
    add_bracket().location.y = 3
    select("Part.001", "Part")
    yield from open_second_window()


def show_a_turn():
    yield from start("turn")
    yield from click_at(EDGE)
    yield from write("30")


def go_on():
    yield from move(pointer["x"] + 5, pointer["y"] + 5)
    yield from press("LEFTMOUSE")
    assert not running()


def second_window():
    """Each change ends the command, and leaves nothing of its turn."""
    yield from two_brackets()
    before = file_now()
    bpy.data.objects["Part.001"].location.z = 1
    remember()
    yield from show_a_turn()
    with in_second_window():
        bpy.ops.ed.undo()
    yield from move(pointer["x"] + 5, pointer["y"])
    assert not running() and file_now() == before

    yield from show_a_turn()
    with in_second_window():
        bpy.ops.exact_rotate.align("INVOKE_DEFAULT")
    yield from move(pointer["x"] + 5, pointer["y"])
    assert not running() and file_now() == before
    bpy.context.window_manager.windows[1].event_simulate("ESC", "PRESS")

    other = world("Part.001")
    yield from show_a_turn()
    bpy.data.objects.remove(bpy.data.objects["Part"])
    yield from go_on()
    expect(world("Part.001"), other, 0)
    assert "changed from elsewhere" in (yield from reports())

    for name, in_edit_mode in ("lay_flat", False), ("turn", True):
        yield from press("ESC")
        yield from bracket_in_view()
        with in_viewport():
            bpy.ops.object.mode_set(mode="EDIT" if in_edit_mode else "OBJECT")
        yield from hover(FACE)
        yield from show_a_turn() if in_edit_mode else start(name)
        with in_second_window():
            (bpy.ops.mesh if in_edit_mode else bpy.ops.object).delete()
        yield from write("1")
        yield from go_on()
    assert not bmesh.from_edit_mesh(bpy.data.objects["Part"].data).verts


def losing_the_focus():
    """Another window finds the scene unturned. If it changes nothing, the command goes on."""
    yield from two_brackets()
    for is_changed in (True, False):
        yield from show_a_turn()
        yield from send("WINDOW_DEACTIVATE", "NOTHING")
        expect(world("Part"), np.eye(4), 0)
        if is_changed:
            bpy.data.objects["Part.001"].location.x = 1
            yield from settle()
        yield from answer("")
        expect(world("Part"), turned(np.eye(4), (1, 0, 0), 0 if is_changed else 30, PIVOT))
        yield from press("ESC")
    assert bpy.data.objects["Part.001"].location.x == 1


def playback():
    """The part jumps from under the pointer at frame 4, and is picked where it has gone."""
    yield from bracket_in_view()
    part, scene = bpy.data.objects["Part"], bpy.context.scene
    scene.frame_end = 100_000
    for frame, height in (3, 0), (4, 1):
        part.location.z = part.rotation_euler.z = height
        part.keyframe_insert("location", frame=frame)
        part.keyframe_insert("rotation_euler", frame=frame)
    scene.frame_set(1)
    yield from hover(FACE)
    yield from start("click_axis")
    with in_viewport():
        bpy.ops.screen.animation_play()
    while scene.frame_current < 5:
        yield
    yield from click(*pixel_of(placed("Part", FACE)))
    assert window().screen.is_animation_playing
    expect(panel().pivot, (0, 0, 1.2))


def draws_in_playback():
    """With the sidebar open each frame is drawn once, and the preview catches up afterward."""
    cube, scene, frames = bpy.data.objects["Cube"], bpy.context.scene, []
    for frame in (1, 250):
        cube.location.x = frame / 100
        cube.keyframe_insert("location", frame=frame)
    scene.render.fps = 4  # A second draw would find time between two frames on any machine.
    yield from show_tab()

    def note_frame():
        frames.append(scene.frame_current)

    handler = bpy.types.SpaceView3D.draw_handler_add(note_frame, (), "WINDOW", "POST_VIEW")
    with in_viewport():
        bpy.ops.screen.animation_play()
    while scene.frame_current < 14:
        yield
    bpy.types.SpaceView3D.draw_handler_remove(handler, "WINDOW")
    draws = sum(4 <= frame < 14 for frame in frames) / 10
    print(f"Draws for each frame: {draws}")
    assert draws <= 1

    # An arrow that cannot follow the cube, or another selection, would be in the wrong place.
    select("Light")
    assert (yield from overlay_pixels("during_playback")) < 10
    with in_viewport():
        bpy.ops.screen.animation_cancel(restore_frame=False)
    yield from range(30)
    (snapshot,) = sys.modules[f"{MODULE}.ui.preview"]._snapshots.values()
    expect(snapshot.center, bpy.data.objects["Light"].location)
    assert (yield from overlay_pixels("after_playback")) > 80
