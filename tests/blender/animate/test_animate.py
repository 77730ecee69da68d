import json
import os
import subprocess
import sys

import bpy
import numpy as np
import pytest
from reference import moved, turn_matrix
from scenery import (
    AWKWARD,
    AXIS,
    MODES,
    PIVOT,
    TILTED,
    TURN,
    add,
    add_armature,
    add_primitive,
    assign,
    at,
    call,
    channels,
    close,
    edit,
    fcurves,
    keys,
    pose,
    select,
    select_elements,
    state,
    world,
    world_points,
)

METHODS = ["HINGE", "BAKE"]


def hinges():
    return [obj for obj in bpy.data.objects if "Hinge" in obj.name]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("easing", ["LINEAR", "SMOOTH"])
@pytest.mark.parametrize("mode", MODES)
def test_tilted_blades_make_the_whole_turn(run, method, easing, mode):
    select(
        blades := add(
            location=(1, 2, 3), rotation_euler=np.radians([45, 45, 0]), rotation_mode=mode
        )
    )
    assign(bpy.context.scene, frame_start=1, frame_end=25)
    before = world(blades)
    assert not run(
        "animate",
        degrees=360,
        orientation="LOCAL",
        pivot_mode="MEDIAN_POINT",
        method=method,
        easing=easing,
    )
    for frame in np.arange(1, 25.1, 0.75 if method == "HINGE" else 1):
        t = (frame - 1) / 24
        share = t if easing == "LINEAR" else 3 * t**2 - 2 * t**3
        close(at(frame, blades), before @ turn_matrix((0, 0, 1), 360 * share))
    if method == "HINGE":
        (hinge,) = hinges()
        assert [len(curve.keyframe_points) for curve in fcurves(hinge.animation_data.action)] == [2]
        close(world(hinge)[:3, 2:], before[:3, 2:])


@pytest.mark.parametrize("mode", MODES)
def test_a_bake_never_runs_backwards(run, mode):
    select(obj := pose(add(), mode, np.random.default_rng(2)))
    before = world(obj)
    assert not run("animate", axis=AXIS, degrees=1440, frame_start=1, frame_end=100, method="BAKE")
    tracks = np.array(
        [[value for _, value, _ in k] for k in keys(obj.animation_data.action).values()]
    )
    assert tracks.shape[1] == 100
    if mode == "QUATERNION":
        assert ((tracks[:, 1:] * tracks[:, :-1]).sum(axis=0) > 0).all()
    else:
        assert np.abs(np.diff(tracks)).max() < np.pi / 2
    for frame in np.arange(1, 100.1, 0.5 if mode == "QUATERNION" else 1):
        close(at(frame, obj), turn_matrix(AXIS, 1440 * (frame - 1) / 99) @ before)


@pytest.mark.parametrize("method", METHODS)
def test_a_door_in_a_leaning_wall(run, method):
    wall = add("Wall", rotation_euler=(np.radians(10), 0, 0.4), location=(2, 1, 0))
    edit(door := add_primitive(parent=wall, scale=(0.5, 0.03, 1), location=(0.5, 0, 1)))
    select_elements(door, [0, 1], history=True)
    run("pick_axis")
    bpy.ops.object.mode_set(mode="OBJECT")
    panel, before = bpy.context.scene.exact_rotate, world_points(door)
    assert not run(
        "animate", axis=panel.axis, pivot=panel.pivot, degrees=90, frame_end=20, method=method
    )
    for frame in range(1, 21):
        at(frame, door)
        close(world_points(door)[:2], before[:2], 2e-6)
    close(world_points(door), moved(turn_matrix(before[1] - before[0], 90, before[0]), before))


@pytest.mark.parametrize("relation", ["OBJECT", "BONE", "VERTEX_3", "CHILD_OF"])
def test_hinged_objects_still_follow_their_parents(run, relation):
    if relation == "BONE":
        parent = add_armature({"Bone": ((0, 0, 0), (1, 1, 1), {})}, **AWKWARD)
    else:
        parent = add_primitive(**AWKWARD)
    obj, free = add(location=(1, 0, 0), scale=(1, 0, -1)), add("Free", location=(0, 3, 0))
    if relation == "CHILD_OF":
        obj.constraints.new("CHILD_OF").target = parent
        world(obj)
        parent.location.z += 1
    else:
        assign(
            obj, parent=parent, parent_type=relation, parent_bone="Bone", parent_vertices=(0, 1, 2)
        )
    child = add("Child", parent=obj, location=(1, 1, 1))
    select(obj, child, free)
    before, own = np.array([world(o) for o in (obj, child, free)]), channels(child)
    report = run("animate", **TILTED, frame_end=10)
    assert ("moved to the hinge" in report) if relation == "CHILD_OF" else not report
    assert (len(hinges()), len(bpy.data.actions), channels(child)) == (2, 1, own)
    close([at(1, o) for o in (obj, child, free)], before)
    parent.location.x += 5
    expected = TURN @ before
    expected[:2, 0, 3] += 5
    close([at(10, o) for o in (obj, child, free)], expected, 2e-5)
    close(np.cross(world(hinges()[0])[:3, 2], AXIS), 0)


