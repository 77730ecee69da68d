"""What the benchmarks share."""

import math
import time

import bpy
import numpy as np
from page import aim, row
from reference import unit
from scenery import add, add_primitive, edit

RUNS = 11
SPEED_COLUMNS = ("Work", "Peer", "Ours, ms", "Peer, ms", "Speed")


def reset():
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


def seconds(work):
    """How long `work` and the scene update after it take."""
    bpy.context.view_layer.update()
    start = time.perf_counter()
    work()
    bpy.context.view_layer.update()
    return time.perf_counter() - start


def compare(work, peer_name, ours, peer, least=None, goal=None, prepare=lambda: None):
    """A row for two ways to do the same work, which take turns. `prepare` precedes each."""
    times = [[prepare() or seconds(way) for way in (ours, peer)] for _ in range(RUNS + 1)]
    ours_took, peer_took = np.array(times[1:]).T * 1e3
    medians = (f"{ms:.{int(ms < 10)}f}" for ms in map(np.median, (ours_took, peer_took)))
    ratio = float(f"{np.median(peer_took / ours_took):.3g}")
    row(work, peer_name, *medians, f"{ratio:g}×")
    aim(ratio, least, goal)


def blender_turn(axis, degrees, pivot=None, **options):
    """Without a pivot, Blender works out the selection's center itself."""
    along, across = unit(axis), unit(np.cross(axis, (0, 0, 1)))
    bpy.ops.transform.rotate(
        value=math.radians(degrees),
        orient_matrix=(across, np.cross(along, across), along),
        constraint_axis=(False, False, True),
        **({} if pivot is None else {"center_override": pivot}),
        **options,
    )


def edit_grid(count):
    side = round(count**0.5) - 1
    options = {"x_subdivisions": side, "y_subdivisions": side, "calc_uvs": False}
    edit(obj := add_primitive("grid", options))
    return obj


def add_many(count, chained=False):
    rng, mesh, parent = np.random.default_rng(0), add_primitive().data, None
    bpy.data.objects.remove(bpy.context.object)
    for index in range(count):
        place = rng.normal(size=3) * (0.1 if chained else 50)
        obj = add(
            f"{index:06}", mesh, location=place, rotation_euler=rng.normal(size=3), parent=parent
        )
        parent = obj if chained else None
    bpy.context.view_layer.update()
    bpy.ops.object.select_all(action="SELECT")
