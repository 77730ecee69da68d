"""Locked channels."""

import numpy as np

from ...core.channels.rotations import with_locks
from ...core.checks import Array
from ...core.vectors import RESIDUE, largest
from .channel_table import ChannelTable, rotation_property

LOCKED = "a lock kept it from the exact turn"


def hold_locked(
    table: ChannelTable, rows: Array, locations: Array, rotations: Array, slack: Array
) -> Array:
    """Put the locked channels of `rows` back, in place. Returns where that made a difference.

    A location that was to change by no more than its `slack` was not to change at all.
    """
    location_locks, rotation_locks, by_component = _locks(table, rows)
    old_locations = table.locations[rows]
    old_rotations = table.rotations[rows]
    wanted_locations = locations.copy()
    wanted_rotations = rotations.copy()
    locations[location_locks] = old_locations[location_locks]
    locked = np.flatnonzero(rotation_locks.any(axis=1))
    for mode, places in table.by_mode(rows[locked]):
        at = locked[places]
        rotations[at] = with_locks(
            mode, old_rotations[at], rotations[at], rotation_locks[at], by_component[at]
        )
    is_displaced = largest(locations - wanted_locations) > slack
    return is_displaced | (largest(rotations - wanted_rotations) > 4 * RESIDUE)


def locked_channels(table: ChannelTable, row: int) -> tuple[Array, Array]:
    """Which of an item's location channels (3,) and rotation channels (4,) are locked."""
    (location,), (rotation,), (by_component,) = _locks(table, np.array([row]))
    is_euler = rotation_property(table.items[row].rotation_mode)[0] == "rotation_euler"
    return location, rotation & (by_component or is_euler)


def _locks(table: ChannelTable, rows: Array) -> tuple[Array, Array, Array]:
    """Location locks (n, 3), rotation locks (n, 4), and whether those are by component."""
    by_component = table.read("lock_rotations_4d", rows, dtype=bool)
    first = table.read("lock_rotation_w", rows, dtype=bool) & by_component
    rotation = np.column_stack([first, table.read("lock_rotation", rows, 3, dtype=bool)])
    return table.read("lock_location", rows, 3, dtype=bool), rotation, by_component
