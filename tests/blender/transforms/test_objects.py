import math

import bpy
import numpy as np
import pytest
from mathutils import Euler
from reference import turn_matrix
from scenery import (
    AWKWARD,
    AXIS,
    DEGREES,
    MODES,
    PIVOT,
    TILTED,
    TURN,
    add,
    add_armature,
    add_primitive,
    addon,
    assign,
    blender_rotate,
    channels,
    close,
    keys,
    pose,
    select,
    world,
)

rotate_objects = addon("scene").rotate_objects


def attach(obj, relation, scale=(1, 1, 1)):
    """Hang `obj` from a new object, and return that."""
    placement = {**AWKWARD, "scale": scale}
    if "BONE" in relation:
        carrier = add_armature({'Bo"ne': ((0, 1, 0), (1, 1, 2), {"roll": 0.4})}, **placement)
        carrier.pose.bones[0].rotation_quaternion = (1, 0.2, 0.3, 0.1)
    else:
        carrier = add_primitive(**placement)
    if relation in ("OBJECT", "BONE", "VERTEX", "VERTEX_3"):
        assign(obj, parent=carrier, parent_type=relation, parent_bone='Bo"ne')
        obj.parent_vertices = (0, 3, 5)
        obj.matrix_parent_inverse = Euler((0.2, 0.1, -1)).to_matrix().to_4x4()
    elif relation == "BONE_ARMATURE":
        link = obj.constraints.new("ARMATURE").targets.new()
        assign(link, target=carrier, subtarget='Bo"ne', weight=1)
    else:
        for kind in relation.split("+"):
            obj.constraints.new(kind).target = carrier
        if relation == "CHILD_OF":
            obj.constraints[0].set_inverse_pending = False
    return carrier


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("scale", [(1, 2, 3), (1, 1, -1), (0, 1, 1), (0, 0, 0)])
@pytest.mark.parametrize("relation", [None, "OBJECT", "BONE", "VERTEX", "VERTEX_3", "CHILD_OF"])
def test_world_matrix_is_the_rotation_times_the_old_one(run, mode, scale, relation):
    obj = pose(add(location=(1, 2, 3), scale=scale), mode, np.random.default_rng(1))
    assign(obj, delta_location=(0.5, 0, 1), delta_rotation_euler=(1, 2, 0.5), delta_scale=(1, 2, 1))
    obj.delta_rotation_quaternion = (1, 0.5, 0.2, -1)
    if relation:
        attach(obj, relation, (2, 2, -2))
    select(obj)
    before, inverse = world(obj), obj.matrix_parent_inverse.copy()
    assert not run("rotate", **TILTED)
    close(world(obj), TURN @ before, 2e-5)
    assert (obj.rotation_mode, obj.scale[:], obj.matrix_parent_inverse) == (mode, scale, inverse)


@pytest.mark.parametrize(
    "relation",
    [
        "OBJECT",
        "BONE",
        "VERTEX_3",
        "CHILD_OF",
        "COPY_TRANSFORMS",
        "COPY_LOCATION+COPY_ROTATION",
    ],
)
@pytest.mark.parametrize("degrees", [40, 360])
def test_what_is_carried_turns_once(run, relation, degrees):
    middle = add("Middle", location=(1, 0, 0))
    carrier = attach(middle, relation)
    child = add("Child", parent=middle, location=(0, 2, 0))
    for selected in ((child, carrier), (carrier, middle, child)):
        select(*selected)
        before, own = world(child), (channels(middle), channels(child))
        assert not run("rotate", axis=AXIS, degrees=degrees, pivot=PIVOT)
        close(world(child), turn_matrix(AXIS, degrees, PIVOT) @ before)
        assert (channels(middle), channels(child)) == own


@pytest.mark.parametrize(
    "relation", ["VERTEX", "COPY_LOCATION", "COPY_ROTATION", "DAMPED_TRACK", "BONE_ARMATURE"]
)
@pytest.mark.parametrize("degrees", [40, 1e-4])
def test_what_is_partly_carried_makes_up_the_rest(run, relation, degrees):
    obj = add(location=(1, 0, 4))
    carrier = attach(obj, relation)
    select(obj, carrier)
    before = world(obj)
    assert not run("rotate", axis=AXIS, degrees=degrees, pivot=PIVOT)
    expected = turn_matrix(AXIS, degrees, PIVOT) @ before
    close(world(obj), expected)
    assert (world(obj) != before)[:3, :3].any()


def test_an_object_driven_by_another_turns_once(run):
    leader, follower = add("Leader", location=(1, 0, 0)), add("Follower")
    driver = follower.driver_add("rotation_euler", 2).driver
    driver.type = "SUM"
    assign(driver.variables.new().targets[0], id=leader, data_path="rotation_euler[2]")
    select(follower, leader)
    assert not run("rotate", degrees=30)
    close(world(follower), turn_matrix((0, 0, 1), 30))
    select(follower)
    assert "Follower: a driver" in run("rotate", degrees=30)


