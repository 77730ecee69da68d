"""The forms that a script's arguments can take, resolved here for every function alike."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Literal, cast

import numpy as np
from bpy.types import Object, PoseBone

from ...core.checks import Array, Numbers, Points, RotationError, is_all
from ...core.turn import Turn, Turns, checked_turn, degrees_for, directions_for, points_for, triple
from ...core.vectors import grouped, largest, times
from ..data.evaluation.handlers import without_reentry
from ..data.evaluation.relations import Node
from ..data.evaluation.updates import evaluated
from ..data.notes import Note
from ..data.rollback.ways_back import undoable
from ..keys.turning import move_with_keys
from ..selection import PLAIN
from ..transforms.base import Transforms
from ..transforms.objects import Objects, objects_for_script
from ..transforms.pose import Pose, bones_for_script
from .checks import checked_choice, checked_items

Items = Object | PoseBone | Iterable[Object] | Iterable[PoseBone]
Orientation = Literal["GLOBAL", "LOCAL"]
Pivot = Literal["ORIGIN"] | Points


@contextmanager
def script_call() -> Iterator[None]:
    """A call may come from an update handler, and is taken back whole if it fails."""
    with without_reentry(), undoable():
        yield


class Listed:
    """The objects or pose bones of a call that gives each a turn of its own.

    Every array has a row for each entry of the script's list, which may name an item twice.
    """

    def __init__(self, items: Sequence[Node], selection: Transforms | None) -> None:
        """An empty list has no selection."""
        self.items = items
        self._selection = selection
        distinct = selection.items if selection else ()
        row_of = {item: row for row, item in enumerate(distinct)}
        self._rows = np.array([row_of[item] for item in items], int)

    def __len__(self) -> int:
        return len(self.items)

    def directions(self, value: Numbers, name: str, orientation: str = "GLOBAL") -> Array:
        """Axes or directions in world space."""
        vectors = directions_for(len(self), value, name)
        return self.in_world(vectors) if _is_local(orientation) else vectors

    def in_world(self, vectors: Array) -> Array:
        """From vectors along each one's own axes."""
        return _in_world(self._selection, self._rows, vectors) if self._selection else vectors

    def points(self, value: Numbers, name: str) -> Array:
        return points_for(len(self), value, name)

    def pivots(self, pivot: Numbers) -> Array:
        return self.origins() if is_origin(pivot) else self.points(pivot, "pivot")

    def turns(
        self, axis: Numbers, angle: Numbers, pivot: Numbers, degrees: bool, orientation: str
    ) -> Turns:
        axes = self.directions(axis, "axis", orientation)
        sizes = degrees_for(len(self), angle, degrees)
        return Turns(axes, self.pivots(pivot), sizes, about_origins=is_origin(pivot))

    def turn(
        self, axis: Numbers, angle: Numbers, pivot: Numbers, degrees: bool, orientation: str
    ) -> Turn:
        """One turn for all if the arguments are that, and otherwise one with a row for each."""
        shared = None
        with suppress(RotationError):  # If they are no turn for each either, `turns` says why.
            shared = shared_turn(axis, angle, pivot, degrees, orientation)
        if shared:
            return with_world_axis(shared, self._selection) if self._selection else shared
        each = self.once_each(self.turns(axis, angle, pivot, degrees, orientation))
        return Turn((0, 0, 1), (0, 0, 0), 1.0, each=each)

    def origins(self) -> Array:
        return self._selection.start[self._rows, :3, 3] if self._selection else np.empty((0, 3))

    def own_axes(self) -> Array:
        return self._selection.own_frames[self._rows]

    def generations(self) -> list[Array]:
        """The rows of bones in groups, the parents before their children. Objects are one group."""
        if self._selection is None or not self._selection.has_joints:
            return [np.arange(len(self))]
        return grouped(np.array(self._selection.relations.depths)[self._rows])

    def part(self, rows: Array) -> "Listed":
        """Some of the rows of a list of bones as they stand now, or else the whole list."""
        if len(rows) == len(self):
            return self
        bones = [cast(PoseBone, self.items[row]) for row in rows.tolist()]
        return Listed(bones, Pose(list(dict.fromkeys(bones)), None, PLAIN, use_locks=False))

    def move(self, turns: Turns, with_keys: bool = False) -> list[Note]:
        if self._selection is None:
            return []
        move = partial(self._selection.move, self.once_each(turns))
        with undoable() as undo:
            undo.callback(self._selection.restore)
            notes = move_with_keys(self._selection, move) if with_keys else move()
            return notes + self._selection.settle()

    def once_each(self, turns: Turns) -> Turns:
        """The rows of the selection, in which nothing stands twice."""
        if self._selection is None or len(self._selection.items) == len(self):
            return turns
        _, firsts = np.unique(self._rows, return_index=True)
        agrees = turns.agree(range(len(self)), firsts[self._rows])
        if not agrees.all():
            name = self.items[int(agrees.argmin())].name
            raise RotationError(f'"{name}" is listed twice, with different turns')
        return turns[firsts]


