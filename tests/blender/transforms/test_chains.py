"""Several bones of one limb, each of which turns about its own head."""

import itertools

import bpy
import numpy as np
import pytest
from reference import moved, turn_matrix, unit
from scenery import (
    AXIS,
    EVEN_MIRROR,
    MODES,
    add,
    add_armature,
    addon,
    assign,
    at,
    blender_rotate,
    close,
    pose,
    select,
    select_bones,
    world,
)
from scipy.spatial.transform import Rotation

api = addon("scene")
NAMES = ("A", "B", "C", "D")
OWN = {"pivot": "ORIGIN", "orientation": "LOCAL"}
EACH = {"pivot_mode": "INDIVIDUAL_ORIGINS", "degrees": 30}
ORDERS = [(0, 1, 2, 3), (3, 2, 1, 0), (2, 0, 3), (3, 1, 3)]


def finger(is_connected=False, mode="QUATERNION", placement=EVEN_MIRROR, **more):
    joints = [(0, 0, 1), (1, 0.2, 1.5), (2, 0, 1), (3, 1, 1), (3.5, 1, 0)]
    bones = {}
    for row, (head, tail) in enumerate(itertools.pairwise(joints)):
        above = {"parent": NAMES[row - 1], "use_connect": is_connected, **more} if row else {}
        bones[NAMES[row]] = head, tail, {"roll": row, **above}
    rig, rng = add_armature(bones, **placement), np.random.default_rng(0)
    return [pose(bone, mode, rng) for bone in rig.pose.bones]


def assert_in_one_piece(bones):
    assert not np.any([bone.location[:] for bone in bones])
    close([bone.head for bone in bones[1:]], [bone.tail for bone in bones[:-1]])


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("is_connected", [False, True])
def test_each_is_aligned_by_its_smallest_turn(is_connected, order):
    bones = finger(is_connected)
    listed = [bones[row] for row in order]
    targets = np.random.default_rng(1).normal(size=(4, 3))[list(order)]
    starts = [world(bone)[:3, :3] for bone in listed]
    assert api.align_objects(listed, "Y", targets, **OWN) == []
    for bone, start, target in zip(listed, starts, targets, strict=True):
        smallest, _ = Rotation.align_vectors(target, start[:, 1])
        close(world(bone)[:3, :3], smallest.as_matrix() @ start, 5e-5)
    assert_in_one_piece(bones)


@pytest.mark.parametrize("up", ["Z", None])
@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("is_connected", [False, True])
def test_each_aims_from_where_it_ends(is_connected, order, up):
    bones = finger(is_connected)
    listed = [bones[row] for row in order]
    points = np.random.default_rng(1).normal(0, 9, (4, 3))[list(order)]
    assert api.aim_objects(listed, points, direction="Y", up=up) == []
    for bone, point in zip(listed, points, strict=True):
        x, y, _ = unit(world(bone)[:3, :3].T)
        close(y, unit(point - world(bone)[:3, 3]))
        assert up is None or abs(x[2]) < 1e-5
    assert_in_one_piece(bones)


@pytest.mark.parametrize("is_baked", [False, True])
@pytest.mark.parametrize("is_connected", [False, True])
def test_each_is_rotated_by_its_own_angle(is_connected, is_baked):
    bones, angles = finger(is_connected), [10, 50, -20, 0.5]
    expected = [turn_matrix(AXIS, a) @ world(bone) for a, bone in zip(angles, bones, strict=True)]
    turn = {"axis": AXIS, "angle": angles, "pivot": "ORIGIN", "degrees": True}
    if is_baked:
        assert api.animate_objects(bones, **turn, frame_end=3, method="BAKE").notes == []
    else:
        assert api.rotate_objects(bones, **turn) == []
    close([at(3, bone)[:3, :3] for bone in bones], np.array(expected)[:, :3, :3], 5e-5)
    assert_in_one_piece(bones)


def test_a_bone_that_is_sent_to_a_place_goes_there():
    bones, places = finger(), np.random.default_rng(1).normal(size=(4, 3))
    assert api.align_objects(bones, "Y", "X", target_point=places, **OWN) == []
    close([world(bone)[:3, 3] for bone in bones], places)


