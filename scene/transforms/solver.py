"""Finding and writing the channels that take objects or pose bones to their targets.

Take a cart and its child, a wheel. Both are selected, and are to turn 90° about Z.

1. Each gets a *target*: its world matrix after the turn.
2. Nothing selected can move the cart, so it has depth 0 and goes first. The turn is expressed in
   its parent's frame and written to its channels, and the scene is updated.
3. The wheel has depth 1. It is plainly parented to the cart and has the same turn, so it has been
   carried to its target, and its channels are left alone.
4. If the wheel had a turn of its own, or hung from one of the cart's vertices, it would have been
   carried somewhere else. What is left to do would then be solved in the cart's new frame.
5. Whatever was solved is compared with its target, and gets a reason if it is off.

A bone that turns about its own head is a *joint*. It goes wherever its parent takes it, so only its
axes have a target. In a *chain* that target goes along with the parent too, so the turns add up.

A *row* is the number of an item in the selection.
"""

from functools import cached_property
from itertools import compress
from typing import NamedTuple

import bpy
import numpy as np

from ...core.channels.frames import (
    agreement,
    leftover_shear,
    local_turn,
    location_slack,
    moved_location,
    slack_at,
)
from ...core.channels.rotations import turned_channels
from ...core.checks import Array, storable
from ...core.turn import Turns
from ...core.vectors import grouped, is_even, largest, times
from ..data.evaluation.relations import inherited_magnitude, transform_drivers
from ..data.notes import NOT_EDITABLE, Note, is_editable
from ..data.progress import progress
from .base import Transforms
from .locks import LOCKED, hold_locked

_HINGE_DEPTH = 24  # A hinge's helpers and its rounded angle cost as many digits as this depth.


def solve(selection: Transforms, turns: Turns) -> list[Note]:
    """Set the items to their starting state turned by `turns`."""
    # The others are solved from their start alone, and then overwritten.
    selection.table.restore(np.flatnonzero(selection.relations.depths))
    solver = Solver(selection, turns)
    solver.run()
    selection.solved = solver.solved
    selection.reasons = solver.reasons
    return [Note(selection.items[row].name, why) for row, why in sorted(solver.reasons.items())]


class _Work(NamedTuple):
    """What is left to do for some rows."""

    rows: Array
    must_turn: Array
    origins: Array  # where they are now
    goals: Array  # and where they must go


