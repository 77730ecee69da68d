"""A door in a wall that leans, for the demo and the README's picture."""

import itertools
import math
from typing import Any

import bpy

HINGE = ((0.0, 0.0, 0.0), (0.0, 0.0, 2.0))  # the ends of the hinge edge, in the door's coordinates
_FACES = ((0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3))


def add_boxes(name: str, color: tuple[float, ...], *boxes: tuple[tuple[float, float], ...]) -> Any:
    """An object made of boxes, each given by its range along X, Y and Z."""
    points = [corner for box in boxes for corner in itertools.product(*box)]
    faces = [[8 * box + corner for corner in face] for box in range(len(boxes)) for face in _FACES]
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(points, [], faces)
    material = bpy.data.materials.new(name)
    material.diffuse_color = (*color, 1)
    mesh.materials.append(material)
    obj = bpy.data.objects.new(name, mesh)
    bpy.context.scene.collection.objects.link(obj)
    return obj


def build() -> Any:
    """Add the wall and the door, and return the door."""
    depth = (0.02, 0.16)
    wall = add_boxes(
        "Wall",
        (0.3, 0.3, 0.32),
        ((0.02, 0.8), depth, (0, 2.4)),
        ((-1.6, -0.92), depth, (0, 2.4)),
        ((-0.92, 0.02), depth, (2.02, 2.4)),
    )
    wall.rotation_euler.x = math.radians(-10)
    leaf = ((-0.9, 0), (0, 0.05), (0, 2))
    handle = ((-0.83, -0.68), (-0.05, 0), (0.88, 0.92))
    door = add_boxes("Door", (0.35, 0.16, 0.07), leaf, handle)
    door.parent = wall
    bpy.context.view_layer.update()
    return door
