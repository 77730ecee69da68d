"""Giving objects and bones keys, and judging how they play."""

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