@pytest.mark.parametrize("relation", ["OBJECT", "BONE", "CHILD_OF"])
def test_a_child_of_uneven_scale_turns_rigidly(run, relation):
    obj = add(location=(1, 2, 3), rotation_euler=(1, 0, 2), delta_rotation_euler=(0, 1, 0))
    obj.delta_location = (1, 0, 0)
    attach(obj, relation, (1, 3, 0.5))
    select(obj)
    before = world(obj)
    for step in range(1, 4):
        report = run("rotate", **TILTED)
        assert not report if relation == "CHILD_OF" else "apply its parent's scale" in report
        close(world(obj), turn_matrix(AXIS, DEGREES * step, PIVOT) @ before, 2e-5)
    assert obj.scale[:] == (1, 1, 1)


@pytest.mark.parametrize("obstacle", ["keys", "lock", "auto keying"])
def test_shear_stays_out_of_the_parent_inverse_where_it_would_do_harm(run, obstacle):
    obj = add("Child", location=(1, 2, 3))
    attach(obj, "OBJECT", (1, 3, 0.5))
    if obstacle == "keys":
        obj.keyframe_insert("location")
    obj.lock_rotation = [obstacle == "lock"] * 3
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = obstacle == "auto keying"
    select(obj)
    before, inverse = world(obj), obj.matrix_parent_inverse.copy()
    assert "Child" in run("rotate", **TILTED)
    assert obj.matrix_parent_inverse == inverse
    close(world(obj)[:, 3], (TURN @ before)[:, 3])
    if obstacle != "lock":  # the rotation part of the polar decomposition is still exact
        (u, _, v), (eu, _, ev) = (np.linalg.svd(m[:3, :3]) for m in (world(obj), TURN @ before))
        close(u @ v, eu @ ev)


@pytest.mark.parametrize("mode", [*MODES[:6], "AXIS_ANGLE"])
@pytest.mark.parametrize("steps", [1, 5, 450])
def test_450_degrees_read_450(run, mode, steps):
    select(obj := add(rotation_mode=mode))
    for _ in range(steps):
        rotate_objects([obj], (0, 0, 1), 450 / steps, degrees=True)
    angle = np.float32(math.radians(450))
    if mode == "AXIS_ANGLE":
        assert obj.rotation_axis_angle[:] == (angle, 0, 0, 1)
    else:
        assert obj.rotation_euler[:] == (0, 0, angle)


def test_a_quaternion_never_flips(run):
    select(obj := add(rotation_mode="QUATERNION"))
    for degrees in [50] * 16 + [170, 270, -360]:
        previous = obj.rotation_quaternion.copy()
        run("rotate", axis=AXIS, degrees=degrees)
        assert previous.dot(obj.rotation_quaternion) > 0


@pytest.mark.parametrize("place", ["scene", "disabled", "excluded", "nowhere"])
def test_a_location_set_on_the_line_before_counts(place):
    parent = add("Parent")
    obj = add(parent=parent)
    collection = bpy.data.collections.new("Away")
    bpy.context.scene.collection.children.link(collection)
    bpy.context.view_layer.layer_collection.children[0].exclude = True
    for item in (obj, parent):
        item.hide_viewport = place == "disabled"
        if place in ("excluded", "nowhere"):
            bpy.context.scene.collection.objects.unlink(item)
        if place == "excluded":
            collection.objects.link(item)
    parent.location, obj.location = (1, 0, 0), (2, 0, 0)
    assert rotate_objects([obj, obj], (0, 0, 1), math.pi / 2) == []
    assert obj.location[:] == (-1, 3, 0)
    assert (len(bpy.data.objects), len(bpy.data.collections)) == (2, 1)


def test_functions_ignore_locks_keying_and_selection():
    obj, other = add(location=(1, 0, 0), lock_location=[True] * 3), add("Other")
    select(other)
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    assert rotate_objects([obj], (0, 0, 1), 90, degrees=True) == []
    assert obj.location[:] == (0, 1, 0)
    assert obj.animation_data is None
    assert (bpy.context.selected_objects, bpy.context.object) == ([other], other)


@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION", "AXIS_ANGLE"])
@pytest.mark.parametrize("by_component", [False, True])
def test_locks_hold_as_with_the_r_key(run, mode, by_component):
    results = []
    for ours in (True, False):
        obj = add("Locked", location=(1, 2, 3), rotation_euler=(0.3, 0.4, 0.2))
        assign(obj, rotation_mode=mode, lock_rotations_4d=by_component)
        assign(obj, lock_location=(True, False, False), lock_rotation=(False, False, True))
        select(obj)
        if ours:
            assert "Locked: a lock" in run(
                "rotate", axis=(0, 1, 0), degrees=25, pivot_mode="CURSOR"
            )
        else:
            blender_rotate(25, "CURSOR", "Y")
        results.append(world(obj))
    close(*results)


