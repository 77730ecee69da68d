"""Mirror editing, Clipping and proportional editing of meshes, against Blender's own rotation."""

from contextlib import nullcontext

import bpy
import bmesh
import numpy as np
import pytest
from like_r import FALLOFFS, add_ball, both, clip, patch, placement, proportional, tools
from reference import moved
from scenery import (
    TILTED,
    TURN,
    add,
    add_mesh,
    add_primitive,
    addon,
    assign,
    call,
    close,
    coordinates,
    edit,
    select_elements,
    state,
    values,
    world_points,
)

SEEDS = range(6)


def ball(mirror="", prepare=lambda obj, rng: None, symmetry="xyz", cuts=3, hidden=0):
    def build(rng):
        obj = add_ball(rng, symmetry, cuts, **placement(rng))
        assign(obj.data, **{f"use_mirror_{letter}": True for letter in mirror})
        prepare(obj, rng)
        chosen = patch(obj, rng) + patch(obj, rng, 0.1)
        edit(obj)
        verts = list(select_elements(obj, chosen).verts)
        for row in set(rng.choice(len(verts), hidden).tolist()) - set(chosen):
            verts[row].hide_set(True)
        return lambda: coordinates(obj)

    return build


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("axes", ["x", "y", "z", "xy", "yz", "xyz"])
@pytest.mark.parametrize("pivot_mode", ["POINT", "MEDIAN_POINT", "INDIVIDUAL_ORIGINS"])
def test_mirror_editing(seed, axes, pivot_mode):
    close(*both(ball(axes, hidden=5), seed, mirror=True, pivot_mode=pivot_mode))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("more", [{}, proportional(0.9)])
def test_a_mesh_that_is_split_or_not_symmetric(seed, more):
    def split(obj, rng):
        bm = bmesh.new()
        bm.from_mesh(obj.data)
        bmesh.ops.split_edges(bm, edges=list(bm.edges)[:: 2 + seed])
        bm.to_mesh(obj.data)

    close(*both(ball("x", split), seed, mirror=True, **more))
    close(*both(ball("xy", symmetry="x"), seed, mirror=True, **more))


@pytest.mark.parametrize("given", [{}, {"mirror": False}, {"mirror": True}])
def test_the_mirror_property_counts_as_blenders_does(given):
    close(*both(ball("x"), 1, **given))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("more", [{}, proportional(0.9)])
def test_topology_mirror(seed, more):
    def build(rng):
        obj = add_primitive("monkey", **placement(rng))
        points = coordinates(obj)
        obj.data.vertices.foreach_set("co", (points + rng.normal(0, 0.01, points.shape)).ravel())
        assign(obj.data, use_mirror_x=True, use_mirror_topology=True)
        chosen = patch(obj, rng, 0.4)
        edit(obj)
        select_elements(obj, chosen)
        return lambda: coordinates(obj)

    close(*both(build, seed, mirror=True, **more))


@pytest.mark.parametrize(("kind", "mirror"), [("monkey", True), ("monkey", False), ("cube", True)])
def test_topology_mirror_on_two_axes_is_refused_where_it_finds_partners(kind, mirror):
    obj = add_primitive(kind)
    assign(obj.data, use_mirror_x=True, use_mirror_y=True, use_mirror_topology=True)
    edit(obj)
    before, is_refused = state(), kind == "monkey" and mirror
    with pytest.raises(RuntimeError, match="Topology Mirror") if is_refused else nullcontext():
        call("rotate", **TILTED, mirror=mirror)
    assert (state() == before) == is_refused


@pytest.mark.parametrize("shift", [0, 2])
def test_topology_mirror_is_refused_if_the_selection_would_only_copy_its_own_side(shift):
    """Of two partners on one side, the first leads, so the second ear's tip is selected."""
    obj = add_primitive("monkey")
    points = coordinates(obj)
    tips = np.flatnonzero(np.abs(points[:, 0]) == points[:, 0].max())
    obj.data.vertices.foreach_set("co", (points + np.array([shift, 0, 0])).ravel())
    assign(obj.data, use_mirror_x=True, use_mirror_topology=True)
    edit(obj)
    select_elements(obj, [tips.max()])
    before = state()
    with pytest.raises(RuntimeError, match="on one side") if shift else nullcontext():
        call("rotate", **TILTED, mirror=True, **proportional(0.5))
    assert (state() == before) == bool(shift)


