"""What objects and pose bones share as a selection. `solver` works out their channels."""

from abc import abstractmethod

import numpy as np
from bpy.types import Context

from ...core.checks import Array
from ...core.fit.pick import Pick, Sample
from ...core.turn import Turn
from ...core.vectors import directions_of
from ..data.evaluation import update
from ..data.relations import Node
from ..selection import Note, Selection
from . import auto_keying
from .channel_table import ChannelTable
from .movable import Movable
from .solver import Solver


class Transforms(Movable, Selection):
    def __init__(
        self, table: ChannelTable, active: Node | None, use_locks: bool, will_key: bool = False
    ) -> None:
        super().__init__(table, use_locks, will_key)
        self.active = active
        self.solved: list[int] = []  # the rows that the last turn set channels for

    @abstractmethod
    def alone(self, item: Node) -> "Transforms":
        """A selection of just `item`."""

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
        try:
            solver = Solver(self, axes, pivots, degrees)
            solver.run()
        except BaseException:
            self.restore()
            raise
        self.solved = solver.solved
        return [Note(self.items[row].name, why) for row, why in sorted(solver.reasons.items())]

    def restore(self) -> None:
        self.table.restore()
        update()

    def auto_key(self, context: Context) -> list[Note]:
        moved = self.table.moved()
        return auto_keying.auto_key(context, {self.items[row]: row in moved for row in self.solved})

    def sample_of(self, points: Array, centers: Array) -> Sample:
        """`points`, with the items' `centers` as picks if two at most, the active one last."""
        if len(self.items) > 2:
            return Sample(points)
        order = sorted(range(len(self.items)), key=lambda row: self.items[row] == self.active)
        return Sample(points, [Pick(centers[row]) for row in order], self.active in self.items)
