"""What objects and pose bones share: they are turned by way of location and rotation channels.

Items that nothing selected can move are solved first. After a scene update, an item further down
that has arrived by itself is left alone, and any other is solved in its new frame. Each result is
compared with its target, so whatever Blender did differently gets a note.
"""

from abc import abstractmethod
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import bpy
import numpy as np

from ...core.channels.frames import agreement, leftover_shear, local_turn, moved_location
from ...core.channels.rotations import turned_channels, with_locks
from ...core.checks import Array, storable
from ...core.fit.pick import Pick, Sample
from ...core.matrix import rotation_matrix
from ...core.motion import Motion
from ...core.turn import Turn
from ...core.vectors import RESIDUE, directions_of, is_even, largest, times
from ..data.evaluation import update
from ..data.relations import Node, Relations, active_constraints, transform_drivers
from ..selection import NOT_EDITABLE, Note, Selection, is_editable
from . import auto_keying
from .channel_table import ChannelTable, MatrixWrite

LOCKED = "a lock kept it from the exact turn"
_UNEVEN = "took the nearest rotation, because it inherits uneven or zero scale"


@dataclass(frozen=True)
class Frames:
    """The 3×3 matrices that take each item's rotation and location channels to the world."""

    rotation: Array
    location: Array
    reach: Array  # the size of the parent's coordinates, whose rounding the item inherits

    def __getitem__(self, rows: Array) -> "Frames":
        return Frames(self.rotation[rows], self.location[rows], self.reach[rows])


@dataclass
class _Job:
    """One turn in progress, with an entry for each item."""

    axes: Array
    degrees: Array
    rotations: Array
    targets: Array
    reach: Array  # the size of the numbers that the origin is a sum of
    reasons: dict[int, str]


