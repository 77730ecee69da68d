"""The turn of a bone, or of a hinge's angle, in each clip. Only their keys can take it.

Where no clip plays in full, Blender blends in the *rest values*, which it also gives to a bone that
an exported clip does not key. So those need keys too, in which they are turned.
"""

import math
from collections.abc import Sequence
from contextlib import ExitStack
from typing import cast

import numpy as np
from bpy.types import AnimData, FloatProperty, NlaStrip, Object

from ...core.checks import Array, RotationError
from ..data.actions.clips import Clip
from ..data.actions.nla import (
    ActionUser,
    blending_of,
    extrapolation_of,
    live_tracks,
    live_users,
    nla_strips,
    playing_users,
    plays_in_full,
)
from ..data.evaluation.relations import Node
from ..data.notes import Note, Remark
from .changes import ItemChange, PropertyEdit
from .rest_strip import add_rest_strip

_UNMOVED = 1e-6  # Rounding alone changes a rest value by less.


def bone_edits(
    obj: Object, changes: Sequence[ItemChange], undo: ExitStack
) -> tuple[list[PropertyEdit], list[Note]]:
    """For a hinge, or the bones of one armature. It may add a strip for the rest values."""
    stack = _Stack(obj.animation_data, changes[0].clips)
    edits: list[PropertyEdit] = []
    resting = []
    notes = []
    for edit in (edit for change in changes for edit in change.edits):
        if not edit.is_involved.any():
            continue
        rest = edit._replace(before=rest_values(edit.item, edit.name, stack.clips, edit.before))
        own = stack.edits(edit, rest)
        edits += own
        notes += _layer_notes(stack.clips, own, needs_all=edit.item != obj and _changes_rest(rest))
        if _changes_rest(rest) and stack.shows_rest(own):
            resting.append(rest)
    if resting:
        clip = add_rest_strip(obj, undo)
        edits += [edit._replace(clip=clip, is_pinned=True) for edit in resting]
        notes.append(Remark(obj.name, f'its turned rest pose is in the strip "{clip.action.name}"'))
    return edits, notes


def _layer_notes(
    clips: Sequence[Clip], edits: Sequence[PropertyEdit], needs_all: bool
) -> list[Note]:
    """A layer cannot be right both alone and over other clips, so these say which it is."""
    edited = {edit.clip for edit in edits}
    notes: list[Note] = []
    for clip in clips:
        name = clip.action.name
        if clip in edited and _is_added(clip):
            reason = f'"{name}" is turned as a clip of its own, and is now right only with Replace'
            notes.append(Note(clip.owner.name, reason))
        elif clip not in edited and needs_all:
            reason = f'"{name}" is a layer over the turn, and stays as it is'
            notes.append(Remark(clip.owner.name, reason))
    return notes


def _is_added(clip: Clip) -> bool:
    return any(blending_of(user) != "REPLACE" for user in clip.users)


def rest_values(item: Node, name: str, clips: Sequence[Clip], present: Array) -> Array:
    """What a property is in a clip with no keys for it.

    The `present` value of a channel that other clips key is only left over from one of those.
    """
    path = item.path_from_id(name)
    curves = [clip.curves_for(path, len(present)) for clip in clips]
    is_keyed = [any(of_channel) for of_channel in zip(*curves, strict=True)]
    defaults = cast(FloatProperty, item.bl_rna.properties[name]).default_array
    return np.where(is_keyed, np.array(defaults), present)


def _changes_rest(edit: PropertyEdit) -> bool:
    return bool(np.abs(edit.applied_to(edit.before) - edit.before).max() > _UNMOVED)


def _has_all_channels(edit: PropertyEdit) -> bool:
    """Whether its clip will have keys for each channel that changes."""
    return edit.is_pinned or bool(edit.is_keyed()[edit.before != edit.after].all())


class _Stack:
    """An object's clips, as its NLA editor lays them over each other."""

    def __init__(self, animation: AnimData, clips: list[Clip]) -> None:
        self.clips = clips
        self._live = set(live_users(animation))
        self._layers: list[Sequence[ActionUser]] = [
            track.strips[:] for track in live_tracks(animation)
        ]
        self._has_strips = any(self._layers)
        if animation.action and animation in self._live:
            self._layers.append([animation])
        playing = set(playing_users(animation))
        self._heights: dict[ActionUser, int] = {animation: len(self._layers)}
        for height, track in enumerate(live_tracks(animation)):
            self._heights |= dict.fromkeys(nla_strips([track]), height)
        self._playing = {clip: playing.intersection(clip.users) for clip in clips}

    def edits(self, edit: PropertyEdit, rest: PropertyEdit) -> list[PropertyEdit]:
        """One for each clip that has keys for it, or that needs them and can take them."""
        keyed = {one.clip for one in edit.in_clips(self.clips)}
        users = [user for clip in keyed for user in self._playing[clip]]
        for user in users:
            _check_replaces(user, edit.item)
        lowest = min((self._heights[user] for user in users), default=math.inf)
        is_needed = _changes_rest(rest)
        edits = []
        for clip in self.clips:
            is_pinned = not (isinstance(edit.item, Object) or self._is_layer(clip, lowest))
            if is_pinned and (is_needed or clip in keyed):
                edits.append(rest._replace(clip=clip, is_pinned=True))
            elif clip in keyed:
                edits.append(edit._replace(clip=clip))
        return edits

    def shows_rest(self, edits: Sequence[PropertyEdit]) -> bool:
        """Whether the rest values would have a share on some frame, once the `edits` are made."""
        users = {user for edit in edits for user in edit.clip.users}
        if not self._has_strips or self._live.isdisjoint(users):
            return False
        covering = {user for edit in filter(_has_all_channels, edits) for user in edit.clip.users}
        return not any(_always_covers(layer, covering) for layer in self._layers)

    def _is_layer(self, clip: Clip, lowest: float) -> bool:
        """Whether more keys in it would hide those of a clip below, or be added to them."""
        return _is_added(clip) or any(self._heights[user] > lowest for user in self._playing[clip])


def _always_covers(layer: Sequence[ActionUser], covering: set[ActionUser]) -> bool:
    """A transition has no action, and goes from one of the strips to the next."""
    if not layer or extrapolation_of(layer[0]) != "HOLD":
        return False
    return all(plays_in_full(user) and (user in covering or not user.action) for user in layer)


def _check_replaces(user: ActionUser, item: Node) -> None:
    if (blending := blending_of(user)) == "REPLACE":
        return
    source = f'the strip "{user.name}"' if isinstance(user, NlaStrip) else "its action"
    cause = f'"{item.name}" is blended by {source} with {blending.title()}, which cannot be turned'
    raise RotationError(f"{cause}; set that to Replace, or turn the whole object instead")
