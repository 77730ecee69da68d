"""Ours against a peer, in alternating runs."""

import numpy as np
from page import header
from reference import unit
from scenery import AXIS, DEGREES, PIVOT, TILTED, addon, call, select_elements
from scipy.spatial.transform import Rotation
from timing import SPEED_COLUMNS, add_many, blender_turn, compare, edit_grid, reset


def main():
    header(*SPEED_COLUMNS)
    typed = lambda: call("rotate", **TILTED), lambda: blender_turn(AXIS, DEGREES, PIVOT)
    median = (
        lambda: call("rotate", **TILTED, pivot_mode="MEDIAN_POINT"),
        lambda: blender_turn(AXIS, DEGREES),
    )
    rng, core = np.random.default_rng(0), addon("core")
    reset()
    obj = edit_grid(1_000_000)
    compare("1,000,000 selected vertices, typed pivot", "Blender", *typed, 2, 5)
    compare("the same, about the median point", "Blender", *median, 1, 3)
    select_elements(obj, rng.choice(1_000_000, 100, replace=False))
    compare("100 selected vertices in 1,000,000", "Blender", *typed, 0.33, 1)
    reset()
    add_many(10_000)
    compare("10,000 objects", "Blender", *typed, 0.6, 1.2)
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
