"""The frames on which to look whether a turn holds: where anything that matters has keys."""

from collections.abc import Collection

import bpy
import numpy as np
from bpy.types import FCurve, NlaStrip, Object

from ...core.checks import Array
from ..data.actions.curves import curves_of, key_time
from ..data.actions.nla import live_tracks, nla_strips
from ..data.geometry.arrays import get

_FEW = 6  # The curves are measured on every frame, so these are only for what overrules them.
_MANY = 250  # A limit or a fade may hold an item back on just a few frames.


def telling_frames(objects: Collection[Object], is_constrained: bool) -> list[float]:
    """Whole frames, for items whose `objects` and constraints are all that can move them."""
    scene = bpy.context.scene
    animations = [obj.animation_data for obj in objects if obj.animation_data]
    if not animations:
        return [scene.frame_current]
    curves = [curve for animation in animations for curve in curves_of(animation)]
    strips = [strip for one in animations for strip in nla_strips(live_tracks(one))]
    keys = _key_frames(curves)
    spans = _frames_in([(strip.frame_start - 1, strip.frame_end + 1) for strip in strips])
    fades = _frames_in([fade for strip in strips for fade in _fades_of(strip)])
    ends = np.concatenate([keys, spans, [scene.frame_start, scene.frame_end]])
    count = _MANY if is_constrained else _FEW
    chosen = [
        np.array([scene.frame_current]),
        np.linspace(ends.min(), ends.max(), count),
        _some(keys, count),
        _some(spans, _MANY),
        _some(fades, _MANY),
    ]
    if is_constrained:
        switches = _key_frames([curve for curve in curves if "constraints[" in curve.data_path])
        chosen.append(_some(np.concatenate([switches - 1, switches, switches + 1]), _MANY))
        chosen.append(np.linspace(scene.frame_start, scene.frame_end, count))
    return np.unique(np.concatenate(chosen).round()).tolist()


def _key_frames(curves: Collection[FCurve]) -> Array:
    times = [get(curve.keyframe_points, "co", 2)[:, 0] for curve in curves]
    return np.concatenate([[], *times]) / key_time(1)


def _fades_of(strip: NlaStrip) -> list[tuple[float, float]]:
    start = strip.frame_start
    end = strip.frame_end
    return [(start - 1, start + strip.blend_in), (end - strip.blend_out, end + 1)]


def _frames_in(spans: Collection[tuple[float, float]]) -> Array:
    times = [np.linspace(start, end, _MANY) for start, end in spans]
    return np.concatenate([[], *times]) / key_time(1)


def _some(frames: Array, most: int) -> Array:
    """No more than so many of the distinct frames, from the first to the last."""
    frames = np.unique(frames.round())
    return frames[np.linspace(0, len(frames) - 1, min(most, len(frames))).round().astype(int)]
