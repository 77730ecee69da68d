"""Auto Merge and Correct Face Attributes, against Blender's own rotation."""

import bpy
import bmesh
import numpy as np
import pytest
from like_r import add_ball, both, clip, patch, placement, proportional, tools
from scenery import add_primitive, call, close, coordinates, edit, select_elements, values


def topology(obj):
    """The faces and what is selected, by where they are and in no order."""
    bm = bmesh.from_edit_mesh(obj.data)

    def places(elements):
        ends = [getattr(element, "verts", [element]) for element in elements]
        return sorted(sorted((np.round(v.co[:], 3) + 0.0).tolist() for v in own) for own in ends)

    kinds = bm.verts, bm.edges, bm.faces
    return [*map(places, kinds), *(places(one for one in kind if one.select) for kind in kinds)]


def fold(kind, **settings):
    """The outer strip of a grid, which half a turn lays on the next."""

    def build(rng):
        obj = add_primitive("grid", {"x_subdivisions": 8, "y_subdivisions": 4})
        obj.data.use_mirror_x = True
        tools(use_mesh_automerge=True, **settings)
        edit(obj)
        elements = getattr(bmesh.from_edit_mesh(obj.data), kind)
        lows = [min(v.co.x for v in getattr(one, "verts", [one])) for one in elements]
        select_elements(obj, np.flatnonzero(np.array(lows) > 0.7).tolist(), kind)
        return lambda: topology(obj)

    return build


@pytest.mark.parametrize("kind", ["verts", "edges", "faces"])
@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize(
    ("split", "x"), [(False, 0.75), (False, 0.625), (False, 0.7), (True, 0.75), (True, 0.7)]
)
def test_auto_merge(kind, mirror, split, x):
    turn = {"axis": (0, 1, 0), "degrees": 180, "pivot": (x, 0, 0)}
    ours, theirs = both(fold(kind, use_mesh_automerge_and_split=split), 0, mirror=mirror, **turn)
    assert ours == theirs
    assert (len(ours[0]) == 45) == (x == 0.7)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("more", [{}, proportional(0.8)])
def test_all_together(seed, more):
    def build(rng):
        obj = add_ball(rng, **placement(rng))
        obj.data.use_mirror_x = True
        clip(obj, (False, True, False))
        tools(use_mesh_automerge=True, double_threshold=0.15)
        tools(use_transform_correct_face_attributes=True)
        chosen = patch(obj, rng)
        edit(obj)
        select_elements(obj, chosen)
        return lambda: np.vstack([coordinates(obj)[:, :2], corners(obj)[:, :2]])

    close(*both(build, seed, mirror=True, degrees=20, pivot_mode="MEDIAN_POINT", **more), 1e-4)


@pytest.mark.every_version
@pytest.mark.parametrize("split", [False, True])
def test_merging_is_undone_with_the_turn_and_leaves_the_options_as_they_were(split):
    fold("verts", use_mesh_automerge_and_split=split)(None)
    mirror = clip(bpy.context.object)
    settings = tools(use_transform_correct_face_attributes=True)
    before = topology(bpy.context.object)
    bpy.ops.ed.undo_push()
    call("rotate", True, axis=(0, 1, 0), degrees=180, pivot=(0.75, 0, 0))
    assert len(coordinates(bpy.context.object)) == 40
    assert mirror.use_clip and settings.use_transform_correct_face_attributes
    bpy.ops.ed.undo()
    assert topology(bpy.context.object) == before


def corners(obj):
    """For each corner, its UVs and its color."""
    bm = bmesh.from_edit_mesh(obj.data)
    uv, colors = bm.loops.layers.uv[0], bm.loops.layers.float_color.values()
    loops = [loop for face in bm.faces for loop in face.loops]
    return np.array([[*one[uv].uv, *(x for layer in colors for x in one[layer])] for one in loops])


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("connected", [False, True])
@pytest.mark.parametrize("more", [{}, {"mirror": True, **proportional(0.8)}])
def test_correct_face_attributes(seed, connected, more):
    def build(rng):
        obj = add_ball(rng, **placement(rng))
        obj.data.use_mirror_y = True
        paint = rng.random((len(obj.data.vertices), 4), "f4")
        paint = paint[values(obj.data.loops, "vertex_index", 1, "i4")]
        color = obj.data.attributes.new("Paint", "FLOAT_COLOR", "CORNER")
        color.data.foreach_set("color", paint.ravel())
        tools(use_transform_correct_face_attributes=True)
        tools(use_transform_correct_keep_connected=connected)
        chosen = patch(obj, rng)
        edit(obj)
        select_elements(obj, chosen)
        return lambda: corners(obj)

    close(*both(build, seed, degrees=15, pivot_mode="MEDIAN_POINT", **more), 2e-5)


@pytest.mark.parametrize("connected", [False, True])
def test_what_was_just_extruded_takes_its_uvs_from_beside_it(connected):
    def build(rng):
        obj = add_primitive("grid", {"x_subdivisions": 2, "y_subdivisions": 2})
        tools(use_transform_correct_face_attributes=True)
        tools(use_transform_correct_keep_connected=connected)
        edit(obj)
        select_elements(obj, [2, 5, 8])
        bpy.ops.mesh.extrude_region()
        return lambda: corners(obj)

    close(*both(build, 0, axis=(0, 0, 1), degrees=10, pivot=(1, 3, 0)))


@pytest.mark.every_version
@pytest.mark.parametrize("on_a_key", [False, True])
def test_a_texture_stays_in_place_but_not_while_a_shape_key_is_edited(on_a_key):
    obj = add_primitive("grid", {"x_subdivisions": 4, "y_subdivisions": 4})
    obj.shape_key_add()
    obj.shape_key_add()
    obj.active_shape_key_index = int(on_a_key)
    before = coordinates(obj)
    rows = values(obj.data.loops, "vertex_index", 1, "i4").ravel()
    tools(use_transform_correct_face_attributes=True)
    edit(obj)
    select_elements(obj, [13, 18])
    call("rotate", degrees=20)
    close(corners(obj), ((before if on_a_key else coordinates(obj))[rows, :2] + 1) / 2)
