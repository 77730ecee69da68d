"""Drives a Blender window from inside it. Steps are generators: Blender works at each `yield`."""

import os
import shutil
import subprocess
import sys
import traceback
from pathlib import Path

import bpy
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d

PICTURES = Path(sys.argv[-1])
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


def send(key, value, **options):
    window().event_simulate(key, value, **pointer, **options)
    if value == "PRESS":
        presses.append("TEXT" if "unicode" in options else key)
    yield from range(2)


def press(key, text=None, **modifiers):
    yield from send(key, "PRESS", **modifiers, **({"unicode": text} if text else {}))
    yield from send(key, "RELEASE", **modifiers)


def write(text):
    for char in text:
        yield from press(KEYS.get(char, char.upper()), char)


def click(x, y, **modifiers):
    yield from move(x, y)
    yield from press("LEFTMOUSE", **modifiers)
    yield from settle()


def pixel_of(point):
    view = region()
    x, y = location_3d_to_region_2d(view, view.data, point)
    return view.x + x, view.y + y


def find(text, kind="UI", across=0.35):
    """Where the button is whose Ctrl+C gives `text`: an operator's call, or a field's value."""
    panel, manager = region(kind), bpy.context.window_manager
    x = panel.x + panel.width * across
    for y in range(panel.y + panel.height - 30, panel.y, -15):
        manager.clipboard = ""
        yield from move(x, y)
        yield from send("C", "PRESS", ctrl=True)
        if text in manager.clipboard:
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


def start(scenario):
    def steps():
        yield from settle()
        yield from scenario()
        print("Scenario finished", flush=True)
        bpy.ops.wm.quit_blender()

    def tick(remaining):
        try:
            return None if next(remaining, "end") == "end" else 0.02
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
