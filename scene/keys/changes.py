"""What a turn that was made on this frame means for each keyed property of an object or bone."""

from collections.abc import Iterator

import numpy as np
from bpy.types import Object

from ...core.checks import Array
from ...core.keys.changes import location_change, rotation_change, turn_of, without_residue
from ...core.vectors import is_flat, rotation_part
from ..transforms.base import Transforms
from ..transforms.channel_table import rotation_property
from ..transforms.locks import locked_channels
from .rewriting import PropertyEdit

_UNTURNED = np.eye(3)


class ItemChange:
    """The change that a turn has made to one item, in its parent's space."""

    def __init__(self, selection: Transforms, row: int, location: Array, rotation: Array) -> None:
        """It is given the channels that the item has after the turn."""
        self.item = selection.items[row]
        self._name, columns = rotation_property(self.item.rotation_mode)
        table = selection.table
        self.locations = table.locations[row].astype(float), location.astype(float)  # old and new
        self._rotations = (
            table.rotations[row, columns].astype(float),
            rotation[columns].astype(float),
        )
        self.turn = turn_of(self.item.rotation_mode, *self._rotations)
        self.path_turn = _UNTURNED  # the same turn, as the location's channels see it
        if not selection.is_connected[row]:
            frame = _rotation_frame(selection, row)
            self.path_turn = without_residue(frame @ self.turn @ frame.T)
        location_locks, rotation_locks = locked_channels(table, row)
        self._location_locks = location_locks & selection.options.is_tool
        self._rotation_locks = rotation_locks[columns] & selection.options.is_tool

    def edits(self) -> Iterator[PropertyEdit]:
        item = self.item
        mode = item.rotation_mode
        change = location_change(self.path_turn, *self.locations)
        yield PropertyEdit(item, "location", change, *self.locations, self._location_locks)
        turned = rotation_change(mode, self.turn, _UNTURNED, *self._rotations)
        yield PropertyEdit(item, self._name, turned, *self._rotations, self._rotation_locks)
        if isinstance(item, Object):
            yield from self._delta_edits(item)

    def _delta_edits(self, obj: Object) -> Iterator[PropertyEdit]:
        """The turn is in the other channels, so these change only where they differ from now."""
        place = np.array(obj.delta_location, np.float64)
        change = location_change(self.path_turn, place, place)
        yield PropertyEdit(obj, "delta_location", change, place, place, np.zeros(3, bool))
        name = f"delta_{self._name}"
        if hasattr(obj, name):  # An axis and angle have no delta.
            pose = np.array(getattr(obj, name), np.float64)
            turned = rotation_change(obj.rotation_mode, self.path_turn, self.turn.T, pose, pose)
            yield PropertyEdit(obj, name, turned, pose, pose, np.zeros(len(pose), bool))


def _rotation_frame(selection: Transforms, row: int) -> Array:
    """The axes of the rotation's channels in those of the location's.

    They differ under a delta rotation, and on a bone that has Local Location off.
    """
    frames = selection.start_frames[np.array([row])]
    if is_flat(frames.location)[0]:
        return _UNTURNED
    return without_residue(rotation_part(np.linalg.solve(frames.location, frames.rotation))[0])
