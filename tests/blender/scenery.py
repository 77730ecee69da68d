"""Building small scenes, and reading them back without the add-on."""

import importlib
import json
import math
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import bpy
import bmesh
import extension
import numpy as np
import pytest
from mathutils import Matrix
from numpy.testing import assert_allclose
from reference import moved, turn_matrix

MODES = ["XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX", "QUATERNION", "AXIS_ANGLE"]
AXIS, DEGREES, PIVOT = (1, 2, 3), 40, (0.5, -1, 2)
TILTED = {"axis": AXIS, "degrees": DEGREES, "pivot": PIVOT}
TURN = turn_matrix(AXIS, DEGREES, PIVOT)
AWKWARD = {"location": (1, -2, 0.5), "rotation_euler": (0.3, -0.7, 1.1), "scale": (1, 3, 0.5)}
EVEN_MIRROR = {**AWKWARD, "scale": (2, 2, -2)}
# The settings that the manual gives for one clip of several objects. All others are the defaults.
ONE_CLIP = {
    "glb": {"export_animation_mode": "SCENE", "export_anim_scene_split_object": False},
    "fbx": {"bake_anim_use_all_actions": False, "bake_anim_use_nla_strips": False},
}


def addon(name):
    return importlib.import_module(f"{extension.MODULE}.{name}")


def call(name, *args, degrees=None, **properties):
    if degrees is not None:
        properties["angle"] = math.radians(degrees)
    assert getattr(bpy.ops.exact_rotate, name)(*args, **properties) == {"FINISHED"}


def assign(owner, **properties):
    for name, value in properties.items():
        setattr(owner, name, value)
    return owner


def add(name="Thing", data=None, **properties):
    obj = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(obj)
    return assign(obj, **properties)


def add_mesh(points, faces=(), edges=(), name="Mesh", **properties):
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(np.array(points, float).tolist(), edges, faces)
    return add(name, mesh, **properties)


def add_primitive(kind="cube", options=None, **properties):
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(**(options or {}))
    return assign(bpy.context.object, **properties)


def add_door(axis=AXIS, wall=None, degrees=0, pivot=PIVOT, **more):
    """A door on a hinge that is open so far, or with no `axis` on none. `wall` places a parent."""
    parent = add_primitive(name="Wall", **wall) if wall else None
    door = add_primitive(name="Door", location=(1, 1, 0), parent=parent)
    if axis is not None:
        (hinge,), notes = addon("scene").add_hinge(door, axis, pivot=pivot, degrees=True, **more)
        hinge.rotation_euler.z = math.radians(degrees)
        assert not notes
    select(door)
    return door


def add_armature(bones, name="Rig", **properties):
    """`bones` maps a name to its head, tail, and other properties; a parent is given by name."""
    obj = add(name, bpy.data.armatures.new(name), **properties)
    edit(obj)
    for bone_name, (head, tail, extra) in bones.items():
        bone = assign(obj.data.edit_bones.new(bone_name), head=head, tail=tail)
        bone.parent = obj.data.edit_bones.get(extra.get("parent", ""))
        assign(bone, **{key: value for key, value in extra.items() if key != "parent"})
    bpy.ops.object.mode_set(mode="OBJECT")
    return obj


def add_arm(placement=EVEN_MIRROR, **hand):
    return add_armature(
        {
            "Upper": ((0, 0, 1), (1, 0.2, 1.5), {"roll": 0.3}),
            "Lower": (
                (1, 0.2, 1.5),
                (2, 0, 1),
                {"parent": "Upper", "use_connect": True, "roll": -2},
            ),
            'Ha"nd': ((2.2, 0, 1), (3, 1, 1), {"parent": "Lower", "roll": 1, **hand}),
        },
        **placement,
    )


def pose(item, mode, rng):
    """Give an object or a bone some rotation in `mode`."""
    item.rotation_mode = mode
    item.rotation_euler, item.rotation_quaternion = rng.uniform(-3, 3, 3), rng.normal(size=4)
    item.rotation_axis_angle = rng.normal(size=4)
    return item