def test_a_lock_that_is_not_in_the_way_goes_unmentioned(run):
    select(obj := add(lock_location=[True] * 3, lock_rotation=(True, True, False)))
    assert not run("rotate", degrees=30, pivot_mode="MEDIAN_POINT")
    close(world(obj), turn_matrix((0, 0, 1), 30))


def test_the_child_of_a_locked_parent_turns_by_itself(run):
    parent = add("Parent", lock_rotation=[True] * 3, lock_location=[True] * 3)
    child = add("Child", parent=parent, location=(1, 0, 0))
    select(parent, child)
    before = world(child)
    report = run("rotate", **TILTED)
    assert "Parent" in report
    assert "Child" not in report
    close(world(child), TURN @ before)


def test_constrained_and_linked_objects_are_named(run, tmp_path):
    library = str(tmp_path / "library.blend")
    bpy.data.libraries.write(library, {source := add("Borrowed", location=(1, 0, 0))})
    bpy.data.objects.remove(source)
    with bpy.data.libraries.load(library, link=True) as (_, loaded):
        loaded.objects = ["Borrowed"]
    bpy.context.scene.collection.objects.link(linked := loaded.objects[0])
    limited, free = add("Limited"), add("Free")
    limited.constraints.new("LIMIT_ROTATION").use_limit_z = True
    select(linked, limited, free)
    report = run("rotate", **TILTED)
    assert "Borrowed: skipped" in report
    assert "Limited: a constraint" in report
    assert linked.location[:] == (1, 0, 0)
    close(world(free), TURN)
    assert [note.name for note in rotate_objects([free, linked], AXIS, 1)] == ["Borrowed"]


@pytest.mark.parametrize(
    "option", ["", "needed", "available", "replace", "keying set", "replace, keying set"]
)
@pytest.mark.parametrize("keyed_at", [None, 1, 7])
def test_auto_keying_keys_what_the_r_key_does(run, monkeypatch, option, keyed_at):
    scene, tools, edit = (
        bpy.context.scene,
        bpy.context.scene.tool_settings,
        bpy.context.preferences.edit,
    )
    monkeypatch.setattr(edit, "use_auto_keyframe_insert_needed", option == "needed")
    monkeypatch.setattr(edit, "use_keyframe_insert_available", option == "available")
    tools.use_keyframe_insert_auto = True
    tools.auto_keying_mode = "REPLACE_KEYS" if "replace" in option else "ADD_REPLACE_KEYS"
    if "keying set" in option:
        scene.keying_sets_all.active = scene.keying_sets_all["Rotation"]
        tools.use_keyframe_insert_keyingset = True
    scene.frame_set(7)
    results = []
    for ours in (True, False):
        select(obj := add(location=(1, 2, 3)))
        if keyed_at:
            obj.keyframe_insert("rotation_euler", frame=keyed_at)
        if ours:
            assert not run("rotate", degrees=30, pivot_mode="CURSOR")
        else:
            blender_rotate(30, "CURSOR")
        found = keys(obj.animation_data.action) if obj.animation_data else {}
        results.append({path: [(f, round(v, 4)) for f, v, _ in k] for path, k in found.items()})
    assert results[0] == results[1]


@pytest.mark.parametrize(
    "mode",
    ["MEDIAN_POINT", "BOUNDING_BOX_CENTER", "CURSOR", "ACTIVE_ELEMENT", "INDIVIDUAL_ORIGINS"],
)
def test_pivots_mean_what_they_do_in_blender(run, mode):
    bpy.context.scene.cursor.location = (3, 1, 2)
    results = []
    for ours in (True, False):
        objects = [add_primitive(location=place) for place in ((1, 0, 0), (2, 7, 1), (-4, 1, 0))]
        if mode != "INDIVIDUAL_ORIGINS":  # where Blender turns a child twice
            objects.insert(0, add(parent=objects[0], location=(20, 0, 0)))
        select(*objects)
        run("rotate", degrees=30, pivot_mode=mode) if ours else blender_rotate(30, mode)
        results.append([world(obj) for obj in objects])
    close(*results)


