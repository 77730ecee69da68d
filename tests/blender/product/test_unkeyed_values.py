"""A value that has keys, and was changed without keying it, outlasts every command."""

import bpy
import pytest
from keyed import curves, key, wander
from scenery import AXIS, TILTED, add, add_arm, add_primitive, addon, assign, call, select
from studio import share_action
from test_every_write import CASES

api, RotationError = addon("scene"), addon("core").RotationError
SLIDER = 'Sli"der'
SLIDER_PATH = '["Sli\\"der"]'


def key_with(data, obj):
    """From Blender 4.4, the keys of an object's data are in a slot of the object's action."""
    animation = obj.animation_data
    if animation and animation.action and hasattr(animation, "action_slot"):
        data.animation_data_create().action = animation.action


def add_slider(owner):
    owner[SLIDER] = 0.25
    owner.keyframe_insert(SLIDER_PATH)


@pytest.mark.parametrize(
    ("scene", "name", "command"), CASES, ids=[f"{name} {one.__name__}" for one, name, _ in CASES]
)
def test_every_command(scene, name, command):
    scene()
    for obj in bpy.data.objects:
        add_slider(obj)
        if obj.data:
            key_with(obj.data, obj)
            add_slider(obj.data)
    bpy.context.view_layer.update()
    for data in (*bpy.data.objects, *bpy.data.meshes, *bpy.data.armatures):
        data[SLIDER] = 0.75
    changed = {data.session_uid for data in bpy.data.user_map() if SLIDER in data}
    command()
    bpy.context.view_layer.update()
    found = {data.name: data[SLIDER] for data in bpy.data.user_map() if data.session_uid in changed}
    assert found == dict.fromkeys(found, 0.75)


def camera():
    obj = wander(add(data=bpy.data.cameras.new("Camera")), "XYZ")
    key_with(obj.data, obj)
    return obj, obj.data, "lens", 85


def shape_key():
    obj = wander(add_primitive(), "XYZ")
    blocks = [obj.shape_key_add() for _ in range(2)]
    key_with(obj.data.shape_keys, obj)
    return obj, blocks[1], "value", 0.5


def material():
    obj = wander(add_primitive(), "XYZ")
    paint = bpy.data.materials.new("Paint")
    if paint.node_tree is None:
        paint.use_nodes = True
    obj.data.materials.append(paint)
    key_with(paint.node_tree, obj)
    return obj, paint.node_tree.nodes["Principled BSDF"].inputs["Metallic"], "default_value", 0.5


def modifier():
    obj = wander(add_primitive(), "XYZ")
    return obj, obj.modifiers.new('Ar"ray.1', "ARRAY"), "count", 5


def choice():
    obj = wander(add(), "XYZ")
    return obj, obj, "empty_display_type", "CONE"


def bone_slider():
    bone = wander(add_arm().pose.bones['Ha"nd'], "XYZ")
    bone[SLIDER] = 0.25
    return bone, bone, SLIDER_PATH, 0.75


@pytest.mark.parametrize("way", ["turned", "refused", "disabled", "baked", "operator"])
@pytest.mark.parametrize("build", [camera, shape_key, material, modifier, choice, bone_slider])
def test_every_kind_of_value(build, way):
    item, owner, name, value = build()
    owner.keyframe_insert(name)
    if way == "refused":
        curves(item, "location")[0].modifiers.new("NOISE")
    if way == "baked":
        for curve in curves(item, "location") + curves(item, "rotation"):
            for point in reversed(curve.keyframe_points[1:]):
                curve.keyframe_points.remove(point)
    item.id_data.hide_viewport = way == "disabled"
    select(item.id_data)
    setattr(owner, name, value)
    if way == "refused":
        with pytest.raises(RotationError):
            api.rotate_objects(item, AXIS, 1, keys=True)
    elif way == "baked":
        api.animate_objects(item, AXIS, 1, frame_end=3, method="BAKE")
    elif way == "operator":
        call("rotate", **TILTED, use_keys=True)
    else:
        api.rotate_objects(item, AXIS, 1, keys=True)
    bpy.context.view_layer.update()
    assert getattr(owner, name) == value


def test_a_disabled_object_still_plays_what_was_left_over_from_another_frame():
    obj = key(add(), "color", (1, 11), (0, 1), 0, "LINEAR")
    bpy.context.scene.frame_set(1)
    assign(obj, hide_viewport=True)
    bpy.context.scene.frame_set(6)
    api.rotate_objects(obj, AXIS, 1)
    assert obj.color[0] == 0.5


def test_a_visible_object_that_shares_its_action_with_a_disabled_one():
    obj = wander(add(), "XYZ")
    share_action(obj, twin := add("Twin", hide_viewport=True))
    select()
    obj.location.x = 77
    api.rotate_objects(twin, AXIS, 1, keys=False)
    assert obj.location.x == 77