class Solver:
    def __init__(self, selection: Transforms, turns: Turns) -> None:
        self.selection = selection
        self.table = selection.table
        self.turns = turns
        start = selection.start
        frames = selection.start_frames
        self.rotations = turns.rotations()
        self.targets = start.copy()
        self.targets[:, :3, :3] = self.rotations @ start[:, :3, :3]
        self.targets[:, :3, 3] = turns.moved(start[:, :3, 3], self.rotations)
        storable(self.targets)
        # Each origin is a sum of numbers of this size, which sets its rounding error.
        arm = times(np.abs(frames.location), np.abs(self.table.locations))
        terms = (start[:, :3, 3], self.targets[:, :3, 3], arm)
        self.magnitude = sum(map(largest, terms)) + frames.magnitude
        self._are_joints = selection.are_joints(turns)
        self._is_chain = selection.adds_up(turns)
        self._stays_on_parent = selection.is_connected | self._are_joints
        self.reasons: dict[int, str] = {}  # by row, why an item is not on its target
        self._held: set[int] = set()  # the rows where a lock has kept a channel from changing
        self.solved: list[int] = []  # the rows whose channels were set

    def run(self) -> None:
        by_depth = grouped(np.array(self.selection.relations.depths))
        carriers = self._carriers()
        arrived = set[int]()
        tried = list[int]()
        for depth, due in enumerate(by_depth):
            arrived |= {row for row in due.tolist() if carriers.get(row) in arrived}
            if rows := [row for row in due.tolist() if row not in arrived]:
                self._turn(np.array(rows), depth)
                self.selection.refresh(np.array(rows))
                missed = self._off_target(rows, depth)
                arrived |= set(rows).difference(missed, self.reasons, self._held)
                tried += rows
            if depth:
                progress(depth / len(by_depth))
        if len(tried) > len(by_depth[0]):  # A later write may have disturbed an earlier one.
            missed = self._off_target(tried, len(by_depth) - 1)
        for row in missed:
            self.reasons.setdefault(row, self._why(row))
        for row in self._held_by_parent(len(by_depth) - 1):
            self.reasons.setdefault(row, "could not move, because it is connected to its parent")

    def misses(self) -> dict[int, str]:
        """Only the last step, for items that a hinge has moved: a reason for each that is off."""
        depth = max(self.selection.relations.depths) + _HINGE_DEPTH
        self.magnitude = np.maximum(self.magnitude, inherited_magnitude(self.selection.items))
        rows = self._off_target(self.selection.everything.tolist(), depth)
        return {row: self._why(row) for row in rows}

    def _carriers(self) -> dict[int, int]:
        """For each row that is plainly parented to another with the very same turn, that one."""
        pairs = self.selection.relations.fixed_to
        agrees = self.turns.agree(list(pairs), list(pairs.values())) if pairs else ()
        return dict(compress(pairs.items(), agrees))

    def _turn(self, rows: Array, depth: int) -> None:
        if self._is_chain and depth:
            before = self.selection.start_frames.rotation[rows]
            carrying = self.selection.frames(rows).rotation @ np.linalg.pinv(before)
            self.targets[rows, :3, :3] = carrying @ self.targets[rows, :3, :3]
            depth = 0  # Its channels change as if nothing had carried it.
        self._solve(self._work_left(rows, depth), depth)

    def _work_left(self, rows: Array, depth: int) -> _Work:
        work = self._work_after_carrying(rows, depth) if depth else self._whole_work(rows)
        if not bpy.data.libraries:
            return work
        keep = self._are_editable(work.rows)
        return _Work(*(field[keep] for field in work))

    def _whole_work(self, rows: Array) -> _Work:
        """For rows that nothing has carried."""
        origins = self.selection.start[rows, :3, 3]
        goals = np.where(self._stays_on_parent[rows, None], origins, self.targets[rows, :3, 3])
        return _Work(rows, np.full(len(rows), True), origins, goals)

    def _work_after_carrying(self, rows: Array, depth: int) -> _Work:
        start = self.selection.start[rows]
        targets = self.targets[rows]
        worlds = self.selection.worlds(rows)
        is_turned, is_placed = agreement(worlds, targets, self.magnitude[rows], slack_at(depth))
        # A tiny turn matches before it is made, so what has not moved at all has not arrived.
        has_moved = (worlds != start).any(axis=1)
        is_due = (storable(targets) != storable(start)).any(axis=1)
        must_turn = ~is_turned | (is_due[:, :3].any(axis=1) & ~has_moved[:, :3].any(axis=1))
        must_shift = ~is_placed | (is_due[:, 3] & ~has_moved.any(axis=1))
        # Nor has an item arrived that a different turn has carried to near its target.
        must_turn |= self._has_mixed_turns[rows]
        must_shift |= self._has_mixed_turns[rows]
        must_shift &= ~self._stays_on_parent[rows]
        goals = np.where(must_shift[:, None], targets[:, :3, 3], worlds[:, :3, 3])
        keep = must_turn | must_shift
        return _Work(rows[keep], must_turn[keep], worlds[keep, :3, 3], goals[keep])

    @cached_property
    def _has_mixed_turns(self) -> Array:
        """For each item, whether those that share its leader have more than one turn among them."""
        leaders = np.array(self.selection.relations.leaders)
        return np.isin(leaders, leaders[~self.turns.agree(self.selection.everything, leaders)])

    def _are_editable(self, rows: Array) -> Array:
        items = self.selection.items
        linked = [row for row in rows.tolist() if not is_editable(items[row].id_data)]
        self.reasons.update(dict.fromkeys(linked, NOT_EDITABLE))
        return ~np.isin(rows, linked)

    def _solve(self, work: _Work, depth: int) -> None:
        if not len(rows := work.rows):
            return
        before = self.selection.start_frames[rows]
        now = self.selection.frames(rows) if depth else before
        turns = self.turns.axes[rows], self.turns.degrees[rows]
        axes, degrees = local_turn(before.rotation, now.rotation, *turns)
        rotations = self._turned_channels(rows, axes, np.where(work.must_turn, degrees, 0.0))
        old = self.table.locations[rows].astype(np.float64)
        locations = storable(moved_location(now.location, old, work.origins, work.goals))
        if self.selection.options.is_tool:
            slack = location_slack(now.location, self.magnitude[rows])
            is_held = hold_locked(self.table, rows, locations, rotations, slack)
            self._held.update(rows[is_held].tolist())
        # Under uneven scale no rotation is exact, and a parent inverse takes up what is left.
        shears = leftover_shear(before.rotation, now.rotation, self.rotations[rows], axes, degrees)
        inverses = [
            self.selection.absorb_shear(rows[i], shear, locations[i])
            for i, shear in shears.items()
            if work.must_turn[i] and rows[i] not in self._held and not self.selection.will_key
        ]
        self.table.write(rows, locations, rotations, list(filter(None, inverses)))
        self.solved += rows.tolist()

    def _turned_channels(self, rows: Array, axes: Array, degrees: Array) -> Array:
        channels = self.table.rotations[rows]
        for mode, some in self.table.by_mode(rows):
            channels[some] = turned_channels(mode, channels[some], axes[some], degrees[some])
        return channels

    def _off_target(self, wanted: list[int], depth: int) -> list[int]:
        rows = np.array(wanted)
        missed = rows[~self._have_arrived(rows, slack_at(depth))]
        # Only for a miss is it worth finding out how exact Blender's own matrices are.
        if len(missed) and (skew := self.selection.skew(missed)):
            missed = missed[~self._have_arrived(missed, slack_at(depth, skew))]
        return missed.tolist()

    def _have_arrived(self, rows: Array, slack: float) -> Array:
        worlds = self.selection.worlds(rows)
        axes, origins = agreement(worlds, self.targets[rows], self.magnitude[rows], slack)
        return axes & (origins | self._stays_on_parent[rows])

    def _held_by_parent(self, depth: int) -> list[int]:
        """The connected bones whose head is not where their turn takes it.

        As with the R key, an operator leaves a carried bone's head to its parent without a word.
        """
        rows = self.selection.is_connected.nonzero()[0]
        if len(rows) and self.selection.options.is_tool:
            rows = np.intersect1d(rows, self.selection.relations.leaders)
        if self._are_joints or not len(rows):
            return []
        worlds = self.selection.worlds(rows)
        _, has_arrived = agreement(
            worlds, self.targets[rows], self.magnitude[rows], slack_at(depth)
        )
        return rows[~has_arrived].tolist()

    def _why(self, row: int) -> str:
        item = self.selection.items[row]
        if not is_editable(item.id_data):
            return NOT_EDITABLE
        if row in self._held:
            return LOCKED
        if transform_drivers(item):
            return "a driver kept it from the exact turn"
        if self.selection.is_constrained(row):
            return "a constraint kept it from the exact turn"
        if not is_even(self.selection.start_frames.rotation[row]):
            return "took the nearest rotation, because it inherits uneven or zero scale"
        if getattr(item, "rigid_body", None):
            return "the simulation kept it from the exact turn; go to the first frame"
        return "its channels cannot hold the exact turn"
