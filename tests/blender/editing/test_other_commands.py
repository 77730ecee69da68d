"""Which commands heed the editing options."""

import bpy
import numpy as np
import pytest
from like_r import add_ball, clip, press_r, proportional, tools
from mathutils import Matrix
from reference import moved, turn_matrix
from scenery import (
    AWKWARD,
    TILTED,
    add_mesh,
    add_primitive,
    assign,
    call,
    close,
    coordinates,
    edit,
    select_elements,
    values,
    world_points,
)


def edit_side(rows=None, **properties):
    """A ball that mirrors on X and clips on Y. By default its far end on X is selected."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    obj = add_ball(np.random.default_rng(0), **properties)
    obj.data.use_mirror_x = True
    clip(obj, (False, True, False))
    points = coordinates(obj)
    edit(obj)
    select_elements(obj, np.flatnonzero(points[:, 0] > 0.7).tolist() if rows is None else rows)
    return obj


COMMANDS = {
    "drag": {"axis": (0, 1, 1), "degrees": 30},
    "turn": {"axis": (0, 1, 1), "degrees": 30},
    "align": {"direction": (1, 0, 0), "target": (6**0.5, 1, -1)},
    "lay_flat": {
        **{"direction": (1, 0, 0), "target": (6**0.5, 1, -1)},
        **{"use_floor": False, "use_square": False},
    },
}


@pytest.mark.parametrize("name", COMMANDS)
def test_each_ends_as_blenders_rotation_does(run, name):
    options = {"pivot": (0.5, 0, 0), "mirror": True, **proportional(0.8)}
    obj = edit_side(**AWKWARD)
    assert "Warning" not in run(name, **COMMANDS[name], **options)
    ours = coordinates(obj)
    obj = edit_side(**AWKWARD)
    press_r((0, 1, 1), 30, **options)
    close(ours, coordinates(obj))


def test_a_move_is_shared_out_and_mirrored_too():
    obj = add_primitive("grid", {"x_subdivisions": 4, "y_subdivisions": 4})
    obj.data.use_mirror_x = True
    edit(obj)
    select_elements(obj, [14])
    call("align", use_move=True, target_point=(1, 0, 2), mirror=True, **proportional(1, "LINEAR"))
    assert coordinates(obj)[10:15].tolist() == [
        [-2, 0, 2],
        [-1, 0, 1],
        [0, 0, 0],
        [1, 0, 1],
        [2, 0, 2],
    ]


@pytest.mark.parametrize("is_on_seam", [False, True])
def test_align_tells_when_clipping_has_held_the_selection_back(run, is_on_seam):
    points = coordinates(edit_side())
    rows = np.flatnonzero((points[:, 0] > 0.3) & (points[:, 1] > (-0.1 if is_on_seam else 0.3)))
    edit_side(rows.tolist())
    report = run("align", direction=(1, 0, 0), target=(9, 1, 0), mirror=True)
    assert ("Clipping" in report) == is_on_seam and "Warning" not in report


@pytest.mark.parametrize("name", ["align", "lay_flat"])
def test_a_whole_mesh_is_aligned_in_one_piece(name):
    obj = edit_side(range(98))
    before = world_points(obj)
    call(name, **COMMANDS[name], mirror=True, **proportional(1))
    close(world_points(obj), moved(turn_matrix((0, 1, 1), 30), before))


def test_copies_leave_them_aside_without_a_word(run):
    obj = edit_side()
    tools(use_proportional_edit=True, use_mesh_automerge=True, double_threshold=0.5)
    before = coordinates(obj)
    assert not run("copy", **TILTED)
    assert (coordinates(obj)[:98] == before).all()
    assert len(coordinates(obj)) == 98 + (before[:, 0] > 0.7).sum()


@pytest.mark.parametrize("split", [False, True])
def test_a_mesh_with_a_locked_shape_key_stays_while_another_turns(run, split):
    locked, free = add_primitive(), add_primitive(location=(0, 0, 1))
    locked.shape_key_add().lock_shape = True
    tools(use_mesh_automerge=True, use_mesh_automerge_and_split=split)
    before = coordinates(locked)
    edit(locked, free)
    select_elements(locked, [])
    select_elements(free, [0])
    call("rotate", **TILTED, **proportional(5))
    assert (coordinates(locked) == before).all() and (coordinates(free) != before).all()


def test_an_empty_mesh_may_be_edited_too():
    obj = edit_side()
    bpy.ops.object.mode_set(mode="OBJECT")
    empty = add_mesh([])
    assign(empty.data, use_mirror_x=True, use_mirror_topology=True)
    tools(use_mesh_automerge=True, use_transform_correct_face_attributes=True)
    before = coordinates(obj)
    edit(obj, empty)
    call("rotate", **TILTED, pivot_mode="INDIVIDUAL_ORIGINS", mirror=True, **proportional(1))
    assert (coordinates(obj) != before).any()


@pytest.mark.every_version
@pytest.mark.parametrize("scale", [(1, 1, 1), (1, 3, 0.5)])
def test_the_older_custom_normals_hold_on_both_sides(scale):
    """Two cubes in one mesh, of which one is selected and turns as it would with no options."""
    results = []
    for is_on in (False, True):
        obj = add_primitive(scale=scale)
        obj.data.transform(Matrix.Translation((3, 0, 0)))
        obj.modifiers.new("Mirror", "MIRROR")
        bpy.ops.object.modifier_apply(modifier="Mirror")
        obj.data.shade_smooth()
        obj.data.normals_split_custom_set_from_vertices(
            [v.co.normalized() for v in obj.data.vertices]
        )
        obj.data.use_mirror_x = is_on
        tools(use_transform_correct_face_attributes=is_on)
        edit(obj)
        select_elements(obj, range(8))
        call("rotate", **TILTED, mirror=True)
        bpy.ops.object.mode_set(mode="OBJECT")
        normals = np.empty((16, 3))
        normals[values(obj.data.loops, "vertex_index", 1, "i4").ravel()] = values(
            obj.data.corner_normals, "vector"
        )
        results.append(normals)
    plain, mirrored = results
    close(mirrored, np.vstack([plain[:8], plain[:8] * (-1, 1, 1)]), 2e-3)
