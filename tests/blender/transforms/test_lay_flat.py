"""What Lay Flat makes of a click on a part that has no flat face there."""

import bpy
import numpy as np
import pytest
from modeled_parts import PIXELS, lathe, look_down, roughened, subdivided, with_modifier
from scenery import (
    add_mesh,
    add_primitive,
    addon,
    assign,
    call,
    close,
    select,
    shown_points,
    world,
)
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

lay_flat = addon("scene.picking.lay_flat")


def lay_down(obj, x, y):
    """Do what the operator does with a click from above, and give the reading that it takes."""
    select(obj)
    found = look_down(addon("scene.picking.pointing").Pointing(bpy.context, True), x, y, PIXELS / 2)
    if not lay_flat.is_flat_face(found[0]):
        solid = addon("scene.modes").read_selection(bpy.context).solid()
        found = lay_flat.resting(lay_flat.rests_of(*solid.mesh()), found[0])
    call("lay_flat", direction=found[0].fit.axis, pivot=found[0].fit.pivot)
    return found[0]


def stands(obj):
    """Whether the middle of its hull is over the points that touch the floor."""
    points = shown_points(obj)
    corners = points[ConvexHull(points).simplices] - points.mean(axis=0)
    volumes = np.abs(np.linalg.det(corners))
    middle = points.mean(axis=0) + np.average(corners.sum(axis=1) / 4, axis=0, weights=volumes)
    feet = ConvexHull(points[points[:, 2] < 1e-3, :2])
    return (feet.equations @ (*middle[:2], 1)).max() < 0.02


@pytest.mark.parametrize("is_smooth", [False, True])
@pytest.mark.parametrize("depth", [0.1, 0.6])
@pytest.mark.parametrize("seed", range(3))
def test_a_bottle_stands_on_the_rim_of_its_hollow_base(seed, depth, is_smooth):
    bottle = lathe([(0.01, depth), (0.4, 0), (0.5, 0.1), (0.5, 1.5), (0.15, 2), (0.15, 2.5)], 16)
    if is_smooth:
        with_modifier(bottle, "SUBSURF", levels=2)
    tilt = Rotation.from_rotvec(np.random.default_rng(seed).normal(size=3) * 0.2)
    bottle.rotation_euler = (tilt * Rotation.from_euler("x", np.pi)).as_euler("xyz")
    reading = lay_down(bottle, 0.15, 0.1)
    close(world(bottle)[:3, 2], (0, 0, 1), 1e-4)
    assert reading.fit.kind == "REST" and len(reading.lines) >= 8  # The whole rim is lit.
    close(shown_points(bottle)[:, 2].min(), 0)


def test_a_figure_stands_on_its_round_feet():
    balls = [(0.4, 0, 0), (-0.3, 0.3, 0.02), (-0.3, -0.3, -0.03), (0, 0, 0.5), (0, 0, 1)]
    select(*(add_primitive("uv_sphere", {"radius": 0.3}, location=place) for place in balls))
    bpy.ops.object.join()
    figure = assign(bpy.context.object, rotation_euler=(2.9, 0.2, 0.4))
    lay_down(figure, *(world(figure) @ (0.45, 0.05, -1.25, 1))[:2])
    assert stands(figure) and world(figure)[2, 2] > 0.99


@pytest.mark.parametrize("seed", range(8))
def test_a_smooth_part_comes_to_rest(seed):
    rng = np.random.default_rng(seed)
    part = assign(subdivided(rng), rotation_euler=rng.uniform(-3, 3, 3))
    lay_down(part, *shown_points(part).mean(axis=0)[:2] + 0.01)
    assert stands(part)


def test_a_scanned_floor_ends_level():
    floor = add_primitive("grid", {"x_subdivisions": 150, "y_subdivisions": 150, "size": 3})
    roughened(floor, 0.001, seed=0)
    for seed in range(5):
        floor.rotation_euler = np.random.default_rng(seed).uniform(-0.7, 0.7, 3)
        floor.location = 0, 0, 0
        assert lay_down(floor, 0.1 * seed, -0.3).fit.is_certain
        close(world(floor)[:3, 2], (0, 0, -1), np.radians(0.02))


def test_what_has_no_hull_has_no_rest():
    select(add_mesh([(0, 0, 0), (1, 0, 0), (2, 0, 0)], [(0, 1, 2)]))
    assert (
        lay_flat.rests_of(*addon("scene.modes").read_selection(bpy.context).solid().mesh()) is None
    )
