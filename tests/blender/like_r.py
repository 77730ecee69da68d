"""Making one turn twice, with the add-on and with Blender's own rotation, in a seeded scene."""

import math
from contextlib import contextmanager

import bpy
import bmesh
import numpy as np
import pytest
from mathutils import Vector
from scenery import add, add_armature, assign, call

FALLOFFS = ["SMOOTH", "SPHERE", "ROOT", "INVERSE_SQUARE", "SHARP", "LINEAR", "CONSTANT"]


def tools(**settings):
    return assign(bpy.context.scene.tool_settings, **settings)


def proportional(size, falloff="SMOOTH", connected=False, projected=False):
    return {
        "use_proportional_edit": True,
        "proportional_size": size,
        "proportional_edit_falloff": falloff,
        "use_proportional_connected": connected,
        "use_proportional_projected": projected,
    }


def clip(obj, axes=(True, False, False), **settings):
    return assign(obj.modifiers.new("Mirror", "MIRROR"), use_clip=True, use_axis=axes, **settings)


def placement(rng, is_even=False):
    scale = rng.uniform(0.6, 1.5, 3) * rng.choice([1, 1, -1], 3)
    return {
        "location": rng.uniform(-1, 1, 3),
        "rotation_euler": rng.uniform(-3, 3, 3),
        "scale": np.full(3, scale[0]) if is_even else scale,
    }


def add_ball(rng, symmetry="xyz", cuts=3, **properties):
    """A closed, lumpy mesh of quads with UVs, which is symmetric on the named axes."""
    bm = bmesh.new()
    bm.loops.layers.uv.new("UVMap")
    bmesh.ops.create_cube(bm, size=2, calc_uvs=True)
    bmesh.ops.subdivide_edges(bm, edges=bm.edges, cuts=cuts, use_grid_fill=True)
    waves = rng.uniform(-9, 9, (3, 3))
    is_mirrored = np.array([letter in symmetry for letter in "xyz"])
    for vert in bm.verts:
        point = np.round(vert.co[:], 5)
        lump = 0.08 * np.sin(waves @ np.where(is_mirrored, np.abs(point), point) + 1)
        vert.co = point / np.linalg.norm(point) + lump * np.where(is_mirrored, np.sign(point), 1)
    bm.to_mesh(mesh := bpy.data.meshes.new("Ball"))
    return add("Ball", mesh, **properties)


def add_body(rng, **properties):
    """A spine with two arms, of which the left ones come first, and a tail with no twin."""
    neck = (0, 0.1, 1)
    shoulder, elbow, wrist, hip, foot = rng.uniform(0.3, 2, (5, 3)).astype("f4")
    bones = {"Spine": ((0, 0, 0), neck, {}), "Tail.L": ((0.1, -1, 0), (0.2, -2, 0), {})}
    for side, sign in (("L", 1), ("R", -1)):
        flip = np.array([sign, 1, 1])
        for name, head, tail, parent, roll in (
            ("Arm", shoulder, elbow, "Spine", 0.3),
            ("Hand", elbow, wrist, f"Arm.{side}", -1),
            ("Leg", hip, foot, "", 2),
        ):
            extra = {"parent": parent, "roll": sign * roll, "use_connect": name == "Hand"}
            bones[f"{name}.{side}"] = head * flip, tail * flip, extra
    return add_armature(bones, **properties)


def patch(obj, rng, radius=0.7):
    """The vertices round a random one."""
    points = np.array([vert.co for vert in obj.data.vertices])
    return np.flatnonzero(np.linalg.norm(points - rng.choice(points), axis=1) < radius).tolist()


@contextmanager
def in_viewport():
    window = bpy.context.window_manager.windows[0]
    area = next(area for area in window.screen.areas if area.type == "VIEW_3D")
    with bpy.context.temp_override(window=window, area=area, region=area.regions[-1]):
        yield area.spaces.active.region_3d


def press_r(axis, degrees, pivot, pivot_mode="POINT", **options):
    if bpy.app.version < (4, 4):
        pytest.skip("Before 4.4, Blender's own rotation crashes in a viewport with no window")
    if pivot_mode == "POINT":
        options["center_override"] = pivot
    else:
        tools(transform_pivot_point=pivot_mode)
    with in_viewport():
        bpy.ops.transform.rotate(
            value=math.radians(degrees),
            orient_type="GLOBAL",
            orient_matrix=Vector(axis).to_track_quat("Z", "Y").to_matrix(),
            orient_matrix_type="GLOBAL",
            constraint_axis=(False, False, True),
            **options,
        )


def press_ours(**arguments):
    with in_viewport():
        call("rotate", **arguments)


def both(build, seed, **options):
    """`build` takes a generator, and gives a function that reads the result. Ours comes first."""
    results = []
    for press in (press_ours, press_r):
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        rng = np.random.default_rng(seed)
        turn = {
            "axis": rng.normal(size=3).astype("f4").tolist(),
            "degrees": float(rng.integers(20, 70)),
            "pivot": rng.uniform(-1, 1, 3).astype("f4").tolist(),
        }
        read = build(rng)
        if options.get("use_proportional_projected"):
            with in_viewport() as view:  # Only drawing renews the matrix that Blender reads.
                view.view_rotation = view.view_matrix.inverted().to_quaternion()
        press(**turn | options)
        results.append(read())
    return results
