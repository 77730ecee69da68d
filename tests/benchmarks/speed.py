"""Ours against a peer, in alternating runs."""

from functools import partial

import bpy
import numpy as np
from page import header
from reference import unit
from scenery import (
    AXIS,
    DEGREES,
    PIVOT,
    TILTED,
    add_mesh,
    add_primitive,
    addon,
    call,
    coordinates,
    select,
    select_elements,
)
from scipy.spatial.transform import Rotation
from timing import SPEED_COLUMNS, add_many, blender_turn, compare, edit_grid, reset


def lawn():
    places = np.random.default_rng(0).uniform(-9, 9, (5_000, 3)) * (1, 1, 0)
    ground = add_mesh(places, instance_type="VERTS")
    tuft = coordinates(add_primitive("monkey", parent=ground)).astype(float)
    select(ground)

    def lowest_points():
        instances = bpy.context.evaluated_depsgraph_get().object_instances
        rows = (np.array(one.matrix_world[2]) for one in instances)
        return [(tuft @ row[:3]).min() + row[3] for row in rows]

    lay_flat = partial(call, "lay_flat", direction=AXIS)
    work = "Lay Flat on 5,000 instances of 500 vertices"
    compare(work, "numpy's lowest point of each", lay_flat, lowest_points, 1 / 15)


def proportional():
    """A patch in the middle of a grid of size 2 is selected."""
    obj = edit_grid(100_000)
    start = coordinates(obj)
    verts = select_elements(obj, np.flatnonzero(np.hypot(*start.T[:2]) < 0.1)).verts

    def flatten():
        for vert, point in zip(verts, start.tolist(), strict=True):
            vert.co = point

    for work, size, connected in (
        ("Proportional editing on 100,000 vertices, a fifth in the circle", 0.4, False),
        ("the same, with all in the circle", 1.5, False),
        ("the same, with a fifth and Connected Only", 0.4, True),
    ):
        options = {"use_proportional_edit": True, "proportional_size": size}
        options["use_proportional_connected"] = connected
        ours = partial(call, "rotate", **TILTED, **options)
        peer = partial(blender_turn, AXIS, DEGREES, PIVOT, **options)
        compare(work, "Blender", ours, peer, 0.25, prepare=flatten)


def main():
    header(*SPEED_COLUMNS)
    typed = lambda: call("rotate", **TILTED), lambda: blender_turn(AXIS, DEGREES, PIVOT)
    median = (
        lambda: call("rotate", **TILTED, pivot_mode="MEDIAN_POINT"),
        lambda: blender_turn(AXIS, DEGREES),
    )
    rng, core = np.random.default_rng(0), addon("core")
    reset()
    for count, least in ((10_000, None), (99_000, 0.45)):
        edit_grid(count)
        compare(f"{count:,} selected vertices, typed pivot", "Blender", *typed, least, 0.6)
        reset()
    obj = edit_grid(1_000_000)
    compare("1,000,000 selected vertices, typed pivot", "Blender", *typed, 2, 5)
    compare("the same, about the median point", "Blender", *median, 1, 3)
    select_elements(obj, rng.choice(1_000_000, 100, replace=False))
    compare("100 selected vertices in 1,000,000", "Blender", *typed, 0.33, 1)
    reset()
    proportional()
    reset()
    add_many(10_000)
    compare("10,000 objects", "Blender", *typed, 0.6, 1.2)
    reset()

    lawn()
    reset()

    # SciPy gets unit axes, which spares it the normalizing that ours includes.
    axes, angles = unit(rng.normal(size=(1_000_000, 3))), rng.uniform(-np.pi, np.pi, 1_000_000)
    compare(
        "1,000,000 matrices from axes and angles",
        "SciPy",
        lambda: core.rotation_matrix(axes, angles),
        lambda: Rotation.from_rotvec(axes * angles[:, None]).as_matrix(),
        1,
        2,
    )
    points = rng.normal(size=(5_000_000, 3))
    compare(
        "5,000,000 points about a pivot",
        "SciPy",
        lambda: core.rotate_points(points, AXIS, 0.7, pivot=PIVOT),
        lambda: Rotation.from_rotvec(unit(AXIS) * 0.7).apply(points - PIVOT) + PIVOT,
        1.5,
        3,
    )
