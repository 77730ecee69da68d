"""Each kind of work at a usual size and at ten times that."""

import tracemalloc
from functools import partial
from itertools import pairwise

import bpy
import numpy as np
import offscreen
import scripts
from keyed import curves, key, push_down, switch_to, wander
from page import header, row, sentence
from scenery import (
    AXIS,
    TILTED,
    add,
    add_armature,
    add_primitive,
    addon,
    assign,
    call,
    edit,
    select,
)
from timing import add_many, edit_grid, reset, seconds
from vehicles import add_car, drive_along, hinged


def chain(size):
    add_many(size, chained=True)
    return lambda: call("rotate", **TILTED)


def shape_keys(size):
    obj = edit_grid(2_500)
    bpy.ops.object.mode_set(mode="OBJECT")
    for _ in range(size):
        obj.shape_key_add(from_mix=False)
    edit(obj)
    return lambda: call("rotate", **TILTED)


def copies(size, mode="OBJECT"):
    edit(add_primitive(), mode=mode)
    return lambda: call("copy", **TILTED, count=size, spacing="TOTAL")


def bake(size):
    add_primitive()
    return lambda: call("animate", **TILTED, method="BAKE", frame_end=size)


def one_call(size):
    add_many(size)
    return lambda: scripts.api.rotate_objects(bpy.data.objects, AXIS, scripts.angles(size))


def hinge_each(size):
    add_many(size)
    return lambda: scripts.api.add_hinge(bpy.data.objects[:], AXIS, pivot="ORIGIN")


def lay_parts(size):
    add_many(size)
    return lambda: scripts.api.lay_flat_objects(bpy.data.objects[:])


def move_hinges(size):
    add_many(size)
    parts = bpy.data.objects[:]
    scripts.api.add_hinge(parts, "Z", pivot="ORIGIN", orientation="LOCAL")
    select(*parts)
    return lambda: call("hinge", **TILTED, use_each=True, use_move=True)


def flip_train(size):
    add_many(size)
    hinges = scripts.api.add_hinge(bpy.data.objects[:], "Z", pivot="ORIGIN").objects
    for leader, follower in pairwise(hinges):
        scripts.api.follow_hinge(follower, leader, -1)
    return lambda: scripts.api.flip_hinge(hinges[0])


def roll_wheels(size):
    body, (wheel, *_) = add_car(50)
    wheels = [add("Wheel", wheel.data, parent=body, location=(0, y, 0)) for y in range(size)]
    drive_along(body, [(0, 0, 0), (0, 5, 0)])
    return partial(scripts.api.roll_hinge, hinged(wheels))


def keyed_bones(size, mode="QUATERNION", spacing=1):
    """Ten limbs of ten bones, with keys on each curve of their locations and rotations."""
    above = [{"parent": str(row - 1)} if row % 10 else {} for row in range(100)]
    rig = add_armature({str(r): ((r, 0, 0), (r + 1, 0, 0), above[r]) for r in range(100)})
    for seed, bone in enumerate(rig.pose.bones):
        wander(bone, mode, seed, frames=[1])
    frames = 1 + spacing * np.arange(size)
    for seed, curve in enumerate(curves(rig)):
        heights = curve.evaluate(1) + 0.5 * np.sin(seed + frames / 15)
        curve.keyframe_points.add(size - 1)
        curve.keyframe_points.foreach_set("co", np.column_stack([frames, heights]).ravel())
        curve.update()
    bpy.context.scene.frame_end = int(frames[-1])
    bones, angles = rig.pose.bones, scripts.angles(100)
    return lambda: scripts.api.rotate_objects(bones, AXIS, angles, pivot="ORIGIN", keys=True)