def drive(owner, path, source, *index):
    variable = assign(owner.driver_add(path, *index).driver, type="SUM").variables.new()
    assign(variable.targets[0], id=source, data_path="rotation_euler[2]")


def select(*objects):
    """Select just these, the last one active."""
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[-1] if objects else None


def edit(*objects, mode="EDIT"):
    select(*objects)
    bpy.ops.object.mode_set(mode=mode)


def select_bones(obj, *names):
    if obj.mode != "POSE":
        edit(obj, mode="POSE")
    for bone in obj.pose.bones:
        (bone if hasattr(bone, "select") else bone.bone).select = bone.name in names
    obj.data.bones.active = obj.data.bones[names[-1]]


def select_elements(obj, indices, kind="verts", history=False):
    """In Edit Mode, select just these vertices, edges or faces."""
    bm = bmesh.from_edit_mesh(obj.data)
    bpy.context.scene.tool_settings.mesh_select_mode = [
        kind == k for k in ("verts", "edges", "faces")
    ]
    for element in (*bm.faces, *bm.edges, *bm.verts):
        element.select = False
    bm.select_history.clear()
    elements = list(getattr(bm, kind))
    for index in indices:
        elements[index].select = True
        if history:
            bm.select_history.add(elements[index])
    bm.select_flush_mode()
    bmesh.update_edit_mesh(obj.data)
    return bm


def world(item):
    bpy.context.view_layer.update()
    if isinstance(item, bpy.types.PoseBone):
        return world(item.id_data) @ np.array(item.matrix)
    return np.array(item.matrix_world, float)


def values(collection, name, width=3, dtype="f4"):
    result = np.empty(len(collection) * width, dtype)
    collection.foreach_get(name, result)
    return result.reshape(-1, width)


def coordinates(obj):
    if obj.data.is_editmode:
        return np.array([vert.co[:] for vert in bmesh.from_edit_mesh(obj.data).verts], "f4")
    return values(obj.data.vertices, "co")


def world_points(obj):
    return moved(world(obj), coordinates(obj))


def shown_points(obj):
    """The vertices in the world, after modifiers."""
    mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    return moved(world(obj), values(mesh.vertices, "co"))


@contextmanager
def evaluations():
    """Gives a list that grows with each evaluation of the scene, or of a frame out of sight."""
    seen, handlers = [], bpy.app.handlers
    hidden = addon("scene.playback.hidden_scene").HiddenScene
    play = hidden.play

    def counted(*args):  # no handler hears of these frames
        for found in play(*args):
            seen.append(None)
            yield found

    bpy.context.view_layer.update()
    events = handlers.depsgraph_update_post, handlers.frame_change_post
    for event in events:
        event.append(lambda *args: seen.append(None))
    hidden.play = counted
    try:
        yield seen
    finally:
        hidden.play = play
        for event in events:
            event.pop()


def at(frame, item):
    bpy.context.scene.frame_set(math.floor(frame), subframe=frame % 1)
    return world(item)


def reopen(folder):
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "saved.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(folder / "saved.blend"))


def borrow(folder, *objects, override=None):
    """Move objects to a library and link them back, or override them: "SYSTEM", "EDITABLE"."""
    library, names = str(folder / "library.blend"), [obj.name for obj in objects]
    collection = bpy.data.collections.new("Borrowed")
    wanted = [collection.name]
    for obj in objects:
        collection.objects.link(obj)
    bpy.data.libraries.write(library, {collection})
    bpy.data.batch_remove([collection, *objects])
    with bpy.data.libraries.load(library, link=True) as (_, loaded):
        loaded.collections = wanted
    (collection,), scene = loaded.collections, bpy.context.scene
    scene.collection.children.link(collection)  # Blender 5.3 overrides only what is in the scene.
    if override:
        linked = collection
        collection = linked.override_hierarchy_create(
            scene, bpy.context.view_layer, do_fully_editable=override == "EDITABLE"
        )
        if linked in scene.collection.children[:]:
            scene.collection.children.unlink(linked)
    return [collection.objects[name] for name in names]


