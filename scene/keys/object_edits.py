"""Where the turn of a keyed object goes, so that it holds at any time and under any blending.

It goes into the first of these that can hold it exactly:

1. The keys themselves.
2. The delta transform, which acts after all the keys. Only the path's keys then turn, about zero.
3. The parent inverse, which leaves every key alone.
"""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import cast

import bpy
import numpy as np
from bpy.types import NlaStrip, Object

from ...core.checks import Array, RotationError, storable
from ...core.keys.changes import (
    Linear,
    location_change,
    matrices_of,
    rotation_change,
    turned_values,
    without_residue,
)
from ..data.actions.clips import Clip
from ..data.actions.nla import blending_of, live_tracks, live_users, nla_strips, plays_in_full
from ..data.collections import HomeCollections
from ..data.evaluation.relations import owner_of, transform_drivers
from ..data.geometry.arrays import as_matrix, matrix_of
from ..data.notes import Note, Remark
from ..data.progress import progress
from ..data.rollback.ways_back import change as write, set_parent
from .changes import ItemChange, PropertyEdit, are_same_turn
from .rewriting import is_exact

_ADDING = ("ADD", "SUBTRACT", "COMBINE")  # To these, a channel with no keys is one that is zero.
_PARENT = "Turned"  # the name of the Empty for objects that have no parent


def object_edits(
    changes: Sequence[ItemChange], spares_keys: bool, undo: ExitStack
) -> tuple[list[PropertyEdit], list[Note]]:
    """Put each turn in its place, and return the edits that are left for the keys."""
    edits = []
    notes: list[Note] = []
    by_parent = []
    for done, change in enumerate(changes):
        progress(done / len(changes))
        rotation = None if spares_keys else _holder_of_rotation(change)
        if rotation is None or not _can_turn_path(change):
            by_parent.append(change)
            continue
        deltas = _put_rotation(change, rotation, undo)
        path, more = _put_path(change, undo)
        edits += path + rotation.in_clips(change.clips)
        if deltas := deltas + more:
            notes.append(Remark(change.item.name, f"the turn is in its {' and '.join(deltas)}"))
    return edits, notes + _put_into_parent_inverses(by_parent, undo)


def delta_location_edit(change: ItemChange) -> PropertyEdit:
    """The turn is in the location, so this changes only where it differs from now."""
    obj = cast(Object, change.item)
    place = np.array(obj.delta_location, np.float64)
    turned = location_change(change.path_turn, place, place)
    return PropertyEdit(obj, "delta_location", turned, place, place, np.zeros(3, bool))


def _holder_of_rotation(change: ItemChange) -> PropertyEdit | None:
    """The edit of the rotation or of the delta rotation, if either is exact."""
    own = change.rotation
    if not own.is_involved.any():
        return own
    if (delta := _delta_rotation_edit(change)) is None:  # An axis and angle have no delta.
        return own if _is_exact(own, change.clips) else None
    if any(curve.data_path == delta.path for curve in transform_drivers(change.item)):
        return None
    # A delta that moves would carry the axis of the turn along with it.
    candidates = [delta] if delta.in_clips(change.clips) else [own, delta]
    return next((edit for edit in candidates if _is_exact(edit, change.clips)), None)


def _delta_rotation_edit(change: ItemChange) -> PropertyEdit | None:
    obj = change.item
    name = f"delta_{change.rotation.name}"
    if not hasattr(obj, name):
        return None
    mode = obj.rotation_mode
    old = np.array(getattr(obj, name), np.float64)
    turn = _turn_outside_delta(change)
    new = turned_values(mode, turn, old)
    turned = rotation_change(mode, turn, old, new)
    return PropertyEdit(obj, name, turned, old, new, np.zeros(len(old), bool))


def _turn_outside_delta(change: ItemChange) -> Array:
    """The turn that the rotation's channels have made, in the space of the location."""
    delta = getattr(change.item, f"delta_{change.rotation.name}", None)
    if delta is None:
        return change.turn
    (frame,) = matrices_of(change.item.rotation_mode, np.array([delta], np.float32))
    return without_residue(frame @ change.turn @ frame.T)


def _is_exact(edit: PropertyEdit, clips: list[Clip]) -> bool:
    edits = edit.in_clips(clips)
    return not _are_blended(edits) and all(map(is_exact, edits))


def _are_blended(edits: Sequence[PropertyEdit]) -> bool:
    """Whether the NLA editor mixes their keys with other values, or will once a track plays."""
    if not edits:
        return False
    users = [user for edit in edits for user in edit.clip.users]
    strips = set(nla_strips(live_tracks(edits[0].clip.owner.animation_data)))
    return not (strips.isdisjoint(users) and all(map(plays_in_full, users)))


def _put_rotation(change: ItemChange, holder: PropertyEdit, undo: ExitStack) -> list[str]:
    """Returns the label of the delta that has changed, if one has."""
    own = change.rotation
    if holder is own:
        return []
    write(change.item, own.name, own.before, undo)
    write(change.item, holder.name, holder.after, undo)
    return ["Delta Rotation"]


