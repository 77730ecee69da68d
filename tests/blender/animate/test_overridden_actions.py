"""An action that is a library override takes no keys, so whatever changes keys works on a copy."""

import bpy
import pytest
from keyed import assert_plays, played, wander
from reference import turn_matrix
from scenery import (
    AXIS,
    DEGREES,
    PIVOT,
    TILTED,
    TURN,
    add,
    addon,
    at,
    close,
    keys,
    reopen,
    select,
    world,
)
from test_hinges import hinge_for

pytestmark = pytest.mark.every_version
api = addon("scene")
LINE = {"pivot": PIVOT, "degrees": True}


def with_overridden_action(obj, folder):
    """It goes on playing the same keys, and is the only user of the override."""
    animation = obj.animation_data
    slot = getattr(animation, "action_slot", None)
    slot_name = slot and slot.identifier
    library, names = str(folder / "library.blend"), [animation.action.name]
    bpy.data.libraries.write(library, {animation.action})
    bpy.data.actions.remove(animation.action)
    with bpy.data.libraries.load(library, link=True) as (_, loaded):
        loaded.actions = names
    animation.action = loaded.actions[0]  # Blender 5.3 overrides only what is in use.
    animation.action = action = loaded.actions[0].override_create()
    if slot_name:
        animation.action_slot = action.slots[slot_name]
    assert action.override_library and action.users == 1
    return action


def reopened(name, folder):
    reopen(folder)
    return bpy.data.objects[name, None]


@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION"])
def test_turned_keys(tmp_path, mode):
    obj = wander(add(), mode)
    action = with_overridden_action(obj, tmp_path)
    before, old = played([obj]), keys(action)
    notes = api.rotate_objects(obj, AXIS, DEGREES, **LINE, keys=True)
    assert "its own copy" in notes[0].reason
    assert keys(action) == old
    assert_plays(played([reopened("Thing", tmp_path)]), TURN @ before)


@pytest.mark.parametrize("method", ["HINGE", "BAKE"])
def test_an_animated_turn(tmp_path, method):
    start = world(obj := add(location=(1, 0, 0)))
    keyed = hinge_for(obj) if method == "HINGE" else obj
    keyed.keyframe_insert("rotation_euler", frame=1)
    action = with_overridden_action(keyed, tmp_path)
    old = keys(action)
    api.animate_objects(obj, AXIS, DEGREES, **LINE, frame_end=5, method=method)
    assert keys(action) == old
    close(at(5, reopened("Thing", tmp_path)), TURN @ start)


@pytest.mark.parametrize("linked", [False, True])
def test_a_copy_plays_turned_keys(tmp_path, linked):
    obj = wander(add(), "XYZ")
    action = with_overridden_action(obj, tmp_path)
    before, old = played([obj]), keys(action)
    api.copy_objects(obj, "Z", [90], degrees=True, linked=linked)
    assert keys(action) == old
    assert all(one.users or one.library for one in bpy.data.actions)
    assert_plays(played([reopened("Thing.001", tmp_path)]), turn_matrix((0, 0, 1), 90) @ before)


def test_auto_keying_says_that_it_adds_none(run, tmp_path):
    select(obj := wander(add(), "XYZ"))
    action = with_overridden_action(obj, tmp_path)
    old = keys(action)
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    assert "was not keyed" in run("rotate", **TILTED)
    assert keys(action) == old
