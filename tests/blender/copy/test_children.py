"""Copies of objects with all that is parented to them."""

import bpy
import numpy as np
import pytest
from keyed import key, played
from reference import turn_matrix
from scenery import (
    AWKWARD,
    AXIS,
    PIVOT,
    add,
    add_arm,
    add_primitive,
    addon,
    close,
    select,
    state,
    world,
)

api, RotationError = addon("scene"), addon("core").RotationError
ANGLES = (40, 200)


def chest():
    body = add_primitive(name="Chest", **AWKWARD)
    lid = add_primitive(name="Lid", parent=body, location=(0, 0, 2))
    return body, lid, add("Clasp", parent=lid, location=(1, 0, 0), hide_viewport=True)


def ring(objects, **more):
    made = api.copy_objects(objects, AXIS, ANGLES, degrees=True, **{"pivot": PIVOT, **more})
    assert made.notes == []
    return np.reshape(np.array(made.objects, object), (len(ANGLES), -1))


@pytest.mark.parametrize("pivot", [PIVOT, "ORIGIN"])
@pytest.mark.parametrize("count", [1, 2])
def test_each_copy_has_its_own_children(count, pivot):
    parts = chest()
    parts[2].hide_viewport = False
    starts = np.array([world(obj) for obj in parts])
    point = starts[0, :3, 3] if pivot == "ORIGIN" else pivot
    for angle, copies in zip(ANGLES, ring(parts[:count], pivot=pivot), strict=True):
        assert [obj.parent for obj in copies] == [None, *copies[:2]]
        close([world(obj) for obj in copies], turn_matrix(AXIS, angle, point) @ starts, 3e-5)
    close([world(obj) for obj in parts], starts, 0)


def test_a_disabled_child_is_copied_disabled():
    assert [obj.hide_viewport for obj in ring(chest()[0])[0]] == [False, False, True]


def test_if_told_to_the_children_stay_behind():
    assert ring(chest()[0], children=False).shape == (2, 1)
    assert len(bpy.data.objects) == 5


@pytest.mark.parametrize("way", ["keys", "hinge", "bone"])
def test_a_lid_that_opens_opens_on_each_copy(way):
    body, lid, _ = chest()
    body.scale = (2, 2, 2)
    if way == "hinge":
        api.animate_objects(lid, "X", 1, pivot=PIVOT, frame_end=30)
    else:
        key(lid, "rotation_euler", (1, 30), (0, 1), 0)
    if way == "bone":
        lid.parent, lid.parent_type, lid.parent_bone = add_arm({"parent": body}), "BONE", "Lower"
    bpy.context.scene.frame_set(10)
    for angle, copies in zip(ANGLES, ring(body), strict=True):
        (twin,) = (obj for obj in copies if obj.name.startswith("Lid."))
        close(played([twin]), turn_matrix(AXIS, angle, PIVOT) @ played([lid]), 5e-5)


def test_the_children_count_toward_the_limit():
    parent = add()
    for _ in range(9):
        add(parent=parent)
    before = state()
    with pytest.raises(RotationError, match="60,000 objects"):
        api.copy_objects(parent, "Z", range(6000))
    assert state() == before


@pytest.mark.parametrize("children", [{}, {"children": False}])
@pytest.mark.parametrize(("name", "more"), [("copy", {"degrees": 180}), ("ring", {"count": 2})])
def test_the_operators_copy_a_model_under_an_empty(run, name, more, children):
    root = add("Root", location=(2, 0, 0))
    mesh = add_primitive(name="Mesh", parent=root, location=(1, 0, 0))
    collider = add_primitive(name="Collider", parent=root)
    collider.hide_set(True)
    select(root)
    assert not run(name, **more, **children)
    assert len(bpy.data.objects) == (4 if children else 6)
    assert bpy.context.selected_objects == [root]
    if not children:
        close(world(bpy.data.objects["Mesh.001"]), turn_matrix((0, 0, 1), 180) @ world(mesh))
        assert not bpy.data.objects["Collider.001"].visible_get()


def test_a_child_that_was_unlinked_does_not_come_back():
    body, _, clasp = chest()
    bpy.context.scene.collection.objects.unlink(clasp)
    assert ring(body).shape == (2, 2)


def test_a_local_axis_is_that_of_the_parent_even_if_its_child_has_none():
    parent = add("Parent", location=(1, 0, 0), scale=(0, 0, 0))
    made = api.copy_objects(
        [parent, add(parent=parent)], "Z", 90, degrees=True, orientation="LOCAL"
    )
    close(made.objects[0].location, (0, 1, 0))
