"""Drives a Blender window from inside it. Steps are generators: Blender works at each `yield`."""

import importlib
import os
import shutil
import subprocess
import sys
import traceback
from pathlib import Path
from urllib.parse import quote

import bpy
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d

PICTURES = Path(sys.argv[-1])
# The height at which each button was last found. The scenarios of one run share their profile.
BUTTONS = Path(bpy.utils.resource_path("USER")) / "buttons"
KEYS = dict(
    zip(
        "0123456789",
        ["ZERO", "ONE", "TWO", "THREE", "FOUR", "FIVE", "SIX", "SEVEN", "EIGHT", "NINE"],
        strict=True,
    )
)
KEYS |= {".": "PERIOD", ",": "COMMA", "-": "MINUS", "/": "SLASH", " ": "SPACE"}
KEYS |= {"*": "NUMPAD_ASTERIX", "+": "NUMPAD_PLUS", "(": "NINE", ")": "ZERO"}
pointer = {"x": 0, "y": 0}
presses = []  # every key and button so far, or "TEXT" for a typed character


def window():
    return bpy.context.window_manager.windows[0]


def area():
    return next(area for area in window().screen.areas if area.type == "VIEW_3D")


def region(kind="WINDOW"):
    return next(region for region in area().regions if region.type == kind)


def in_viewport():
    return bpy.context.temp_override(window=window(), area=area(), region=region())


def settle():
    yield from range(6)


def move(x, y, **modifiers):
    pointer.update(x=round(x), y=round(y))
    window().event_simulate("MOUSEMOVE", "NOTHING", **pointer, **modifiers)
    yield from range(2)


def _queue(key, value, **options):
    window().event_simulate(key, value, **pointer, **options)
    if value == "PRESS":
        presses.append("TEXT" if "unicode" in options else key)


def _queue_stroke(key, text=None, **modifiers):
    _queue(key, "PRESS", **modifiers, **({"unicode": text} if text else {}))
    _queue(key, "RELEASE", **modifiers)


def send(key, value, **options):
    _queue(key, value, **options)
    yield from range(2)


def press(key, text=None, **modifiers):
    _queue_stroke(key, text, **modifiers)
    yield from range(2)


def write(text):
    """Blender takes the keys one by one, but redraws only after the last."""
    for char in text:
        _queue_stroke(KEYS.get(char, char.upper()), char)
    yield from range(2)


def click(x, y, **modifiers):
    yield from move(x, y)
    yield from press("LEFTMOUSE", **modifiers)
    yield from settle()


def pixel_of(point):
    view = region()
    x, y = location_3d_to_region_2d(view, view.data, point)
    return view.x + x, view.y + y


def copied_at(x, y):
    """What Ctrl+C gives with the pointer there. Events are queued, so one redraw serves both."""
    manager = bpy.context.window_manager
    manager.clipboard = ""
    pointer.update(x=round(x), y=round(y))
    # The first move may only leave the button that the pointer was on.
    for aside in (1, 0):
        window().event_simulate("MOUSEMOVE", "NOTHING", x=pointer["x"] + aside, y=pointer["y"])
    window().event_simulate("C", "PRESS", **pointer, ctrl=True)
    yield
    return manager.clipboard


def find(text, kind="UI", across=0.35, guess=0):
    """Where the button is whose Ctrl+C gives `text`: an operator's call, or a field's value.

    The search starts where it was last found, or else `guess` pixels below the top.
    """
    panel = region(kind)
    x = panel.x + panel.width * across
    rows = range(panel.y + panel.height - 30, panel.y, -15)
    memory = BUTTONS / quote(f"{kind} {across} {text}", safe="")
    last_time = int(memory.read_text() or 0) if memory.exists() else 0
    first = last_time or panel.y + panel.height - guess
    for y in sorted(rows, key=lambda y: abs(y - first)):
        if text in (yield from copied_at(x, y)):
            # Two rows can lie on one button. The upper is taken, wherever the search began.
            if text in (yield from copied_at(x, y + 15)):
                y += 15
            BUTTONS.mkdir(exist_ok=True)
            memory.write_text(str(y))
            yield from move(x, y)
            return x, y
    raise AssertionError(f"No button gives {text}")


def fill(place, text):
    yield from click(*place)
    yield from write(text)
    yield from press("RET")
    yield from settle()


def show_tab(name="Exact Rotate"):
    with in_viewport():  # after a load a timer has no window, and Blender crashes without one
        area().spaces.active.show_region_ui = True
    yield from settle()
    region("UI").active_panel_category = name
    region("UI").tag_redraw()
    yield from settle()


def draw_finely(is_on):
    """Antialiasing, outlines and the floor's grid are slow under software OpenGL."""
    system = bpy.context.preferences.system
    system.viewport_aa = "8" if is_on else "OFF"
    system.use_overlay_smooth_wire = system.use_edit_mode_smooth_wire = is_on
    overlay = area().spaces.active.overlay
    overlay.show_floor = overlay.show_ortho_grid = is_on
    overlay.show_axis_x = overlay.show_axis_y = is_on
    overlay.show_outline_selected = area().spaces.active.shading.show_object_outline = is_on


def manual_picture(name):
    """Save the viewport, and draw it finely if `make pictures` wants it for the manual."""
    draw_finely(bool(os.environ.get("FOR_THE_MANUAL")))
    yield from settle()
    yield from screenshot(f"manual_{name}", area())
    draw_finely(False)


def screenshot(name, part=None):
    """Save the screen or one area, and return its pixels (height, width, 3) from the bottom up."""
    yield from settle()
    PICTURES.mkdir(parents=True, exist_ok=True)
    path = str(PICTURES / f"{name}.png")
    if shutil.which("scrot"):  # Blender's own screenshot is black under software OpenGL
        box = (
            part and f"{part.x},{window().height - part.y - part.height},{part.width},{part.height}"
        )
        subprocess.run(["scrot", "--overwrite", *(["-a", box] if box else []), path], check=True)
    else:
        with in_viewport():
            (bpy.ops.screen.screenshot_area if part else bpy.ops.screen.screenshot)(filepath=path)
    image = bpy.data.images.load(path)
    pixels = np.empty((image.size[1], image.size[0], 4), "f4")
    image.pixels.foreach_get(pixels.ravel())
    bpy.data.images.remove(image)
    return pixels[..., :3]


def start_afresh():
    """The file and the window as they are when Blender starts."""
    with bpy.context.temp_override(window=window()):
        bpy.ops.wm.read_homefile()
    yield
    draw_finely(False)
    for other in window().screen.areas:
        if other.type == "PROPERTIES":  # It would be drawn anew at each step of a drag.
            other.type = "TEXT_EDITOR"
    yield from move(0, 0)


def start(names):
    """Play the scenarios one after another. The first that fails ends Blender."""

    def steps():
        yield from settle()
        for name in names:
            module, function = name.split(".")
            yield from start_afresh()
            yield from getattr(importlib.import_module(module), function)()
            print("\nFinished", flush=True)
        bpy.ops.wm.quit_blender()

    def tick(remaining):
        try:
            return None if next(remaining, "end") == "end" else 0.01
        except BaseException:
            traceback.print_exc()
            for _ in screenshot("failure"):
                pass
            os._exit(1)

    preferences, remaining = bpy.context.preferences, steps()
    preferences.use_preferences_save = preferences.view.show_splash = False
    preferences.view.show_tooltips = preferences.view.use_save_prompt = False
    preferences.view.smooth_view = 0
    bpy.app.timers.register(lambda: tick(remaining), first_interval=0.2, persistent=True)
