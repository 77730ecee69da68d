"""Lay Flat as a function for scripts."""

import bpy
import numpy as np
import pytest
from laid_parts import ends_on_a_large_face
from mathutils import Matrix
from modeled_parts import lathe, with_modifier
from outside import from_environment
from parts import real_parts
from reference import unit
from scenery import (
    AXIS,
    EVEN_MIRROR,
    add,
    add_mesh,
    add_primitive,
    addon,
    assign,
    borrow,
    call,
    close,
    evaluations,
    select,
    shown_points,
    state,
    world,
)
from standing_parts import block

api, RotationError = addon("scene"), addon("core").RotationError
TILT = (0.7, -2, 1.1)


def brick(**properties):
    """Its largest faces are across its own X."""
    return assign(block((4, 5, 6), (0.5, 1, 2), TILT), **properties)


def extent(*objects):
    points = np.vstack([shown_points(obj) for obj in objects])
    return points.min(axis=0), np.ptp(points, axis=0)


def assert_lies(obj, sizes):
    low, found = extent(obj)
    close([low[2], *sorted(found[:2]), found[2]], [0, *sizes], 5e-5)


def test_each_ends_on_its_largest_face_where_it_was():
    bricks = [
        brick(location=(9 * row, 1, row), rotation_euler=(row, 2, 3 * row)) for row in range(4)
    ]
    select()
    assert api.lay_flat_objects(bricks) == []
    for row, obj in enumerate(bricks):
        assert_lies(obj, (2, 4, 1))
        close(obj.matrix_world.translation, (9 * row, 1, 0.5))
    assert bpy.context.selected_objects == []


def test_one_whose_origin_is_far_away_stays_where_it_is():
    obj = brick()
    bpy.ops.object.transform_apply()
    assert api.lay_flat_objects(obj) == []
    close(shown_points(obj).mean(axis=0), (4, 5, 0.5))


@pytest.mark.parametrize("quarters", range(4))
def test_one_that_lies_well_is_left_as_it_is(quarters):
    obj = add_primitive(location=(1, 2, 1), rotation_euler=(quarters * np.pi / 2, 0, 0))
    before = obj.rotation_euler[:]
    assert api.lay_flat_objects(obj) == []
    close(obj.location, (1, 2, 1), 1e-6)
    assert obj.rotation_euler[:] == before


@pytest.mark.parametrize("square", [False, True])
@pytest.mark.parametrize("floor", [False, True])
def test_a_direction_gives_what_the_operator_gives(square, floor):
    ours, theirs = brick(), brick()
    down = world(ours)[:3, 1]
    call("lay_flat", direction=down, pivot=(4, 5, 6), use_square=square, use_floor=floor)
    assert api.lay_flat_objects(ours, down, square=square, floor=floor) == []
    close(world(ours), world(theirs))
    close(world(ours)[:3, 1], (0, 0, -1))


def test_a_direction_of_its_own_for_each():
    first, second = brick(), brick(parent=add("Parent", **EVEN_MIRROR))
    assert api.lay_flat_objects([first, second], ["Y", "-Z"], orientation="LOCAL") == []
    assert_lies(first, (1, 4, 2))
    assert_lies(second, (2, 4, 8))
    close(unit(world(second)[:3, 2]), (0, 0, 1))


def test_children_count_unless_they_are_hidden_or_listed():
    parent = brick()
    child = brick(parent=parent, location=(0, 0, -4), rotation_euler=(0, 0, 0))
    brick(parent=parent, location=(0, 0, -20), hide_viewport=True)
    assert api.lay_flat_objects(parent, "-Z", orientation="LOCAL") == []
    close([extent(child)[0][2], extent(parent)[0][2]], (0, 4))
    assert api.lay_flat_objects([child, parent], ["Y", "X"]) == []
    close([extent(child)[0][2], extent(parent)[0][2]], 0)
    assert abs(world(child)[2, 2]) + abs(world(parent)[2, 2]) < 1e-5


