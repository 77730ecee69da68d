"""The click commands under another keymap, and with the keys that Blender's own tools take."""

from pathlib import Path

import bpy
import numpy as np
from driver import (
    in_viewport,
    move,
    pixel_of,
    pointer,
    press,
    region,
    screenshot,
    send,
    settle,
    window,
    write,
)
from jobs import answer, expect_ring, file_now
from modeled import select
from pointing import add_bracket, add_flange_and_bolt, click_at, hover
from steps import (
    clear_scene,
    degrees_of_cube,
    expect,
    look,
    overlay_pixels,
    panel,
    turned,
    undo,
    world,
)

EDGE, PIVOT, FACE = (0.3, -0.596, 0.2), (0, -0.6, 0.2), (0.3, 0.1, 0.2)


def bracket_in_view():
    clear_scene()
    add_bracket()
    select("Part")
    yield from look_at_bracket()


def look_at_bracket():
    yield from look((55, 0, 25), (0.6, 0.3, 0.3), 6)


def start(name):
    """Start a command as a shortcut does, with the pointer where it is."""
    with in_viewport():
        getattr(bpy.ops.exact_rotate, name)("INVOKE_DEFAULT", True)
    yield from settle()


def running():
    return [operator.bl_idname for operator in window().modal_operators]


def view_now():
    view = region().data
    return view.view_rotation[:], view.view_location[:], view.view_distance


def drag_with(button, **modifiers):
    yield from send(button, "PRESS", **modifiers)
    for _ in range(3):
        yield from move(pointer["x"] + 15, pointer["y"] + 2, **modifiers)
    yield from send(button, "RELEASE", **modifiers)
    yield from move(pointer["x"], pointer["y"])


def changed_by(steps):
    """Whether they orbit, pan and zoom the view."""
    before = view_now()
    yield from steps
    return [old != new for old, new in zip(before, view_now(), strict=True)]


def industry_compatible():
    presets = Path(bpy.utils.system_resource("SCRIPTS")) / "presets" / "keyconfig"
    bpy.utils.keyconfig_set(str(presets / "Industry_Compatible.py"))
    yield from bracket_in_view()
    with in_viewport():
        bpy.ops.wm.tool_set_by_id(name="builtin.move")  # Its middle button moves the selection.
    before = file_now()
    yield from hover(FACE)
    yield from start("lay_flat")
    yield from screenshot("industry_compatible")
    for button, moves in (("LEFTMOUSE", 0), ("MIDDLEMOUSE", 1), ("RIGHTMOUSE", 2)):
        assert (yield from changed_by(drag_with(button, alt=True)))[moves], button
    assert not any((yield from changed_by(drag_with("MIDDLEMOUSE"))))
    assert (yield from changed_by(press("F3")))[0]
    assert running() == ["EXACT_ROTATE_OT_lay_flat"] and file_now() == before
    yield from press("RIGHTMOUSE")
    assert not running()

    # An orbit neither confirms the angle nor adds to it.
    yield from look_at_bracket()
    yield from start("turn")
    yield from click_at(EDGE)
    yield from move(pointer["x"], pointer["y"] + 90)
    shown = world("Part")
    assert not np.allclose(shown, np.eye(4))
    assert (yield from changed_by(drag_with("LEFTMOUSE", alt=True)))[0]
    expect(world("Part"), shown, 0)
    yield from press("NINE", "9")
    yield from press("LEFTMOUSE")
    expect(world("Part"), turned(np.eye(4), (1, 0, 0), 9, PIVOT))


def default_view_keys():
    yield from bracket_in_view()
    before = file_now()
    yield from move(*pixel_of(FACE))
    yield from start("align")
    assert (yield from changed_by(drag_with("MIDDLEMOUSE"))) == [True, False, False]
    assert (yield from changed_by(drag_with("MIDDLEMOUSE", shift=True))) == [False, True, False]
    # A simulated drag has the wrong modifiers, so the user's own key for one takes any.
    items = bpy.context.window_manager.keyconfigs.user.keymaps["3D View"].keymap_items
    for direction, view in (("WEST", "TOP"), ("EAST", "FRONT")):
        item = items.new(
            "view3d.view_axis", "BUTTON7MOUSE", "CLICK_DRAG", any=True, direction=direction
        )
        item.properties.type = view
    yield from drag_with("BUTTON7MOUSE")
    expect(region().data.view_rotation, (0.5**0.5, 0.5**0.5, 0, 0))
    yield from press("NUMPAD_7")
    expect(region().data.view_rotation, (1, 0, 0, 0))
    assert (yield from changed_by(press("MIDDLEMOUSE", alt=True)))[1]
    for is_inverted in (True, False):
        bpy.context.preferences.inputs.invert_zoom_wheel = is_inverted
        distance = region().data.view_distance
        yield from send("WHEELUPMOUSE", "PRESS")
        assert (region().data.view_distance > distance) == is_inverted
    yield from press("NUMPAD_0", ctrl=True)  # Outside a command, this makes the part the camera.
    assert bpy.context.scene.camera is None
    assert running() == ["EXACT_ROTATE_OT_align"] and file_now() == before