@contextmanager
def listed_in(objects: Items) -> Iterator[Listed]:
    """The objects or pose bones as they stand this instant, ready to move."""
    items = checked_items(objects)
    if not items:
        yield Listed([], None)
        return
    distinct = list(dict.fromkeys(items))
    reading: AbstractContextManager[Transforms]
    if isinstance(items[0], PoseBone):
        reading = bones_for_script(cast(list[PoseBone], distinct))
    else:
        reading = objects_for_script(cast(list[Object], distinct))
    with reading as selection:
        yield Listed(items, selection)


def shared_turn(
    axis: Numbers, angle: Numbers, pivot: Numbers, degrees: bool, orientation: str
) -> Turn:
    """The turn of a call that has one for all, in which "ORIGIN" stands for Individual Origins."""
    is_individual = is_origin(pivot)
    turn = checked_turn(axis, angle, (0, 0, 0) if is_individual else pivot, degrees)
    own_axis = turn.axis if _is_local(orientation) else None
    return replace(turn, individual=is_individual, own_axis=own_axis)


@contextmanager
def evaluated_selection(items: Sequence[Node]) -> Iterator[Transforms | None]:
    """The items, if there are any, for work that needs Blender's own scene updates."""
    distinct = list(dict.fromkeys(items))
    if not distinct:
        yield None
    elif isinstance(distinct[0], PoseBone):
        with bones_for_script(cast(list[PoseBone], distinct)) as bones:
            yield bones
    else:
        objects = cast(list[Object], distinct)
        with evaluated(objects):
            yield Objects(objects, use_locks=False)


def with_world_axis(turn: Turn, selection: Transforms) -> Turn:
    """`turn` with a plain axis in place of its own axis, if that is the same for all the items."""
    if turn.own_axis is None:
        return turn
    axes = _in_world(selection, np.array(selection.relations.leaders), np.array(turn.own_axis))
    return replace(turn, axis=triple(axes[0]), own_axis=None) if (axes == axes[0]).all() else turn


def _in_world(selection: Transforms, rows: Array, vectors: Array) -> Array:
    """Vectors along the own axes of the items in `rows`."""
    result = times(selection.own_frames[rows], vectors)
    sizes = largest(result)
    if not is_all(sizes):
        name = selection.items[rows[sizes.argmin()]].name
        raise RotationError(f'"{name}" inherits zero scale, so it has no such local axis')
    return result


def is_origin(pivot: Numbers) -> bool:
    if not isinstance(pivot, str):
        return False
    if pivot != "ORIGIN":
        raise RotationError(f'Expected "ORIGIN" or a point for the pivot, got "{pivot}"')
    return True


def _is_local(orientation: str) -> bool:
    checked_choice(orientation, "orientation", Orientation)
    return orientation == "LOCAL"