def hide(objects, way):
    scene = bpy.context.scene
    shelf = bpy.data.collections.new("Shelf")
    for obj in objects:
        obj.hide_set(way == "hidden")
        obj.hide_viewport = way == "disabled"
        if way in ("excluded", "nowhere"):
            shelf.objects.link(obj)
            scene.collection.objects.unlink(obj)
    if way == "excluded":
        scene.collection.children.link(shelf)
        bpy.context.view_layer.layer_collection.children[0].exclude = True


@pytest.mark.parametrize("way", ["hidden", "disabled", "excluded", "nowhere"])
def test_one_that_is_not_shown_counts_with_its_modifiers_and_children(way):
    obj = with_modifier(brick(), "ARRAY", count=5)
    child = brick(parent=obj, location=(2, 0, 4), rotation_euler=(0, 0, 0), scale=(5, 1, 1))
    hide([obj, child], way)
    counts = [len(getattr(bpy.data, kind)) for kind in ("objects", "meshes", "node_groups")]
    assert api.lay_flat_objects(obj) == []
    assert [len(getattr(bpy.data, kind)) for kind in ("objects", "meshes", "node_groups")] == counts
    assert not obj.visible_get() and obj.hide_viewport == (way == "disabled")
    close([abs(obj.matrix_world[2][1]), obj.matrix_world[2][3], child.matrix_world[2][3]], 1)


@pytest.mark.parametrize("is_disabled", [False, True])
def test_a_collection_instance(is_disabled):
    shelf = bpy.data.collections.new("Shelf")
    shelf.objects.link(source := brick(location=(0, 0, 0), rotation_euler=(0, 0, 0)))
    bpy.context.scene.collection.objects.unlink(source)
    obj = add(instance_type="COLLECTION", instance_collection=shelf, rotation_euler=TILT)
    assert api.lay_flat_objects(assign(obj, hide_viewport=is_disabled)) == []
    close([abs(obj.matrix_world[2][0]), obj.matrix_world[2][3]], (1, 0.5))


@pytest.mark.parametrize("sides", [12, 32, 200])
@pytest.mark.parametrize(("height", "stands"), [(0.2, True), (12, True), (60, False)])
def test_a_rod_stands_on_its_end_unless_a_nudge_would_topple_it(sides, height, stands):
    obj = add_primitive("cylinder", {"vertices": sides, "depth": height}, rotation_euler=TILT)
    assert api.lay_flat_objects(obj) == []
    close(abs(world(obj)[2, 2]), stands)


def test_a_tray_stands_on_its_bottom():
    obj = lathe([(0.001, 0), (1, 0), (1.2, 0.5), (1.1, 0.5), (0.9, 0.1), (0.001, 0.1)], 24)
    assert api.lay_flat_objects(assign(obj, rotation_euler=(3, 0.2, 0))) == []
    close(world(obj)[:3, 2], (0, 0, 1))


@pytest.mark.parametrize("tilt", [TILT, (0.2, 0.4, 2)])
def test_a_pebble_lies_on_its_flattest_side(tilt):
    obj = add_primitive("ico_sphere", {"subdivisions": 5}, scale=(2, 1, 3), rotation_euler=tilt)
    assert api.lay_flat_objects(obj) == []
    close([extent(obj)[0][2], extent(obj)[1][2]], (0, 2), 0.01)


def test_a_sheet():
    obj = add_primitive("plane", rotation_euler=TILT, location=(0, 0, 3))
    assert api.lay_flat_objects(obj) == []
    assert_lies(obj, (2, 2, 0))


def test_what_cannot_be_laid_is_named(tmp_path):
    (linked,) = borrow(tmp_path, brick(name="Linked"))
    objects = [add("Empty"), add_mesh([(0, 0, 0), (1, 1, 1)], name="Wire"), linked]
    before = state()
    assert [note.name for note in api.lay_flat_objects(objects)] == ["Empty", "Wire", "Linked"]
    assert state() == before
    assert api.lay_flat_objects(objects[:2], AXIS) == api.lay_flat_objects([]) == []


