"""Putting keys into a range of an F-curve, so that the frames outside it play as they did."""

import math
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import cast

import bpy
import numpy as np
from bpy.types import FCurve, Keyframe, Object

from ...core.checks import Array, RotationError
from ...core.handles import bezier_until
from ..data.actions.clips import Clip
from ..data.actions.curves import SAMPLED, curves_of, slot_name, slot_of
from ..data.actions.editing import keeping_unkeyed, remember_keys, tidy
from ..data.actions.nla import nla_strips, playing_users
from ..data.notes import Note, WrongMethod
from ..data.rollback.ways_back import change
from .owning import own_clips

_CHECKED_BACK = (1, 4, 16, 64)  # So many frames before new keys, a curve must play as it did.
_SAME_SHARE = 1e-4  # Cutting a Bézier curve in float32 shifts its values by less than this share.


@contextmanager
def changing_keys(paths: Mapping[Object, Container[str]], undo: ExitStack) -> Iterator[list[Note]]:
    """Within the block, each object's curves with these data paths are its own to change.

    Afterward every keyed value is as it was on this frame. The notes are about copied actions.
    """
    with keeping_unkeyed(paths, undo):
        notes = own_clips([_active_clip(obj, undo) for obj in paths], undo)
        for obj, own in paths.items():
            remember_keys(obj, own, undo)
        yield notes


def _active_clip(obj: Object, undo: ExitStack) -> Clip:
    """The object's action, which may be a new one. A strip that plays it too is another user."""
    if obj.animation_data is None:
        undo.callback(obj.animation_data_clear)
    animation = obj.animation_data or obj.animation_data_create()
    if animation.action is None:
        change(animation, "action", bpy.data.actions.new(f"{obj.name}Action"), undo)
    playing = playing_users(animation)
    stashed = [
        strip
        for strip in nla_strips(animation.nla_tracks)
        if strip.action == animation.action
        and slot_name(strip) == slot_name(animation)
        and strip not in playing
    ]
    return Clip(obj, animation.action, slot_of(animation), [animation, *stashed])


def check_playable(obj: Object, channels: Container[tuple[str, int]]) -> list[FCurve]:
    """Refuse if new keys on these channels would not play as they are. Returns their F-curves."""
    if obj.animation_data is None:
        return []
    _check_unmixed(obj, channels)
    curves = _on_channels(curves_of(obj.animation_data), channels)
    for curve in curves:
        check_not_sampled(curve, f'"{obj.name}"')
        is_modified = any(not is_loop(modifier) for modifier in curve.modifiers)
        if curve.lock or curve.mute or is_modified:
            raise RotationError(f'"{obj.name}" has a locked, muted or modified F-curve in the way')
    return curves


def check_not_sampled(curve: FCurve, title: str) -> None:
    if curve.sampled_points:
        advice = "use Channel > Samples to Keys in the Graph Editor first"
        raise RotationError(f"{title} has an F-curve of samples, with no keys to turn; {advice}")


def _check_unmixed(obj: Object, channels: Container[tuple[str, int]]) -> None:
    """Refuse if the NLA editor has a say in what the object's action plays on these channels."""
    animation = obj.animation_data
    users = playing_users(animation)
    if animation not in users:
        raise RotationError(f'"{obj.name}" has a soloed NLA track, beside which keys do not play')
    if animation.use_tweak_mode:
        raise WrongMethod(f'"{obj.name}" is being tweaked in the NLA editor; leave Tweak Mode')
    if animation.action_blend_type != "REPLACE" or animation.action_influence < 1:
        advice = "set its action's Blending to Replace, with an Influence of 1"
        raise WrongMethod(f'"{obj.name}" is blended in the NLA editor; {advice}')
    if any(_on_channels(curves_of(user), channels) for user in users[1:]):
        raise WrongMethod(f'"{obj.name}" is animated in the NLA editor; mute those tracks')