def test_orientations(run):
    first, second = add(**AWKWARD), add(location=(4, 0, 0), rotation_euler=(1, 0, 0))
    cursor = assign(bpy.context.scene.cursor, rotation_euler=(0.5, 1, 0))
    view = next(a for a in bpy.context.screen.areas if a.type == "VIEW_3D").spaces[0].region_3d
    select(first, second)
    for orientation, frame in (
        ("LOCAL", second.matrix_world),
        ("CURSOR", cursor.matrix),
        ("VIEW", view.view_rotation.to_matrix()),
    ):
        before, axis = world(first), np.array(frame)[:3, :3] @ AXIS
        run("rotate", **TILTED, orientation=orientation)
        close(world(first), turn_matrix(axis, DEGREES, PIVOT) @ before)
    befores = [world(first), world(second)]
    run("rotate", degrees=30, orientation="LOCAL", pivot_mode="INDIVIDUAL_ORIGINS")
    for obj, before in zip((first, second), befores, strict=True):
        close(world(obj), turn_matrix(before[:3, 2], 30, before[:3, 3]) @ before)


def test_a_collapsed_object_keeps_its_local_axes(run):
    select(obj := add(rotation_euler=(1, 0, 0), scale=(0, 0, 0)))
    run("rotate", degrees=30, orientation="LOCAL")
    obj.scale = (1, 1, 1)
    close(world(obj), turn_matrix((1, 0, 0), math.degrees(1)) @ turn_matrix((0, 0, 1), 30))


def test_a_call_owes_nothing_to_the_panel_or_the_call_before(run):
    select(obj := add(location=(1, 0, 0)))
    assign(bpy.context.scene.exact_rotate, axis=(1, 0, 0), angle=1, pivot=(5, 5, 5))
    run("rotate", True, axis=(0, 1, 0), degrees=0, pivot=(3, 3, 3), orientation="CURSOR")
    run("rotate", True, degrees=90)
    assert obj.location[:] == (0, 1, 0)


def test_a_chain_deeper_than_the_recursion_limit(run):
    chain = [add()]
    for _ in range(1500):
        chain.append(add(parent=chain[-1], location=(0.01, 0, 0)))
    bpy.context.view_layer.update()
    bpy.ops.object.select_all(action="SELECT")
    before = world(chain[-1])
    assert not run("rotate", **TILTED)
    close(world(chain[-1]), TURN @ before, 1e-3)
    assert all(obj.rotation_euler[:] == (0, 0, 0) for obj in chain[1:])


def test_every_object_is_named_however_many(run):
    select(*(add(f"Locked {number}.", lock_rotation=[True] * 3) for number in range(300)))
    report = run("rotate", degrees=30)
    assert all(obj.name in report for obj in bpy.data.objects)
    assert all("a lock" in line for line in report.splitlines())


def test_hundreds_of_objects_among_others(run):
    rng = np.random.default_rng(1)
    objects = [pose(add(location=rng.normal(size=3)), mode, rng) for mode in MODES * 30]
    for obj in objects[::7]:
        obj.parent = objects[1]
    chosen, others = objects[:200], objects[200:]
    select(*chosen)
    before, untouched = [world(obj) for obj in chosen], [channels(obj) for obj in others]
    assert not run("rotate", **TILTED)
    close([world(obj) for obj in chosen], TURN @ before)
    assert [channels(obj) for obj in others] == untouched


def test_a_child_that_follows_a_path(run):
    bpy.ops.curve.primitive_bezier_circle_add()
    assign(bpy.context.object.data, use_path=True, use_path_follow=True, eval_time=20)
    select(obj := add(parent=bpy.context.object, location=(1, 2, 3)))
    before = world(obj)
    assert not run("rotate", **TILTED)
    close(world(obj), TURN @ before)


def test_a_locked_channel_stays_and_the_rest_is_keyed(run):
    select(obj := add(location=(1, 2, 3), lock_location=(True, False, False)))
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    bpy.context.scene.frame_set(7)
    assert "Thing: a lock" in run("rotate", degrees=90)
    found = keys(obj.animation_data.action)
    assert [found["location", index][0][:2] for index in range(3)] == [(7, 1), (7, 1), (7, 3)]
    assert found["rotation_euler", 2][0][:2] == (7, np.float32(math.pi / 2))


@pytest.mark.parametrize(
    ("kind", "field"), [("ARRAY", "offset_object"), ("MIRROR", "mirror_object")]
)
def test_a_vertex_parent_whose_modifier_follows_another_selected_object(run, kind, field):
    guide = add("Guide", location=(3, 1, 0))
    post = attach(guide, "VERTEX")  # The guide has to make up its turn after this has moved.
    fence = attach(lamp := add("Lamp", location=(0, 1, 2)), "VERTEX")
    modifier = assign(fence.modifiers.new(kind, kind), **{field: guide})
    if kind == "ARRAY":
        assign(modifier, use_object_offset=True, use_relative_offset=False)
    select(*(objects := [post, guide, fence, lamp]))
    expected = [TURN @ world(obj) for obj in objects]
    assert not run("rotate", **TILTED)
    close([world(obj) for obj in objects], expected, 3e-5)
