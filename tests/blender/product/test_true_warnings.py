"""Each warning comes where it must, and not in a like scene where nothing is wrong."""

import bpy
import numpy as np
import pytest
from reference import turn_matrix
from scenery import (
    AXIS,
    PIVOT,
    TILTED,
    add,
    add_arm,
    add_armature,
    add_primitive,
    addon,
    assign,
    at,
    call,
    close,
    drive,
    select,
    select_bones,
    state,
    world,
)
from studio import share_action

api = addon("scene")


def opened_door(**placement):
    door = add_primitive(name="Door", **placement)
    (hinge,) = api.add_hinge(door, AXIS, pivot=PIVOT).objects
    hinge.rotation_euler.z = 0.5
    return door, hinge


@pytest.mark.parametrize("follows", [False, True])
def test_a_disabled_object_is_named_only_if_it_moves(follows):
    door, hinge = opened_door()
    collider = add("Collider", location=(1, 0, 0), hide_viewport=True, parent=door)
    if follows:
        drive(collider, "location", door, 0)
    hinge.rotation_euler.z = 1
    assert [note.name for note in api.remove_hinge(hinge)] == ["Collider"] * follows


@pytest.mark.parametrize("kind", ["shape key", "light", "material", "scene", "the door itself"])
def test_removing_a_hinge_names_any_data_that_it_drove(kind):
    door, hinge = opened_door()
    if kind == "shape key":
        door.shape_key_add()
        drive(door.shape_key_add(), "value", hinge)
    elif kind == "light":
        drive(add("Lamp", bpy.data.lights.new("Lamp", "POINT")).data, "energy", hinge)
    elif kind == "material":
        drive(bpy.data.materials.new("Paint"), "metallic", hinge)
    elif kind == "scene":
        drive(bpy.context.scene, "audio_volume", hinge)
    else:
        drive(door, "color", hinge, 0)
    names = {"shape key": "Key of Cube", "light": "Lamp", "material": "Paint", "scene": "Scene"}
    assert [note.name for note in api.remove_hinge(hinge)] == [names.get(kind, "Door")]


@pytest.mark.parametrize("space", ["LOCAL", "WORLD"])
def test_a_bone_that_jumps_with_a_new_hinge_is_named(space):
    door = add_primitive(name="Door", rotation_euler=(0, 0, 0.6))
    bone = add_arm({}).pose.bones["Upper"]
    assign(bone.constraints.new("COPY_ROTATION"), target=door, target_space=space)
    before = world(bone)
    notes = api.add_hinge(door, AXIS, pivot=PIVOT).notes
    has_jumped = not np.allclose(world(bone), before, atol=1e-4)
    assert has_jumped == (space == "LOCAL")
    assert [note.name for note in notes] == ["Upper"] * has_jumped


@pytest.mark.parametrize("use", ["particles", "nodes", "instance"])
def test_a_hinge_stays_out_of_a_scattered_collection(use):
    (rocks := bpy.data.collections.new("Rocks")).children.link(
        small := bpy.data.collections.new("Small")
    )
    bpy.context.scene.collection.children.link(rocks)
    small.objects.link(rock := bpy.data.objects.new("Rock", add_primitive().data))
    ground = add_primitive("grid")
    if use == "particles":
        settings = ground.modifiers.new("Scatter", "PARTICLE_SYSTEM").particle_system.settings
        assign(settings, type="HAIR", count=30, render_type="COLLECTION", instance_collection=rocks)
    elif use == "nodes":
        tree = bpy.data.node_groups.new("Scatter", "GeometryNodeTree")
        tree.nodes.new("GeometryNodeCollectionInfo").inputs[0].default_value = rocks
    else:
        add(instance_type="COLLECTION", instance_collection=rocks)
    made = api.add_hinge(rock, AXIS)
    assert not made.notes and made.objects[0].visible_get()
    assert len(rocks.all_objects) == (3 if use == "instance" else 1)


@pytest.mark.parametrize(("offset", "is_held"), [(0, False), (0.001, True)])
def test_a_locked_location_holds_a_turn_only_about_another_place(run, offset, is_held):
    rig = add_arm({"location": (0.3, 0.1, 0.7), "rotation_euler": (0.2, 0.1, 0.9)})
    hand = assign(rig.pose.bones['Ha"nd'], lock_location=[True] * 3)
    select_bones(rig, hand.name)
    call("pick_axis")
    settings = bpy.context.scene.exact_rotate
    pivot = np.add(settings.pivot, offset)
    assert ("a lock" in run("rotate", axis=settings.axis, pivot=pivot, degrees=40)) == is_held


@pytest.mark.parametrize("scale", [1, 1.001])
def test_a_leg_that_points_nearly_along_minus_y(run, scale):
    skews = []
    for lean in np.linspace(0.06, 0.2, 8):
        bones = {
            "Thigh": ((0, 0, 0), (lean / 2, -1, lean), {}),
            "Shin": ((lean / 2, -1, lean), (0, -2, 0), {"parent": "Thigh", "use_connect": True}),
        }
        rig = add_armature(bones, scale=(1, 1, scale))
        rest = np.array(rig.data.bones[0].matrix_local)[:3, :3]
        skews.append(np.abs(rest.T @ rest - np.eye(3)).max())
        for name in bones:
            select_bones(rig, name)
            assert ("uneven" in run("rotate", **TILTED)) == (scale != 1)
        bpy.ops.object.mode_set(mode="OBJECT")
    assert max(skews) > 1e-5


