"""Keys turns every clip of an object or a bone, and no other."""

import os

import bpy
import numpy as np
import pytest
from keyed import (
    assert_exports_turned,
    assert_plays,
    curves,
    key,
    misses,
    play_too,
    played,
    push_down,
    switch_to,
    wander,
)
from outside import from_environment
from scenery import (
    AXIS,
    DEGREES,
    PIVOT,
    TILTED,
    TURN,
    add,
    add_arm,
    add_primitive,
    addon,
    assign,
    borrow,
    close,
    keys,
    reopen,
    select,
    select_bones,
    world,
)
from studio import changes, snapshot

api, RotationError = addon("scene"), addon("core").RotationError
every_version = pytest.mark.every_version
IMPORTERS = ["import_scene.fbx", *["wm.fbx_import"] * (bpy.app.version >= (4, 5))]


def turn(items):
    return api.rotate_objects(items, AXIS, DEGREES, pivot=PIVOT, degrees=True, keys=True)


def root():
    return add_arm({}).pose.bones["Upper"]


def with_clips(item, mode="QUATERNION", count=3):
    """As after a glTF import, each is on a muted track and one plays. Returns the actions."""
    actions = []
    for seed in range(count):
        animation = wander(item, mode, seed).id_data.animation_data
        actions.append(assign(animation.action, name=f"Clip {seed}"))
        push_down(item.id_data).mute = True
    switch_to(item.id_data, actions[0])
    bpy.context.scene.frame_set(5)
    return actions


def each_played(item, actions):
    """Matrices (clips, frames, 1, 4, 4)."""
    obj = item.id_data
    active = obj.animation_data.action
    result = [switch_to(obj, action) or played([item]) for action in actions]
    switch_to(obj, active)
    bpy.context.scene.frame_set(5)
    return np.array(result)


def strip_actions(obj):
    return [track.strips[0].action for track in obj.animation_data.nla_tracks]


@every_version
@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION", "AXIS_ANGLE"])
@pytest.mark.parametrize("make", [add, root])
@pytest.mark.parametrize("is_playing", [True, False])
def test_all_the_clips_turn_and_are_counted(make, mode, is_playing):
    actions = with_clips(item := make(), mode)
    switch_to(item.id_data, actions[0] if is_playing else None)
    before = each_played(item, actions)
    notes = turn(item)
    assert misses(notes) == []
    assert (item.id_data.name, "turned in 3 clips") in notes
    assert_plays(each_played(item, actions), TURN @ before)
    assert set(bpy.data.actions) == set(actions)


@pytest.mark.parametrize("count", [1, 4])
def test_the_report_counts_them_and_is_no_warning(run, count):
    with_clips(obj := add(), count=count)
    select(obj)
    assert run("rotate", **TILTED, use_keys=True) == "Info: Thing: turned in 4 clips" * (count > 1)


@pytest.mark.parametrize(("patience", "is_shown"), [(0, True), (1000, False)])
def test_many_clips_show_progress(run, monkeypatch, patience, is_shown):
    module, shown = addon("scene.data.progress"), []
    monkeypatch.setattr(module, "_PATIENCE", patience)
    with_clips(bone := root())
    select_bones(bone.id_data, bone.name)
    bpy.app.handlers.depsgraph_update_post.append(lambda *_: shown.append(module._work.is_shown))
    run("rotate", **TILTED, use_keys=True)
    bpy.app.handlers.depsgraph_update_post.pop()
    assert any(shown) == is_shown


@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION"])
@pytest.mark.parametrize("make", [add_primitive, root])
def test_each_clip_of_a_default_gltf_export(tmp_path, make, mode):
    with_clips(item := make(), mode)
    switch_to(item.id_data, None)
    key(item, "location", (1, 20), [(0, 0, 0), (3, 1, 0)])
    assert len(assert_exports_turned(tmp_path, item, lambda: turn(item), TURN)) == 4


def walking_hips():
    rig = add_arm({})
    actions = with_clips(rig.pose.bones["Lower"])
    return rig, actions


