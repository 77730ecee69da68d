"""Steps and checks that the scenarios share. Expected places are worked out with plain geometry."""

import math
import re
import sys
from contextlib import contextmanager

import bpy
import numpy as np
from driver import (
    area,
    click,
    fill,
    find,
    in_viewport,
    move,
    pixel_of,
    press,
    presses,
    region,
    screenshot,
    settle,
    window,
    write,
)
from mathutils import Euler, Matrix, Vector

MODULE = "bl_ext.user_default.exact_rotate"


def panel():
    return bpy.context.scene.exact_rotate


def world(name):
    return np.array(bpy.data.objects[name].matrix_world)  # looked up anew, because undo frees it


def turned(matrix, axis, degrees, pivot=(0, 0, 0)):
    turn = Matrix.Translation(pivot) @ Matrix.Rotation(math.radians(degrees), 4, Vector(axis))
    return np.array(turn @ Matrix.Translation(-Vector(pivot))) @ matrix


def expect(actual, expected, tolerance=1e-5):
    np.testing.assert_allclose(actual, expected, atol=tolerance, rtol=0)


def look(euler_degrees, at=(0, 0, 0), distance=12, perspective="PERSP"):
    view = region().data
    view.view_rotation = Euler(np.radians(euler_degrees)).to_quaternion()
    view.view_location, view.view_distance, view.view_perspective = at, distance, perspective
    yield from settle()


def overlay_pixels(name, view=None, right_margin=380):
    """How many pixels of a viewport have the color of the axis and the dial."""
    pixels, view = (yield from screenshot(name)), view or region()
    top, right = view.y + view.height - 60, view.x + view.width - right_margin
    pixels = pixels[view.y : top, view.x + 80 : right]
    color = bpy.context.preferences.themes[0].user_interface.gizmo_secondary[:3]
    return int((np.abs(pixels - color).max(axis=2) < 0.1).sum())


def reports():
    """The text of the Info editor, which keeps what operators have reported."""
    other = next(one for one in window().screen.areas if one.type == "DOPESHEET_EDITOR")
    kind, other.ui_type = other.ui_type, "INFO"
    yield from settle()
    with bpy.context.temp_override(window=window(), area=other, region=other.regions[-1]):
        bpy.ops.info.select_all(action="SELECT")
        bpy.ops.info.report_copy()
    other.ui_type = kind
    return bpy.context.window_manager.clipboard


def watch_header():
    """Gives a list that gains each text that a command puts in the viewport's header."""
    texts = []
    showing = sys.modules[f"{MODULE}.operators.modal.display"].header_and_hints

    @contextmanager
    def noting(*arguments):
        with showing(*arguments) as set_header:
            yield lambda text: (texts.append(text), set_header(text))

    for name in ("question", "eyedropper"):
        sys.modules[f"{MODULE}.operators.modal.{name}"].header_and_hints = noting
    return texts


def undo():
    yield from move(region().x + 300, region().y + 500)
    yield from press("Z", ctrl=True)
    yield from settle()


def open_adjustments():
    """Open Adjust Last Operation, and give its region."""
    hud = region("HUD")
    if hud.height < 60:
        yield from click(hud.x + 40, hud.y + hud.height / 2)
    return hud


def adjust_angle(shown, text):
    """Type a new angle in Adjust Last Operation."""
    yield from open_adjustments()
    yield from fill((yield from find(shown, "HUD", 0.7)), text)


def circle(start, end, radius=80, **modifiers):
    x, y = pixel_of((0, 0, 0))
    for angle in np.radians(np.linspace(start, end, 2 + int(abs(end - start)) // 45)):
        yield from move(x + radius * math.cos(angle), y + radius * math.sin(angle), **modifiers)


def degrees_of_cube():
    return math.degrees(bpy.data.objects["Cube"].rotation_euler.z)


def search(text):
    yield from move(region().x + 400, region().y + 600)
    yield from press("F3")
    yield from write(text)
    yield from settle()
    yield from press("RET")
    yield from settle()


def command(name):
    """Where one of the six buttons at the top is."""
    column = ["turn", "hinge", "ring", "spin", "align", "lay_flat"].index(name) % 3
    return (yield from find(f"exact_rotate.{name}(", across=0.2 + 0.27 * column))


def open_panel(row):
    """Open or close one of the closed sub-panels, counted from the top."""
    x, y = yield from find("exact_rotate.rotate(")
    yield from click(x, y - 36 - 26 * row)


def under_more(name):
    """Open More, and say where Drag or Add Hinge is."""
    yield from open_panel(2)
    return (yield from find(f"exact_rotate.{name}(", across=0.35 if name == "drag" else 0.7))


@contextmanager
def in_actions(count):
    """Check how many clicks, key chords and typed values the steps within take."""
    presses.clear()
    yield
    assert len(re.sub(r"(TEXT )+RET", "VALUE", " ".join(presses)).split()) == count, presses


def angle_field():
    _, y = yield from find("measure_angle", across=0.82)
    return region("UI").x + region("UI").width * 0.55, y


def remember():
    """Make what a scenario has set up an undo step."""
    with in_viewport():
        bpy.ops.ed.undo_push()


def clear_scene():
    """Empty the scene, and the viewport of what would distract in a picture."""
    bpy.data.batch_remove(bpy.data.objects[:])
    overlay = area().spaces.active.overlay
    overlay.show_cursor = overlay.show_relationship_lines = False
