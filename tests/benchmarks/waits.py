"""What an artist waits for while pointing, previewing, dragging and playing."""

import os
import re
import tempfile
import time
from itertools import count

import bpy
import numpy as np
from modeled_parts import lathe, look_down, new_picker, with_modifier
from page import aim, header, row, sentence
from scenery import AXIS, DEGREES, PIVOT, add_mesh, add_primitive, addon, assign, call, select
from timing import RUNS, SPEED_COLUMNS, add_many, blender_turn, compare, reset, seconds
from windowed import Blender


def hover_times(x, y, steps=1):
    """The milliseconds of the pointer's first meeting with a mesh, and of its steps across it."""
    picker, times = new_picker(), []
    for step in range(steps):
        began = time.perf_counter()
        assert look_down(picker, x, y + 0.012 * step, 300)
        times.append((time.perf_counter() - began) * 1e3)
    return times


def add_torus():
    """It has a million triangles. Blender's own silently stops at 256 segments each way."""
    angles = np.linspace(0, 2 * np.pi, 500, endpoint=False)
    profile = np.column_stack([1 + np.cos(angles) / 4, np.sin(angles) / 4])
    torus = lathe(profile, 1000, caps=False)
    assert len(torus.data.loop_triangles) == 1_000_000
    return torus


def hover():
    """Returns the times of the later steps across the torus."""
    add_torus().location.x = 5
    with_modifier(add_primitive("monkey"), "SUBSURF", levels=5)
    bpy.ops.object.convert(target="MESH")
    compare(
        "first hover on Suzanne with 1,000,000 triangles",
        "a torus with as many",
        lambda: hover_times(0.2, -0.1),
        lambda: hover_times(6.1, 0),
        1 / 3,
    )
    return hover_times(6.1, 0, 40)[1:]


def take_snapshot():
    addon("ui.preview").take_snapshot(bpy.context)


def preview_beside_instances():
    ground = add_mesh(np.random.default_rng(0).normal(size=(100_000, 3)), instance_type="VERTS")
    add_primitive(parent=ground)
    plain, beveled = add_primitive(), with_modifier(add_primitive(), "BEVEL")

    def preview(obj):
        select(obj)
        return seconds(take_snapshot) * 1e3

    ours, peer = np.array([[preview(beveled), preview(plain)] for _ in range(RUNS + 1)])[1:].T
    speed = np.median(peer / ours)
    work = "preview of a beveled cube beside 100,000 instances"
    row(work, "a plain cube", f"{np.median(ours):.1f}", f"{np.median(peer):.1f}", f"{speed:.3g}×")
    aim(speed, 0.5)


def many_objects():
    def peer():
        blender_turn(AXIS, DEGREES, PIVOT)

    add_many(10_000)
    compare("preview of 10,000 objects", "Blender's rotate", take_snapshot, peer, 1.5)
    selection, angles = addon("scene.modes").read_selection(bpy.context), count(1)

    def step():
        assert not selection.apply(addon("core.turn").Turn(AXIS, PIVOT, next(angles)))

    compare("a drag step on 10,000 objects", "Blender's rotate", step, peer, 0.7)


def lay_flat():
    obj = with_modifier(add_primitive("monkey"), "SUBSURF", levels=4)
    bpy.ops.object.convert(target="MESH")
    times = []
    for _ in range(RUNS + 1):
        assign(obj, rotation_euler=(0, 0, 0))
        times.append(seconds(lambda: call("lay_flat", direction=AXIS)) * 1e3)
    row("Lay Flat on 250,000 triangles", "", f"{np.median(times[1:]):.0f}", "", "")


def playback():
    if not (program := os.environ.get("BLENDER")):
        return "Not measured: playback, which needs a window."
    with tempfile.TemporaryDirectory() as profile:
        output = Blender(program, profile).play("elsewhere.draws_in_playback")
    draws = float(re.search(r"Draws for each frame: (\S+)", output)[1])
    return f"In playback with the sidebar open, the draws of the viewport per frame are {draws:g}."


def main():
    header(*SPEED_COLUMNS)
    reset()
    steps = hover()
    for part in (preview_beside_instances, many_objects, lay_flat):
        reset()
        part()
    sentence(
        f"On the torus, each move to a new facet takes a median of {np.median(steps):.0f} ms, "
        f"or at most {max(steps):.0f} ms."
    )
    sentence(playback())
