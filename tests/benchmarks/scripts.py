"""The functions for scripts, against the lines that a script would have in their place."""

import math
from functools import partial

import bpy
import numpy as np
from mathutils import Matrix
from page import header, sentence
from reference import moved
from scenery import AXIS, DEGREES, PIVOT, TURN, add, add_primitive, addon, assign, evaluations
from timing import SPEED_COLUMNS, add_many, blender_turn, compare, edit_grid, reset

api = addon("scene")


def angles(count):
    return np.random.default_rng(0).uniform(-np.pi, np.pi, count).tolist()


def our_turn(obj, angle):
    api.rotate_objects([obj], AXIS, angle)


def plain_turn(obj, angle):
    obj.matrix_world = Matrix.Rotation(angle, 4, AXIS) @ obj.matrix_basis


def updating_turn(obj, angle):
    bpy.context.view_layer.update()
    obj.matrix_world = Matrix.Rotation(angle, 4, AXIS) @ obj.matrix_world


def operator_turn(obj, angle):
    obj.select_set(True)
    bpy.context.view_layer.update()
    blender_turn(AXIS, math.degrees(angle), (0, 0, 0))
    obj.select_set(False)


def own_turn(obj, angle):
    api.rotate_objects(obj, "Y", angle, pivot="ORIGIN", orientation="LOCAL")


def aim(obj, angle):
    api.aim_objects(obj, PIVOT)


def loops():
    """A call for each new object, against the lines that people write in its place."""
    first = "create, link and turn 1,000 objects, a call each"
    for work, ours, peer_name, peer, count, *figures in (
        (first, our_turn, "`matrix_world`", plain_turn, 1_000, 0.05, 0.2),
        ("the same, about its own Y", own_turn, "`matrix_world`", plain_turn, 1_000, 0.05, 0.2),
        ("the same, with `aim_objects`", aim, "`matrix_world`", plain_turn, 1_000, 0.05, 0.2),
        ("the first again", our_turn, "update, then `matrix_world`", updating_turn, 1_000),
        ("the same", our_turn, "`transform.rotate`", operator_turn, 1_000),
        ("the same for 100", our_turn, "update, then `matrix_world`", updating_turn, 100),
        ("the same", our_turn, "`transform.rotate`", operator_turn, 100),
    ):
        ways = partial(scatter, ours, count), partial(scatter, peer, count)
        compare(work, peer_name, *ways, *figures, prepare=reset)


def existing():
    """The same for objects that are there already, in a small file and in a large one."""
    for work, count in (
        ("turn 100 existing objects, a call each", 100),
        ("the same in a file of 10,000", 10_000),
    ):
        reset()
        add_many(count)
        some = bpy.data.objects[:100]
        ways = (partial(turn_each, turn, some) for turn in (our_turn, plain_turn))
        compare(work, "`matrix_world`", *ways)


def turn_each(turn, objects):
    for obj, angle in zip(objects, angles(len(objects)), strict=True):
        turn(obj, angle)


def scatter(turn, count=1_000):
    mesh = bpy.data.meshes.new("Stone")
    for number, angle in enumerate(angles(count)):
        turn(add(f"{number:06}", mesh, location=(number, 1, 0)), angle)


def with_numpy(mesh):
    points = np.empty((len(mesh.vertices), 3), "f4")
    mesh.vertices.foreach_get("co", points.ravel())
    mesh.vertices.foreach_set("co", moved(TURN, points).astype("f4").ravel())
    mesh.update()


def deforming_mesh(subdivisions):
    assign(bpy.context.scene.render, use_simplify=True, simplify_subdivision=0)
    obj = add_primitive("monkey")
    obj.modifiers.new("Wave", "WAVE")
    obj.modifiers.new("Subdivision", "SUBSURF").levels = subdivisions
    return obj


def main():
    header(*SPEED_COLUMNS)
    loops()
    existing()
    reset()
    add_many(10_000)
    objects, each = bpy.data.objects[:], angles(10_000)
    ways = (
        lambda: api.rotate_objects(objects, AXIS, each),
        lambda: list(map(plain_turn, objects, each)),
    )
    compare("10,000 objects, each its own turn, one call", "`matrix_world`", *ways, 0.55, 1.2)

    reset()
    add_many(3_000)
    parts, root = bpy.data.objects[:], add("Root")
    for part in parts:
        part.parent = root

    def assign_rotation():
        parts[7].rotation_euler.z += 0.1

    ways = lambda: our_turn(parts[7], 0.1), assign_rotation
    compare("one part of 3,000 under one root", "`rotation_euler`", *ways, 0.5, 1)

    reset()
    obj = edit_grid(1_000_000)
    bpy.ops.object.mode_set(mode="OBJECT")

    def ours():
        api.rotate_vertices(obj, AXIS, DEGREES, pivot=PIVOT, degrees=True)

    def in_float32():
        obj.data.transform(Matrix(TURN.tolist()))
        obj.data.update()

    work = "`rotate_vertices`, 1,000,000 in Object Mode"
    compare(work, "numpy", ours, lambda: with_numpy(obj.data), 4, 15)
    compare("the same", "`Mesh.transform`", ours, in_float32)

    reset()
    heavy, light = deforming_mesh(subdivisions=4), deforming_mesh(subdivisions=0)
    ways = [partial(api.animate_objects, [obj], AXIS, 1) for obj in (heavy, light)]
    work = "animate a deforming mesh with Subdivision 4, simplified to 0"
    compare(work, "the same with none", *ways, 0.5, 1)

    reset()
    obj = add_primitive()
    with evaluations() as seen:
        api.animate_objects([obj], AXIS, 1, frame_end=200, method="BAKE")
    assert len(seen) <= 15
    sentence(f"Baking 200 frames of a plain object takes {len(seen)} scene evaluations.")