def _path_about_zero(change: ItemChange) -> PropertyEdit:
    """Blending is linear, so it keeps a turn about zero though it would not keep an offset."""
    zero = np.zeros(3)
    return change.location._replace(change=Linear(change.path_turn, zero), before=zero, after=zero)


def _can_turn_path(change: ItemChange) -> bool:
    """Whether the location's clips still blend to the same once their channels are mixed."""
    if _are_blended(delta_location_edit(change).in_clips(change.clips)):
        return False
    if not _are_blended(change.location.in_clips(change.clips)):
        return True
    if any(any(clip.curves_for("delta_location", 3)) for clip in change.clips):
        return False
    if any(curve.data_path == "delta_location" for curve in transform_drivers(change.item)):
        return False
    path = _path_about_zero(change)
    keyed = {edit.clip: edit.is_keyed() & path.is_involved for edit in path.in_clips(change.clips)}
    everywhere = np.any(list(keyed.values()), axis=0)
    live = set(live_users(owner_of(change.item).animation_data))
    in_live = [channels for clip, channels in keyed.items() if not live.isdisjoint(clip.users)]
    if in_live and (np.any(in_live, axis=0) != everywhere).any():
        return False
    return all(_is_linear(clip, (own == everywhere).all()) for clip, own in keyed.items())


def _is_linear(clip: Clip, has_all_channels: bool) -> bool:
    """Multiply acts on each channel alone, and so does a Replace that leaves some out."""
    if any(isinstance(user, NlaStrip) and user.modifiers for user in clip.users):
        return False
    blendings = set(map(blending_of, clip.users)) or {"REPLACE"}
    return blendings <= {*_ADDING, *(["REPLACE"] if has_all_channels else [])}


def _put_path(change: ItemChange, undo: ExitStack) -> tuple[list[PropertyEdit], list[str]]:
    """Returns the edits for its keys, and the label of the delta if that has changed."""
    obj = cast(Object, change.item)
    whole = change.location
    edits = whole.in_clips(change.clips)
    if not _are_blended(edits):
        return edits + delta_location_edit(change).in_clips(change.clips), []
    is_keyed = np.any([edit.is_keyed() for edit in edits], axis=0)
    gets_keys = (is_keyed | whole.change.sources[:, is_keyed].any(axis=1)) & ~whole.is_locked
    gets_keys &= whole.is_involved
    by_keys = change.path_turn @ (whole.before * is_keyed)
    rest = change.path_turn @ (whole.before * ~is_keyed) + cast(Linear, whole.change).offset
    shift = np.where(gets_keys, rest, 0.0)
    write(obj, "location", storable(np.where(gets_keys, by_keys, whole.after)), undo)
    write(obj, "delta_location", storable(np.add(obj.delta_location[:], shift)), undo)
    return _path_about_zero(change).in_clips(change.clips), ["Delta Location"] * bool(shift.any())


def _put_into_parent_inverses(changes: Sequence[ItemChange], undo: ExitStack) -> list[Note]:
    objects = [cast(Object, change.item) for change in changes]
    notes: list[Note] = [
        Remark(obj.name, "the turn is in its parent inverse") for obj in objects if obj.parent
    ]
    if loose := [obj for obj in objects if not obj.parent]:
        parent = bpy.data.objects.new(_PARENT, None)
        HomeCollections(loose, for_helpers=True).link_in_all_scenes(parent, loose, undo)
        for obj in loose:
            set_parent(obj, parent, np.eye(4), undo)
            notes.append(Remark(obj.name, f'the turn is under its new parent, "{parent.name}"'))
    for obj, change in zip(objects, changes, strict=True):
        _put_into_parent_inverse(obj, change, undo)
    return notes


def _put_into_parent_inverse(obj: Object, change: ItemChange, undo: ExitStack) -> None:
    """Its channels go back to what they were, so the `change` is left with nothing to do."""
    if not are_same_turn(change.axes_turn, change.path_turn):
        cause = f'The path of "{obj.name}" can turn only along with its axes'
        raise RotationError(f"{cause}; switch off Affect Only Locations, or use Bake Action first")
    is_held = change.rotation.is_locked.any()
    old, new = np.add([change.location.before, change.location.after], obj.delta_location[:])
    motion = np.eye(4)
    motion[:3, :3] = _turn_outside_delta(change) if is_held else change.path_turn
    motion[:3, 3] = new - motion[:3, :3] @ old
    inverse = matrix_of(obj.matrix_parent_inverse) @ motion
    write(obj, "matrix_parent_inverse", as_matrix(inverse), undo)
    for edit in change.edits:
        write(obj, edit.name, edit.before, undo)
    change.axes_turn = motion[:3, :3].T @ change.axes_turn
    change.path_turn = motion[:3, :3].T @ change.path_turn