@pytest.mark.parametrize("other", ["nothing", "another object", "its own playing strip"])
def test_a_muted_stash_is_no_other_user(other):
    obj = add()
    obj.keyframe_insert("scale")
    action, track = obj.animation_data.action, obj.animation_data.nla_tracks.new()
    track.strips.new("Stash", 1, action)
    track.mute = other != "its own playing strip"
    if other == "another object":
        share_action(obj, add())
    notes = api.animate_objects(obj, AXIS, 1, frame_end=3, method="BAKE").notes
    assert bool(notes) == (obj.animation_data.action != action) == (other != "nothing")


def refusal(item, method):
    before = state()
    with pytest.raises(addon("core").RotationError) as caught:
        api.animate_objects(item, AXIS, 1, frame_end=9, method=method)
    assert state() == before
    return str(caught.value)


@pytest.mark.parametrize("is_keyed", [False, True])
@pytest.mark.parametrize("kind", ["object", "bone", "deformed"])
def test_a_refusal_advises_the_other_method_only_if_that_works(kind, is_keyed):
    rig = add_arm({})
    item = rig.pose.bones["Upper"] if kind == "bone" else add_primitive()
    if kind == "deformed":
        assign(item, parent=rig, parent_type="ARMATURE")
    if is_keyed:
        item.keyframe_insert("rotation_quaternion" if kind == "bone" else "rotation_euler", frame=5)
        assert ("use a hinge" in refusal(item, "BAKE")) == (kind == "object")
    if kind != "object":
        assert refusal(item, "HINGE").endswith("use Bake instead") != is_keyed
    if kind == "object" or not is_keyed:
        method = "HINGE" if is_keyed else "BAKE"
        assert not api.animate_objects(item, AXIS, 1, frame_end=9, method=method).notes


def test_many_disabled_children_leave_no_helper_in_the_view_layer():
    root = add("Root")
    for number in range(200):
        add(parent=root, hide_viewport=number % 2 == 0)
    made = api.add_hinge(root, AXIS)
    assert not made.notes + api.remove_hinge(made.objects[0])
    with addon("scene.data.evaluation.updates").evaluated(root.children):
        pass
    assert all(bpy.context.view_layer.objects) and len(bpy.context.view_layer.objects) == 201


@pytest.mark.parametrize("command", ["turn", "hinge", "spin"])
@pytest.mark.parametrize(
    ("path", "index", "is_held"),
    [("delta_location", 2, False), ("delta_location", 0, True), ("delta_rotation_euler", 2, True)],
)
def test_a_driver_may_slide_a_cap_along_its_hinge(run, command, path, index, is_held):
    bottle = add("Bottle", location=(1, 2, 3), rotation_euler=(0.4, 0.2, 0))
    cap = add("Cap", parent=bottle, location=(0, 0, 0.2))
    axis, pivot = world(cap)[:3, 2:].T
    (hinge,) = api.add_hinge(cap, axis, pivot=pivot).objects
    drive(cap, path, hinge, index)
    select(add("Label", parent=cap, location=(0.1, 0, 0)), cap)
    report = run(command, axis=axis, pivot=pivot, **({} if command == "spin" else {"degrees": 50}))
    assert "driver" in report if is_held else "Warning" not in report


def under_a_far_parent(seed, way):
    """An object near the world's origin, whose place is a difference of large numbers."""
    rng = np.random.default_rng(seed)
    far = add("Far", location=rng.normal(size=3) * 2_000, rotation_euler=rng.normal(size=3))
    obj = add("Near", rotation_euler=rng.normal(size=3), location=rng.normal(size=3) / 10)
    place = world(obj)
    select(obj, add("Between", parent=far) if seed % 2 else far)
    bpy.ops.object.parent_set()
    if way == "no inverse":
        obj.matrix_parent_inverse.identity()
        obj.matrix_world = place.T
    add("Child", parent=obj, location=(0.1, 0, 0))
    select(obj)
    return obj


@pytest.mark.parametrize("way", ["Ctrl+P", "no inverse"])
@pytest.mark.parametrize("seed", range(4))
def test_rounding_under_a_far_parent_is_no_ones_fault(run, seed, way):
    obj = under_a_far_parent(seed, way)
    start, line = world(obj), {"axis": AXIS, "pivot": (0.1, 0, 0)}
    for name, properties in (
        ("rotate", {**line, "degrees": 0.5, "only_parents": True}),
        ("rotate", {**line, "degrees": -0.5}),
        ("spin", line),
        ("spin", line),
        ("turn", {**line, "degrees": 30}),
        ("flip_hinge", {}),
    ):
        assert "Warning" not in run(name, **properties), name
    assert len(bpy.data.actions) == 1  # The second spin has found the hinge.
    close(at(126, obj), turn_matrix(AXIS, 180, (0.1, 0, 0)) @ start, 0.01)
    assert not run("remove_hinge")


def test_a_constraint_under_a_far_parent_is_still_named(run):
    obj = under_a_far_parent(0, "Ctrl+P")
    obj.constraints.new("COPY_LOCATION").target = add("Post", location=world(obj)[:3, 3])
    assert "a constraint" in run("spin", axis=AXIS, pivot=(0.2, 0, 0))