def test_a_selection_that_is_all_images_still_turns():
    obj = add_mesh([(x, y, 0) for x in (1, -1) for y in (1, -1)])
    assign(obj.data, use_mirror_x=True, use_mirror_y=True)
    edit(obj)
    select_elements(obj, [1, 2])
    call("rotate", axis=(1, 0, 0), degrees=90, mirror=True, **proportional(0.5))
    assert coordinates(obj).tolist() == [[1, 0, 1], [1, 0, 1], [-1, 0, 1], [-1, 0, 1]]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("more", [{}, proportional(0.8), {"mirror": True, **proportional(1.1)}])
def test_clipping(seed, more):
    def several(obj, rng):
        clip(obj, (True, True, False), merge_threshold=0.3 * rng.random())
        clip(obj, (False, False, True), mirror_object=add("Plane", **placement(rng)))
        clip(obj, (False, False, True), show_viewport=False)

    close(*both(ball("z", lambda obj, rng: clip(obj)), seed, **more))
    close(*both(ball("y", several), seed, **more))


@pytest.mark.parametrize("seed", SEEDS[:3])
@pytest.mark.parametrize("falloff", FALLOFFS)
@pytest.mark.parametrize("way", [{}, {"connected": True}, {"projected": True}])
def test_every_falloff(seed, falloff, way):
    close(*both(ball(cuts=6, hidden=20), seed, **proportional(0.9, falloff, **way)), 2e-5)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("axes", ["", "x", "xz"])
@pytest.mark.parametrize("connected", [False, True])
@pytest.mark.parametrize("pivot_mode", ["MEDIAN_POINT", "INDIVIDUAL_ORIGINS"])
def test_proportional_with_mirrors_and_pivots(seed, axes, connected, pivot_mode):
    options = proportional(1.0, connected=connected) | {"mirror": True, "pivot_mode": pivot_mode}
    close(*both(ball(axes, cuts=5), seed, **options))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", ["grid", "monkey", "ico_sphere", "cylinder", "circle", "torus"])
def test_connected_only_on_blenders_own_shapes(seed, kind):
    def build(rng):
        obj = add_primitive(kind, **(placement(rng) if seed % 2 else {}))
        chosen = patch(obj, rng, 0.25)
        edit(obj)
        select_elements(obj, chosen)
        return lambda: coordinates(obj)

    close(*both(build, seed, **proportional(0.6 + seed / 4, connected=True)))


@pytest.mark.parametrize("connected", [False, True])
def test_another_edited_mesh_is_near_too(connected):
    def build(rng):
        objects = [add_ball(rng, **placement(rng)) for _ in range(2)]
        edit(*objects)
        select_elements(objects[0], [])
        select_elements(objects[1], [3, 20])
        return lambda: np.array([coordinates(obj) for obj in objects])

    close(*both(build, 2, **proportional(2.0, connected=connected)))


@pytest.mark.every_version
def test_the_selection_ends_exactly_and_its_image_has_its_bits(run):
    obj = add_primitive("grid", {"x_subdivisions": 8, "y_subdivisions": 8})
    obj.data.use_mirror_x = True
    before = coordinates(obj)
    images = np.arange(81).reshape(9, 9)[:, ::-1].ravel()
    edit(obj)
    select_elements(obj, [43, 44])
    assert not run(
        "rotate", axis=(0, 1, 0), degrees=90, pivot=(0.5, 0, 0), mirror=True, **proportional(0.6)
    )
    after = coordinates(obj)
    assert after[[43, 44]].tolist() == [[0.5, 0, -0.25], [0.5, 0, -0.5]]
    assert (after[images] * (-1, 1, 1) == after).all()
    is_far = np.abs(before[:, 1]) > 0.6
    assert after[is_far].tobytes() == before[is_far].tobytes() != after.tobytes()


def test_random_falloff_stays_under_the_linear_one_and_repeats():
    results = []
    for _ in range(2):
        bpy.ops.wm.read_homefile(use_empty=True)
        edit(obj := add_mesh([(1, 0, z) for z in np.linspace(0, 2, 41)]))
        select_elements(obj, [0])
        call("rotate", degrees=90, **proportional(1, "RANDOM"))
        results.append(coordinates(obj))
    x, y, z = results[0].T
    shares, linear = np.arctan2(y, x) / (np.pi / 2), np.maximum(1 - z, 0)
    assert (results[0] == results[1]).all() and shares[0] == 1
    assert (shares >= 0).all() and (shares <= linear + 1e-6).all()
    assert np.std(shares[1:19] / linear[1:19]) > 0.15


