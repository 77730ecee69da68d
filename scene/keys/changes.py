"""What a turn that was made on this frame means for each keyed property of an object or bone."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import starmap
from typing import NamedTuple

import numpy as np
from bpy.types import FCurve, Object

from ...core.checks import Array
from ...core.keys.changes import Change, local_motion, location_change, rotation_change, turn_of
from ...core.matrix import matrices_for
from ...core.turn import Turns
from ..data.actions.clips import Clip
from ..data.evaluation.relations import Node, owner_of
from ..hinge.parts import is_hinge
from ..transforms.base import Transforms
from ..transforms.channel_table import rotation_property
from ..transforms.locks import locked_channels

UNTURNED = np.eye(3)
# Matrices that differ by less stand for one turn. A long line of float32 parents leaves that much.
_SAME_TURN = 2e-5


class PropertyEdit(NamedTuple):
    """A change to one property of an object or a bone, in general or in one `clip`."""

    item: Node
    name: str
    change: Change
    before: Array  # its values on this frame, which hold for the channels that have no keys
    after: Array
    is_locked: Array
    clip: Clip | None = None
    is_pinned: bool = False  # whether channels that have no keys get one, since they are reset

    @property
    def path(self) -> str:
        return self.item.path_from_id(self.name)

    @property
    def title(self) -> str:
        """How a message names it. The action that is playing needs no name."""
        if owner_of(self.item).animation_data in self.clip.users:
            return f'"{self.item.name}"'
        return f'"{self.item.name}" in the clip "{self.clip.action.name}"'

    @property
    def is_involved(self) -> Array:
        """Which channels change, or go into one that does."""
        is_changed = self.change.is_changed
        return np.asarray(is_changed | self.change.sources[is_changed].any(axis=0))

    def applied_to(self, values: Array) -> Array:
        """What becomes of other values than this frame's."""
        return self.change.near(values[None], self.after[None])[0]

    def curves(self) -> list[FCurve | None]:
        return self.clip.curves_for(self.path, len(self.after))

    def is_keyed(self) -> Array:
        return np.array([curve is not None for curve in self.curves()])

    def in_clips(self, clips: list[Clip]) -> list["PropertyEdit"]:
        """The edit for each of the clips that has keys for it."""
        is_involved = self.is_involved
        edits = (self._replace(clip=clip) for clip in clips if is_involved.any())
        return [edit for edit in edits if (edit.is_keyed() & is_involved).any()]


@dataclass
class ItemChange:
    """The change that a turn makes to one item, in its parent's space."""

    item: Node
    clips: list[Clip]
    location: PropertyEdit
    rotation: PropertyEdit
    turn: Array  # as the rotation's channels have made it
    # What was asked for. It differs from that under a constraint, a lock or Affect Only Locations.
    axes_turn: Array
    path_turn: Array
    depth: int  # in the selection

    @property
    def edits(self) -> tuple[PropertyEdit, PropertyEdit]:
        return self.location, self.rotation

    @property
    def is_due(self) -> bool:
        """Nothing is due for an item that its parent has carried."""
        return any(edit.is_involved.any() for edit in self.edits)

    @property
    def has_deltas(self) -> bool:
        """A hinge's angle must stay in its keys, where its field, limits and followers read it."""
        return isinstance(self.item, Object) and not is_hinge(self.item)


def item_changes(
    selection: Transforms, turns: Turns | None, clips: Mapping[int, list[Clip]]
) -> Iterator[ItemChange]:
    """For the rows that `clips` has. With no `turns` they are hinges, whose angles have changed."""
    rows = np.array(list(clips))
    before = selection.start_frames[rows]
    now = before if turns is None or selection.adds_up(turns) else selection.frames(rows)
    for place, row in enumerate(rows.tolist()):
        if turns is None:
            yield _item_change(selection, row, clips[row], None, None, UNTURNED)
            continue
        of_axes, of_path = _world_turns(selection, turns, row)
        location = before.location[place], now.location[place]
        rotation = before.rotation[place], now.rotation[place]
        # An object's axes lie in the frame of its location, outside its delta rotation.
        axes = location if isinstance(selection.items[row], Object) else rotation
        asked = [(*rotation, of_axes), (*axes, of_axes), (*location, of_path)]
        yield _item_change(selection, row, clips[row], *starmap(local_motion, asked))


def _world_turns(selection: Transforms, turns: Turns, row: int) -> Array:
    """The rotations (2, 3, 3) of the item's axes and of its path."""
    degrees = np.full(2, turns.degrees[row])
    if turns.path_degrees is not None and selection.relations.leaders[row] == row:
        degrees[1] = turns.path_degrees[row]
    return matrices_for(turns.axes[[row, row]], degrees)


def _item_change(
    selection: Transforms,
    row: int,
    clips: list[Clip],
    asked: Array | None,
    axes_turn: Array | None,
    path_turn: Array,
) -> ItemChange:
    item = selection.items[row]
    mode = item.rotation_mode
    name, columns = rotation_property(mode)
    table = selection.table
    old_place, place = np.array([table.locations[row], table.current[0][row]], float)
    old_pose, pose = np.array([table.rotations[row], table.current[1][row]], float)[:, columns]
    turn = turn_of(mode, old_pose, pose)
    is_unturned = np.array_equal(old_pose, pose)
    if asked is not None and not is_unturned and are_same_turn(asked, turn):
        turn = asked  # That is free of the channels' rounding.
    if selection.is_connected[row] or (is_unturned and are_same_turn(path_turn, UNTURNED)):
        path_turn = UNTURNED
    location_locks, rotation_locks = locked_channels(table, row)
    heeds_locks = selection.options.is_tool
    shifted = location_change(path_turn, old_place, place)
    turned = rotation_change(mode, turn, old_pose, pose)
    location = PropertyEdit(
        item, "location", shifted, old_place, place, location_locks & heeds_locks
    )
    rotation = PropertyEdit(
        item, name, turned, old_pose, pose, rotation_locks[columns] & heeds_locks
    )
    axes_turn = turn if axes_turn is None else axes_turn
    depth = selection.relations.depths[row]
    return ItemChange(item, clips, location, rotation, turn, axes_turn, path_turn, depth)


def are_same_turn(turn: Array, other: Array) -> bool:
    return bool(np.abs(turn - other).max() < _SAME_TURN)
