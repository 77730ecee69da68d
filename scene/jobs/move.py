"""The one way in which a rigid motion is made: by hinges or directly, with keys or without."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import cast

import bpy

from ...core.checks import RotationError
from ...core.turn import Turn, Turns
from ..data.actions.clips import are_keyed
from ..data.notes import Note
from ..data.rollback.ways_back import undoable
from ..editing.objects import NearbyObjects
from ..editing.points import EditedPoints, has_options_on
from ..editing.pose import twins_for
from ..hinge.mounts import give_mounts
from ..hinge.turning import Hinges, are_entangled, split_by_hinges
from ..keys.obstacles import check_lasts
from ..keys.turning import move_with_keys
from ..points.base import Points
from ..selection import Options, Selection, Turnable
from ..transforms.base import Transforms
from ..transforms.channel_table import ChannelTable
from ..transforms.objects import Objects
from ..transforms.pose import Pose


class Move:
    """A selection that is ready to turn. `apply` only shows a turn, and `make` has it stay."""

    def __init__(self, selection: Selection, hinges: Hinges | None = None) -> None:
        """Any `hinges` turn in place of the selection."""
        self.selection = selection
        self.hinges = hinges
        self._options = selection.options
        self._nearby: NearbyObjects | None = None
        self._moves_nearby: list[Move] = []
        # Each thing that turns, and its own rows of a turn that has a line for each object.
        self._parts: dict[Turnable, Turns | None] = {hinges or selection: None}

    @classmethod
    def about(cls, selection: Selection, turn: Turn) -> "Move":
        """The selection, with its hinges on the line of `turn` and with its editing options."""
        if isinstance(selection, Objects):
            move = cls._by_hinges(selection, turn)
            if selection.proportion:
                move._nearby = NearbyObjects(selection, turn.individual)
            return move
        move = cls(selection)
        if isinstance(selection, Points) and has_options_on(selection):
            move._parts = {EditedPoints(selection): None}
        if isinstance(selection, Pose) and (twins := twins_for(selection, turn.individual)):
            move._parts = {twins.leading: None, twins: None}
        return move

    @classmethod
    def _by_hinges(cls, selection: Objects, turn: Turn) -> "Move":
        """Whatever has a hinge on the line of `turn` moves by that, and the rest by itself."""
        if not _may_use_hinges(selection.options, turn):
            return cls(selection)
        rates, rest = split_by_hinges(selection, turn)
        if not rates or (rest and are_entangled(rates, rest[0].items)):
            return cls(selection)
        move = cls(selection, Hinges(rates, selection.items))
        if rest:
            move._parts[rest[0]] = rest[1].each
        return move

    def apply(self, turn: Turn) -> list[Note]:
        """Set all to its starting state turned by `turn`."""
        nearby = self._move_nearby(turn, Move.apply)
        return [note for part, own in self._turns(turn) for note in part.apply(own)] + nearby

    def _move_nearby(self, turn: Turn, how: Callable[["Move", Turn], list[Note]]) -> list[Note]:
        """Proportional editing of objects. They go first, since the selection may carry some."""
        if self._nearby is None:
            return []
        self.restore()
        notes = []
        for objects, own in self._nearby.generations(turn):
            self._moves_nearby.append(Move(objects))
            notes += how(self._moves_nearby[-1], own)
        return notes

    def restore(self) -> None:
        for part in reversed(self._parts):
            part.restore()
        while self._moves_nearby:
            self._moves_nearby.pop().restore()

    def make(self, turn: Turn, check: Callable[[], None] = lambda: None) -> list[Note]:
        """Make the turn for good, unless `check` refuses what it sees then."""
        with undoable() as undo:
            undo.callback(self.restore)
            nearby = self._move_nearby(turn, Move.make)
            notes = [note for part, own in self._turns(turn) for note in self._made(part, own)]
            check()
            return notes + self._keep() + nearby

    def confirm(self, turn: Turn, shown: list[Note]) -> list[Note]:
        """Have the turn stay that was applied last, which gave the notes that are `shown`."""
        if not self._options.use_keys:
            return shown + self._keep()
        self.restore()
        return self.make(turn)

    def _keep(self) -> list[Note]:
        """What follows a turn that is to stay: mounts, auto keying and simulations."""
        if self._options.use_keys is None:
            for part in filter(_may_have_keys, self._parts):
                check_lasts(cast(Transforms, part))
        if self.hinges:
            # Under a parent of zero scale a hinge can get no mount, and stays as it is.
            with suppress(RotationError), undoable() as undo:
                give_mounts(self.hinges.hinges, undo)
        notes = []
        for part in self._parts:
            # Where the keys have turned, auto keying has nothing to add.
            if self._options.is_tool and not (self._options.use_keys and _has_keys(part)):
                notes += part.auto_key(bpy.context)
            notes += part.settle()
        return notes

    def _turns(self, turn: Turn) -> Iterator[tuple[Turnable, Turn]]:
        for part, each in self._parts.items():
            yield part, replace(turn, each=each) if each else turn

    def _made(self, part: Turnable, turn: Turn) -> list[Note]:
        if isinstance(part, Transforms) and part.options.use_keys:
            turns = part.turns(turn)
            return move_with_keys(part, partial(part.move, turns), turns)
        if self._options.use_keys and isinstance(part, Hinges):
            return self._turn_keys_of_hinges(part, turn)
        return part.apply(turn, final=True)

    def _turn_keys_of_hinges(self, hinges: Hinges, turn: Turn) -> list[Note]:
        empties = Objects(hinges.hinges, None, self._options)

        def turn_hinges() -> list[Note]:
            notes = hinges.apply(turn)
            empties.table.current = ChannelTable(empties.items).current
            return notes

        return move_with_keys(empties, turn_hinges, None)


def _may_use_hinges(options: Options, turn: Turn) -> bool:
    """A hinge cannot shift what it carries, or leave a part of that behind."""
    is_partial = options.only_origins or options.only_locations or options.only_parents
    return not is_partial and not any(turn.shift or ())


def _has_keys(part: Turnable) -> bool:
    if isinstance(part, Hinges):
        return are_keyed(part.hinges)
    return isinstance(part, Transforms) and are_keyed(part.items)


def _may_have_keys(part: Turnable) -> bool:
    """A plain hierarchy is known to have none, which spares a look at each of its objects."""
    return part.hierarchy is None if isinstance(part, Objects) else isinstance(part, Transforms)