def exported(folder, kind, names, frames=(1,), **options):
    """The named meshes' world points on each frame, after a round trip through glTF or FBX."""
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "export.blend"), copy=True)
    job = json.dumps([names, list(frames), options])
    arguments = [Path(__file__).with_name("round_trip.py"), kind, job]
    profile = {**os.environ, "BLENDER_USER_RESOURCES": str(folder)}
    subprocess.run([sys.executable, *arguments], cwd=folder, env=profile, check=True)
    return json.loads((folder / "points.json").read_text())


def gap_between(points, others):
    """How far two sets of points are from being the same set."""
    distances = np.linalg.norm(np.array(points)[:, None] - np.array(others), axis=2)
    return max(distances.min(axis=0).max(), distances.min(axis=1).max())


def assert_exports_as_one_clip(folder, objects, frames):
    """A glTF export has one clip, which plays as the file does. 4.2 takes the manual's settings."""
    settings = {} if bpy.app.version >= (4, 4) else ONE_CLIP["glb"]
    played = exported(folder, "glb", [obj.name for obj in objects], frames, **settings)
    binary = (folder / "export.glb").read_bytes()
    contents = json.loads(binary[20 : 20 + int.from_bytes(binary[12:16], "little")])
    assert len(contents["animations"]) == 1
    for frame, shapes in zip(frames, played, strict=True):
        at(frame, objects[0])
        assert max(map(gap_between, shapes, map(world_points, objects))) < 1e-3


def channels(item):
    names = ["location", "rotation_euler", "rotation_quaternion", "rotation_axis_angle", "scale"]
    numbers = [number for name in names for number in getattr(item, name)]
    inverse = np.array(getattr(item, "matrix_parent_inverse", Matrix()))
    return (
        item.rotation_mode,
        item.parent and item.parent.name,
        np.array(numbers).tobytes(),
        inverse.tobytes(),
    )


def fcurves(action):
    if not getattr(action, "layers", None):
        return list(getattr(action, "fcurves", ()))
    return [c for bag in action.layers[0].strips[0].channelbags for c in bag.fcurves]


def keys(action):
    return {
        (curve.data_path, curve.array_index): [
            (*k.co, k.interpolation) for k in curve.keyframe_points
        ]
        for curve in fcurves(action)
    }


def state():
    """Everything that a refused call must leave as it was."""
    result = {action.name: keys(action) for action in bpy.data.actions}
    result["counts"] = len(bpy.data.meshes), len(bpy.data.collections), len(bpy.data.scenes)
    for obj in bpy.data.objects:
        shape = coordinates(obj).tobytes() if obj.type == "MESH" else None
        bones = [channels(bone) for bone in obj.pose.bones] if obj.pose else None
        links = [constraint.enabled for constraint in obj.constraints]
        result["object", obj.name_full] = (
            channels(obj),
            shape,
            bones,
            links,
            bool(obj.animation_data),
        )
    return result


def close(actual, expected, tolerance=1e-5):
    assert_allclose(np.array(actual, float), expected, atol=tolerance, rtol=0)


def blender_rotate(degrees, pivot_point, axis="Z"):
    """Blender's own rotation about a global axis, in the way that is right-handed everywhere."""
    if bpy.app.version < (4, 4):
        pytest.skip("Before 4.4, Blender's own rotation crashes in a viewport with no window")
    bpy.context.scene.tool_settings.transform_pivot_point = pivot_point
    window = bpy.context.window_manager.windows[0]
    area = next(area for area in window.screen.areas if area.type == "VIEW_3D")
    with bpy.context.temp_override(window=window, area=area, region=area.regions[-1]):
        bpy.ops.transform.rotate(
            value=math.radians(degrees),
            orient_type="GLOBAL",
            orient_matrix=Matrix.Identity(3),
            orient_matrix_type="GLOBAL",
            constraint_axis=[letter == axis for letter in "XYZ"],
        )