def keyed_ball(rng):
    """It has a key that is symmetric, one that is not, and one that changes nothing."""
    obj = add_ball(rng)
    points = coordinates(obj)
    obj.shape_key_add()
    for shape in (points * 1.2, points + (0, 0, 0.1) * (points[:, :1] > 0), points):
        obj.shape_key_add(from_mix=False).data.foreach_set("co", shape.ravel())
    obj.data.use_mirror_x = True
    return obj, points


@pytest.mark.every_version
def test_shape_keys_go_along_and_keep_the_seam():
    obj, points = keyed_ball(np.random.default_rng(0))
    clip(obj)
    images = np.linalg.norm(points[:, None] * (-1, 1, 1) - points, axis=2).argmin(axis=1)
    edit(obj)
    select_elements(obj, np.flatnonzero((points[:, 0] >= 0) & (points[:, 2] > 0.7)).tolist())
    call("rotate", axis=(0.2, 1, 0), degrees=15, mirror=True, **proportional(0.7))
    shown = coordinates(obj)
    bpy.ops.object.mode_set(mode="OBJECT")
    basis, wide, wink, same = (values(key.data, "co") for key in obj.data.shape_keys.key_blocks)
    assert (basis == shown).all() and (same == basis).all() and (basis != points).any()
    assert (wide[images] * (-1, 1, 1) == wide).all() and not wide[points[:, 0] == 0, 0].any()
    close(np.linalg.norm(wink - basis, axis=1), 0.1 * (points[:, 0] > 0))
    is_free = points[:, 0] != 0
    close(wide[is_free], 1.2 * basis[is_free])  # The turn was about the origin.


@pytest.mark.skipif(bpy.app.version < (4, 5), reason="Free normals came with Blender 4.5")
def test_free_normals_turn_by_their_share_and_in_the_mirror():
    obj = add_ball(np.random.default_rng(0))
    obj.data.use_mirror_x = True
    points = coordinates(obj)
    normals = obj.data.attributes.new("custom_normal", "FLOAT_VECTOR", "CORNER")
    corners = values(obj.data.loops, "vertex_index", 1, "i4").ravel()
    normals.data.foreach_set("vector", points[corners].ravel())
    tools(use_transform_correct_face_attributes=True)
    edit(obj)
    select_elements(obj, [7])
    call("rotate", axis=(1, 2, 3), degrees=20, mirror=True, **proportional(0.5))
    bpy.ops.object.mode_set(mode="OBJECT")
    assert (coordinates(obj) != points).any(axis=1).sum() > 4
    close(values(obj.data.attributes["custom_normal"].data, "vector"), coordinates(obj)[corners])


def test_the_functions_ignore_every_option():
    obj = add_ball(np.random.default_rng(0))
    obj.data.use_mirror_x = True
    clip(obj)
    tools(use_proportional_edit=True, use_mesh_automerge=True, double_threshold=0.5)
    before = world_points(obj)
    edit(obj)
    assert not addon("scene").rotate_vertices(
        obj, (1, 2, 3), 40, pivot=(0.5, -1, 2), indices=range(30), degrees=True
    )
    close(world_points(obj), np.vstack([moved(TURN, before[:30]), before[30:]]))


@pytest.mark.parametrize("size", [0, -1, np.inf, np.nan])
def test_a_size_that_is_none_is_refused(size):
    edit(add_primitive())
    before = state()
    with pytest.raises(RuntimeError, match="proportional size"):
        call("rotate", **TILTED, **proportional(size))
    assert state() == before


def test_what_a_call_leaves_out_is_taken_as_blender_takes_it():
    def prepare(obj, rng):
        tools(use_proportional_edit=True, proportional_size=1.7, proportional_edit_falloff="SHARP")

    close(*both(ball(prepare=prepare), 0))
    close(*both(ball(prepare=prepare), 0, use_proportional_edit=True))


def test_the_properties_have_blenders_names_and_defaults():
    theirs = bpy.ops.transform.rotate.get_rna_type().properties
    for operator in ("rotate", "drag", "turn", "align", "lay_flat"):
        ours = getattr(bpy.ops.exact_rotate, operator).get_rna_type().properties
        for name in ("mirror", *proportional(1)):
            assert (ours[name].name, ours[name].default) == (
                theirs[name].name,
                theirs[name].default,
            )
        name = "proportional_edit_falloff"
        assert ours[name].enum_items.keys() == theirs[name].enum_items.keys()