def test_an_object_stays_at_its_origin():
    child = add("Child", parent=add("Parent"), location=(1, 2, 3))
    assert api.aim_objects([child.parent, child], (5, 0, 0)) == []
    assert api.rotate_objects([child.parent, child], "X", 1, pivot="ORIGIN") == []
    close(world(child)[:3, 3], (1, 2, 3))


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("is_connected", [False, True])
def test_a_finger_curls_at_each_joint(run, is_connected, mode):
    bones = finger(is_connected, mode)
    select_bones(bones[0].id_data, *NAMES)
    starts = [world(bone) for bone in bones]
    assert not run("rotate", axis=AXIS, **EACH)
    turns = [turn_matrix(AXIS, 30, start[:3, 3]) for start in starts]
    close(
        [world(bone) for bone in bones],
        [*itertools.accumulate(turns, np.dot)] @ np.array(starts),
        5e-5,
    )
    assert_in_one_piece(bones)


@pytest.mark.parametrize("names", ["ABCD", "AC", "BD"])
@pytest.mark.parametrize(
    "more", [{}, {"use_inherit_rotation": False}, {"use_local_location": False}]
)
@pytest.mark.parametrize("is_connected", [False, True])
def test_it_curls_as_with_the_r_key(run, is_connected, more, names):
    ours, theirs = (finger(is_connected, placement={}, **more) for _ in range(2))
    select_bones(theirs[0].id_data, *names)
    blender_rotate(30, "INDIVIDUAL_ORIGINS")
    bpy.ops.object.mode_set(mode="OBJECT")
    select_bones(ours[0].id_data, *names)
    assert not run("rotate", **EACH)
    close([world(bone) for bone in ours], [world(bone) for bone in theirs], 5e-5)


def test_about_its_own_axis_each_joint_gets_the_very_angle(run):
    bones = [assign(bone, rotation_euler=(0, 0, 0)) for bone in finger(True, "XYZ", {})]
    select_bones(bones[0].id_data, *NAMES)
    assert not run("rotate", axis=(1, 0, 0), orientation="LOCAL", **EACH)
    close([bone.rotation_euler for bone in bones], [(np.radians(30), 0, 0)] * 4, 1e-6)


@pytest.mark.parametrize("given", [{**EACH, "use_chain": False}, {"degrees": 30}])
def test_without_the_chain_or_about_one_point_the_limb_turns_whole(run, given):
    bones = finger()
    select_bones(bones[0].id_data, *NAMES)
    starts = [world(bone) for bone in bones]
    assert not run("rotate", pivot=starts[0][:3, 3], **given)
    close(
        [world(bone) for bone in bones], turn_matrix((0, 0, 1), 30, starts[0][:3, 3]) @ starts, 5e-5
    )


def test_objects_are_no_chain(run):
    child = add("Child", parent=add("Parent"), location=(1, 2, 3))
    select(child, child.parent)
    assert not run("rotate", **EACH)
    assert child.rotation_euler[:] == (0, 0, 0)


@pytest.mark.parametrize("orientation", ["GLOBAL", "LOCAL"])
def test_the_ghost_curls_too(run, orientation):
    bones = finger()
    select_bones(bones[0].id_data, "A", "B", "D")
    values = {
        "axis": AXIS,
        "angle": 1,
        "orientation": orientation,
        "pivot_mode": EACH["pivot_mode"],
    }
    assign(bpy.context.scene.exact_rotate, **values)
    (preview := addon("ui.preview")).take_snapshot(bpy.context)
    outline, turn = preview.snapshot_of(bpy.context).outline, preview.current_turn(bpy.context)
    ghost = addon("ui.shapes").ghost(outline, turn)
    assert not run("rotate", **values)
    ends = [(bone.head, bone.tail) for bone in bones if bone.name != "C"]
    close(ghost, moved(world(bones[0].id_data), ends), 5e-5)


@pytest.mark.parametrize("is_connected", [False, True])
@pytest.mark.parametrize("name", ["rotate", "animate", "align"])
def test_every_operator_bends_each_joint(run, name, is_connected):
    bones = finger(is_connected)
    select_bones(bones[0].id_data, *NAMES)
    starts = [world(bone)[:3, :3] for bone in bones]
    line = (
        {"direction": (1, 0, 0), "target": (3**0.5, 1, 0)} if name == "align" else {"degrees": 30}
    )
    assert "Warning" not in run(name, pivot_mode="INDIVIDUAL_ORIGINS", **line)
    for count, (bone, start) in enumerate(zip(bones, starts, strict=True), 1):
        close(at(250, bone)[:3, :3], turn_matrix((0, 0, 1), 30 * count)[:3, :3] @ start, 5e-5)
    assert_in_one_piece(bones)


def test_a_scripts_bake_ends_where_its_turn_does():
    turned, baked = finger(), finger()
    assert not api.rotate_objects(turned, "X", 0.5, **OWN)
    assert not api.animate_objects(baked, "X", 0.5, **OWN, frame_end=3, method="BAKE").notes
    close([at(3, bone) for bone in baked], [world(bone) for bone in turned])
