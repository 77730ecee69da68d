"""Pose bones in the functions for scripts."""

import bpy
import numpy as np
import pytest
from reference import turn_matrix, unit
from scenery import (
    AWKWARD,
    AXIS,
    DEGREES,
    MODES,
    PIVOT,
    TURN,
    add,
    add_arm,
    add_primitive,
    addon,
    assign,
    at,
    close,
    edit,
    pose,
    select,
    state,
    world,
)

api, RotationError = addon("scene"), addon("core").RotationError
HAND = 'Ha"nd'
OWN = {"pivot": "ORIGIN", "orientation": "LOCAL", "degrees": True}
CONNECTED = "could not move, because it is connected to its parent"


def posed_arm(mode="QUATERNION"):
    rig, rng = add_arm(), np.random.default_rng(0)
    for bone in rig.pose.bones:
        pose(bone, mode, rng).lock_rotation = bone.lock_location = (True, True, True)
    select()
    return rig


def shown(bone):
    """Its matrix as it reads with no update."""
    return np.array(bone.id_data.matrix_world @ bone.matrix)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("name", ["Upper", HAND])
def test_a_bone_turns_about_a_world_line(name, mode):
    start = world(bone := posed_arm(mode).pose.bones[name])
    assert api.rotate_objects(bone, AXIS, DEGREES, pivot=PIVOT, degrees=True) == []
    close(shown(bone), TURN @ start, 3e-5)


@pytest.mark.parametrize("place", ["OBJECT", "POSE", "SCULPT", "EDIT", "disabled", "nowhere"])
def test_in_any_mode_and_with_nothing_selected(place):
    rig = posed_arm()
    bone = rig.pose.bones["Lower"]
    held = add("Held", parent=rig, parent_type="BONE", parent_bone="Lower")
    start, held_start = world(bone), world(held)
    if place.isupper():
        edit(rig if place == "POSE" else add_primitive(), mode=place)
    rig.hide_viewport = held.hide_viewport = place == "disabled"
    if place == "nowhere":
        bpy.context.scene.collection.objects.unlink(rig)
    context = bpy.context.mode, bpy.context.selected_objects, bpy.context.object
    rig.location.x += 1
    start[0, 3] += 1
    held_start[0, 3] += 1
    assert api.rotate_objects(bone, "Y", 30, **OWN) == []
    roll = turn_matrix(start[:3, 1], 30, start[:3, 3])
    close([shown(bone), held.matrix_world], [roll @ start, roll @ held_start], 3e-5)
    assert (bpy.context.mode, bpy.context.selected_objects, bpy.context.object) == context


@pytest.mark.parametrize("up", [{}, {"up": None}, {"up": "Z"}])
@pytest.mark.parametrize("name", ["Upper", "Lower", HAND])
def test_a_bone_points_at_a_place(name, up):
    head = world(bone := posed_arm().pose.bones[name])[:3, 3]
    assert not api.aim_objects(bone, PIVOT, direction="Y", **up)
    x, y, z = unit(world(bone)[:3, :3].T)
    close([y, world(bone)[:3, 3]], [unit(PIVOT - head), head])
    if up.get("up", "AUTO"):
        assert abs(x[2]) < 1e-5 and z[2] > 0


def test_all_the_bones_of_two_rigs():
    bones = [*posed_arm().pose.bones, *posed_arm("XYZ").pose.bones]
    expected = [TURN @ world(bone) for bone in bones]
    assert api.rotate_objects(bones, AXIS, DEGREES, pivot=PIVOT, degrees=True) == []
    close([world(bone) for bone in bones], expected, 3e-5)


def test_bones_are_aligned_and_an_evaluated_one_stands_for_its_original():
    rig = posed_arm()
    bone = rig.evaluated_get(bpy.context.evaluated_depsgraph_get()).pose.bones[HAND]
    own = {"pivot": "ORIGIN", "orientation": "LOCAL"}
    assert api.align_objects(bone, "Y", "-X", target_point=PIVOT, **own) == []
    found = world(rig.pose.bones[HAND])
    close([unit(found[:3, 1]), found[:3, 3]], [(-1, 0, 0), PIVOT])


@pytest.mark.parametrize("pivot", ["ORIGIN", PIVOT])
@pytest.mark.parametrize("is_baked", [False, True])
def test_a_connected_bone_is_named_if_its_head_had_to_move(is_baked, pivot):
    start = world(bone := posed_arm().pose.bones["Lower"])
    turn = {"axis": AXIS, "angle": DEGREES, "pivot": pivot, "degrees": True}
    if is_baked:
        notes = api.animate_objects(bone, **turn, frame_end=5, method="BAKE").notes
    else:
        notes = api.rotate_objects(bone, **turn)
    assert notes == ([] if pivot == "ORIGIN" else [("Lower", CONNECTED)])
    close(at(5, bone), turn_matrix(AXIS, DEGREES, start[:3, 3]) @ start, 3e-5)


def test_a_bake_plays_the_turn():
    bones = posed_arm().pose.bones
    starts = [world(bone) for bone in bones]
    made = api.animate_objects(
        bones, AXIS, 80, pivot=PIVOT, degrees=True, frame_end=9, method="BAKE"
    )
    assert made == ([], [])
    close([at(5, bone) for bone in bones], [TURN @ start for start in starts], 3e-5)


def test_what_cannot_be_exact_is_named():
    bone = assign(posed_arm(), **AWKWARD).pose.bones[HAND]
    (note,) = api.rotate_objects(bone, AXIS, 1)
    assert note.name == HAND and "nearest rotation" in note.reason


def test_refusals():
    def refused(cause, function, objects):
        before = state()
        with pytest.raises(RotationError, match=cause):
            function(objects, "Z", 1)
        assert state() == before

    rig = posed_arm()
    bone = rig.pose.bones[HAND]
    refused("only pose bones", api.rotate_objects, [rig, bone])
    refused("pose.bones, got Bone", api.rotate_objects, rig.data.bones[0])
    refused("object, got PoseBone", api.copy_objects, bone)
    refused("use Bake", api.animate_objects, bone)
    rig.data.pose_position = "REST"
    refused("Rest Position", api.rotate_objects, bone)
    edit(rig)
    refused("Edit Mode", api.rotate_objects, rig.pose.bones)