@every_version
def test_a_root_with_no_keys_gets_one_in_every_clip(run):
    rig, actions = walking_hips()
    hips = rig.pose.bones["Lower"]
    before, old = each_played(hips, actions), list(map(keys, actions))
    select_bones(rig, "Upper")
    assert "Rig: turned in 3 clips" in run("rotate", **TILTED, use_keys=True)
    rig.pose.bones["Upper"].matrix_basis.identity()
    assert_plays(each_played(hips, actions), TURN @ before)
    for action, own in zip(actions, old, strict=True):
        assert keys(action).items() > own.items()
        assert action.frame_range[:] == (1, 40)


@pytest.mark.parametrize("is_keyed_once", [False, True])
def test_a_root_with_no_keys_is_turned_in_each_exported_clip(tmp_path, is_keyed_once):
    rig, _ = walking_hips()
    upper = rig.pose.bones["Upper"]
    if is_keyed_once:
        wander(upper, "QUATERNION", 7)
    assert len(assert_exports_turned(tmp_path, upper, lambda: turn(upper), TURN)) == 3


def test_what_another_clip_has_left_in_a_bone_stays_for_now_and_is_not_keyed():
    rig, _ = walking_hips()
    upper = rig.pose.bones["Upper"]
    wave = rig.animation_data.action
    rest = played([upper])
    switch_to(rig, strip_actions(rig)[1])
    wander(upper, "QUATERNION", 7)
    switch_to(rig, wave)
    left_over = world(upper)
    assert misses(turn(upper)) == []
    close(world(upper), TURN @ left_over)
    assert_plays(played([upper]), TURN @ rest)


def test_a_published_character(tmp_path):
    folder = from_environment("EXACT_ROTATE_MODELS", "the folder of published models")
    bpy.ops.import_scene.gltf(filepath=os.path.join(folder, "knight.glb"))
    (rig,) = [obj for obj in bpy.data.objects if obj.pose]
    notes = []
    roots = [bone for bone in rig.pose.bones if not bone.parent]
    for obj in rig.children_recursive:  # Exporting the meshes takes longer than all else.
        bpy.data.objects.remove(obj)
    hand = rig.pose.bones["hand.r"]
    clips = assert_exports_turned(tmp_path, hand, lambda: notes.extend(turn(roots)), TURN)
    assert len(clips) == 76
    assert notes[0] == (rig.name, "turned in 76 clips") and misses(notes) == []


def imported(folder, importer, item):
    """The item after a default FBX export, imported twice. Returns it and its namesake."""
    names = item.id_data.name, item.name * (item != item.id_data)
    path = str(folder / "takes.fbx")
    bpy.ops.export_scene.fbx(filepath=path)
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    group, name = importer.split(".")
    found = []
    for suffix in ("", ".001"):
        known = set(bpy.data.actions)
        getattr(getattr(bpy.ops, group), name)(filepath=path)
        obj = bpy.data.objects[names[0] + suffix]
        found.append((obj.pose.bones[names[1]] if names[1] else obj, set(bpy.data.actions) - known))
    return found


@every_version
@pytest.mark.parametrize("importer", IMPORTERS)
@pytest.mark.parametrize("make", [add_primitive, root])
@pytest.mark.parametrize("name", [None, "Renamed"])
def test_the_takes_of_an_fbx_file(tmp_path, importer, make, name):
    with_clips(item := make())
    item.id_data.animation_data.nla_tracks[1].mute = False  # This take is named after its strip.
    (item, takes), (_, others) = imported(tmp_path, importer, item)
    item.id_data.name = name or item.id_data.name
    before, old = each_played(item, takes), list(map(keys, others))
    assert len(takes) >= 3 and misses(turn(item)) == []
    assert_plays(each_played(item, takes), TURN @ before)
    assert list(map(keys, others)) == old


