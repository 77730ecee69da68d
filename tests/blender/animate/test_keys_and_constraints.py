"""Keys makes the turn that was asked for on every frame, or names the constraint that bars it."""

import bpy
import pytest
from keyed import assert_plays, curves, key, misses, played, wander
from scenery import AXIS, DEGREES, PIVOT, TURN, add, add_arm, addon, assign, close, state, world

api = addon("scene")
HELD_BACK = "a constraint keeps it from the turn on other frames"


def turn(items):
    return misses(api.rotate_objects(items, AXIS, DEGREES, pivot=PIVOT, degrees=True, keys=True))


def constrain(item, kind, target, influences=None):
    link = assign(item.constraints.new(kind), target=target.id_data)
    if target != target.id_data:
        link.subtarget = target.name
    world(item)
    for frame, influence in (influences or {}).items():
        assign(link, influence=influence).keyframe_insert("influence", frame=frame)
    return link


def all_turn(items, watched=None):
    before = played(watched or items)
    assert turn(items) == []
    assert_plays(played(watched or items), TURN @ before)


@pytest.mark.parametrize("kind", ["COPY_ROTATION", "COPY_LOCATION", "COPY_TRANSFORMS"])
@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION"])
@pytest.mark.parametrize("influences", [None, {10: 1, 30: 0}, {10: 0, 30: 1}])
@pytest.mark.parametrize("frame", [1, 20])
def test_what_copies_from_another_turned_object(kind, mode, influences, frame):
    both = [wander(add("Target"), mode, 1), wander(add(), mode)]
    constrain(both[1], kind, both[0], influences)
    bpy.context.scene.frame_set(frame)
    all_turn(both)


@pytest.mark.parametrize("frame", [5, 35])
@pytest.mark.parametrize("hand_is", ["an object", "a bone", "a bone of a turned rig"])
@pytest.mark.parametrize("has_parent", [False, True])
def test_a_prop_that_is_held_and_then_thrown(frame, hand_is, has_parent):
    rig = add_arm()
    hand = wander(add("Hand") if hand_is == "an object" else rig.pose.bones["Upper"], "XYZ", 1)
    prop = wander(add("Prop"), "XYZ")
    if hand_is == "a bone":
        prop = wander(add_arm().pose.bones["Upper"], "QUATERNION")
    elif has_parent:
        prop.parent = add("Floor", location=(1, 2, 0), rotation_euler=(0, 1, 2))
    constrain(prop, "CHILD_OF", hand, {20: 1, 21: 0})
    bpy.context.scene.frame_set(frame)
    all_turn([hand if hand_is == "a bone" else hand.id_data, prop], [hand, prop])
    assert prop.constraints[0].enabled


@pytest.mark.parametrize("release", [20, 133, 700])
def test_a_prop_whose_hand_stays_behind_is_named(release):
    prop = wander(add("Prop"), "QUATERNION")
    hand = wander(add("Hand"), "XYZ", 1)
    constrain(prop, "CHILD_OF", hand, {release - 1: 0, release: 1, release + 1: 0})
    bpy.context.scene.frame_end = 5000
    bpy.context.scene.frame_set(1)
    assert turn(prop) == [("Prop", HELD_BACK)]


@pytest.mark.parametrize("is_turned", [False, True])
def test_something_with_no_keys_is_checked_where_its_target_has_them(is_turned):
    """It is free but for frame 700, where the floor rises."""
    floor = key(add("Floor"), "location", (699, 700, 701), (-50, 9, -50), 2)
    ball = add("Ball", location=(1, 0, 0))
    assign(constrain(ball, "FLOOR", floor), use_rotation=True)
    bpy.context.scene.frame_set(1)
    assert turn([ball, floor] if is_turned else ball) == [("Ball", HELD_BACK)] * (not is_turned)


def test_a_limit_on_the_child_of_a_moving_bone_is_no_obstacle():
    rig = wander(add_arm({}).pose.bones["Upper"], "QUATERNION").id_data
    obj = wander(add(parent=rig, parent_type="BONE", parent_bone="Upper"), "QUATERNION", 1)
    assign(obj.constraints.new("LIMIT_LOCATION"), use_max_x=True, max_x=1000)
    assert turn(obj) == []


def test_a_refusal_puts_the_constraint_back():
    hand, prop = wander(add("Hand"), "XYZ", 1), wander(add("Prop"), "XYZ")
    link = constrain(prop, "CHILD_OF", hand, {20: 1, 21: 0})
    curves(prop, "location")[0].modifiers.new("NOISE")
    bpy.context.scene.frame_set(1)
    before, inverse, poses = state(), link.inverse_matrix.copy(), played([prop])
    with pytest.raises(addon("core").RotationError, match="modifier"):
        turn([hand, prop])
    assert state() == before and link.inverse_matrix == inverse
    close(played([prop]), poses, 0)
