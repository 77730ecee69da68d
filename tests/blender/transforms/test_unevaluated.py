"""A function does to an object that Blender does not evaluate what it does to a visible one."""

import bpy
import numpy as np
import pytest
from reference import turn_matrix
from scenery import (
    AXIS,
    PIVOT,
    add,
    add_arm,
    add_primitive,
    addon,
    assign,
    close,
    coordinates,
    reopen,
    world,
)

pytestmark = pytest.mark.every_version
api = addon("scene")
WAYS = ["disabled", "excluded", "outside", "disabled by a key"]


def put_away(way, objects):
    scene = bpy.context.scene
    collection = bpy.data.collections.new("Away")
    scene.collection.children.link(collection)
    for obj in objects:
        collection.objects.link(obj)
        for home in set(obj.users_collection) - {collection}:
            home.objects.unlink(obj)
        obj.hide_viewport = way.startswith("disabled")
    if way == "disabled by a key":
        objects[0].keyframe_insert("hide_viewport")
    elif way == "excluded":
        bpy.context.view_layer.layer_collection.children["Away"].exclude = True
    elif way == "outside":
        scene.collection.children.unlink(collection)
        collection.use_fake_user = True
    bpy.context.view_layer.update()


def keyed(item, name, first, last):
    for frame, value in ((1, first), (21, last)):
        assign(item, **{name: value}).keyframe_insert(name, frame=frame)
    return item


def on_a_dolly():
    dolly = keyed(add("Dolly"), "rotation_euler", (0, 0, 0), (0, 0.3, np.pi / 2))
    return keyed(add_primitive(name="Thing", parent=dolly), "scale", (1, 1, 1), (2, 2, 2))


def in_a_strip():
    obj = on_a_dolly()
    animation = obj.parent.animation_data
    animation.nla_tracks.new().strips.new("Move", 3, animation.action).scale = 1.3
    animation.action = None
    return obj


def on_a_path():
    bpy.ops.curve.primitive_bezier_circle_add(radius=3)
    path = bpy.context.object
    keyed(assign(path.data, use_path=True), "eval_time", 0, 30)
    obj = add_primitive(name="Thing")
    assign(obj.constraints.new("FOLLOW_PATH"), target=path, use_curve_follow=True)
    return obj


def in_a_hand():
    rig = add_arm({})
    keyed(rig.pose.bones["Upper"], "rotation_quaternion", (1, 0, 0, 0), (0.6, 0.8, 0, 0))
    return add_primitive(name="Thing", parent=rig, parent_type="BONE", parent_bone="Lower")


def placement(obj):
    return np.hstack([np.ravel(obj.matrix_basis), np.ravel(obj.matrix_parent_inverse)])


def outcome(build, way, job):
    """Every object's own placement and shape after a job on frame 15, and its notes."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    assign(obj := build(), location=(4, 0, 1))
    bpy.context.scene.frame_set(5)
    if way:
        put_away(way, [obj, *(other for other in bpy.data.objects if other != obj)])
    bpy.context.scene.frame_set(15)
    result = job(obj)
    notes = getattr(result, "notes", result)
    return np.hstack([*map(placement, bpy.data.objects), coordinates(obj).ravel()]), notes


def open_and_remove_a_hinge(obj):
    (hinge,) = api.add_hinge(obj, AXIS, pivot=PIVOT).objects
    hinge.rotation_euler.z = 0.5
    return api.flip_hinge(hinge) + api.remove_hinge(hinge)


JOBS = {
    "rotate": lambda obj: api.rotate_objects(obj, AXIS, 1, pivot=PIVOT),
    "vertices": lambda obj: api.rotate_vertices(obj, AXIS, 1, pivot=PIVOT),
    "align": lambda obj: api.align_objects(obj, "X", AXIS, orientation="LOCAL"),
    "aim": lambda obj: api.aim_objects(obj, (9, 2, 5)),
    "copy": lambda obj: api.copy_objects(obj, AXIS, [1, 2]),
    "animate": lambda obj: api.animate_objects(obj, AXIS, 1, pivot=PIVOT),
    "bake": lambda obj: api.animate_objects(obj, AXIS, 1, frame_end=20, method="BAKE"),
    "hinge": open_and_remove_a_hinge,
}


def assert_as_if_visible(build, way, job):
    expected, notes = outcome(build, None, job)
    found = outcome(build, way, job)
    close(found[0], expected)
    assert found[1] == notes


@pytest.mark.parametrize("job", JOBS)
@pytest.mark.parametrize("way", WAYS)
def test_every_function_reads_the_present_frame(way, job):
    assert_as_if_visible(on_a_dolly, way, JOBS[job])


@pytest.mark.parametrize("build", [in_a_strip, on_a_path, in_a_hand])
def test_whatever_has_the_keys(build):
    assert_as_if_visible(build, "disabled", JOBS["aim"])


@pytest.mark.parametrize("build", [on_a_dolly, in_a_strip])
@pytest.mark.parametrize("frame", [None, 9])
def test_turns_add_up_until_the_frame_changes(build, frame):
    def job(obj):
        notes = api.rotate_objects(obj.parent, "Z", 0.2, pivot=PIVOT, keys=False)
        if frame:
            bpy.context.scene.frame_set(frame)
        return notes + api.rotate_objects(obj.parent, "X", 0.4, pivot=PIVOT, keys=False)

    assert_as_if_visible(build, "disabled", job)


def test_a_camera_that_a_script_places_and_keys_on_each_frame():
    put_away("disabled", [camera := add("Camera")])
    for frame in range(1, 5):
        bpy.context.scene.frame_set(frame)
        camera.location = place = (frame, 3, frame**2)
        assert not api.aim_objects(camera, (0, 0, 0), keys=False)
        close(np.array(camera.matrix_world)[:3, 2:].T, [place / np.linalg.norm(place), place])
        camera.keyframe_insert("location")
        camera.keyframe_insert("rotation_euler")


def test_a_bone_in_a_file_that_was_saved_on_another_frame(tmp_path):
    rig = in_a_hand().parent
    bpy.context.scene.frame_set(15)
    expected = turn_matrix(AXIS, 40, PIVOT) @ world(rig.pose.bones['Ha"nd'])
    bpy.context.scene.frame_set(5)
    put_away("disabled", bpy.data.objects[:])
    reopen(tmp_path)
    bpy.context.scene.frame_set(15)
    hand = bpy.data.objects["Rig"].pose.bones['Ha"nd']
    assert not api.rotate_objects(hand, AXIS, 40, pivot=PIVOT, degrees=True)
    close(world(hand), expected)


def test_an_unkeyed_pose_of_what_blender_evaluates_is_left_alone():
    obj = on_a_dolly()
    obj.hide_viewport = True
    obj.parent.hide_set(True)
    bpy.context.scene.frame_set(21)
    obj.parent.rotation_euler = 0, 0, 0  # as on frame 1
    assert not api.rotate_objects(obj, "Z", 1)
    assert obj.parent.rotation_euler[:] == (0, 0, 0)


def test_nothing_of_a_disabled_objects_keys_outlasts_its_file(tmp_path):
    obj = add("Keyed", hide_viewport=True)
    obj.keyframe_insert("location")
    api.rotate_objects(obj, AXIS, 1, pivot=PIVOT, keys=False)
    seen = addon("scene.data.evaluation.missed_keys")._last_seen
    assert seen
    reopen(tmp_path)
    assert not seen
