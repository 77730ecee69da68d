"""Making a command fail at each of its writes in turn.

A trial run is traced line by line, and a line after which the file differs is a write. So nothing
has to be listed here, and a write that is added to the add-on is found by itself.
"""

import ast
import linecache
import sys
from collections import Counter
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import bpy
from scenery import addon, fcurves, state, values

FOLDERS = tuple(
    str(Path(addon(name).__file__).parent) for name in ("scene", "settings", "operators")
)
ROUNDS = 2  # A line in a loop fails so many times, so that an earlier round has written too.
KINDS = "objects", "actions", "meshes", "collections", "scenes", "texts", "node_groups"


class Fault(MemoryError):
    pass


def fingerprint(with_interface=True):
    """What the commands write to, quickly enough to be read after every line."""
    found = [state(), [getattr(bpy.data, kind).keys() for kind in KINDS]]
    for obj in bpy.data.objects:
        animation = obj.animation_data
        drivers = animation.drivers if animation else ()
        found += [
            (obj.name, obj.parent_type, [*obj.items()], obj.empty_display_size, obj.users),
            [(c.name, getattr(c, "target", None)) for c in obj.constraints],
            [t.id for curve in drivers for v in curve.driver.variables for t in v.targets],
            animation and animation.action,
            [m.point_cache.frame_start for m in obj.modifiers if m.type == "CLOTH"],
            with_interface and obj.select_get(),
        ]
    for curve in (curve for action in bpy.data.actions for curve in fcurves(action)):
        handles = values(curve.keyframe_points, "handle_left", 2)
        found += [curve.extrapolation, len(curve.modifiers), handles.tobytes()]
    if not with_interface:
        return repr(found)
    panel = bpy.context.scene.exact_rotate
    found += [panel.axis[:], panel.pivot[:], panel.angle, panel.pivot_mode]
    return repr([*found, bpy.context.view_layer.objects.active])


@cache
def cleanup_lines(path):
    """The lines that are themselves a way back, and those on which a `with` block is left."""
    lines = set()
    for node in ast.walk(ast.parse(Path(path).read_text())):
        if isinstance(node, ast.With):
            lines.update(range(node.lineno, node.body[0].lineno))
        for step in getattr(node, "finalbody", ()):
            lines.update(range(step.lineno, step.end_lineno + 1))
    return lines


def is_cleanup(frame):
    if frame.f_lineno in cleanup_lines(frame.f_code.co_filename) or is_last_step(frame):
        return True
    while frame := frame.f_back:
        code = frame.f_code
        if code.co_qualname == "ExitStack.__exit__" or is_last_step(frame):
            return True
        if code.co_filename.startswith(FOLDERS) and is_in_finally(frame):
            return True
    return False


def is_last_step(frame):
    """Such a step only clears away what a command that has ended well no longer uses."""
    return "_last_steps.pop" in linecache.getline(frame.f_code.co_filename, frame.f_lineno)


def is_in_finally(frame):
    path = frame.f_code.co_filename
    is_with = linecache.getline(path, frame.f_lineno).lstrip().startswith("with ")
    return frame.f_lineno in cleanup_lines(path) and not is_with


@contextmanager
def tracing(on_line):
    """Call `on_line` with a frame and its place: the file, the line and how often that has run.

    When the frame is left, the place is None.
    """
    counts = Counter()

    def local(frame, event, argument):
        if event == "line":
            line = frame.f_code.co_filename, frame.f_lineno
            counts[line] += 1
            on_line(frame, (*line, counts[line]))
        elif event == "return":
            on_line(frame, None)
        return local

    sys.settrace(lambda frame, *_: local if frame.f_code.co_filename.startswith(FOLDERS) else None)
    try:
        yield
    finally:
        sys.settrace(None)


def writes_of(command):
    """Run it, and give the places where it wrote to the file or had Blender update that."""
    places = []
    watched = {}  # for each frame, the line that it is on and the file as it was before that

    def on_line(frame, place):
        is_due = place and place[2] <= ROUNDS and not is_cleanup(frame)
        now = fingerprint() if is_due or frame in watched else None
        if frame in watched:
            last, before = watched.pop(frame)
            if now != before or " update()" in linecache.getline(*last[:2]):
                places.append(last)
        if is_due and frame.f_code.co_name != "<lambda>":  # Blender swallows a setter's error.
            watched[frame] = place, now

    with tracing(on_line):
        command()
    return places


def fails_at(place, command):
    """Run it with a failure in place of one write. False if it never came to that."""

    def on_line(frame, reached):
        if reached == place:
            raise Fault("Out of memory")

    try:
        with tracing(on_line):
            command()
    except (Fault, RuntimeError) as error:
        assert "Out of memory" in str(error)
        return True
    return False
