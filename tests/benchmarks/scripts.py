"""The functions for scripts, against the lines that a script would have in their place."""

from functools import partial

import bpy
import numpy as np
from mathutils import Matrix
from page import header, sentence
from reference import moved
from scenery import AXIS, DEGREES, PIVOT, TURN, add, add_primitive, addon, assign, evaluations
from timing import SPEED_COLUMNS, add_many, compare, edit_grid, reset

api = addon("scene")


def angles(count):
    return np.random.default_rng(0).uniform(-np.pi, np.pi, count).tolist()


def our_turn(obj, angle):
    api.rotate_objects([obj], AXIS, angle)


def plain_turn(obj, angle):
    obj.matrix_world = Matrix.Rotation(angle, 4, AXIS) @ obj.matrix_basis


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
    loops = lambda: scatter(our_turn), lambda: scatter(plain_turn)
    compare(
        "create, link and turn 1,000 objects, a call each",
        "`matrix_world`",
        *loops,
        0.025,
        0.2,
        reset,
    )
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
    sentence(
        f"Baking 200 frames of a plain object takes {len(seen)} scene evaluations, of 15 allowed."
    )