def clips(size):
    above = [{"parent": str((row - 1) // 2)} if row else {} for row in range(41)]
    rig = add_armature({str(r): ((r, 0, 0), (r + 1, 0, 0), above[r]) for r in range(41)})
    for seed, bone in enumerate(rig.pose.bones):
        wander(bone, "QUATERNION", seed, frames=range(1, 31), interpolation="LINEAR")
    action = rig.animation_data.action
    for _ in range(size):
        switch_to(rig, last := action.copy())
        push_down(rig).mute = True
    switch_to(rig, last)
    return lambda: scripts.api.rotate_objects(rig.pose.bones[0], AXIS, 1, keys=True)


def slots(size):
    action = bpy.data.actions.new("Shared")
    for seed in range(size):
        animation = (obj := add()).animation_data_create()
        assign(animation, action=action, action_slot=action.slots.new("OBJECT", obj.name))
        key(obj, "location", (1, 20), [(seed, 0, 0), (1, 2, 3)])
    bpy.context.scene.frame_set(1)
    return lambda: scripts.api.rotate_objects(bpy.data.objects, AXIS, 1, keys=True)


def keyed_copies(size):
    wander(add_primitive(), "XYZ")
    return lambda: call("copy", **TILTED, count=size, spacing="TOTAL")


def pick(size):
    edit(add_primitive("cylinder", {"vertices": size // 2, "end_fill_type": "NOTHING"}))
    return lambda: call("pick_axis")


def drag_step(size, build=edit_grid):
    build(size)
    selection, turn = addon("scene.modes").read_selection(bpy.context), addon("core.turn").Turn
    selection.apply(turn((1, 2, 3), (0, 0, 0), 10))
    return lambda: selection.apply(turn((1, 2, 3), (0, 0, 0), 11))


def redraw(size):
    edit_grid(size)
    assign(bpy.context.scene.exact_rotate, angle=1)
    addon("ui.preview").take_snapshot(bpy.context)
    for _ in range(3):  # the first draws compile shaders
        offscreen.picture()
    return offscreen.picture


CASES = [
    ("parent chain, all selected", "objects", 200, chain),
    (
        "create, link and turn, a call each",
        "objects",
        200,
        lambda size: partial(scripts.scatter, scripts.our_turn, size),
    ),
    ("a turn each, one call", "objects", 1_000, one_call),
    ("a hinge each, one call", "objects", 100, hinge_each),
    ("moving hinges with Line on Each", "hinges", 30, move_hinges),
    ("flipping the leader of a train", "hinges", 15, flip_train),
    ("rolling over 50 frames", "wheels", 20, roll_wheels),
    ("`lay_flat_objects`, one call", "parts", 100, lay_parts),
    ("shape keys on 2,500 vertices", "keys", 20, shape_keys),
    ("object copies", "copies", 1_000, copies),
    ("mesh copies of a cube", "copies", 1_000, lambda size: copies(size, "EDIT")),
    ("bake", "frames", 250, bake),
    ("keys of 100 bones, as quaternions", "keys on each curve", 100, keyed_bones),
    (
        "the same as Euler angles, 8 frames apart, which take more keys",
        "keys on each curve",
        100,
        partial(keyed_bones, mode="XYZ", spacing=8),
    ),
    ("every clip of a character", "clips", 80, clips),
    *([("objects that share one action", "slots", 100, slots)] * (bpy.app.version >= (4, 4))),
    ("copies of a keyed object", "copies", 100, keyed_copies),
    ("Pick Axis on a cylinder", "vertices", 10_000, pick),
    ("one step of a drag", "vertices", 10_000, drag_step),
    ("one step of a drag", "objects", 100, lambda size: drag_step(size, add_many)),
    *([("one redraw of the overlay", "vertices", 5_000, redraw)] if offscreen.AVAILABLE else []),
]


def main():
    header("Work", "Usual size", "Time, ms", "At ten times, ms", "Growth")
    for work, things, size, prepare in CASES:
        times = []
        for count in (size, 10 * size) * 3:
            reset()
            times.append(seconds(prepare(count)) * 1e3)
        usual, large = np.median(np.reshape(times, (-1, 2)), axis=0)
        row(work, f"{size:,} {things}", f"{usual:.1f}", f"{large:.1f}", f"{large / usual:.1f}×")
    if not offscreen.AVAILABLE:
        sentence("Not measured: the overlay, which wheels before 5.2 cannot draw without a window.")

    points = np.ones((5_000_000, 3))
    tracemalloc.start()
    result = addon("core").rotate_points(points, (1, 2, 3), 1, pivot=(1, 2, 3))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    sentence(
        "For 5,000,000 points, the memory that `rotate_points` allocates peaks at "
        f"{peak / result.nbytes:.3f} times\nthe size of its result."
    )