def without_moving():
    """After a shortcut, what is under the pointer lights up and can be clicked."""
    yield from bracket_in_view()
    yield from hover(EDGE)
    yield from start("turn")
    assert (yield from overlay_pixels("lit_at_once")) > 80
    yield from press("LEFTMOUSE")
    yield from answer("20")
    expect(world("Part"), turned(np.eye(4), (1, 0, 0), 20, PIVOT))
    yield from undo()

    # A pen comes down with no move before it.
    yield from start("lay_flat")
    pointer["x"], pointer["y"] = map(round, pixel_of(FACE))
    yield from press("LEFTMOUSE")
    expect(world("Part")[:3, 2], (0, 0, -1))


def taking_back():
    """The undo key takes back the first of two clicks, and no key with a modifier is an axis."""
    yield from bracket_in_view()
    before = file_now()
    yield from start("align")
    yield from click_at(FACE)
    yield from screenshot("align_can_go_back")
    yield from press("X", alt=True)
    yield from press("Y", ctrl=True)
    for _ in range(2):  # The second time, there is nothing to take back.
        yield from press("Z", ctrl=True)
    yield from press("X")
    assert running() == ["EXACT_ROTATE_OT_align"] and file_now() == before
    yield from click_at((-0.8, 0, 0.7))
    yield from press("Y")
    expect(world("Part")[:3, 0], (0, 1, 0))
    yield from undo()

    corners = np.array([(1, -0.6, 0.2), (1, 0.6, 0.2), (-1, -0.6, 1.2)])
    yield from start("click_axis")
    yield from click_at(corners[0])
    yield from press("Z", ctrl=True)
    for corner in corners[1:]:
        yield from click_at(corner)
    step = corners[2] - corners[1]
    expect([panel().axis, panel().pivot], [step / np.linalg.norm(step), corners[1]])


def swipe(pixels, **modifiers):
    x, y = pointer["x"], pointer["y"]
    window().event_simulate("MOUSEMOVE", "NOTHING", x=x, y=y - pixels)
    yield from send("TRACKPADPAN", "NOTHING", **modifiers)


def counting():
    clear_scene()
    rim = add_flange_and_bolt()
    select("Bolt")
    yield from look((60, 0, 10), (0.8, 0, 0), 6.5)
    bolt, view = world("Bolt"), view_now()
    for steps, count in (
        (map(press, ["PAGE_UP", "PAGE_UP", "PAGE_DOWN"]), 7),
        ([press("NUMPAD_MINUS", "-"), press("NUMPAD_MINUS", "-"), press("NUMPAD_PLUS", "+")], 5),
        (map(swipe, [30, 30, 30, 30]), 8),
        ([swipe(-400)], 2),
        ([write("3+1")], 4),
    ):
        yield from start("ring")
        yield from click_at(rim)
        for step in steps:
            yield from step
        yield from answer("")
        expect_ring(bolt, count)
        yield from undo()
    assert view_now() == view

    # With Cmd, a swipe zooms in a Mac's keymap.
    items = bpy.context.window_manager.keyconfigs.user.keymaps["3D View"].keymap_items
    items.new("view3d.zoom", "TRACKPADPAN", "ANY", oskey=True)
    yield from start("ring")
    yield from click_at(rim)
    yield from swipe(120, oskey=True)
    yield from answer("")
    expect_ring(bolt, 6)
    assert view_now() != view


def commas():
    def paste(text):
        bpy.context.window_manager.clipboard = text
        yield from press("V", ctrl=True)

    def numpad_comma():
        return press("NUMPAD_PERIOD", ",")

    yield from look((0, 0, 0))
    yield from move(*pixel_of((2, 2, 0)))
    for steps, degrees in (
        ([write("(22"), numpad_comma(), write("5+1)*2")], 47),
        ([write("(22,5+1)*2")], 47),
        ([write("max(3,4"), numpad_comma(), write("5)")], 4.5),
        ([paste("max((1,5),1)+0,25")], 1.75),
    ):
        yield from start("drag")
        for step in steps:
            yield from step
        yield from answer("")
        expect(degrees_of_cube(), degrees, 1e-4)
        yield from undo()
