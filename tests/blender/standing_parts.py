"""Things that stand on the floor Z = 0, such as artists make, as vertices and triangles."""

import bpy
import numpy as np
from modeled_parts import lathe, with_modifier
from scenery import add_primitive, shown_points, values


def as_mesh(*objects):
    """It takes the objects out of the scene."""
    points, triangles = [], []
    for obj in objects:
        mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
        corners = values(mesh.loop_triangles, "vertices", 3, "i4")
        triangles.append(corners + sum(map(len, points)))
        points.append(shown_points(obj))
    bpy.data.batch_remove(objects)
    down = np.array([0, 0, -1.0])
    return {"vertices": np.vstack(points), "triangles": np.vstack(triangles), "down": down}


def bottle(rng):
    """With a hollow, a flat or a domed base, of few sides or subdivided."""
    radius, middle = rng.uniform(0.25, 0.9), rng.choice([0.3, 0.12, 0, -0.06])
    base = [(0.001, middle * radius * 2), (0.8 * radius, 0), (radius, 0.1)]
    obj = lathe([*base, (radius, 1.2), (0.1, 1.6), (0.1, 2)], rng.choice([5, 6, 8, 12, 16]))
    return as_mesh(with_modifier(obj, "SUBSURF", levels=2) if rng.random() < 0.5 else obj)


def block(place, half, tilt=(0, 0, 0), bevel=0.0):
    obj = add_primitive(options={"scale": half}, location=place, rotation_euler=tilt)
    return with_modifier(obj, "BEVEL", width=bevel) if bevel else obj


def chair(rng):
    """Its legs are splayed, so that their ends do not lie flat."""
    splay, bevel = rng.uniform(0, 0.2), rng.choice([0, 0.02])
    corners = [(x, y) for x in (-1, 1) for y in (-1, 1)]
    legs = [
        block((0.4 * x, 0.4 * y, 0.4), (0.07, 0.07, 0.4), (splay * y, -splay * x, 0), bevel)
        for x, y in corners
    ]
    seat = block((0, 0, 0.8), (0.5, 0.5, 0.06), bevel=bevel)
    return as_mesh(*legs, seat, block((0, 0.5, 1.3), (0.5, 0.05, 0.5), (-splay, 0, 0), bevel))


def figure(rng):
    """Its soles have rounded edges, and its large head is tilted."""
    bevel, segments = rng.uniform(0.03, 0.07), rng.integers(1, 5)
    feet = [block((x, -0.05, 0.1), (0.14, 0.25, 0.1), (0, 0, x), bevel) for x in (-0.25, 0.25)]
    for foot in feet:
        foot.modifiers[0].segments = segments
    options = {"segments": 12, "ring_count": 8, "radius": rng.uniform(0.3, 0.55)}
    head = add_primitive("uv_sphere", options, location=(0, 0, 1.5), rotation_euler=(0.3, 0.2, 0))
    mesh = as_mesh(*feet, block((0, 0, 0.65), (0.3, 0.2, 0.45), bevel=0.08), head)
    return mesh | {"reach": 0.1}


FAMILIES = {
    bottle: "bottles and pots",
    chair: "chairs with splayed legs",
    figure: "figures, on a foot",
}
