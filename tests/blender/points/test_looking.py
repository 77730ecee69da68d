"""Blender's own edits end the same, whether or not the add-on has looked at the data in between."""

from contextlib import suppress

import bpy
import numpy as np
import pytest
from modeled_parts import look_down, new_picker
from scenery import (
    AXIS,
    PIVOT,
    add,
    add_arm,
    add_primitive,
    addon,
    assign,
    call,
    edit,
    select_elements,
    shown_points,
    world,
)
from studio import changes, snapshot
from test_modes import KINDS

ops = bpy.ops


def attach(obj, index):
    """Give it a hook and a child on one point, and shape keys."""
    hook = assign(obj.modifiers.new("Hook", "HOOK"), object=add("Hook", location=(0, 0, 1)))
    hook.vertex_indices_set([index])
    add("Child", parent=obj, parent_type="VERTEX", parent_vertices=(index, 0, 0))
    obj.shape_key_add()
    obj.shape_key_add().data[index].co.z += 1
    return obj


def add_grid(cells=8):
    options = {"x_subdivisions": cells, "y_subdivisions": cells}
    return add_primitive("grid", options, scale=(1, 2, 1))


def mesh_edits(obj):
    edit(obj)
    select_elements(obj, range(5))
    yield ops.mesh.delete(type="VERT")
    select_elements(obj, [40, 41, 42])
    yield ops.mesh.merge(type="CENTER")
    ops.mesh.select_all(action="SELECT")
    yield ops.mesh.sort_elements(type="RANDOMIZE", elements={"VERT"})
    yield ops.mesh.subdivide()


def keyed_mesh():
    return mesh_edits(attach(add_grid(), 60))


def mesh_on_its_second_key():
    return mesh_edits(assign(attach(add_grid(), 60), active_shape_key_index=1))


def plain_mesh():
    """Without shape keys, a large selection takes a path of its own."""
    obj = attach(add_grid(), 60)
    obj.shape_key_clear()
    return mesh_edits(obj)


def mesh_with_custom_normals():
    obj = attach(add_grid(), 60)
    obj.data.normals_split_custom_set_from_vertices([(0, 0.6, 0.8)] * len(obj.data.vertices))
    return mesh_edits(obj)


def curve():
    ops.curve.primitive_bezier_circle_add()
    edit(obj := attach(assign(bpy.context.object, name="Curve"), 3))
    obj.data.bevel_depth = 0.1
    ops.curve.select_all(action="DESELECT")
    obj.data.splines[0].bezier_points[0].select_control_point = True
    ops.curve.delete(type="VERT")
    yield ops.curve.select_all(action="SELECT")
    yield ops.curve.switch_direction()
    yield ops.curve.subdivide()


def lattice():
    edit(attach(KINDS["lattice"]()[0], 5))
    yield ops.lattice.select_all(action="SELECT")
    yield ops.lattice.flip(axis="U")


def armature():
    rig = add_arm()
    add("Child", parent=rig, parent_type="BONE", parent_bone="Lower")
    edit(rig)
    yield ops.armature.select_all(action="SELECT")
    yield ops.armature.subdivide()
    ops.object.mode_set(mode="POSE")
    yield ops.pose.select_all(action="SELECT")


def hair():
    edit(KINDS["hair"]()[0])
    yield ops.curves.delete()
    yield ops.curves.select_all(action="SELECT")
    yield ops.curves.subdivide()


def point_cloud():
    edit(KINDS["point cloud"]()[0])
    yield


def grease_pencil():
    edit(KINDS["grease pencil"]()[0])
    yield ops.grease_pencil.delete()
    yield ops.grease_pencil.select_all(action="SELECT")
    yield ops.grease_pencil.stroke_subdivide()


EDITS = [keyed_mesh, mesh_on_its_second_key, plain_mesh, mesh_with_custom_normals]
EDITS += [curve, lattice, armature, hair, point_cloud]
EDITS += [grease_pencil] * ("grease pencil" in KINDS)


def preview():
    addon("ui.preview").take_snapshot(bpy.context)


def hover():
    for wanted in ("ANYTHING", "FACE"):
        look_down(new_picker(wanted), 0.1, 0.2, 99)


def cancelled_turn():
    selection = addon("scene.modes").read_selection(bpy.context)
    selection.solid()
    selection.apply(addon("core.turn").Turn(AXIS, PIVOT, 20))
    selection.restore()


def protractor():
    selection = addon("scene.modes").read_selection(bpy.context)
    turn = addon("core.turn").Turn(AXIS, PIVOT, 0)
    arms = addon("scene.picking.arms").Arms(bpy.context, selection, turn, {})
    for reading in look_down(new_picker(), 0.1, 0.2, 99):
        arms.of_line(reading, np.zeros(3))


def turn_by_nothing():
    call("rotate", degrees=0, pivot_mode="MEDIAN_POINT")


def from_selection():
    with suppress(RuntimeError):  # Not every selection has a shape.
        call("pick_axis")


def look():
    for way in (preview, hover):
        way()
    with suppress(addon("core").RotationError):  # After a deletion nothing is selected.
        protractor()
        cancelled_turn()
        turn_by_nothing()
        from_selection()


def outcome(folder, edits, between):
    ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    for _ in edits():
        bpy.context.view_layer.update()
        between()
    ops.object.mode_set(mode="OBJECT")
    found = snapshot(folder)
    del found["scenes/Scene"]  # From Selection has set the sidebar's axis.
    for obj in bpy.data.objects:
        hooks = [hook.vertex_indices[:] for hook in obj.modifiers]
        shown = shown_points(obj).tolist() if obj.type == "MESH" else None
        found[f"objects/{obj.name}"]["shown"] = world(obj).tolist(), hooks, shown
    return found


@pytest.mark.parametrize("edits", EDITS, ids=lambda edits: edits.__name__)
def test_looking_between_edits_changes_nothing(tmp_path, monkeypatch, edits):
    monkeypatch.setattr(addon("scene.points.mesh.edit_mode"), "EXACT_LIMIT", 100)
    expected = outcome(tmp_path, edits, lambda: None)
    found = outcome(tmp_path, edits, look)
    assert not changes(expected, found) and found.keys() == expected.keys()


@pytest.mark.parametrize("name", ["rotate", "ring", "lay_flat"])
def test_a_hook_and_a_child_stay_on_their_vertex_through_a_command(name):
    obj = attach(add_grid(30), 500)
    obj.shape_key_clear()
    obj.vertex_groups.new().add([500], 1, "REPLACE")
    edit(obj)
    select_elements(obj, range(5))
    ops.mesh.delete(type="VERT")
    ops.mesh.select_all(action="SELECT")
    call(name, **{"direction" if name == "lay_flat" else "axis": AXIS})
    ops.object.mode_set(mode="OBJECT")
    marked = np.flatnonzero([len(vertex.groups) for vertex in obj.data.vertices])
    assert obj.modifiers[0].vertex_indices[0] in marked
    assert bpy.data.objects["Child"].parent_vertices[0] in marked
