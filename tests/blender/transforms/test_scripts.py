"""A turn for each object, and calls that spare the scene its updates."""

import bpy
import numpy as np
import pytest
from reference import turn_matrix
from scenery import (
    AWKWARD,
    AXIS,
    DEGREES,
    EVEN_MIRROR,
    MODES,
    PIVOT,
    TILTED,
    TURN,
    add,
    add_mesh,
    add_primitive,
    addon,
    assign,
    close,
    edit,
    evaluations,
    pose,
    select,
    state,
    world,
)

api, RotationError = addon("scene"), addon("core").RotationError


def forest(rng, count):
    objects = []
    for number in range(count):
        obj = pose(add(f"{number}", location=rng.normal(size=3)), MODES[number % 8], rng)
        assign(obj, scale=[rng.choice([0.8, -1.2])] * 3, delta_rotation_euler=rng.normal(size=3))
        if objects and rng.random() < 0.6:
            obj.parent = objects[rng.integers(len(objects))]
            obj.matrix_parent_inverse = turn_matrix(rng.normal(size=3), 50, (1, 0, 0)).T
        objects.append(obj)
    return objects


@pytest.mark.parametrize("count", [3, 12, 150])
@pytest.mark.parametrize("is_plain", [True, False])
@pytest.mark.parametrize("each", ["axis", "angle", "pivot", "axis angle pivot"])
def test_each_object_ends_where_its_own_turn_takes_it(count, is_plain, each):
    objects = forest(rng := np.random.default_rng(count), count)
    if not is_plain:
        objects[0].constraints.new("LIMIT_SCALE")
    chosen = [objects[row] for row in rng.permutation(count)[: max(3, count * 3 // 4)]]
    size = len(chosen)
    many = (
        rng.normal(size=(size, 3)),
        rng.choice([0, 40, 40.001, -500], size),
        rng.normal(size=(size, 3)),
    )
    names = "axis", "angle", "pivot"
    given = {n: v if n in each else v[0] for n, v in zip(names, many, strict=True)}
    spread = [np.broadcast_to(given[n], v.shape) for n, v in zip(names, many, strict=True)]
    expected = [turn_matrix(*turn) @ world(obj) for obj, *turn in zip(chosen, *spread, strict=True)]
    assert api.rotate_objects(chosen, **given, degrees=True) == []
    read_at_once = [np.array(obj.matrix_world) for obj in objects]
    close([world(obj) for obj in chosen], expected, 3e-5)
    close(read_at_once, [world(obj) for obj in objects], 3e-5)


def test_a_child_with_nearly_its_parents_turn_gets_its_own():
    child = add(parent=add("Parent"))
    api.rotate_objects([child.parent, child], (0, 0, 1), [10, 10.0003], degrees=True)
    assert np.degrees(child.rotation_euler.z) == pytest.approx(0.0003, rel=0.02)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"angle": [1, 2]}, "one per object"),
        ({"angle": [1]}, "one per object"),
        ({"axis": [(0, 0, 1)] * 4}, "one per object"),
        ({"axis": [(0, 0, 1), (0, 0, 0), (0, 0, 1)]}, "axis is zero"),
        ({"angle": [1, 2, 3]}, '"A" is listed twice'),
        ({"pivot": np.eye(3)}, '"A" is listed twice'),
    ],
)
def test_refusals(arguments, cause):
    objects, before = [first := add("A"), add("B"), first], state()
    with pytest.raises(RotationError, match=cause):
        api.rotate_objects(objects, **{"axis": (0, 0, 1), "angle": 1, **arguments})
    assert state() == before
    api.rotate_objects(objects, (0, 0, 1), [1, 2, 1])
    assert [obj.rotation_euler.z for obj in objects] == [1, 2, 1]


@pytest.mark.parametrize("is_linked", [True, False])
def test_a_loop_takes_no_update(is_linked):
    with evaluations() as seen:
        for number in range(5):
            make = add if is_linked else lambda name: bpy.data.objects.new(name, None)
            top, obj, child = make("Top"), make("Thing"), make("Child")
            assign(obj, parent=top, location=(2, 0, 0), scale=(1, -2, 3))
            assign(child, parent=obj, location=(1, 0, 0))
            top.location.x = number
            assert api.rotate_objects([obj], (0, 0, 1), 90, degrees=True) == []
            close(child.matrix_world.translation, (0, number + 3, 0), 1e-6)
            assert (obj.location[:], obj.scale[:]) == ((-number, number + 2, 0), (1, -2, 3))
    assert not seen


@pytest.mark.parametrize("way", ["constraint", "driver", "vertex", "grandchild", "scene"])
def test_whatever_follows_is_current(way):
    obj, follower = add_mesh([(0, 0, 0)], location=(1, 0, 0)), add("Follower")
    if way == "vertex":
        assign(follower, parent=obj, parent_type="VERTEX")
    elif way in ("constraint", "grandchild"):
        follower.constraints.new("COPY_LOCATION").target = (
            obj if way == "constraint" else add(parent=obj)
        )
    else:
        scene = bpy.context.scene
        scene["y"] = 0.0
        links = [(scene.driver_add('["y"]'), obj, "location[1]")] * (way == "scene")
        links.append(
            (
                follower.driver_add("location", 1),
                *((scene, '["y"]') if links else (obj, "location[1]")),
            )
        )
        for curve, source, path in links:
            target = assign(curve.driver, type="SUM").variables.new().targets[0]
            assign(target, id_type=source.id_type, id=source, data_path=path)
    world(follower)
    api.rotate_objects([obj], (0, 0, 1), 90, degrees=True)
    close(follower.matrix_world.translation, (0, 1, 0))


