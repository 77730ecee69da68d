"""What objects and pose bones share as a selection. `solver` works out their channels."""

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from functools import cached_property

import bpy
import numpy as np
from bpy.types import Context

from ...core.channels.frames import Frames
from ...core.checks import Array, RotationError, is_all
from ...core.fit.sample import Pick, Sample
from ...core.steps import Steps
from ...core.turn import Turn, Turns
from ...core.vectors import directions_of, largest, times, transposed, unit
from ..data.evaluation.relations import Node, Relations, active_constraints
from ..data.evaluation.updates import update
from ..data.notes import Note
from ..selection import Options, Selection
from . import auto_keying
from .channel_table import ChannelTable, MatrixWrite


class Transforms(Selection):
    """The `items` of a table, with their world matrices as they stood at the `start`."""

    has_joints = False  # whether an item that turns about its own origin stays on its parent
    keeps_others = False  # whether an Affect Only option holds geometry or children in place

    def __init__(
        self, table: ChannelTable, relations: Relations, active: Node | None, options: Options
    ) -> None:
        self.table = table
        self.items = table.items
        self.relations = relations
        self.active = active
        self.options = options
        # A result that is to be keyed must lie wholly in the channels.
        self.will_key = options.is_tool and bpy.context.scene.tool_settings.use_keyframe_insert_auto
        self.everything = np.arange(len(self.items))
        self.start = self.worlds(self.everything)
        self.is_connected = np.zeros(len(self.items), bool)  # Such a bone has no location.
        self.solved: list[int] = []  # the rows that the last turn set channels for
        self.reasons: dict[int, str] = {}  # and why some of them missed their target

    @abstractmethod
    def alone(self, item: Node) -> "Transforms":
        """A selection of just `item`."""

    @abstractmethod
    def worlds(self, rows: Array) -> Array:
        """The present world matrices (n, 4, 4)."""

    @abstractmethod
    def frames(self, rows: Array) -> Frames:
        """The present frames, delta rotation included."""

    @cached_property
    def start_frames(self) -> Frames:
        return self.frames(self.everything)

    @contextmanager
    def measured_anew(self) -> Iterator[None]:
        """Within the block, the items start from where they stand now."""
        kept = self.start, self.start_frames
        self.start = self.worlds(self.everything)
        self.start_frames = self.frames(self.everything)
        try:
            yield
        finally:
            self.start, self.start_frames = kept

    def refresh(self, rows: Array) -> None:
        """Bring `worlds` and `frames` up to date with the channels of these rows."""
        update()

    def absorb_shear(self, row: int, shear: Array, location: Array) -> MatrixWrite | None:
        """A write that shears the item's frame about its new `location`, if it has a way to."""
        return None

    def skew(self, rows: Array) -> float:
        """How far off square Blender's own rounding has left the frames of these rows."""
        return 0.0

    def is_constrained(self, row: int) -> bool:
        return bool(active_constraints(self.items[row]))

    def anchors(self) -> Array:
        # As in Blender, a child that goes along with its parent does not count.
        return np.delete(self.start[:, :3, 3], list(self.relations.children), axis=0)

    def active_point(self) -> Array | None:
        return None if self.active is None else self.alone(self.active).start[0, :3, 3]

    def local_frame(self) -> Array:
        return (self if self.active is None else self.alone(self.active)).own_frames[0]

    @cached_property
    def own_frames(self) -> Array:
        """Each item's unit axes at the start, as columns."""
        frames = directions_of(self.start[:, :3, :3])
        sizes = largest(transposed(frames))
        if not is_all(sizes):  # An axis of zero scale is taken from the channels.
            unscaled = self.start_frames.rotation @ self.table.rotation_matrices(self.everything)
            frames = np.where(sizes[:, None] > 0, frames, directions_of(unscaled))
        return frames

    def in_world(self, vectors: Array, rows: Array | None = None) -> Array:
        """From vectors along the own axes of the items in these `rows`, or of all."""
        rows = self.everything if rows is None else rows
        result = times(self.own_frames[rows], vectors)
        sizes = largest(result)
        if not is_all(sizes):
            name = self.items[rows[sizes.argmin()]].name
            raise RotationError(f'"{name}" inherits zero scale, so it has no such local axis')
        return result

    def turns(self, turn: Turn, steps: Steps | None = None) -> Turns:
        """`turn` for each item, or for all the items again and again with each of the `steps`.

        An item that is carried shares the axis and pivot of its leader, unless `each` has its own
        or it is a joint in a chain.
        """
        if turn.each:
            turns = replace(turn.each, degrees=turn.degrees * turn.each.degrees)
        else:
            turns = self._shared_turns(turn, steps)
        if not self.options.only_locations:
            return turns
        origins = self.start[
            np.resize(self.deciding_rows(turn.individual), len(turns.degrees)), :3, 3
        ]
        shifts = turns.moved(origins, turns.rotations()) - origins
        none = np.zeros(len(origins))
        return replace(turns, degrees=none, shifts=shifts, path_degrees=turns.degrees)

    def _shared_turns(self, turn: Turn, steps: Steps | None) -> Turns:
        angles = np.array([turn.degrees]) if steps is None else steps.degrees
        origins = self.start[:, :3, 3]
        rows = np.tile(self.deciding_rows(turn.individual), len(angles))
        axes = np.broadcast_to(turn.axes(lambda: self.own_frames), origins.shape)[rows]
        # A connection acts as a lock on the head, about which the bone turns as with the R key.
        is_in_place = (self.is_connected & self.options.is_tool) | turn.individual
        pivots = np.where(is_in_place[:, None], origins, turn.pivot)[rows]
        shifts = np.tile(turn.shift, (len(rows), 1)) if turn.shift else None
        if steps is not None and steps.distances.any():
            shifts = np.repeat(steps.distances, len(origins))[:, None] * unit(axes)
        return Turns(
            axes, pivots, np.repeat(angles, len(origins)), shifts, self._is_chain(turn.individual)
        )

    def deciding_rows(self, is_individual: bool) -> Array:
        """For each item, the one whose origin and axes count for it."""
        return (
            self.everything if self._is_chain(is_individual) else np.array(self.relations.leaders)
        )

    def _is_chain(self, is_individual: bool) -> bool:
        return self.has_joints and self.options.use_chain and is_individual

    def are_joints(self, turns: Turns) -> bool:
        """Whether each item stays on its parent, and turns about its own head."""
        return self.has_joints and turns.about_origins and turns.shifts is None

    def adds_up(self, turns: Turns) -> bool:
        """Whether each joint bends by its turn, on top of what its parent does."""
        return self.are_joints(turns) and self.options.use_chain

    def apply(self, turn: Turn, *, final: bool = False) -> list[Note]:
        try:
            return self.move(self.turns(turn))
        except BaseException:
            self.restore()
            raise

    @abstractmethod
    def move(self, turns: Turns) -> list[Note]:
        """The work of `apply`, with a turn for each item. It leaves a failure as it is."""

    def without_updates(self) -> AbstractContextManager[None]:
        """Spare the scene updates, for moves that will be taken back."""
        return nullcontext()

    def restore(self) -> None:
        self.table.restore()
        self.refresh(self.everything)

    def auto_key(self, context: Context) -> list[Note]:
        moved = self.table.moved()
        return auto_keying.auto_key(context, {self.items[row]: row in moved for row in self.solved})

    def sample_of(self, points: Array, centers: Array) -> Sample:
        """`points`, with the items' `centers` as picks if two at most, the active one last."""
        if len(self.items) > 2:
            return Sample(points)
        order = sorted(range(len(self.items)), key=lambda row: self.items[row] == self.active)
        return Sample(points, [Pick(centers[row]) for row in order], self.active in self.items)