def test_objects_with_one_parent_share_one_hinge(run):
    locked = add("Locked", lock_rotation=[True] * 3)
    select(add(), add(location=(1, 0, 0)), locked)
    assert "Locked: skipped" in run("animate", **TILTED)
    assert [len(hinge.children) for hinge in hinges()] == [2]
    assert locked.parent is None


def test_a_bake_leaves_a_shared_action_and_other_keys_alone(run):
    obj, other = add(), add("Other")
    obj.keyframe_insert("rotation_euler", frame=-5)
    obj.keyframe_insert("scale", frame=3)
    animation = other.animation_data_create()
    animation.action = shared = obj.animation_data.action
    if hasattr(animation, "action_slot"):
        animation.action_slot = shared.slots[0]
    before = keys(shared)
    select(obj)
    assert "its own copy" in run("animate", degrees=90, frame_end=10, method="BAKE")
    assert keys(shared) == before
    own = obj.animation_data.action
    assert keys(own)["scale", 0] == before["scale", 0]
    assert keys(own)["rotation_euler", 2][0] == before["rotation_euler", 2][0]

    with pytest.raises(RuntimeError, match="go to that frame"):
        call("animate", degrees=90, frame_start=10, frame_end=20, method="BAKE")
    at(10, obj)
    assert not run("animate", degrees=90, frame_start=10, frame_end=20, method="BAKE")
    assert obj.animation_data.action == own
    close(at(15, obj), turn_matrix((0, 0, 1), 135))


@pytest.mark.parametrize(
    ("properties", "cause"),
    [
        ({"frame_start": 5, "frame_end": 5}, "must come after"),
        ({"frame_start": 9, "frame_end": 2, "method": "BAKE"}, "must come after"),
        ({"frame_end": 2_000_000}, "frames end at"),
        ({"frame_end": 10_001, "method": "BAKE"}, "limit is 10,000"),
        ({"frame_end": 10, "method": "BAKE"}, '"Keyed" already has a key on frame 5'),
    ],
)
def test_refusals(properties, cause):
    select(add(), keyed := add("Keyed"))
    keyed.keyframe_insert("rotation_euler", frame=5)
    before = state()
    with pytest.raises(RuntimeError, match=cause):
        call("animate", **TILTED, **properties)
    assert state() == before


def test_a_bake_too_fast_for_its_frames_warns(run):
    select(obj := add())
    assert "may play backward" in run("animate", degrees=720, frame_end=3, method="BAKE")
    close(at(1.25, obj), turn_matrix((0, 0, 1), 90))


# It leaves by os._exit, because the 4.2 wheel crashes on its way out after any glTF export.
PLAYER = """
import bpy, json, os, sys
bpy.ops.wm.open_mainfile(filepath=os.path.abspath("turn.blend"), use_scripts=False)
assert not hasattr(bpy.context.scene, "exact_rotate")
if sys.argv[1] == "glTF":
    bpy.ops.export_scene.gltf(filepath=os.path.abspath("turn.glb"))
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    bpy.ops.import_scene.gltf(filepath=os.path.abspath("turn.glb"))
worlds = []
for frame in range(1, 26):
    bpy.context.scene.frame_set(frame)
    worlds.append([row[:] for row in bpy.data.objects["Cube"].matrix_world])
with open("worlds.json", "w") as file:
    json.dump(worlds, file)
os._exit(0)
"""


@pytest.mark.parametrize(("method", "by_way_of"), [("HINGE", ""), ("BAKE", ""), ("BAKE", "glTF")])
def test_a_file_plays_without_the_add_on(tmp_path, method, by_way_of):
    before = world(add_primitive(**AWKWARD))
    call("animate", axis=AXIS, pivot=PIVOT, degrees=720, frame_end=25, method=method)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "turn.blend"))
    profile = {**os.environ, "BLENDER_USER_RESOURCES": str(tmp_path)}
    subprocess.run([sys.executable, "-c", PLAYER, by_way_of], cwd=tmp_path, env=profile, check=True)
    expected = [turn_matrix(AXIS, 30 * step, PIVOT) @ before for step in range(25)]
    close(json.loads((tmp_path / "worlds.json").read_text()), expected, 2e-5)


@pytest.mark.parametrize("method", METHODS)
def test_a_frame_within_the_range_shows_the_turn_so_far(run, method):
    select(obj := add(**AWKWARD))
    before = at(6, obj)
    assert not run("animate", degrees=90, frame_end=11, method=method)
    close(world(obj), turn_matrix((0, 0, 1), 45) @ before)
