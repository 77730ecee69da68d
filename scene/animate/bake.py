"""Animating a turn with a key on every frame, in the objects' own channels."""

from contextlib import ExitStack
from dataclasses import replace

import bpy
import numpy as np
from bpy.types import FCurve, Object

from ...core.channels.rotations import continued
from ...core.checks import Array, RotationError
from ...core.turn import Turn
from ..data.actions import (
    ActionUser,
    add_linear_keys,
    assign,
    curves_of,
    ensure_curve,
    nla_strips,
    slot_name,
)
from ..data.arrays import get
from ..data.evaluation import update
from ..data.limits import MOST_FRAMES, MOST_POSES, check_limit
from ..data.progress import progress
from ..selection import Made, Note, is_editable
from ..transforms.channel_table import rotation_property
from ..transforms.objects import Objects

Tracks = dict[tuple[str, int], Array]  # for a data path and index, the value on every frame


def bake(selection: Objects, turn: Turn, frames: range, smooth: bool) -> Made:
    advice = "; use a shorter range, or a hinge"
    check_limit(len(frames), MOST_FRAMES, "baked frames", advice)
    check_limit(len(frames) * len(selection.items), MOST_POSES, "baked poses", advice)
    progress = np.linspace(0.0, 1.0, len(frames))
    degrees = turn.degrees * (progress**2 * (3 - 2 * progress) if smooth else progress)
    is_fast = bool(np.abs(np.diff(degrees)).max() >= 180)
    tracks, notes = _sample(selection, turn, degrees, is_fast)
    for obj, own in tracks.items():
        _check_free(obj, own, frames)
        if is_fast:
            notes.append(Note(obj.name, "may play backward, at half a turn or more in one frame"))

    with ExitStack() as undo:
        for obj, own in tracks.items():
            notes += _own_action(obj, undo)
            for (path, index), values in own.items():
                _add_keys(obj, ensure_curve(obj, path, index), frames, values, undo)
        undo.pop_all()
    update()
    return Made([], notes)


def _sample(
    selection: Objects, turn: Turn, degrees: Array, is_fast: bool
) -> tuple[dict[Object, Tracks], list[Note]]:
    """Make the turn for every frame in turn, and note the channels that change."""
    table, rows = selection.table, selection.everything
    selection.will_key = True
    locations = np.empty((len(degrees), len(rows), 3), np.float32)
    rotations = np.empty((len(degrees), len(rows), 4), np.float32)
    notes: dict[Note, None] = {}
    with selection.without_updates(), ExitStack() as undo:
        undo.callback(selection.restore)
        for frame, angle in enumerate(degrees):
            progress(frame / len(degrees))
            notes |= dict.fromkeys(selection.apply(replace(turn, degrees=angle)))
            locations[frame], rotations[frame] = table.current
            for mode, places in table.by_mode(rows) if frame and not is_fast else ():
                previous = rotations[frame - 1, places]
                rotations[frame, places] = continued(mode, rotations[frame, places], previous)

    tracks: dict[Object, Tracks] = {}
    for row, obj in enumerate(selection.items):
        name, columns = rotation_property(obj.rotation_mode)
        for path, values in (("location", locations[:, row]), (name, rotations[:, row, columns])):
            if (values != values[0]).any():
                own = tracks.setdefault(obj, {})
                own.update({(path, index): track for index, track in enumerate(values.T)})
    if not tracks:
        raise RotationError(
            str(next(iter(notes), "The turn moves nothing, so there is nothing to bake"))
        )
    return tracks, list(notes)


def _check_free(obj: Object, tracks: Tracks, frames: range) -> None:
    """Refuse if the new keys would replace, override or jump away from existing animation."""
    animation = obj.animation_data
    if animation is None:
        return

    def clashing(user: ActionUser) -> list[FCurve]:
        return [
            curve for curve in curves_of(user) if (curve.data_path, curve.array_index) in tracks
        ]

    is_blended = animation.action_blend_type != "REPLACE" or animation.action_influence < 1
    if is_blended or animation.use_tweak_mode or any(map(clashing, nla_strips(animation))):
        raise RotationError(f'"{obj.name}" is animated in the NLA editor; use a hinge instead')
    for curve in clashing(animation):
        values = tracks[curve.data_path, curve.array_index]
        if curve.lock or curve.mute or curve.modifiers or curve.sampled_points:
            raise RotationError(f'"{obj.name}" has a locked, muted or modified F-curve in the way')
        for frame, value in get(curve.keyframe_points, "co", 2).tolist():
            if frames[0] < frame <= frames[-1] and (
                frame % 1 or value != values[int(frame) - frames[0]]
            ):
                raise RotationError(
                    f'"{obj.name}" already has a key on frame {frame:g}; '
                    "delete it, choose other frames, or use a hinge"
                )
        if curve.keyframe_points and not np.isclose(
            curve.evaluate(frames[0]), values[0], 1e-6, 1e-6
        ):
            raise RotationError(
                f'"{obj.name}" has keys that pose it differently on frame {frames[0]}; '
                "go to that frame first"
            )


def _own_action(obj: Object, undo: ExitStack) -> list[Note]:
    """See to it that the object has an action which nothing else uses."""
    if obj.animation_data is None:
        undo.callback(obj.animation_data_clear)
    animation = obj.animation_data or obj.animation_data_create()
    old, slot = animation.action, slot_name(animation)
    if old and old.users - old.use_fake_user == 1 and is_editable(old):
        return []
    new = old.copy() if old else bpy.data.actions.new(f"{obj.name}Action")
    undo.callback(bpy.data.actions.remove, new)
    undo.callback(assign, animation, old, slot)
    assign(animation, new, slot)
    return [Note(obj.name, "got its own copy of an action that others use")] if old else []


def _add_keys(obj: Object, curve: FCurve, frames: range, values: Array, undo: ExitStack) -> None:
    keys = curve.keyframe_points
    old = {key.co.x: key.interpolation for key in keys}

    def take_back() -> None:
        for index in reversed(range(len(keys))):
            if keys[index].co.x in old:
                keys[index].interpolation = old[keys[index].co.x]
            else:
                keys.remove(keys[index], fast=True)
        curve.update()
        if not old:
            curves_of(obj.animation_data).remove(curve)

    undo.callback(take_back)
    # A key that is already within the range has the right value, and stays.
    for key in keys:
        if frames[0] <= key.co.x < frames[-1]:
            key.interpolation = "LINEAR"
    new = ~np.isin(frames, list(old))
    add_linear_keys(curve, np.array(frames)[new], values[new])
