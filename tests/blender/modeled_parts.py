"""Meshes such as artists have, each about its own Z axis, and how often one click finds that."""

import math
import time

import bpy
import bmesh
import numpy as np
from reference import moved, unit
from scenery import add, add_mesh, add_primitive, addon, assign, coordinates, shown_points, world
from scipy.spatial.transform import Rotation

PIXELS = 600  # across the part
MOST_TILT, MOST_SHIFT = math.radians(0.1), 0.002


def lathe(profile, sides, radii=lambda row, side: 1.0, caps=True):
    """Rings of quads, closed by n-gons. `radii` stretches single vertices."""
    angles = np.arange(sides) * math.tau / sides
    points = [
        (r * radii(row, side) * math.cos(a), r * radii(row, side) * math.sin(a), h)
        for row, (r, h) in enumerate(profile)
        for side, a in enumerate(angles)
    ]
    rings = np.arange(len(points)).reshape(-1, sides)
    pairs = zip(rings, rings[1:] if caps else np.roll(rings, -1, axis=0), strict=False)
    faces = [(a[s - 1], a[s], b[s], b[s - 1]) for a, b in pairs for s in range(sides)]
    faces += [rings[0][::-1], rings[-1]] if caps else []
    return add_mesh(points, [list(map(int, face)) for face in faces])


def bottle(rng):
    radius, neck, height = rng.uniform(0.25, 0.6), rng.uniform(0.08, 0.2), rng.uniform(0.4, 1.5)
    shoulder = height + rng.uniform(0.1, 0.4)
    body = [(0.85 * radius, 0), (radius, 0.08), (radius * rng.uniform(0.9, 1.1), height)]
    return [*body, (neck, shoulder), (neck, shoulder + rng.uniform(0.1, 0.4))]


def wheel(rng):
    width, rim, web = rng.uniform(0.1, 0.5), rng.uniform(0.55, 0.8), rng.uniform(0.2, 0.6)
    half = [(0.2, 0.8 * width), (0.3, web * width), (rim, web * width), (rim, width), (1, width)]
    return [*((r, -h) for r, h in half), *half[::-1]]


def drum(rng):
    return [(1, 0), (1, rng.uniform(0.3, 4))]


def any_profile(rng):
    return [bottle, wheel, drum][rng.integers(3)](rng)


def with_modifier(obj, kind, **settings):
    assign(obj.modifiers.new(kind, kind), **settings)
    return obj


def roughened(obj, noise, seed):
    points = coordinates(obj)
    points = points + np.random.default_rng(seed).normal(0, noise, points.shape)
    obj.data.vertices.foreach_set("co", points.ravel())
    obj.data.update()
    return obj


def low_poly(rng):
    if (choice := rng.integers(4)) == 0:
        return lathe([(radius := rng.uniform(0.01, 0.04), 0), (radius, 2)], 12)
    if choice < 3:
        return lathe(bottle(rng) if choice == 1 else wheel(rng), rng.choice([8, 8, 10, 12]))
    curve = assign(bpy.data.curves.new("Pipe", "CURVE"), dimensions="3D", use_fill_caps=True)
    assign(curve, bevel_depth=rng.uniform(0.02, 0.2), bevel_resolution=rng.integers(2, 5))
    points = curve.splines.new("POLY").points
    points.add(2)
    points.foreach_set("co", [0, 0, 0, 1, 0, 0, 0.7, 1, 0, 0, 2, 1])
    return add("Pipe", curve)


def subdivided(rng):
    obj = lathe(any_profile(rng), rng.choice([6, 8, 12, 16, 32]))
    if rng.random() < 0.5:  # support loops
        with_modifier(obj, "BEVEL", width=0.02, segments=2, profile=1, angle_limit=1.1)
    return with_modifier(obj, "SUBSURF", levels=rng.integers(1, 4))


def rounded_or_decimated(rng):
    obj, choice = lathe(any_profile(rng), rng.choice([24, 32, 48, 64])), rng.integers(3)
    if choice == 0:
        with_modifier(obj, "BEVEL", width=0.03, segments=3)
        with_modifier(obj, "SUBSURF", levels=1)
        return with_modifier(obj, "DECIMATE", ratio=rng.uniform(0.2, 0.6))
    scale = rng.choice([0.1, 1])
    points = np.array([vertex.co for vertex in obj.data.vertices]) * scale
    step = 1e-4 if choice == 1 else np.ptp(points, axis=0).max() / (2**14 - 1)
    # The grid lies askew, or it would keep flat ends flat.
    askew = Rotation.random(random_state=rng).as_matrix() if rng.random() < 0.5 else np.eye(3)
    points = (np.round(points @ askew / step) * step) @ askew.T
    obj.data.vertices.foreach_set("co", points.ravel())
    return obj


