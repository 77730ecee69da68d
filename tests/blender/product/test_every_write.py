"""Whichever write of a command or a function fails, the file is as it was."""

import bpy
import numpy as np
import pytest
from faults import fails_at, fingerprint, writes_of
from keyed import key, play_too, push_down, wander
from like_r import add_body, proportional, tools
from scenery import (
    AWKWARD,
    AXIS,
    PIVOT,
    TILTED,
    add,
    add_arm,
    add_primitive,
    addon,
    assign,
    call,
    drive,
    edit,
    select,
    select_bones,
    select_elements,
)
from studio import changes, snapshot
from vehicles import add_wheel

api = addon("scene")
LINE = {"axis": AXIS, "pivot": PIVOT}


def named(*names):
    return [bpy.data.objects[name] for name in names]


def parts():
    """One under uneven scale with a child, and one with keys. Auto keying is on."""
    part = add_primitive(name="Part", parent=add("Wall", **AWKWARD))
    add("Child", parent=part, hide_viewport=True)
    keyed = add("Keyed")
    for frame in (-9, 1):
        assign(keyed, location=(frame, 1, 0)).keyframe_insert("location", frame=frame)
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    bpy.context.scene.frame_end = 3
    select(keyed, part)


def flag():
    add_primitive("plane", name="Flag").modifiers.new("Cloth", "CLOTH")
    for frame in (1, 2):
        bpy.context.scene.frame_set(frame)


def door():
    """Open, with limits and a loop, and with a driver and a constraint that read its hinge."""
    obj = add_primitive(name="Door", location=(1, 0, 0))
    assign(obj.constraints.new("CHILD_OF"), target=add("Car"), set_inverse_pending=False)
    (hinge,) = api.animate_objects(obj, AXIS, 1, pivot=PIVOT, frame_end=9, loop=True).objects
    drive(obj, "delta_location", hinge, 2)
    add("Follower").constraints.new("COPY_ROTATION").target = hinge
    bpy.context.scene.frame_set(4)
    select(obj)


def limited_door():
    door()
    call("limit_hinge")


def carried_door():
    """Its mount has keys, and so stays. The hinge is active, and so hands on the selection."""
    api.add_hinge(add("Door", parent=add("Wall", **AWKWARD)), AXIS, pivot=PIVOT)
    hinge, mount = named("Door Hinge", "Door Mount")
    hinge.rotation_euler.z = 0.5
    mount.keyframe_insert("location")
    select(hinge)


def old_door():
    """Its hinge has no mount. A handle from a second scene is selected too."""
    hinge = add("Door Hinge", rotation_mode="ZYX", lock_rotation=(True, True, False))
    hinge.empty_display_type = "SINGLE_ARROW"
    handle = add("Handle")
    bpy.data.scenes.new("Other").collection.objects.link(handle)
    select(handle, add("Door", parent=hinge))


def gears():
    """A train of three with limits, linked while the first stood open. The second is active."""
    objects = [add(name, location=(x, 0, 0)) for x, name in enumerate("ABC")]
    first, second, third = api.add_hinge(objects, "Z", pivot="ORIGIN", limits=(0, 2)).objects
    first.rotation_euler.z = 0.5
    api.follow_hinge(second, first, 2)
    api.follow_hinge(third, second, 3)
    select(objects[2], objects[1])


def cart():
    """It has keys, and a wheel that spins under its steering. A second wheel has no hinge."""
    body = key(add("Body"), "location", (1, 4), [(0, 0, 1), (0, 5, 1)])
    bpy.context.scene.frame_end = 4
    other, wheel = (add_wheel(name, (x, 0, 0), body) for name, x in (("Other", -2), ("Wheel", 2)))
    api.animate_objects(wheel, "X", 7, pivot="ORIGIN", loop=True)
    api.add_hinge(wheel, "Z", pivot="ORIGIN").objects[0].rotation_euler.z = 0.3
    select(other, wheel)


def keyed_gears():
    """Each has an action of ours, and so linking them moves keys."""
    objects = [add(name, location=(x, 0, 0)) for x, name in enumerate("AB")]
    for obj in objects:
        api.animate_objects(obj, "Z", 1, pivot="ORIGIN")
    select(*objects)


def duplicated_cart():
    cart()
    api.roll_hinge(named("Wheel Hinge")[0])
    select(*bpy.data.objects)
    bpy.ops.object.duplicate()


def meshes():
    keyed = add_primitive(name="Part", **AWKWARD)
    keyed.shape_key_add()
    edit(keyed, add_primitive(location=(3, 0, 0)))


def bones():
    select_bones(add_arm(), "Upper", 'Ha"nd')
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True


def neighbors():
    """The selected one carries a child, and stands near one that has keys."""
    parts()
    select(add("Near", parent=named("Wall")[0]))
    add("Below", parent=bpy.context.object)


def mirrored_meshes():
    meshes()
    bpy.context.object.data.use_mirror_x = True
    tools(use_mesh_automerge=True, use_transform_correct_face_attributes=True)
    select_elements(bpy.context.object, [7])


def twins():
    select_bones(rig := add_body(np.random.default_rng(0)), "Arm.L")
    rig.pose.use_mirror_x = True
    rig.pose.bones["Arm.R"].scale.x = 2
    tools(use_keyframe_insert_auto=True)


def strips():
    """A delta, a new parent and a Child Of inverse take the turns, and an action is shared."""
    for name, blending in (("Part", "ADD"), ("Keyed", "MULTIPLY")):
        obj = wander(add(name), "XYZ", frames=(1, 3))
        play_too(obj, add("Other"))
        push_down(obj, blend_type=blending)
    link = assign(obj.constraints.new("CHILD_OF"), target=named("Part")[0])
    link.keyframe_insert("influence")
    select(*named(*BOTH))


