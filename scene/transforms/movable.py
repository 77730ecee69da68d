"""What the solver needs to know about a list of objects or pose bones."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.checks import Array
from ...core.turn import Turns
from ..data.evaluation import update
from ..data.relations import Relations, active_constraints
from .channel_table import ChannelTable, MatrixWrite


@dataclass(frozen=True)
class Frames:
    """The 3×3 matrices that take each item's rotation and location channels to the world."""

    rotation: Array
    location: Array
    magnitude: Array  # the size of the parent's coordinates, whose rounding the item inherits

    def __getitem__(self, rows: Array) -> "Frames":
        return Frames(self.rotation[rows], self.location[rows], self.magnitude[rows])


class Movable(ABC):
    """The `items` of a table, as they stood at the `start`. A *row* is a place in that list."""

    def __init__(
        self, table: ChannelTable, relations: Relations, use_locks: bool, will_key: bool
    ) -> None:
        self.table, self.items, self.use_locks = table, table.items, use_locks
        self.will_key = will_key  # whether the result is to be keyed, so must lie in the channels
        self.relations = relations
        self.everything = np.arange(len(self.items))
        self.start = self.worlds(self.everything)
        self.pinned = np.zeros(len(self.items), bool)  # items that have no location of their own

    @abstractmethod
    def worlds(self, rows: Array) -> Array:
        """The present world matrices (n, 4, 4)."""

    @abstractmethod
    def frames(self, rows: Array) -> Frames:
        """The present frames, delta rotation included."""

    def refresh(self, rows: Array) -> None:
        """Bring `worlds` and `frames` up to date with the channels of these rows."""
        update()

    @cached_property
    def start_frames(self) -> Frames:
        return self.frames(self.everything)

    def targets(self, turns: Turns, rotations: Array) -> Array:
        """The starting world matrices, each after its turn, whose `rotations` are given."""
        targets = self.start.copy()
        targets[:, :3, :3] = rotations @ self.start[:, :3, :3]
        targets[:, :3, 3] = turns.moved(self.start[:, :3, 3], rotations)
        return targets

    def absorb_shear(self, row: int, shear: Array, location: Array) -> MatrixWrite | None:
        """A write that shears the item's frame about its new `location`, if it has a way to."""
        return None

    def is_constrained(self, row: int) -> bool:
        return bool(active_constraints(self.items[row]))