@every_version
@pytest.mark.parametrize("name", ["Spare", "Thing.001|Walk", "Things|Walk"])
def test_an_unused_action_that_is_no_take_of_it_stays(name):
    obj = add()
    maker = wander(obj if name == "Spare" else add("Thing.001"), "QUATERNION")
    spare = assign(maker.animation_data.action, name=name, use_fake_user=True)
    switch_to(maker, None)
    old = keys(spare)
    assert turn(wander(obj, "QUATERNION", 1)) == []
    assert keys(spare) == old


@every_version
@pytest.mark.parametrize("make", [add, root])
def test_whatever_else_plays_a_clip_stays_as_it_is(make):
    actions = with_clips(item := make())
    obj = item.id_data
    twin = obj.copy()
    bpy.context.scene.collection.objects.link(twin)
    before, old = each_played(item, actions), list(map(keys, actions))
    assert (obj.name, "got its own copy of an action that others use") in turn(item)
    assert strip_actions(twin) == actions and list(map(keys, actions)) == old
    assert obj.animation_data.action == strip_actions(obj)[0]
    assert_plays(each_played(item, strip_actions(obj)), TURN @ before)


def test_the_action_of_a_constraint_stays_as_it_is():
    actions = with_clips(obj := add())
    add("Other").constraints.new("ACTION").action = actions[1]
    old = keys(actions[1])
    turn(obj)
    assert keys(actions[1]) == old and actions[1] not in strip_actions(obj)


def test_the_copy_of_a_take_is_kept_when_another_plays(tmp_path):
    obj = wander(add(), "QUATERNION")
    assign(obj.animation_data.action, name="Thing|Walk", use_fake_user=True)
    play_too(obj, add("Other"))
    turn(obj)
    switch_to(obj, None)
    reopen(tmp_path)
    assert bpy.data.actions.keys() == ["Thing|Walk", "Thing|Walk.001"]


@every_version
@pytest.mark.parametrize("make", [add, root])
def test_the_clips_of_a_library_override(tmp_path, make):
    with_clips(item := make())
    name, bone = item.id_data.name, item.name * (item != item.id_data)
    (obj,) = borrow(tmp_path, item.id_data, override="EDITABLE")
    item = obj.pose.bones[bone] if bone else obj
    before = each_played(item, strip_actions(obj))
    assert misses(turn(item)) == []
    reopen(tmp_path)
    obj = bpy.data.objects[name, None]
    assert_plays(
        each_played(obj.pose.bones[bone] if bone else obj, strip_actions(obj)), TURN @ before
    )


@pytest.mark.skipif(bpy.app.version < (4, 4), reason="Actions have slots from Blender 4.4")
def test_the_slots_of_a_shared_action_stay_together_in_one_copy():
    first, second = wander(add(), "QUATERNION"), add()
    action = first.animation_data.action
    assign(
        second.animation_data_create(), action=action, action_slot=action.slots.new("OBJECT", "B")
    )
    both = [first, wander(second, "QUATERNION", 1)]
    others = [play_too(obj, add(rotation_mode="QUATERNION")) for obj in both]
    before = played(both + others)
    turn(both)
    assert first.animation_data.action == second.animation_data.action != action
    assert_plays(played(both), TURN @ before[:, :2])
    close(played(others), before[:, 2:], 0)


@pytest.mark.parametrize("make", [add, root])
def test_a_clip_that_cannot_turn_is_named_and_nothing_changes(tmp_path, make):
    actions = with_clips(item := make(), "XYZ")
    names = item.id_data.name, item.name * (item != item.id_data)
    switch_to(item.id_data, actions[2])
    curves(item, "location")[0].modifiers.new("NOISE")
    switch_to(item.id_data, actions[0])
    bpy.context.scene.frame_set(5)
    before = snapshot(tmp_path)
    obj = bpy.data.objects[names[0]]
    with pytest.raises(RotationError, match='in the clip "Clip 2" has an F-curve modifier'):
        turn(obj.pose.bones[names[1]] if names[1] else obj)
    assert changes(before, snapshot(tmp_path)) == {}