class Transforms(Selection):
    def __init__(
        self, table: ChannelTable, active: Node | None, use_locks: bool, will_key: bool = False
    ) -> None:
        self.table, self.items = table, table.items
        self.active, self.use_locks = active, use_locks
        self.will_key = will_key  # whether the result is to be keyed, so must lie in the channels
        self.relations = Relations(self.items)
        self.everything = np.arange(len(self.items))
        self.start = self.worlds(self.everything)
        self.pinned = np.zeros(len(self.items), bool)  # items that have no location of their own
        self.solved: list[int] = []  # the rows that the last turn set channels for

    @abstractmethod
    def worlds(self, rows: Array) -> Array:
        """The present world matrices (n, 4, 4)."""

    @abstractmethod
    def frames(self, rows: Array) -> Frames:
        """The present frames, delta rotation included."""

    @abstractmethod
    def alone(self, item: Node) -> "Transforms":
        """A selection of just `item`."""

    def absorb_shear(self, row: int, shear: Array, location: Array) -> MatrixWrite | None:
        """A write that shears the item's frame about its new `location`, if it has a way to."""
        return None

    @cached_property
    def start_frames(self) -> Frames:
        return self.frames(self.everything)

    def anchors(self) -> Array:
        # As in Blender, a child that goes along with its parent does not count.
        return np.delete(self.start[:, :3, 3], list(self.relations.children), axis=0)

    def active_point(self) -> Array | None:
        return None if self.active is None else self.alone(self.active).start[0, :3, 3]

    def local_frame(self) -> Array:
        return (self if self.active is None else self.alone(self.active)).own_frames()[0]

    def own_frames(self) -> Array:
        frames = directions_of(self.start[:, :3, :3])
        collapsed = ~frames.any(axis=1, keepdims=True)
        if collapsed.any():  # zero scale hides an axis from the world matrix, but not from us
            unscaled = self.start_frames.rotation @ self.table.rotation_matrices(self.everything)
            frames = np.where(collapsed, directions_of(unscaled), frames)
        return frames

    def lines(self, turn: Turn) -> tuple[Array, Array]:
        """Each item's axis and pivot. An item that is carried shares those of its leader."""
        shape, origins = (len(self.items), 3), self.start[:, :3, 3]
        axes = turn.axes(self.own_frames)
        pivots = np.where((self.pinned | turn.individual)[:, None], origins, turn.pivot)
        leaders = self.relations.leaders
        return np.broadcast_to(axes, shape)[leaders], pivots[leaders]

    def apply(self, turn: Turn, *, final: bool = False) -> list[Note]:
        return self.move(*self.lines(turn), np.full(len(self.items), turn.degrees))

    def move(self, axes: Array, pivots: Array, degrees: Array) -> list[Note]:
        """Like `apply`, with an axis, a pivot and an angle for each item."""
        self.table.restore()
        self.solved = []
        try:
            job = self._job(axes, pivots, degrees)
            self._run(job)
        except BaseException:
            self.restore()
            raise
        return [Note(self.items[row].name, job.reasons[row]) for row in sorted(job.reasons)]

    def restore(self) -> None:
        self.table.restore()
        update()

    def auto_key(self, context: bpy.types.Context) -> list[Note]:
        moved = self.table.moved()
        return auto_keying.auto_key(context, {self.items[row]: row in moved for row in self.solved})

    def targets(self, rotations: Array, pivots: Array) -> Array:
        """The starting world matrices, each turned about its pivot."""
        targets = self.start.copy()
        targets[:, :3, :3] = rotations @ self.start[:, :3, :3]
        targets[:, :3, 3] = Motion(rotations, pivots).exact_points(self.start[:, :3, 3])
        return targets

    def sample_of(self, points: Array, centers: Array) -> Sample:
        """`points`, with the items' `centers` as picks if two at most, the active one last."""
        if len(self.items) > 2:
            return Sample(points)
        order = sorted(range(len(self.items)), key=lambda row: self.items[row] == self.active)
        return Sample(points, [Pick(centers[row]) for row in order], self.active in self.items)

    def _job(self, axes: Array, pivots: Array, degrees: Array) -> _Job:
        rotations = rotation_matrix(axes, degrees, degrees=True)
        origins, targets = self.start[:, :3, 3], self.targets(rotations, pivots)
        storable(targets)
        frames = self.start_frames
        arm = largest(times(np.abs(frames.location), np.abs(self.table.locations)))
        reach = largest(origins) + largest(targets[:, :3, 3]) + arm + frames.reach
        return _Job(axes, degrees, rotations, targets, reach, {})

    def _run(self, job: _Job) -> None:
        by_level = defaultdict(list)
        for row, level in enumerate(self.relations.levels):
            by_level[level].append(row)
        riders, exact, checked = self.relations.riders, set[int](), []
        for level in sorted(by_level):
            riding = {row for row in by_level[level] if riders.get(row) in exact}
            exact |= riding
            rows = np.array([row for row in by_level[level] if row not in riding], int)
            if not len(rows):
                continue
            self._solve(job, rows, level)
            arrived = rows[self._arrived(job, rows, level)].tolist()
            exact.update(row for row in arrived if row not in job.reasons)
            checked.append(rows)
        rows = np.concatenate(checked)
        if len(checked) > 1:  # a later write may have disturbed an earlier one
            missed = rows[~self._arrived(job, rows, max(by_level))].tolist()
        else:
            missed = [row for row in rows.tolist() if row not in exact]
        for row in missed:
            job.reasons.setdefault(row, self._why(row))

    def _arrived(self, job: _Job, rows: Array, level: int) -> Array:
        axes, origin = agreement(self.worlds(rows), job.targets[rows], job.reach[rows], level)
        return axes & (origin | self.pinned[rows])

    def _solve(self, job: _Job, rows: Array, level: int) -> None:
        """Write the channels that take these rows to their targets, and update the scene."""
        start, targets = self.start[rows], job.targets[rows]
        worlds, turn, shift = start, np.ones(len(rows), bool), ~self.pinned[rows]
        if level:
            worlds = self.worlds(rows)
            axes_match, origin_matches = agreement(worlds, targets, job.reach[rows], level)
            # A tiny turn matches before it is made, so what has not stirred has not arrived.
            stirred, due = (
                (worlds != start).any(axis=1),
                (storable(targets) != storable(start)).any(axis=1),
            )
            turn = ~axes_match | (due[:, :3].any(axis=1) & ~stirred[:, :3].any(axis=1))
            shift &= ~origin_matches | (due[:, 3] & ~stirred.any(axis=1))
        wanted = turn | shift
        for place, row in enumerate(rows.tolist()):
            if not is_editable(self.items[row].id_data) and wanted[place]:
                job.reasons[row], wanted[place] = NOT_EDITABLE, False
        if not wanted.any():
            update()
            return
        rows, turn, shift = rows[wanted], turn[wanted], shift[wanted]
        before = self.start_frames[rows]
        now = self.frames(rows) if level else before

        axes, degrees = local_turn(before.rotation, now.rotation, job.axes[rows], job.degrees[rows])
        old_rotations, old_locations = self.table.rotations[rows], self.table.locations[rows]
        rotations = old_rotations.copy()
        for mode, places in self.table.by_mode(rows):
            spin = np.where(turn, degrees, 0.0)[places]
            rotations[places] = turned_channels(mode, rotations[places], axes[places], spin)
        origins = worlds[wanted, :3, 3]
        goals = np.where(shift[:, None], targets[wanted, :3, 3], origins)
        locations = moved_location(now.location, old_locations.astype(np.float64), origins, goals)
        locations = storable(locations)
        held = self._hold(rows, locations, rotations) if self.use_locks else np.zeros_like(turn)
        job.reasons.update(dict.fromkeys(rows[held].tolist(), LOCKED))

        shears = leftover_shear(before.rotation, now.rotation, job.rotations[rows], axes, degrees)
        matrices = [
            self.absorb_shear(rows[place], shear, locations[place])
            for place, shear in shears.items()
            if turn[place] and not held[place] and not self.will_key
        ]
        self.table.write(rows, locations, rotations, list(filter(None, matrices)))
        self.solved += rows.tolist()
        update()

    def _hold(self, rows: Array, locations: Array, rotations: Array) -> Array:
        """Put locked channels back, in place. Returns the rows where that made a difference."""
        location_locks, rotation_locks, by_component = self.table.locks(rows)
        old_locations, old_rotations = self.table.locations[rows], self.table.rotations[rows]
        wanted_locations, wanted_rotations = locations.copy(), rotations.copy()
        locations[location_locks] = old_locations[location_locks]
        locked = np.flatnonzero(rotation_locks.any(axis=1))
        for mode, places in self.table.by_mode(rows[locked]):
            at = locked[places]
            rotations[at] = with_locks(
                mode, old_rotations[at], rotations[at], rotation_locks[at], by_component[at]
            )
        size = np.maximum(largest(wanted_locations), largest(old_locations))
        return (largest(locations - wanted_locations) > 4 * RESIDUE * size) | (
            largest(rotations - wanted_rotations) > 4 * RESIDUE
        )

    def is_constrained(self, row: int) -> bool:
        return bool(active_constraints(self.items[row]))

    def _why(self, row: int) -> str:
        item = self.items[row]
        if not is_editable(item.id_data):
            return NOT_EDITABLE
        if transform_drivers(item):
            return "a driver kept it from the exact turn"
        if self.is_constrained(row):
            return "a constraint kept it from the exact turn"
        if not is_even(self.start_frames.rotation[row]):
            return _UNEVEN
        if getattr(item, "rigid_body", None):
            return "the simulation kept it from the exact turn"
        return "its channels cannot hold the exact turn"