def _on_channels(curves: Iterable[FCurve], channels: Container[tuple[str, int]]) -> list[FCurve]:
    return [curve for curve in curves if (curve.data_path, curve.array_index) in channels]


def replace_keys(
    curve: FCurve, times: Sequence[float], values: Array, name: str, kind: str = "KEYFRAME"
) -> list[Keyframe]:
    """Put linear keys in place of those from the first of `times` to the last. Returns them.

    They are of that `kind`, but for one on the frame of a key that was not sampled, which keeps its
    own. It refuses if the curve of this `name` would play otherwise on its way to the first.
    """
    keys = curve.keyframe_points
    start = times[0]
    end = times[-1]
    kinds: dict[float, str] = {key.co.x: key.type for key in keys if key.type != SAMPLED}
    earlier = sum(key.co.x < start for key in keys)
    goes_on = earlier and _are_close(curve.evaluate(start), values[0])
    way_there = {start - back: curve.evaluate(start - back) for back in _CHECKED_BACK if goes_on}
    handle = _split_curve_at(curve, start, end)
    remove_keys(curve, start, end)
    count = len(keys)
    keys.add(len(times))
    for key, point in zip(keys[count:], np.column_stack([times, values]).tolist(), strict=True):
        key.co = key.handle_left = key.handle_right = point
        key.interpolation = "LINEAR"
        key.type = kinds.get(point[0], kind)  # type: ignore[assignment]
    if handle is not None:
        keys[count].handle_left_type = keys[count].handle_right_type = "FREE"
        keys[count].handle_left = handle
        keys[count].handle_right = (start + 1 / 3, values[0])
    tidy(curve)
    if not all(_are_close(curve.evaluate(time), value) for time, value in way_there.items()):
        cause = f'"{name}" would no longer move as it does before frame {start:g}'
        raise RotationError(f"{cause}; start on one of its keys")
    return keys[earlier : earlier + len(times)]


def _are_close(value: float, other: float) -> bool:
    return math.isclose(value, other, rel_tol=_SAME_SHARE, abs_tol=_SAME_SHARE / 10)


def remove_keys(curve: FCurve, start: float, end: float) -> None:
    keys = curve.keyframe_points
    for index in reversed(range(len(keys))):
        if start <= keys[index].co.x <= end:
            keys.remove(keys[index], fast=True)


def add_loop(curve: FCurve, mode: str = "REPEAT_OFFSET") -> None:
    """Repeat the whole curve after its last key."""
    cycles = cast(bpy.types.FModifierCycles, curve.modifiers.new("CYCLES"))
    cycles.mode_before = "NONE"
    cycles.mode_after = mode  # type: ignore[assignment]


def is_loop(modifier: bpy.types.FModifier) -> bool:
    return getattr(modifier, "mode_before", None) == "NONE"


def _split_curve_at(curve: FCurve, start: float, end: float) -> Sequence[float] | None:
    """Fix the shape of the curve outside the range. Returns the left handle for `start`."""
    before = [key for key in curve.keyframe_points if key.co.x < start]
    rest = curve.keyframe_points[len(before) :]
    for key in (*before, *(key for key in rest if key.co.x > end)):
        # An automatic handle would lean toward the new keys.
        for side in ("handle_left_type", "handle_right_type"):
            setattr(key, side, "FREE" if getattr(key, side) in ("FREE", "VECTOR") else "ALIGNED")
    if not before:
        return None
    last = before[-1]
    if not rest and curve.evaluate(start) != last.co.y:  # It was running on in a straight line.
        last.interpolation = "LINEAR"
    if last.interpolation != "BEZIER":
        return None
    points = np.linspace(last.co[:], (start, last.co.y), 4)
    if rest:
        points = np.array([last.co, last.handle_right, rest[0].handle_left, rest[0].co])
    last.handle_left_type = last.handle_right_type = "FREE"
    _, last.handle_right, handle, _ = bezier_until(points, start).tolist()
    return handle
