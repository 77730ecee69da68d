"""Real files by other people, from the folder that EXACT_ROTATE_SCENES names."""

from pathlib import Path

import bpy
import pytest
from outside import from_environment
from reference import moved, turn_matrix
from scenery import (
    AXIS,
    DEGREES,
    PIVOT,
    TILTED,
    TURN,
    addon,
    close,
    edit,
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
        assert addon("scene").rotate_objects([obj], AXIS, DEGREES, pivot=PIVOT, degrees=True) == []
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