def fading_bones():
    """The root has no keys, and needs a strip for its rest pose."""
    rig = wander(add_arm().pose.bones["Lower"], "QUATERNION", frames=(1, 3)).id_data
    push_down(rig, blend_in=1)
    select_bones(rig, "Upper")


def operator(scene, name, **properties):
    return scene, name, lambda: call(name, **properties)


def function(scene, name, targets, *arguments, **keywords):
    def command():
        objects = named(*targets) if isinstance(targets, list) else named(targets)[0]
        getattr(api, name)(objects, *arguments, **keywords)

    return scene, f"{name}()", command


BOTH = ["Part", "Keyed"]
CASES = [
    operator(parts, "rotate", **TILTED, only_origins=True, only_parents=True),
    operator(flag, "rotate", **TILTED),
    operator(limited_door, "rotate", **TILTED, use_keys=True),
    operator(strips, "rotate", **TILTED, use_keys=True),
    operator(fading_bones, "rotate", **TILTED, use_keys=True),
    operator(meshes, "rotate", **TILTED),
    operator(bones, "drag", **TILTED),
    operator(neighbors, "rotate", **TILTED, **proportional(9)),
    operator(mirrored_meshes, "rotate", **TILTED, mirror=True, **proportional(3)),
    operator(twins, "rotate", **TILTED),
    operator(old_door, "turn", degrees=30),
    operator(parts, "align", direction=AXIS),
    operator(parts, "lay_flat", direction=AXIS),
    operator(parts, "copy", **TILTED, count=3),
    operator(meshes, "ring", **LINE, count=3),
    operator(bones, "animate", **TILTED, frame_end=3),
    operator(door, "animate_hinge"),
    operator(door, "spin", **LINE),
    operator(parts, "hinge", **TILTED),
    operator(limited_door, "hinge", degrees=5, use_move=True),
    operator(old_door, "add_hinge", degrees=30),
    operator(carried_door, "remove_hinge"),
    operator(old_door, "flip_hinge"),
    operator(old_door, "limit_hinge"),
    operator(limited_door, "limit_hinge"),
    operator(door, "select_hinge", use_whole=True),
    operator(gears, "follow_hinge", ratio=-1),
    operator(gears, "free_hinge"),
    operator(gears, "flip_hinge"),
    operator(keyed_gears, "follow_hinge"),
    operator(keyed_gears, "key_hinges"),
    operator(cart, "close_hinges"),
    *([operator(duplicated_cart, "join_clips")] * (bpy.app.version >= (4, 4))),
    operator(cart, "roll_hinge"),
    operator(cart, "spin", axis=(1, 0, 0), use_middle=True, use_each=True, use_roll=True),
    operator(parts, "lay_flat", direction=AXIS, clicked="Part", use_clicked=True),
    operator(parts, "pick_axis"),
    function(parts, "rotate_objects", "Part", AXIS, 1),
    function(parts, "rotate_vertices", "Part", AXIS, 1),
    function(parts, "align_objects", BOTH, AXIS, "X", keys=False),
    function(parts, "rotate_objects", BOTH, AXIS, 1, keys=True),
    function(door, "rotate_objects", "Door Hinge", "X", 1, keys=True),
    function(parts, "lay_flat_objects", ["Part", "Child"], AXIS),
    function(parts, "aim_objects", "Child", (9, 9, 9)),
    function(door, "copy_objects", ["Door", "Door Hinge"], "X", [1, 2]),
    function(parts, "animate_objects", BOTH, AXIS, 1),
    function(parts, "animate_objects", BOTH, AXIS, 1, method="BAKE"),
    function(parts, "add_hinge", "Part", AXIS, limits=(0.2, 1)),
    function(door, "flip_hinge", "Door Hinge"),
    function(door, "move_hinge", "Door Hinge", "Z", pivot=(1, 1, 0)),
    function(door, "remove_hinge", "Door Hinge"),
    function(cart, "roll_hinge", "Wheel Hinge"),
    function(gears, "remove_hinge", "B Hinge"),
    function(gears, "follow_hinge", ["B Hinge", "C Hinge"], None),
]
# These make one assignment to the sidebar or the clipboard, or need a window.
SINGLE_WRITES = {"set_axis", "flip_axis", "reset_pivot", "measure_angle", "copy_matrix"}


def test_every_command_is_listed():
    """`turn_between` only reads."""
    functions = {f"{name}()" for name in api.__all__ if name.islower()}
    listed = {name for _, name, _ in CASES} | SINGLE_WRITES | {"click_axis", "turn_between()"}
    listed.add("join_clips")  # Blender 4.2 has no slots for it to join.
    assert listed == functions | set(dir(bpy.ops.exact_rotate))


@pytest.mark.parametrize(
    ("scene", "name", "command"), CASES, ids=[f"{name} {one.__name__}" for one, name, _ in CASES]
)
def test_a_failure_at_each_write(tmp_path, scene, name, command):
    scene()
    before = snapshot(tmp_path)
    places = writes_of(command)
    assert places
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "saved.blend"))
    bpy.context.view_layer.update()
    unchanged = fingerprint()
    for place in places:
        assert fails_at(place, command), place
        bpy.context.view_layer.update()
        assert fingerprint() == unchanged, place
    after = snapshot(tmp_path)
    assert after.keys() == before.keys()
    # As after a cancelled drag, Blender may want to simulate again.
    paths = [path for found in changes(before, after).values() for path in found]
    assert not [path for path in paths if not path.endswith("is_outdated")]
