"""A turn shows, outlasts a reload and an export, or is named in a warning."""

import bpy
import numpy as np
import pytest
from reference import moved, turn_matrix
from scenery import (
    AWKWARD,
    AXIS,
    DEGREES,
    PIVOT,
    TURN,
    add,
    add_primitive,
    addon,
    borrow,
    close,
    coordinates,
    edit,
    exported,
    gap_between,
    reopen,
    select,
    select_elements,
    world,
    world_points,
)

api = addon("scene")


@pytest.mark.parametrize("kind", ["glb", "fbx"])
def test_exactly_the_turns_that_export_wrongly_are_named(run, tmp_path, kind):
    uneven, even = add("Uneven", scale=(3, 1, 0.5)), add("Even", scale=(2, 2, 2))
    parents = {"Sheared": uneven, "Cancelled": uneven, "Half": uneven, "Plain": even}
    objects = [add_primitive(name=name, parent=parent) for name, parent in parents.items()]
    objects[1].matrix_parent_inverse = np.linalg.inv(world(uneven))
    named = []
    for obj in objects:
        select(obj)
        named.append(
            "apply its parent's scale" in run("rotate", degrees=180 if obj.name == "Half" else 40)
        )
    (after,) = exported(tmp_path, kind, list(parents))
    is_off = [
        gap_between(points, world_points(obj)) > 1e-4
        for obj, points in zip(objects, after, strict=True)
    ]
    assert named == is_off == [True, True, False, False]


def test_the_remedy_for_shear_works(run, tmp_path):
    select(obj := add_primitive(parent=add(scale=(3, 1, 0.5))))
    run("rotate", degrees=40)
    before = world_points(obj)
    select(obj.parent)
    bpy.ops.object.transform_apply(location=False, rotation=False)
    assert gap_between(exported(tmp_path, "glb", ["Cube"])[0][0], before) < 1e-4


def test_an_overridden_object_keeps_its_turn_and_its_mesh_is_skipped(run, tmp_path):
    child = add_primitive(parent=add("Parent", **AWKWARD))
    child, _ = borrow(tmp_path, child, child.parent, override="EDITABLE")
    child.data = child.data.override_create()
    child.data.override_library.is_system_override = False
    before = world_points(child)
    assert "skipped" in api.rotate_vertices(child, AXIS, 1)[0].reason
    api.rotate_objects([child], AXIS, DEGREES, pivot=PIVOT, degrees=True)
    reopen(tmp_path)
    close(world_points(bpy.context.scene.objects["Cube"]), moved(TURN, before))


@pytest.mark.parametrize("dynamic", [False, True])
def test_vertices_while_sculpting(dynamic):
    edit(obj := add_primitive(), mode="SCULPT")
    before = coordinates(obj)
    if dynamic:
        bpy.ops.sculpt.dynamic_topology_toggle()
    notes = api.rotate_vertices(add("Twin", obj.data), (0, 0, 1), 40, degrees=True)
    bpy.ops.object.mode_set(mode="OBJECT")
    assert ["Dyntopo" in note.reason for note in notes] == [True] * dynamic
    expected = moved(turn_matrix((0, 0, 1), 0 if dynamic else 40), before)
    assert gap_between(coordinates(obj), expected) < 1e-6


@pytest.mark.parametrize("size", [0.5, 2])
@pytest.mark.parametrize("place", [(412345, 5412345, 300), (120.3, 45.7, 3)])
def test_a_picked_edge_stays_or_the_pick_warns(run, place, size):
    edit(obj := add_primitive(options={"size": size}, location=place, rotation_euler=(0, 0, 0.4)))
    select_elements(obj, [0, 1], history=True)
    report, panel, before = run("pick_axis"), bpy.context.scene.exact_rotate, coordinates(obj)
    run("rotate", axis=panel.axis, pivot=panel.pivot, degrees=90)
    assert (
        ("Warning" in report)
        == (np.abs(coordinates(obj) - before).max() > 1e-4)
        == (place[0] > 1e5)
    )


@pytest.mark.parametrize("in_scene", [False, True])
def test_a_hinge_leaves_light_linking_as_it_is(run, in_scene):
    select(prop := add_primitive())
    (receivers := bpy.data.collections.new("Receivers")).objects.link(prop)
    receivers.collection_objects[0].light_linking.link_state = "EXCLUDE"
    add("Sun", bpy.data.lights.new("Sun", "SUN")).light_linking.receiver_collection = receivers
    if in_scene:
        bpy.context.scene.collection.children.link(receivers)
    assert not run("animate", degrees=90)
    states = [member.light_linking.link_state for member in receivers.collection_objects]
    assert states == ["EXCLUDE"] * (1 + 2 * in_scene)


def test_a_linked_namesake_does_not_hold_a_local_object_back(run, tmp_path):
    (linked,) = borrow(tmp_path, add("Cube"))
    select(linked, local := add("Cube", location=(1, 0, 0)))
    assert "Cube: skipped" in run("animate", degrees=90, frame_end=2)
    bpy.context.scene.frame_set(2)
    close(world(local)[:3, 3], (0, 1, 0))
