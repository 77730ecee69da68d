"""Locked channels."""

import numpy as np

from ...core.channels.rotations import with_locks
from ...core.checks import Array
from ...core.vectors import RESIDUE, largest
from .channel_table import ChannelTable

LOCKED = "a lock kept it from the exact turn"


def hold_locked(table: ChannelTable, rows: Array, locations: Array, rotations: Array) -> Array:
    """Put the locked channels of `rows` back, in place. Returns where that made a difference."""
    location_locks, rotation_locks, by_component = _locks(table, rows)
    old_locations, old_rotations = table.locations[rows], table.rotations[rows]
    wanted_locations, wanted_rotations = locations.copy(), rotations.copy()
    locations[location_locks] = old_locations[location_locks]
    locked = np.flatnonzero(rotation_locks.any(axis=1))
    for mode, places in table.by_mode(rows[locked]):
        at = locked[places]
        rotations[at] = with_locks(
            mode, old_rotations[at], rotations[at], rotation_locks[at], by_component[at]
        )
    size = np.maximum(largest(wanted_locations), largest(old_locations))
    is_displaced = largest(locations - wanted_locations) > 4 * RESIDUE * size
    return is_displaced | (largest(rotations - wanted_rotations) > 4 * RESIDUE)


def _locks(table: ChannelTable, rows: Array) -> tuple[Array, Array, Array]:
    """Location locks (n, 3), rotation locks (n, 4), and whether those are by component."""
    by_component = table.read("lock_rotations_4d", rows, dtype=bool)
    first = table.read("lock_rotation_w", rows, dtype=bool) & by_component
    rotation = np.column_stack([first, table.read("lock_rotation", rows, 3, dtype=bool)])
    return table.read("lock_location", rows, 3, dtype=bool), rotation, by_component