@pytest.mark.parametrize("linked", [False, True])
@pytest.mark.parametrize("place", ["scene", "hidden", "disabled", "excluded", "nowhere", "edited"])
def test_copies_come_by_angle_and_then_by_object(place, linked):
    scene = bpy.context.scene
    top = add_primitive(name="Z", location=(2, 0, 0))
    objects = [add_primitive(name="A", parent=top, location=(0, 1, 0)), top]
    before = [world(obj) for obj in objects]
    scene.collection.children.link(away := bpy.data.collections.new("Away"))
    bpy.context.view_layer.layer_collection.children[0].exclude = True
    edit(bystander := add_primitive(), mode="EDIT" if place == "edited" else "OBJECT")
    if place == "edited":
        with pytest.raises(RotationError, match="in Edit Mode"):
            api.copy_objects([bystander], AXIS, [1])
    for obj in objects:
        obj.hide_set(place == "hidden")
        obj.hide_viewport = place == "disabled"
        if place in ("excluded", "nowhere"):
            scene.collection.objects.unlink(obj)
        if place == "excluded":
            away.objects.link(obj)
    made = api.copy_objects(objects, AXIS, [50, 10, 30], pivot=PIVOT, degrees=True, linked=linked)
    assert made.notes == []
    expected = [turn_matrix(AXIS, angle, PIVOT) @ m for angle in (50, 10, 30) for m in before]
    close([obj.matrix_world for obj in made.objects], expected)
    assert [obj.parent for obj in made.objects[::2]] == made.objects[1::2]
    assert {obj.data == top.data for obj in made.objects[1::2]} == {linked}
    assert {tuple(obj.users_collection) for obj in made.objects} == {
        (away if place == "excluded" else scene.collection,)
    }
    assert (bpy.context.selected_objects, bpy.context.object) == ([bystander], bystander)
    assert (len(bpy.data.collections), len(bpy.data.objects)) == (1, 9)


@pytest.mark.parametrize("method", ["HINGE", "BAKE"])
def test_animate_objects_needs_no_selection_and_ignores_locks(method):
    before = world(obj := add(**AWKWARD, lock_rotation=[True] * 3))
    made = api.animate_objects(
        [obj], AXIS, DEGREES, pivot=PIVOT, degrees=True, frame_end=9, method=method
    )
    assert made == ([obj.parent] if method == "HINGE" else [], [])
    assert not bpy.context.selected_objects
    bpy.context.scene.frame_set(9)
    close(world(obj), TURN @ before)


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        ("copy_objects", {"angles": [[1]]}, "flat list"),
        ("copy_objects", {"angles": range(10_001)}, "10,001 copies"),
        ("animate_objects", {"angle": 1, "method": "hinge"}, "HINGE or BAKE"),
        ("animate_objects", {"angle": 1, "easing": None}, "LINEAR or SMOOTH"),
        ("animate_objects", {"angle": 1, "frame_end": 2.5}, "whole number"),
    ],
)
def test_other_refusals(function, arguments, cause):
    obj, before = add(), state()
    with pytest.raises(RotationError, match=cause):
        getattr(api, function)([obj], AXIS, **arguments)
    assert state() == before


@pytest.mark.parametrize("parent", [None, "OBJECT", "VERTEX_3"])
def test_a_bake_takes_few_evaluations(run, parent):
    obj = add(location=(1, 2, 3))
    if parent:
        assign(
            obj, parent=add_primitive(**EVEN_MIRROR), parent_type=parent, parent_vertices=(0, 1, 2)
        )
    select(obj, child := add("Child", parent=obj, location=(1, 0, 0)))
    before = world(child)
    with evaluations() as seen:
        assert "Warning" not in run("animate", **TILTED, frame_end=200, method="BAKE")
    assert len(seen) <= 15
    bpy.context.scene.frame_set(200)
    close(world(child), TURN @ before)


def test_long_work_shows_progress_and_takes_it_down(run, monkeypatch):
    module, shown = addon("scene.data.progress"), []
    select(add())
    bpy.app.handlers.depsgraph_update_post.append(lambda *_: shown.append(module._work.is_shown))
    for patience, expected in ((1000, False), (0, True)):
        monkeypatch.setattr(module, "_PATIENCE", patience)
        run("copy", degrees=1, count=4)
        assert (any(shown), module._work.is_shown) == (expected, False)
    bpy.app.handlers.depsgraph_update_post.pop()


@pytest.mark.parametrize("way", ["parent", "constraint", "outside the scene"])
def test_a_disabled_follower_of_a_keyed_object_is_current(way):
    (obj := add(location=(1, 0, 0))).keyframe_insert("scale")
    follower = add("Follower", parent=add("Between", parent=obj, hide_viewport=True))
    if way == "constraint":
        follower.constraints.new("COPY_LOCATION").target, follower.parent = follower.parent, None
    world(follower)
    follower.hide_viewport = True
    if way == "outside the scene":
        bpy.context.scene.collection.objects.unlink(follower)
    api.rotate_objects([obj], (0, 0, 1), 90, degrees=True)
    close(follower.matrix_world.translation, (0, 1, 0))


def test_turning_one_part_leaves_its_relatives_untagged():
    root, updated = add("Root", **AWKWARD), set()
    part, *_ = [add("Part", parent=root, **AWKWARD) for _ in range(5)]
    bpy.context.view_layer.update()
    api.rotate_objects([part], AXIS, 1)
    handlers = bpy.app.handlers.depsgraph_update_post
    handlers.append(lambda _, graph: updated.update(one.id.original for one in graph.updates))
    bpy.context.view_layer.update()
    handlers.pop()
    assert updated & set(bpy.data.objects) == {part}
