"""A strip under all the others, for the values that show where those fade or do not play."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import cast

import bpy
from bpy.types import Action, Object, SpaceNLA

from ...core.checks import RotationError
from ..data.actions.clips import Clip
from ..data.actions.curves import HAS_SLOTS, animated_by, assign, slot_of
from ..data.evaluation.relations import animation_of
from ..data.rollback.ways_back import change


def add_rest_strip(obj: Object, undo: ExitStack) -> Clip:
    """Its clip has no keys yet."""
    tracks = obj.animation_data.nla_tracks
    # A library's tracks must stay first, or the changes to their strips are lost on a reload.
    if obj.override_library and any(track.is_override_data for track in tracks):
        raise _refusal(obj)
    action = _new_action(f"{obj.name} Rest", obj)
    with _no_track_selected(obj):
        track = tracks.new()
        undo.callback(tracks.remove, track)
        track.name = action.name
        strip = track.strips.new(action.name, 0, action)
        _move_selected_to_bottom()
        track.select = strip.select = False
    if tracks[0] != track:
        raise _refusal(obj)
    assign(strip, action, action.slots[0].identifier if HAS_SLOTS else None)
    return Clip(obj, action, slot_of(strip), [strip])


def _refusal(obj: Object) -> RotationError:
    cause = f'"{obj.name}" blends with its rest pose, and no strip can be put below the others'
    return RotationError(f"{cause} to turn that; turn it in Object Mode")


def _new_action(name: str, obj: Object) -> Action:
    action = bpy.data.actions.new(name)
    if HAS_SLOTS:
        strip = action.layers.new("Layer").strips.new(type="KEYFRAME")
        slot = action.slots.new("OBJECT", obj.name)
        cast("bpy.types.ActionKeyframeStrip", strip).channelbags.new(slot)
    return action


@contextmanager
def _no_track_selected(obj: Object) -> Iterator[None]:
    """Blender's operator moves the selected tracks of every data-block."""
    with ExitStack() as afterward:
        tracks = obj.animation_data.nla_tracks
        afterward.callback(setattr, tracks, "active", tracks.active)
        for animation in map(animation_of, animated_by(bpy.data.actions[:])):
            for track in animation.nla_tracks:
                change(track, "select", False, afterward)
        yield


def _move_selected_to_bottom() -> None:
    """Python can add a track only above another, so an area turns into an NLA editor for this.

    That is not the one that the command runs in, which would lose its panels meanwhile.
    """
    windows = bpy.context.window_manager.windows
    places = ((window, area) for window in windows for area in window.screen.areas)
    window, area = next((one for one in places if one[1] != bpy.context.area), (None, None))
    if area is None:
        return
    with ExitStack() as afterward, bpy.context.temp_override(window=window):
        change(area, "ui_type", "NLA_EDITOR", afterward)
        shown = cast(SpaceNLA, area.spaces.active).dopesheet
        change(shown, "show_only_selected", False, afterward)
        change(shown, "show_hidden", True, afterward)
        with bpy.context.temp_override(area=area, region=area.regions[0]):
            if bpy.ops.anim.channels_move.poll():  # type: ignore[call-arg]
                bpy.ops.anim.channels_move(direction="BOTTOM")
