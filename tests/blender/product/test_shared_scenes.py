"""Real files by other people, from the folder that EXACT_ROTATE_SCENES names."""

from pathlib import Path

import bpy
import numpy as np
import pytest
from keyed import assert_plays, basis, misses, played
from outside import from_environment
from reference import moved, turn_matrix
from scenery import (
    AXIS,
    DEGREES,
    ONE_CLIP,
    PIVOT,
    TILTED,
    TURN,
    addon,
    close,
    coordinates,
    edit,
    exported,
    gap_between,
    select,
    select_bones,
    values,
    world,
    world_points,
)

NAMES = [
    "00_parented_to_bone_and_animated",
    "02_shared_mesh",
    "03_skinned_cylinder",
    "06_parent-inverse-anim",
    "10_custom_normals",
    "25_mesh_instances",
    "28_various_sk",
]


def objects_in(name):
    folder = Path(from_environment("EXACT_ROTATE_SCENES", "the folder of test scenes"))
    bpy.ops.wm.open_mainfile(
        filepath=str(folder / f"{name}.blend"), use_scripts=False, load_ui=False
    )
    return list(bpy.context.view_layer.objects)


@pytest.mark.parametrize("name", NAMES)
def test_objects_together_and_alone(run, name):
    select(*(objects := objects_in(name)))
    before = [world(obj) for obj in objects]
    assert not run("rotate", **TILTED)
    close([world(obj) for obj in objects], TURN @ before)
    for obj in objects:
        before = world(obj)
        line = {"pivot": PIVOT, "degrees": True}
        assert addon("scene").rotate_objects([obj], AXIS, DEGREES, **line, keys=False) == []
        close(world(obj), TURN @ before)


@pytest.mark.parametrize("name", NAMES)
def test_vertices_shape_keys_and_normals(run, name):
    for obj in (obj for obj in objects_in(name) if obj.type == "MESH"):
        mesh, obj.active_shape_key_index = obj.data, 0
        blocks = mesh.shape_keys.key_blocks if mesh.shape_keys else []
        before = [world_points(obj), *(moved(world(obj), values(b.data, "co")) for b in blocks)]
        normals = values(mesh.corner_normals, "vector") @ world(obj)[:3, :3].T
        edit(obj)
        bpy.ops.mesh.select_all(action="SELECT")
        assert not run("rotate", **TILTED)
        bpy.ops.object.mode_set(mode="OBJECT")
        after = [world_points(obj), *(moved(world(obj), values(b.data, "co")) for b in blocks)]
        close(after, moved(TURN, before))
        close(
            values(mesh.corner_normals, "vector") @ world(obj)[:3, :3].T,
            normals @ TURN[:3, :3].T,
            1e-3,
        )


@pytest.mark.parametrize("name", [NAMES[0], NAMES[2], NAMES[5]])
def test_posing(run, name):
    rig = next(obj for obj in objects_in(name) if obj.pose)
    for bone in rig.pose.bones:
        chain = [bone, *bone.children_recursive]
        select_bones(rig, *(link.name for link in chain))
        before = [world(link) for link in chain]
        assert not run("rotate", **TILTED)
        pivot = before[0][:3, 3] if bone.bone.use_connect and bone.parent else PIVOT
        close([world(link) for link in chain], turn_matrix(AXIS, DEGREES, pivot) @ before)


ANIMATED = [NAMES[0], NAMES[2], NAMES[3]]


@pytest.mark.parametrize("name", ANIMATED)
def test_each_keyed_object_and_bone_gets_its_offset(name):
    objects = objects_in(name)
    frames = range(bpy.context.scene.frame_start, bpy.context.scene.frame_end + 1)
    for item in (*objects, *(bone for obj in objects if obj.pose for bone in obj.pose.bones)):
        before, start = played([item], frames, basis), basis(item)
        pivot = PIVOT if item in objects else "ORIGIN"
        notes = addon("scene").rotate_objects(
            item, AXIS, DEGREES, pivot=pivot, degrees=True, keys=True
        )
        assert misses(notes) == []
        change = basis(item) @ np.linalg.inv(start)
        assert_plays(played([item], frames, basis), change @ before)


@pytest.mark.parametrize("name", [NAMES[0], NAMES[3]])
def test_turned_keys_through_gltf(tmp_path, name):
    """The root bone's keys turn in the one file, and those of the children in the other."""
    objects = objects_in(name)
    meshes = [obj for obj in objects if obj.type == "MESH" and obj.animation_data]
    turned = next(([obj.pose.bones[0]] for obj in objects if obj.pose), meshes)
    frames = range(1, 10, 2)
    poses = TURN @ played(meshes, frames)
    addon("scene").rotate_objects(turned, AXIS, DEGREES, pivot=PIVOT, degrees=True, keys=True)
    found = exported(tmp_path, "glb", [obj.name for obj in meshes], frames, **ONE_CLIP["glb"])
    for matrices, shown in zip(poses, found, strict=True):
        for obj, matrix, points in zip(meshes, matrices, shown, strict=True):
            assert gap_between(points, moved(matrix, coordinates(obj))) < 2e-3