def test_refusals():
    obj = brick()
    before = state()
    for cause, objects, direction in (
        ("direction is zero", obj, (0, 0, 0)),
        ("one per object", [obj], ["X", "Y"]),
        ("listed twice", [obj, obj], ["X", "Y"]),
    ):
        with pytest.raises(RotationError, match=cause):
            api.lay_flat_objects(objects, direction)
    assert state() == before


def test_real_parts_end_on_a_large_flat_face():
    parts = list(real_parts(from_environment("EXACT_ROTATE_PARTS", "the folder of CAD parts")))
    results = {part.name: ends_on_a_large_face(part, seed) for seed, part in enumerate(parts)}
    assert np.mean(list(results.values())) >= 0.9, results


def assert_stays_as_it_was_laid(obj, seed):
    rng = np.random.default_rng(seed)
    for applies in (False, True):
        place = rng.normal(size=3) * max(obj.dimensions)
        assign(obj, rotation_euler=rng.normal(size=3), location=place)
        assert api.lay_flat_objects(obj) == []
        if applies:
            select(obj)
            bpy.ops.object.transform_apply()
        laid = shown_points(obj)
        assert api.lay_flat_objects(obj) == []
        close(shown_points(obj), laid, 1e-4 * np.ptp(laid, axis=0).max())


@pytest.mark.parametrize("seed", range(40))
def test_a_second_call_leaves_it_as_it_lies(seed):
    """Sides that are nearly as firm, or just as large as they have to be, are the hard ones."""
    rng = np.random.default_rng(seed)
    kind = ["cube", "cylinder", "cone", "monkey", "ico_sphere"][seed % 5]
    obj = add_primitive(kind, {"vertices": 3 + seed} if kind in ("cylinder", "cone") else None)
    obj.data.transform(Matrix.Diagonal([*rng.choice([1, 1.002, 0.99, 0.6, 1.67], 3), 1]))
    assert_stays_as_it_was_laid(obj, seed)


def test_a_second_call_leaves_real_parts_as_they_lie():
    parts = real_parts(from_environment("EXACT_ROTATE_PARTS", "the folder of CAD parts"))
    for seed, part in enumerate(parts):
        assert_stays_as_it_was_laid(add_mesh(part.points, part.triangles.tolist()), seed)


@pytest.mark.parametrize("sides", [4, 6])
def test_one_that_stands_on_a_worse_side_or_askew_does_not_stay(sides):
    obj = add_primitive("cylinder", {"vertices": sides, "depth": 0.5})
    for pose in ((np.pi / 2, 0, 0), (0, 0, 0.1)):
        assert api.lay_flat_objects(assign(obj, rotation_euler=pose)) == []
        close(abs(world(obj)[2, 2]), 1)
    close(np.sin(np.degrees(obj.rotation_euler.z) / 15 * np.pi), 0, 1e-3)


def test_one_that_a_hook_holds_is_named_and_the_others_are_laid():
    bricks = [brick(location=(9 * row, 0, 5)) for row in range(3)]
    hook = assign(bricks[1].modifiers.new("Hook", "HOOK"), strength=0.3)
    hook.vertex_indices_set([0])
    hook.object = add("Hook", location=(9, 0, 5))
    assert {note.name for note in api.lay_flat_objects(bricks)} == {bricks[1].name}
    assert_lies(bricks[0], (2, 4, 1)), assert_lies(bricks[2], (2, 4, 1))
    close(extent(bricks[1])[0][2], 0, 1e-3)


def test_many_take_no_more_scene_updates_than_one():
    counts = []
    for count in (1, 12):
        bricks = [brick() for _ in range(count)]
        with evaluations() as seen:
            api.lay_flat_objects(bricks)
        counts.append(len(seen))
    assert counts[0] == counts[1]
