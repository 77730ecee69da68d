"""Meshes that other people made, and how often a click finds their axis or their resting side."""

import math
import time
from pathlib import Path

import bpy
import numpy as np
import scans
from modeled_parts import PIXELS, is_along, look_down, new_picker
from scenery import add_mesh, addon
from scipy.spatial.transform import Rotation


def load(folder, label):
    """Those that have the label "axis", or "down"."""
    meshes = {path.stem: dict(np.load(path)) for path in sorted(Path(folder).glob("*.npz"))}
    return {name: mesh for name, mesh in meshes.items() if label in mesh}


def spoiled(mesh, way, rng):
    """With some faces twice, all from both sides, some flipped, or more that have no area."""
    triangles, rows = mesh["triangles"], np.arange(len(mesh["triangles"]))
    some = rows[rng.random(len(rows)) < 0.3]
    added = {
        "doubled": (triangles[some], some),
        "two-sided": (triangles[:, ::-1], rows),
        "zero-area": (triangles[some][:, (0, 1, 1)], some),
    }
    if way == "flipped":
        triangles = triangles.copy()
        triangles[some] = triangles[some, ::-1]
        return mesh | {"triangles": triangles}
    more, sources = added[way]
    is_round = np.append(mesh["is_round"], mesh["is_round"][sources])
    return mesh | {"triangles": np.vstack([triangles, more]), "is_round": is_round}


def placed(mesh, rotation):
    """The mesh alone in the scene, with a pose applied to its vertices."""
    bpy.data.batch_remove(bpy.data.objects[:])
    points = rotation.apply(mesh["vertices"].astype(float))
    obj = add_mesh(points, mesh["triangles"].tolist())
    bpy.context.view_layer.update()
    return obj, points


def spots(obj, points, is_wanted, count, rng):
    """Places (x, y) from which a look down meets one of the wanted triangles."""
    for _ in range(300 * count):
        x, y, _ = rng.uniform(points.min(axis=0), points.max(axis=0))
        is_hit, _, _, row = obj.ray_cast((x, y, points[:, 2].max() + 1), (0, 0, -1))
        if is_hit and is_wanted[row]:
            yield x, y
            if not (count := count - 1):
                return


def axis_clicks(mesh, seeds, count=5, way=None, wanted="ANYTHING"):
    """For each click: whether it is right at once, within one Tab, or silently wrong; its time."""
    size = np.linalg.norm(np.ptp(mesh["vertices"], axis=0))
    for rng in map(np.random.default_rng, seeds):
        shown, rotation = spoiled(mesh, way, rng) if way else mesh, Rotation.random(None, rng)
        obj, points = placed(shown, rotation)
        point, axis = rotation.apply([mesh["point"], mesh["axis"]])
        picker = new_picker(wanted)
        for x, y in spots(obj, points, shown["is_round"], count, rng):
            began = time.perf_counter()
            fits = [one.fit for one in look_down(picker, x, y, PIXELS / size)]
            took = time.perf_counter() - began
            right = [fit.is_certain and is_along(fit, point, axis, size) for fit in fits[:2]]
            is_round = fits[0].kind not in ("POINT", "LINE", "PLANE")
            yield right[0], any(right), is_round and fits[0].is_certain and not right[0], took


def side_taken(x, y):
    """The reading that Lay Flat takes for a click from above, with nothing selected."""
    found = look_down(new_picker("FACE"), x, y, PIXELS)
    objects = addon("scene.transforms.objects").Objects
    part = addon("scene.picking.lay_flat").RestingBody(objects([found[0].owner]).solid())
    return part.sides(found)[0]


def degrees_between(first, second):
    return math.degrees(math.atan2(np.linalg.norm(np.cross(first, second)), first @ second))


def resting_clicks(mesh, seeds, count=5, facing=0.5):
    """The error in degrees of each click on the underside, seen from within 35° of below."""
    a, b, c = mesh["vertices"][mesh["triangles"].T]
    normals = np.cross(b - a, c - a)
    is_under = np.abs(normals @ mesh["down"]) >= facing * np.linalg.norm(normals, axis=1)
    is_under &= a[:, 2] < mesh.get("reach", np.inf)  # the height up to which a click counts
    upside_down = Rotation.align_vectors([(0, 0, 1)], [mesh["down"]])[0]
    for rng in map(np.random.default_rng, seeds):
        tilt = Rotation.from_euler("zxz", rng.uniform(0, (360, 35, 360)), degrees=True)
        obj, points = placed(mesh, tilt * upside_down)
        for x, y in spots(obj, points, is_under, count, rng):
            yield degrees_between(side_taken(x, y).fit.axis, tilt.apply((0, 0, 1)))


def scan_clicks(scan, count, rng):
    """For each click on a depth scan's broad faces: the error in degrees, and if it is certain."""
    obj, _ = placed({"vertices": scan.points, "triangles": scan.triangles}, Rotation.identity())
    for at in scans.broad_triangles(scan, count, rng):
        x, y, _ = scan.points[scan.triangles[at]].mean(axis=0)
        if (face := scan.faces[obj.ray_cast((x, y, 1), (0, 0, -1))[3]]) >= 0:
            fit = side_taken(x, y).fit
            yield 90 - abs(90 - degrees_between(fit.axis, scan.normals[face])), fit.is_certain


def face_clicks(part, count, rng):
    """The error in degrees of clicks on the flat faces of a CAD part, from anywhere."""
    mesh = {"vertices": part.points / part.size, "triangles": part.triangles}
    is_flat = np.array([truth[0] == "plane" for truth in part.truths])[part.faces]
    for rotation in Rotation.random(count, rng):
        obj, points = placed(mesh, rotation)
        for x, y in spots(obj, points, is_flat, 1, rng):
            normal = obj.ray_cast((x, y, points[:, 2].max() + 1), (0, 0, -1))[2]
            yield degrees_between(side_taken(x, y).fit.axis, np.sign(normal.z) * np.array(normal))
