"""What keeps a turn from lasting, or keys from being turned. Each check refuses by name."""

from collections.abc import Iterator
from itertools import compress

import numpy as np
from bpy.types import AnimData, FCurve, Object

from ...core.checks import RotationError
from ...core.vectors import RESIDUE
from ..data.actions.curves import curves_of
from ..data.actions.editing import keeping_unkeyed
from ..data.actions.nla import live_users
from ..data.evaluation.relations import owner_of, transform_drivers
from ..data.evaluation.updates import update
from ..data.rollback.ways_back import undoable
from ..transforms.base import Transforms
from ..transforms.channel_table import ChannelTable, rotation_property
from .changes import ItemChange, PropertyEdit
from .check import is_off, size_of
from .inserting import check_not_sampled
from .object_edits import delta_location_edit


def check_can_turn(change: ItemChange) -> None:
    """Refuse if the user has given the channels to a driver, or has shut away their curves."""
    item = change.item
    edits = list(change.edits)
    if isinstance(item, Object):
        edits.append(delta_location_edit(change))
    driven = {(curve.data_path, curve.array_index) for curve in transform_drivers(item)}
    for edit in edits:
        if any((edit.path, one) in driven for one in np.flatnonzero(edit.is_involved).tolist()):
            raise RotationError(f'"{item.name}" has a driver, which cannot be turned as keys can')
        for one in edit.in_clips(change.clips):
            for curve in _involved_curves(one):
                _check_curve(curve, one)
    if change.clips and owner_of(item).animation_data.use_tweak_mode:
        raise RotationError(f'"{item.name}" is being tweaked in the NLA editor; leave Tweak Mode')


def _check_curve(curve: FCurve, edit: PropertyEdit) -> None:
    if curve.lock or _is_muted(curve) or (curve.group and curve.group.lock):
        raise RotationError(f"{edit.title} has a locked or muted F-curve in the way")
    check_not_sampled(curve, edit.title)


def _is_muted(curve: FCurve) -> bool:
    return curve.mute or bool(curve.group and curve.group.mute)


def check_has_keys(edit: PropertyEdit) -> None:
    """A curve may be made by its modifiers alone."""
    if not all(curve.keyframe_points for curve in _involved_curves(edit)):
        advice = "use Bake Channels first"
        raise RotationError(f"{edit.title} has an F-curve with no keys to turn; {advice}")


def _involved_curves(edit: PropertyEdit) -> Iterator[FCurve]:
    return filter(None, compress(edit.curves(), edit.is_involved))


def check_lasts(selection: Transforms) -> None:
    """Refuse a turn that was made, if keys would take it back on saving, rendering or playing."""
    table = selection.table
    for row in table.changed():
        item = selection.items[row]
        animation = owner_of(item).animation_data
        if animation and any(_is_played(animation, *one) for one in _changed_channels(table, row)):
            choices = "keys=True to turn them too, or keys=False to pose it for this frame"
            raise RotationError(
                f'"{item.name}" has keys that would override the turn; pass {choices}'
            )


def _is_played(animation: AnimData, path: str, index: int) -> bool:
    collections = filter(None, map(curves_of, live_users(animation)))
    found = filter(None, (curves.find(path, index=index) for curves in collections))
    return any(not (_is_muted(curve) or curve.is_empty) for curve in found)


def _changed_channels(table: ChannelTable, row: int) -> Iterator[tuple[str, int]]:
    """Without those that only rounding has changed."""
    item = table.items[row]
    rotation, columns = rotation_property(item.rotation_mode)
    for name, old, new in (
        ("location", table.locations[row], table.current[0][row]),
        (rotation, table.rotations[row, columns], table.current[1][row, columns]),
    ):
        is_changed = np.abs(new - old) > RESIDUE * np.abs([old, new]).max()
        yield from ((item.path_from_id(name), one) for one in np.flatnonzero(is_changed).tolist())


def check_poses_are_keyed(selection: Transforms, owners: set[Object]) -> None:
    """Refuse a turn that Adjust Last Operation could not make again.

    That first undoes it, and on undoing a change to keys Blender plays those anew. So they are
    played here too, to see whether the selection would then stand elsewhere.
    """
    with undoable() as undo, keeping_unkeyed(owners, undo):
        users = (user for obj in owners for user in live_users(obj.animation_data))
        for action in {user.action for user in users} - {None}:
            action.update_tag(refresh={"TIME"})
        update()
        replayed = selection.worlds(selection.everything)
    frames = selection.start_frames
    for row in np.flatnonzero((replayed != selection.start).any(axis=(1, 2))).tolist():
        item = selection.items[row]
        size = size_of(item) * np.abs(frames.location[row]).max()
        if is_off(selection.start[row], replayed[row], size, frames.magnitude[row]):
            advice = "key that pose, or drop it by changing the frame"
            raise RotationError(f'"{item.name}" is not where its keys put it; {advice}')
