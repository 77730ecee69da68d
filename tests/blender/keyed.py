"""Giving objects and bones keys, and judging how they play."""

import json
import os
import subprocess
import sys
from pathlib import Path

import bpy
import numpy as np
from scenery import assign, at, fcurves, world
from scipy.spatial.transform import Rotation

FRAMES = range(-2, 44)


def rotation_name(item):
    mode = item.rotation_mode
    return f"rotation_{mode.lower()}" if len(mode) > 3 else "rotation_euler"


def curves(item, name=""):
    action = item.id_data.animation_data.action
    prefix = "" if item == item.id_data else item.path_from_id() + "."
    return [curve for curve in fcurves(action) if curve.data_path.startswith(prefix + name)]


def key(item, name, frames, values, index=-1, interpolation=None):
    for frame, value in zip(frames, values, strict=True):
        if index < 0:
            setattr(item, name, value)
        else:
            getattr(item, name)[index] = value
        item.keyframe_insert(name, index=index, frame=frame, group=item.name)
    for curve in curves(item, name) if interpolation else ():
        for point in curve.keyframe_points if index in (-1, curve.array_index) else ():
            point.interpolation = interpolation
    return item


def wander(item, mode, seed=0, frames=(1, 9, 24, 40), interpolation=None):
    """Keys for the location and the rotation, all on the same frames."""
    rng = np.random.default_rng(seed)
    name = rotation_name(assign(item, rotation_mode=mode))
    poses = rng.uniform(-1.5, 1.5, (len(frames), len(getattr(item, name))))
    if len(mode) > 3:
        poses[:, 1] += 2  # This keeps a quaternion or an axis away from zero.
    key(item, name, frames, poses, interpolation=interpolation)
    key(item, "location", frames, rng.uniform(-3, 3, (len(frames), 3)), interpolation=interpolation)
    bpy.context.scene.frame_set(bpy.context.scene.frame_current)
    return item


def played(items, frames=FRAMES, read=world):
    """Matrices (frames, items, 4, 4). The scene ends on the frame that it was on."""
    now = bpy.context.scene.frame_current
    result = []
    for frame in frames:
        at(frame, items[0])
        result.append([np.array(read(item), float) for item in items])
    bpy.context.scene.frame_set(now)
    return np.array(result)


def basis(item):
    return np.array(item.matrix_basis, float)


def assert_plays(actual, expected, size=1.0, degrees=0.05):
    """Within 0.001 of the size."""
    assert np.linalg.norm((actual - expected)[..., :3, 3], axis=-1).max() <= 1e-3 * size
    between = (actual[..., :3, :3] @ np.linalg.inv(expected[..., :3, :3])).reshape(-1, 3, 3)
    assert np.abs(np.linalg.svd(between)[1] - 1).max() < 1e-3
    assert np.degrees(Rotation.from_matrix(between).magnitude()).max() <= degrees


def timing(item):
    """For each curve, the frames and the interpolation of its keys."""
    return {
        (curve.data_path, curve.array_index): [
            (point.co.x, point.interpolation) for point in curve.keyframe_points
        ]
        for curve in curves(item)
    }


def key_count(item):
    return sum(map(len, timing(item).values()))


def misses(notes):
    """Without the remarks on work that came out right."""
    return [note for note in notes if type(note).__name__ != "Remark"]


def play_too(obj, other):
    animation = other.animation_data_create()
    animation.action = obj.animation_data.action
    if hasattr(animation, "action_slot"):
        animation.action_slot = obj.animation_data.action_slot
    return other


def push_down(obj, start=1, track=None, **settings):
    """Make a strip of the action, on a new track unless one is given. Returns the track."""
    animation = obj.animation_data
    track = track or animation.nla_tracks.new()
    strip = track.strips.new(animation.action.name, start, animation.action)
    if hasattr(strip, "action_slot"):
        strip.action_slot = animation.action_slot
    assign(strip, **settings)
    animation.action = None
    return track


def switch_to(obj, action):
    """Play the action's one slot, as choosing it in the Action editor does."""
    obj.animation_data.action = action
    if action and hasattr(action, "slots"):
        obj.animation_data.action_slot = action.slots[0]


def assert_exports_turned(folder, item, turn, motion, frames=(1, 7, 20)):
    """Each clip of a default glTF export is moved by calling `turn`. Returns their names."""
    files = ["before.blend", "after.blend"]
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / files[0]), copy=True)
    turn()
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / files[1]), copy=True)
    job = json.dumps([files, item.id_data.name, item.name * (item != item.id_data), frames])
    script = Path(__file__).with_name("clip_trip.py")
    profile = {**os.environ, "BLENDER_USER_RESOURCES": str(folder)}
    subprocess.run([sys.executable, script, job], cwd=folder, env=profile, check=True)
    before, after = json.loads((folder / "clips.json").read_text())
    assert before.keys() == after.keys()
    for name in before:
        assert_plays(np.array(after[name]), motion @ before[name])
    return list(before)
