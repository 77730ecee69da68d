"""Finding and writing the channels that take objects or pose bones to their targets.

Items that no other can move are solved first. After a scene update, an item further down that has
arrived by itself is left alone, and any other is solved in its new frame. Each result is compared
with its target, so whatever Blender did differently is given a reason.
"""

from functools import cached_property

import bpy
import numpy as np

from ...core.channels.frames import agreement, leftover_shear, local_turn, moved_location
from ...core.channels.rotations import turned_channels
from ...core.checks import Array, storable
from ...core.turn import Turns
from ...core.vectors import grouped, is_even, largest, times
from ..data.progress import progress
from ..data.relations import transform_drivers
from ..selection import NOT_EDITABLE, is_editable
from .locks import LOCKED, hold_locked
from .movable import Frames, Movable

_HINGE_DEPTH = 24  # The helpers and the rounded angle cost as many digits as a chain of this depth.


class Solver:
    """The turns of some `things`, in progress."""

    def __init__(self, things: Movable, turns: Turns) -> None:
        self.things, self.table, self.turns = things, things.table, turns
        self.rotations = turns.rotations()
        self.targets = things.targets(turns, self.rotations)
        storable(self.targets)
        # The size of the numbers that each origin is a sum of, which sets its rounding error.
        frames = things.start_frames
        arm = times(np.abs(frames.location), np.abs(self.table.locations))
        terms = (things.start[:, :3, 3], self.targets[:, :3, 3], arm)
        self.magnitude = sum(map(largest, terms)) + frames.magnitude
        self.reasons: dict[int, str] = {}  # by row, why an item is not on its target
        self.solved: list[int] = []  # the rows whose channels were set

    def run(self) -> None:
        by_depth, fixed_to = grouped(np.array(self.things.relations.depths)), self._fixed_alike()
        # The last entry stands for the row −1, that of nothing.
        is_exact, rounds = np.zeros(len(fixed_to) + 1, bool), []
        for depth, due in enumerate(by_depth):
            is_exact[due] = is_exact[fixed_to[due]]
            if len(rows := due[~is_exact[due]]):
                self._solve(rows, depth)
                self.things.refresh(rows)
                if depth:
                    progress(depth / len(by_depth))
                is_exact[rows] = self._arrived(rows, depth)
                is_exact[list(self.reasons)] = False
                rounds.append(rows)
        rows = np.concatenate(rounds)
        if len(rounds) > 1:  # a later write may have disturbed an earlier one
            is_exact[rows] = self._arrived(rows, len(by_depth) - 1)
        for row in rows[~is_exact[rows]].tolist():
            self.reasons.setdefault(row, self._why(row))

    def misses(self) -> dict[int, str]:
        """The check alone, for things that a hinge has moved: a reason for each that is off."""
        rows, depth = self.things.everything, max(self.things.relations.depths) + _HINGE_DEPTH
        return {row: self._why(row) for row in rows[~self._arrived(rows, depth)].tolist()}

    @cached_property
    def _is_mixed(self) -> Array:
        """For each item, whether those that share its leader have more than one turn among them."""
        leaders = np.array(self.things.relations.leaders)
        return np.isin(leaders, leaders[~self.turns.agree(self.things.everything, leaders)])

    def _fixed_alike(self) -> Array:
        """For each item, the one with the very same turn that it is fixed to, or −1."""
        result = np.full(len(self.targets), -1)
        if pairs := self.things.relations.fixed_to:
            rows, others = np.array(list(pairs.items())).T
            result[rows] = np.where(self.turns.agree(rows, others), others, -1)
        return result

    def _solve(self, rows: Array, depth: int) -> None:
        worlds = self.things.worlds(rows) if depth else self.things.start[rows]
        turn, shift = self._still_to_do(rows, worlds, depth)
        wanted = self._editable(rows, turn | shift)
        if not wanted.any():
            return
        rows, turn, shift = rows[wanted], turn[wanted], shift[wanted]
        before = self.things.start_frames[rows]
        now = self.things.frames(rows) if depth else before

        axes, degrees = local_turn(
            before.rotation, now.rotation, self.turns.axes[rows], self.turns.degrees[rows]
        )
        rotations = self._rotations(rows, axes, np.where(turn, degrees, 0.0))
        locations = self._locations(rows, now, worlds[wanted, :3, 3], shift)
        if self.things.use_locks:
            held = hold_locked(self.table, rows, locations, rotations)
            self.reasons.update(dict.fromkeys(rows[held].tolist(), LOCKED))
            turn &= ~held
        shears = leftover_shear(before.rotation, now.rotation, self.rotations[rows], axes, degrees)
        matrices = [
            self.things.absorb_shear(rows[place], shear, locations[place])
            for place, shear in shears.items()
            if turn[place] and not self.things.will_key
        ]
        self.table.write(rows, locations, rotations, list(filter(None, matrices)))
        self.solved += rows.tolist()

    def _still_to_do(self, rows: Array, worlds: Array, depth: int) -> tuple[Array, Array]:
        """Which of the rows have yet to turn, and which to shift their origin."""
        free = ~self.things.pinned[rows]
        if not depth:
            return np.ones(len(rows), bool), free
        start, targets = self.things.start[rows], self.targets[rows]
        axes_match, origin_matches = agreement(worlds, targets, self.magnitude[rows], depth)
        # A tiny turn matches before it is made, so what has not changed at all has not arrived.
        changed = (worlds != start).any(axis=1)
        must_change = (storable(targets) != storable(start)).any(axis=1)
        turn = ~axes_match | (must_change[:, :3].any(axis=1) & ~changed[:, :3].any(axis=1))
        shift = ~origin_matches | (must_change[:, 3] & ~changed.any(axis=1))
        differs = self._is_mixed[rows]  # nor has what another turn carried, however close it is
        return turn | differs, free & (shift | differs)

    def _editable(self, rows: Array, wanted: Array) -> Array:
        for place, row in enumerate(rows.tolist() if bpy.data.libraries else ()):
            if not is_editable(self.things.items[row].id_data) and wanted[place]:
                self.reasons[row], wanted[place] = NOT_EDITABLE, False
        return wanted

    def _rotations(self, rows: Array, axes: Array, degrees: Array) -> Array:
        channels = self.table.rotations[rows]
        for mode, at in self.table.by_mode(rows):
            channels[at] = turned_channels(mode, channels[at], axes[at], degrees[at])
        return channels

    def _locations(self, rows: Array, frames: Frames, origins: Array, shift: Array) -> Array:
        goals = np.where(shift[:, None], self.targets[rows, :3, 3], origins)
        old = self.table.locations[rows].astype(np.float64)
        return storable(moved_location(frames.location, old, origins, goals))

    def _arrived(self, rows: Array, depth: int) -> Array:
        worlds = self.things.worlds(rows)
        axes, origin = agreement(worlds, self.targets[rows], self.magnitude[rows], depth)
        return axes & (origin | self.things.pinned[rows])

    def _why(self, row: int) -> str:
        item = self.things.items[row]
        if not is_editable(item.id_data):
            return NOT_EDITABLE
        if transform_drivers(item):
            return "a driver kept it from the exact turn"
        if self.things.is_constrained(row):
            return "a constraint kept it from the exact turn"
        if not is_even(self.things.start_frames.rotation[row]):
            return "took the nearest rotation, because it inherits uneven or zero scale"
        if getattr(item, "rigid_body", None):
            return "the simulation kept it from the exact turn"
        return "its channels cannot hold the exact turn"
