"""Blender's Affect Only options do what they do with the R key."""

import itertools

import bpy
import numpy as np
import pytest
from reference import moved
from scenery import (
    AWKWARD,
    AXIS,
    PIVOT,
    TILTED,
    TURN,
    add,
    add_arm,
    add_primitive,
    addon,
    assign,
    blender_rotate,
    call,
    close,
    select,
    select_bones,
    state,
    values,
    world,
    world_points,
)

pytestmark = pytest.mark.every_version

IN_SCENE = {
    "only_origins": "use_transform_data_origin",
    "only_locations": "use_transform_pivot_point_align",
    "only_parents": "use_transform_skip_children",
}
CHOICES = [c for size in (1, 2, 3) for c in itertools.combinations(IN_SCENE, size)]


def family():
    top = add_primitive(location=(1, 2, 0), rotation_euler=(0.2, 0.4, 1))
    middle = add_primitive(parent=top, location=(0, 3, 0))
    return top, middle, add_primitive(parent=middle, location=(1, 0, 1), scale=(1, 2, 3))


@pytest.mark.parametrize("rows", [[0], [0, 1], [0, 2]])
@pytest.mark.parametrize("names", CHOICES)
def test_against_the_r_key(run, names, rows):
    assign(bpy.context.scene.tool_settings, **{IN_SCENE[name]: True for name in names})
    results = []
    for ours in (True, False):
        objects = family()
        select(*(objects[row] for row in rows))
        if ours:
            assert not run("rotate", degrees=30, **dict.fromkeys(names, True))
        else:
            blender_rotate(30, "CURSOR")
        results.append(
            [
                np.vstack([world(obj)[:3, :3], world(obj)[:3, 3], world_points(obj)])
                for obj in objects
            ]
        )
    close(*results)


@pytest.mark.parametrize("name", IN_SCENE)
def test_a_call_without_the_property_keeps_its_result_and_warns(run, name):
    setattr(bpy.context.scene.tool_settings, IN_SCENE[name], True)
    top, middle, _ = family()
    select(top)
    before = world_points(middle)
    assert f"leaves out {name}" in run("rotate", **TILTED)
    assert not run("rotate", **TILTED, **{name: False})
    close(world_points(middle), moved(TURN @ TURN, before))


@pytest.mark.parametrize("relation", ["OBJECT", "VERTEX_3", "hidden"])
def test_kept_children_keep_their_animation_and_a_cancel_restores(relation):
    top, child, _ = family()
    assign(child, parent_vertices=(0, 1, 2), hide_viewport=False)
    child.parent_type = relation.replace("hidden", "OBJECT")
    child.keyframe_insert("location")
    select(top)
    before, start = world(child), state()
    child.hide_viewport = relation == "hidden"
    options = addon("scene.selection").Options(
        only_parents=True, only_origins=relation != "VERTEX_3"
    )
    selection = addon("scene.modes").read_selection(bpy.context, options)
    for degrees in (10, 20):
        assert selection.apply(addon("core.turn").Turn(AXIS, PIVOT, degrees)) == []
    child.hide_viewport = False
    bpy.context.scene.frame_set(3)
    close(world(child), before)
    selection.restore()
    assert state() == start


@pytest.mark.parametrize("relation", ["OBJECT", "VERTEX", "VERTEX_3"])
def test_a_flat_child_stays_or_is_named(run, relation):
    top, child, _ = family()
    assign(child, parent_vertices=(0, 1, 2), parent_type=relation, scale=(1, 0, 1))
    select(top)
    before, inverse = world(child), child.matrix_parent_inverse.copy()
    report = run("rotate", **TILTED, only_parents=True)
    if relation == "OBJECT":
        assert not report
        close(world(child), before)
    else:
        assert f"{child.name}: could not be kept" in report
        assert child.matrix_parent_inverse == inverse


@pytest.mark.parametrize("kind", ["shape keys", "curve", "lattice", "armature", "metaball"])
def test_geometry_stays(run, kind):
    if kind == "shape keys":
        obj = add_primitive()
    elif kind == "curve":
        bpy.ops.curve.primitive_bezier_circle_add()
    else:
        {
            "lattice": lambda: bpy.ops.object.add(type="LATTICE"),
            "armature": bpy.ops.object.armature_add,
            "metaball": bpy.ops.object.metaball_add,
        }[kind]()
    obj = assign(bpy.context.object, **AWKWARD)
    if kind in ("armature", "metaball"):
        obj.scale = (2, 2, 2)
    else:
        obj.shape_key_add()
        obj.shape_key_add().data[0].co.z = 2

    def points():
        if kind == "armature":
            return moved(world(obj), values(obj.data.bones, "tail_local"))
        if kind == "metaball":
            return moved(world(obj), values(obj.data.elements, "co"))
        return moved(world(obj), [p.co for key in obj.data.shape_keys.key_blocks for p in key.data])

    matrix, before = world(obj), points()
    assert not run("rotate", **TILTED, only_origins=True)
    close(world(obj), TURN @ matrix)
    close(points(), before)


def test_geometry_that_cannot_stay_is_named(run):
    bpy.ops.object.text_add()
    assert "Text: its geometry turned along" in run("rotate", **TILTED, only_origins=True)


def test_level_cabins_in_copies_and_in_a_bake(run):
    select(cabin := add(location=(2, 0, 0), rotation_euler=(0, 0, 1)))
    assert not run("copy", axis=(0, 1, 0), degrees=90, only_locations=True)
    with pytest.raises(RuntimeError, match="use Bake"):
        call("animate", degrees=90, only_locations=True)
    assert not run(
        "animate", axis=(0, 1, 0), degrees=90, method="BAKE", frame_end=4, only_locations=True
    )
    bpy.context.scene.frame_set(4)
    for obj in (cabin, bpy.data.objects["Thing.001"]):
        assert (obj.location[:], obj.rotation_euler[:]) == ((0, 0, -2), (0, 0, 1))


def test_pose_bones_against_the_r_key(run):
    bpy.context.scene.tool_settings.use_transform_pivot_point_align = True
    results = []
    for ours in (True, False):
        select_bones(rig := add_arm({}), 'Ha"nd')
        if ours:
            assert not run("rotate", degrees=30, only_locations=True)
        else:
            blender_rotate(30, "CURSOR")
        results.append([world(bone) for bone in rig.pose.bones])
        bpy.ops.object.mode_set(mode="OBJECT")
    close(*results)


@pytest.mark.parametrize("shown", ["collection", "image", "nothing"])
def test_origins_names_an_empty_that_takes_along_what_it_shows(run, shown):
    select(obj := add())
    if shown == "collection":
        assign(obj, instance_type="COLLECTION", instance_collection=bpy.data.collections.new("Set"))
    elif shown == "image":
        assign(obj, empty_display_type="IMAGE", data=bpy.data.images.new("Sketch", 2, 2))
    report = run("rotate", **TILTED, only_origins=True)
    assert (shown in report and "turned along" in report) if shown != "nothing" else not report