def toothed(rng):
    if (choice := rng.integers(3)) == 0:
        hole, height = rng.uniform(0.4, 0.6), rng.uniform(0.4, 1)
        flats = lambda row, side: 1 / math.cos(side % 4 * math.pi / 12 - math.pi / 6)  # noqa: E731
        profile = [(1, 0), (1, height), (hole, height), (hole, 0)]
        return lathe(profile, 24, lambda row, s: flats(row, s) if row < 2 else 1, caps=False)
    teeth, depth, width = rng.integers(9, 40), rng.uniform(0.05, 0.2), rng.uniform(0.1, 0.6)
    if choice == 1:
        profile = [(1, 0), (1, width), (0.2, width), (0.2, 0)]
        return lathe(profile, 4 * teeth, lambda r, s: 1 + depth * (r < 2 and s % 4 < 2), caps=False)
    profile = [(0.3, 0), (0.9, 0), *((1, width * n / 5) for n in range(1, 5)), (0.9, width)]
    tread = lambda r, s: 1 + depth / 3 * (1 < r < 6 and (s + r // 4 * 2) % 4 < 2)  # noqa: E731
    return lathe([*profile, (0.3, width)], 4 * teeth, tread)


def with_a_lump(rng):
    """A cup, a pan or a barrel, with a handle or a bung drawn out of one face."""
    radius, height = rng.uniform(0.4, 1), rng.uniform(0.3, 1.5)
    wall = [(radius * (1 + 0.15 * math.sin(n)), height * n / 3) for n in range(4)]
    inside = [(0.9 * radius, height), (0.85 * radius, 0.1)] if rng.random() < 0.6 else []
    sides = rng.choice([8, 10, 12, 16, 24])
    obj = lathe([(0.8 * radius, -0.05), *wall, *inside], sides)
    bm = bmesh.new()
    bm.from_mesh(obj.data)
    face = bm.faces[:][2 * sides]
    bmesh.ops.inset_individual(bm, faces=[face], thickness=0.02, depth=0.02)
    bmesh.ops.inset_individual(bm, faces=[face], depth=rng.uniform(0.1, 0.9))
    bm.to_mesh(obj.data)
    return with_modifier(obj, "SUBSURF", levels=2) if rng.random() < 0.4 else obj


def subdivided_cylinder(rng):
    """Blender's own, whose n-gon caps pucker."""
    options = {"vertices": rng.choice([12, 16, 16, 32]), "depth": rng.choice([1, 2, 2, 4])}
    return with_modifier(add_primitive("cylinder", options), "SUBSURF", levels=rng.integers(1, 4))


def oval(rng):
    obj = add_primitive("cylinder", scale=(1, 1.02, 1))
    if rng.random() < 0.5:  # With a lump on it, the piece as a whole has no axis to help.
        bm = bmesh.new()
        bm.from_mesh(obj.data)
        top = max(bm.faces, key=lambda face: face.normal.z)
        bmesh.ops.poke(bm, faces=[top])["verts"][0].co = (0.5, 0.2, 1.6)
        bm.to_mesh(obj.data)
    return obj


def door(rng):
    size = np.array([rng.uniform(0.6, 1), rng.uniform(0.03, 0.06), 2])
    obj = add_primitive()
    corners = np.array([vertex.co for vertex in obj.data.vertices]) * size / 2
    obj.data.vertices.foreach_set("co", (corners + size * (0.5, 0.5, 0)).ravel())
    return with_modifier(obj, "BEVEL", width=0.005, segments=rng.integers(1, 5))


def posed(family, seed):
    """A part alone in the scene, in a random pose, with its size and a source of randomness."""
    bpy.data.batch_remove(bpy.data.objects[:])
    obj = family(rng := np.random.default_rng(seed))
    size = float(np.linalg.norm(np.ptp(corners_of(obj), axis=0)))
    assign(obj, location=rng.normal(size=3), rotation_euler=rng.uniform(-3, 3, 3))
    return obj, size, rng


def corner_clicks(seed):
    """Across a door's wide, rounded corner: if Hinge's first reading is along it, and the next."""
    rng = np.random.default_rng(seed)
    bpy.data.batch_remove(bpy.data.objects[:])
    obj, width = door(rng), rng.uniform(0.008, 0.015)
    assign(obj.modifiers[0], width=width, segments=int(rng.integers(1, 9)))
    obj.rotation_euler = np.pi / 2, rng.uniform(2, 2.7), 0
    axis, picker = world(obj)[:3, 2], new_picker("LINE")
    for x in np.linspace(-0.9, 0.9, 15) * width:
        if found := look_down(picker, x, 0.3, 3000):
            first, second = found[0].fit, found[1].fit
            is_parallel = np.linalg.norm(np.cross(first.axis, axis)) < MOST_TILT
            yield first.is_certain and first.axis.any() and is_parallel, second


def corners_of(obj):
    if obj.type == "MESH":
        return shown_points(obj)
    mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
    return moved(world(obj), [vertex.co for vertex in mesh.vertices])


def new_picker(wanted="ANYTHING"):
    wanted = addon("core.fit.click.wanted").Wanted[wanted]
    return addon("scene.picking.picker").Picker(bpy.context, wanted)


def look_down(picker, x, y, scale, *view):
    """The readings under a point of a view from above, with `scale` pixels to the unit."""
    ray = np.array([x, y, 50.0]), np.array([0, 0, -1.0])
    return picker.readings(*ray, lambda points: (points[..., :2] - (x, y)) * scale, *view)


def is_along(fit, point, axis, size):
    is_parallel = fit.axis.any() and np.linalg.norm(np.cross(fit.axis, axis)) < MOST_TILT
    return is_parallel and np.linalg.norm(np.cross(fit.pivot - point, axis)) < MOST_SHIFT * size


def clicks(family, seed, count):
    """For each click: its fits, a test of whether one is on the true line, and its time."""
    obj, size, rng = posed(family, seed)
    while family is door and (world(obj)[2, :2].min() > 0 or abs(world(obj)[2, 2]) > 0.9):
        obj.rotation_euler = rng.uniform(-3, 3, 3)  # until its edge along Z is in view
    corners, (axis, point) = corners_of(obj)[:, :2], world(obj)[:3, 2:].T
    picker, scale = new_picker(), PIXELS / size
    while count:
        place = rng.uniform(corners.min(axis=0), corners.max(axis=0))
        if family is door:
            beside = unit(np.array([axis[1], -axis[0]])) * rng.uniform(-2, 2) / scale
            place = (point + axis * rng.uniform(-0.9, 0.9))[:2] + beside
        began = time.perf_counter()
        if found := look_down(picker, *place, scale):
            count, took = count - 1, time.perf_counter() - began
            yield [one.fit for one in found], lambda fit: is_along(fit, point, axis, size), took


def score(family, seeds, count=6):
    """The shares of clicks that are right, and that are wrong with no warning; and their times."""
    right, silent, times = 0, 0, []
    for seed in seeds:
        for fits, is_right, took in clicks(family, seed, count):
            offered = fits[: 2 if family is toothed else 1]
            right += any(fit.is_certain and is_right(fit) for fit in offered)
            is_round = fits[0].kind not in ("POINT", "LINE", "PLANE")
            silent += is_round and fits[0].is_certain and not is_right(fits[0])
            times.append(took)
    return right / len(times), silent / len(times), times


# Each family with its description, and the least share of right clicks.
FAMILIES = {
    low_poly: ("low-poly axles, bottles, wheels and pipes", 0.8),
    subdivided: ("round parts under Subdivision Surface", 0.85),
    rounded_or_decimated: ("rounded to 4 decimals or 14 bits, or decimated", 0.85),
    with_a_lump: ("cups, pans and barrels with a handle or a bung", 0.8),
    subdivided_cylinder: ("Blender's cylinder under Subdivision Surface", 0.8),
    toothed: ("nuts, gears and treaded wheels, first or one Tab away", 0.9),
    door: ("within 2 pixels of a door's beveled edge", 0.9),
    oval: ("a cylinder that is 2% oval", None),
}
