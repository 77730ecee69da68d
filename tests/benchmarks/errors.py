"""The largest error in any coordinate, for points within a cube of size 1."""

import bpy
import numpy as np
from page import header, row, sentence
from reference import EPS, precise_matrix, unit
from scenery import MODES, add, add_mesh, addon, call, coordinates, edit, pose, select, world
from scipy.spatial.transform import Rotation
from timing import blender_turn, reset

JOBS = [
    ("one turn of 40° about (1, 2, 3)", (1, 2, 3), 40, 1),
    ("four quarter turns about Y", (0, 1, 0), 90, 4),
    ("360 steps of 1° about (1, 2, 3)", (1, 2, 3), 1, 360),
]


def in_scene(turn, points, steps):
    reset()
    edit(obj := add_mesh(points))
    bpy.ops.mesh.select_all(action="SELECT")
    for _ in range(steps):
        turn()
    return coordinates(obj)


def in_arrays(turn, points, steps):
    for _ in range(steps):
        points = turn(points)
    return points


def compare(name, axis, degrees, steps, count):
    points = np.random.default_rng(0).uniform(-0.5, 0.5, (count, 3)).astype("f4").astype(float)
    exact = points[:2000] @ precise_matrix(axis, degrees * steps, degrees=True).T
    rotation = Rotation.from_rotvec(unit(axis) * degrees, degrees=True)
    results = [
        in_scene(lambda: call("rotate", axis=axis, degrees=degrees), points, steps),
        in_scene(lambda: blender_turn(axis, degrees, (0, 0, 0)), points, steps),
        in_arrays(
            lambda p: addon("core").rotate_points(p, axis, degrees, degrees=True), points, steps
        ),
        in_arrays(rotation.apply, points, steps),
    ]
    errors = [float(np.abs(exact - result[:2000].astype(float)).max()) for result in results]
    row(name, f"{count:,}", *(f"{error:.1e}" if error > 1e-40 else 0 for error in errors))


def drift(name, turn):
    """Objects at distance 1, in random poses in every rotation mode."""
    reset()
    rng = np.random.default_rng(0)
    objects = [pose(add(location=unit(rng.normal(size=3))), mode, rng) for mode in MODES * 100]
    select(*objects)
    before = np.array([world(obj) for obj in objects])
    for _ in range(360):
        turn()
    errors = np.abs([world(obj) for obj in objects] - before).max(axis=(1, 2))
    row(name, f"{np.median(errors):.1e}", f"{errors.max():.1e}", f"{np.mean(errors <= 3e-6):.0%}")


def main():
    header("Work", "Vertices", "Ours", "Blender", "Our core", "SciPy")
    for job in JOBS:
        for count in (20_000, addon("scene.points.mesh.edit_mode").EXACT_LIMIT + 1):
            compare(*job, count)

    rng = np.random.default_rng(0)
    axes, angles = rng.normal(size=(5000, 3)), rng.uniform(-2 * np.pi, 2 * np.pi, 5000)
    exact = np.array(
        [precise_matrix(axis, angle) for axis, angle in zip(axes, angles, strict=True)]
    )
    ours = np.abs(exact - addon("core").rotation_matrix(axes, angles)).max() / EPS
    peer = (
        np.abs(exact - Rotation.from_rotvec(unit(axes) * angles[:, None]).as_matrix()).max() / EPS
    )
    sentence(
        f"Over 5,000 random axes and angles, the worst matrix entry is off by {float(ours):.1f} "
        f"machine epsilons\nfor us and {float(peer):.1f} for SciPy."
    )

    header("800 objects after 360 steps of 1°", "Median", "Worst", "Within 3e-6")
    drift("Ours", lambda: call("rotate", axis=(1, 2, 3), degrees=1))
    drift("Blender", lambda: blender_turn((1, 2, 3), 1, (0, 0, 0)))
