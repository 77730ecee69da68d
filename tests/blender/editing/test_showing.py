"""The ghost and a drag show all that the editing options move, and leave no trace."""

from dataclasses import replace

import bpy
import numpy as np
import pytest
import studio
from like_r import add_ball, add_body, clip, patch, placement, tools
from point_kinds import KINDS
from reference import moved
from scenery import (
    add,
    add_primitive,
    addon,
    assign,
    call,
    close,
    edit,
    pose,
    select,
    select_bones,
    select_elements,
    values,
    world,
    world_points,
)

pytestmark = pytest.mark.every_version


def mesh(rng, **settings):
    obj = add_ball(rng, **placement(rng))
    assign(obj.data, use_mirror_x=True, use_mirror_z=True)
    clip(obj, (False, True, False), mirror_object=add("Plane", rotation_euler=(0.2, 0, 0)))
    obj.shape_key_add()
    obj.shape_key_add().data[3].co.z += 0.2
    tools(use_proportional_edit=True, proportional_size=0.8, **settings)
    tools(use_transform_correct_face_attributes=True, use_transform_correct_keep_connected=True)
    chosen = patch(obj, rng, 0.5)
    edit(obj)
    select_elements(obj, chosen)
    return lambda: world_points(obj)


def listed(kind):
    def build(rng):
        obj, read = KINDS[kind]()
        tools(use_proportional_edit=True, proportional_size=6, proportional_edit_falloff="RANDOM")
        edit(obj)
        return lambda: moved(world(obj), read(obj))

    return build


def objects(rng):
    boxes = [add_primitive(**placement(rng, is_even=True)) for _ in range(6)]
    boxes[1].parent, boxes[3].parent, boxes[4].parent = boxes[0], boxes[2], boxes[3]
    select(boxes[0])
    tools(use_proportional_edit_objects=True, proportional_size=3)
    return lambda: np.vstack(list(map(world_points, boxes)))


def edit_bones(rng):
    edit(rig := add_body(rng, **placement(rng)))
    bpy.ops.armature.select_all(action="DESELECT")
    assign(rig.data.edit_bones["Leg.R"], select=True, select_head=True, select_tail=True)
    rig.data.use_mirror_x = True
    ends = ("head", "tail")
    return lambda: moved(world(rig), np.vstack([values(rig.data.edit_bones, end) for end in ends]))


def posed(rng, relative=False):
    rig = add_body(rng, **placement(rng, is_even=True))
    assign(rig.pose, use_mirror_x=True, use_mirror_relative=relative)
    pose(rig.pose.bones["Arm.L"], "XYZ", rng)
    select_bones(rig, "Arm.R", "Hand.R")

    def read():
        return moved(
            world(rig), np.array([end for b in rig.pose.bones for end in (b.head, b.tail)])
        )

    return read


SCENES = {
    "mesh": mesh,
    "connected": lambda rng: mesh(rng, use_proportional_connected=True),
    "projected": lambda rng: mesh(rng, use_proportional_projected=True),
    **{kind: listed(kind) for kind in ("poly", "lattice", "hair")},
    "objects": objects,
    "edit bones": edit_bones,
    "pose": posed,
    "relative pose": lambda rng: posed(rng, relative=True),
}


def as_button():
    return addon("scene.modes").editing_in_scene(bpy.context)


def ghost_points(**turn):
    preview = addon("ui.preview")
    preview.take_snapshot(bpy.context)
    assert preview.snapshot_of(bpy.context).moving is None  # Nothing is typed yet.
    assign(bpy.context.scene.exact_rotate, **turn)
    preview.take_snapshot(bpy.context)
    outlines, shown = preview.snapshot_of(bpy.context).moving, preview.current_turn(bpy.context)
    return np.vstack([addon("ui.shapes").ghost(one, shown) for one in outlines]).reshape(-1, 3)


@pytest.mark.parametrize("scene", SCENES)
@pytest.mark.parametrize("pivot_mode", ["CURSOR", "INDIVIDUAL_ORIGINS"])
def test_the_ghost_is_where_all_that_moves_lands(scene, pivot_mode):
    read = SCENES[scene](np.random.default_rng(3))
    turn = {"axis": (1, 2, 3), "angle": 1, "pivot_mode": pivot_mode}
    before = read()
    ghost = ghost_points(**turn)
    assert (read() == before).all()
    call("rotate", **turn, **as_button())
    gaps = np.linalg.norm(ghost[:, None] - read(), axis=2)
    has_moved = np.abs(read() - before).max(axis=1) > 1e-5
    assert gaps.min(axis=1).max() < 2e-5 and gaps.min(axis=0)[has_moved].max(initial=0) < 2e-5
    assert has_moved.any() or (scene, pivot_mode) == ("poly", "INDIVIDUAL_ORIGINS")


def test_a_heavy_ghost_is_some_of_its_points():
    edit(obj := add_primitive("grid", {"x_subdivisions": 150, "y_subdivisions": 150}))
    select_elements(obj, [0])
    tools(use_proportional_edit=True, proportional_size=9)
    ghost = ghost_points(axis=(1, 0, 0), angle=1, pivot_mode="CURSOR")
    call("rotate", axis=(1, 0, 0), angle=1, **as_button())
    assert 5_000 < len(ghost) / 2 < 20_000
    close(np.ptp(ghost, axis=0), np.ptp(world_points(obj), axis=0), 0.05)


def saved(folder):
    bpy.ops.object.mode_set(mode="OBJECT")
    return studio.snapshot(folder)


def built_anew(scene):
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    tools(use_mesh_automerge=True, double_threshold=1e-6)
    return SCENES[scene](np.random.default_rng(3))


@pytest.mark.parametrize("scene", SCENES)
def test_a_drag_shows_the_result_at_any_size_and_can_be_taken_back(scene, tmp_path):
    built_anew(scene)
    before = saved(tmp_path)
    read = built_anew(scene)
    call("rotate", axis=(1, 2, 3), degrees=40, **as_button() | {"proportional_size": 2.5})
    result = read()
    read = built_anew(scene)
    editing = addon("ui.preview")._editing(bpy.context)
    options = replace(addon("scene.selection").AS_TOOL, editing=editing)
    selection = addon("scene.modes").read_selection(bpy.context, options)
    turn = addon("core.turn").Turn((1, 2, 3), (0, 0, 0), 40)
    move = addon("scene.jobs.move").Move.about(selection, turn)
    for degrees, size in ((10, 9), (70, 0.1), (25, 2.5), (40, 2.5)):
        if selection.proportion:
            selection.resize(size)
        move.apply(replace(turn, degrees=degrees))
    assert (read() == result).all()
    move.restore()
    assert not studio.changes(before, saved(tmp_path))
