"""The forms that a script's arguments can take, resolved here for every function alike."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import replace
from typing import Literal, cast

import numpy as np
from bpy.types import Object, PoseBone

from ...core.checks import Array, Numbers, Points, RotationError
from ...core.turn import Turn, Turns, checked_turn, degrees_for, directions_for, points_for, triple
from ...core.vectors import unit
from ..data.evaluation.handlers import without_reentry
from ..data.evaluation.relations import Node
from ..data.evaluation.updates import evaluated
from ..data.rollback.ways_back import undoable
from ..selection import PLAIN, Options
from ..transforms.base import Transforms
from ..transforms.objects import Objects, objects_for_script
from ..transforms.pose import Pose, bones_for_script
from .checks import checked_choice

Items = Object | PoseBone | Iterable[Object] | Iterable[PoseBone]
Orientation = Literal["GLOBAL", "LOCAL"]
Pivot = Literal["ORIGIN"] | Points


@contextmanager
def script_call() -> Iterator[None]:
    """A call may come from an update handler, and is taken back whole if it fails."""
    with without_reentry(), undoable():
        yield


class Listed:
    """Reads the arguments of a call, which are one for all or one for each entry of its list.

    The list may name an item twice. Each result has one row for each item of the `selection`.
    """

    def __init__(self, items: Sequence[Node], selection: Transforms | None) -> None:
        """An empty list has no selection."""
        self._items = items
        self.selection = selection

    def directions(self, value: Numbers, name: str, orientation: str = "GLOBAL") -> Array:
        """Axes or directions in world space."""
        vectors = self._once_each(directions_for(len(self._items), value, name), unit)
        is_local = _is_local(orientation)
        return self.selection.in_world(vectors) if is_local and self.selection else vectors

    def points(self, value: Numbers, name: str) -> Array:
        return self._once_each(points_for(len(self._items), value, name))

    def pivots(self, pivot: Numbers) -> Array:
        if is_origin(pivot) and self.selection:
            return self.selection.start[:, :3, 3]
        return self.points((0, 0, 0) if is_origin(pivot) else pivot, "pivot")

    def turns(
        self, axis: Numbers, angle: Numbers, pivot: Numbers, degrees: bool, orientation: str
    ) -> Turn:
        """A turn that has a row for each item."""
        axes = self.directions(axis, "axis", orientation)
        sizes = self._once_each(degrees_for(len(self._items), angle, degrees))
        return Turn.for_each(Turns(axes, self.pivots(pivot), sizes, about_origins=is_origin(pivot)))

    def turn(
        self, axis: Numbers, angle: Numbers, pivot: Numbers, degrees: bool, orientation: str
    ) -> Turn:
        """One turn for all if the arguments are that, and otherwise one with a row for each."""
        shared = None
        with suppress(RotationError):  # If they are no turn for each either, `turns` says why.
            shared = shared_turn(axis, angle, pivot, degrees, orientation)
        if shared is None or (shared.individual and isinstance(self.selection, Pose)):
            return self.turns(axis, angle, pivot, degrees, orientation)
        return self.with_world_axis(shared)

    def with_world_axis(self, turn: Turn) -> Turn:
        """`turn` with a plain axis in place of its own axis, if all the items agree in that."""
        if turn.own_axis is None or self.selection is None:
            return turn
        leaders = np.array(self.selection.relations.leaders)
        axes = self.selection.in_world(np.array(turn.own_axis), leaders)
        is_shared = (axes == axes[0]).all()
        return replace(turn, axis=triple(axes[0]), own_axis=None) if is_shared else turn

    def _once_each(self, values: Array, meaning: Callable[[Array], Array] = np.asarray) -> Array:
        """The entries for one item must have the same `meaning`."""
        if self.selection is None or len(self.selection.items) == len(self._items):
            return values
        meant = meaning(values)
        firsts: dict[Node, int] = {}
        for entry, item in enumerate(self._items):
            if (meant[entry] != meant[firsts.setdefault(item, entry)]).any():
                raise RotationError(f'"{item.name}" is listed twice, with different turns')
        return values[list(firsts.values())]


@contextmanager
def listed_in(items: Sequence[Node], options: Options = PLAIN) -> Iterator[Listed]:
    """The objects or pose bones as they stand this instant, ready to move."""
    distinct = list(dict.fromkeys(items))
    reading: AbstractContextManager[Transforms | None]
    if not distinct:
        reading = nullcontext()
    elif isinstance(distinct[0], PoseBone):
        reading = bones_for_script(cast(list[PoseBone], distinct), options)
    else:
        reading = objects_for_script(cast(list[Object], distinct), options)
    with reading as selection:
        yield Listed(items, selection)


@contextmanager
def evaluated_in(items: Sequence[Node], options: Options) -> Iterator[Listed]:
    """As `listed_in`, for work that needs Blender's own scene updates."""
    if items and isinstance(items[0], Object):
        objects = cast(list[Object], list(dict.fromkeys(items)))
        with evaluated(objects):
            yield Listed(items, Objects(objects, None, options))
    else:
        with listed_in(items, options) as listed:
            yield listed


def shared_turn(
    axis: Numbers, angle: Numbers, pivot: Numbers, degrees: bool, orientation: str
) -> Turn:
    """The turn of a call that has one for all, in which "ORIGIN" stands for Individual Origins."""
    is_individual = is_origin(pivot)
    turn = checked_turn(axis, angle, (0, 0, 0) if is_individual else pivot, degrees)
    own_axis = turn.axis if _is_local(orientation) else None
    return replace(turn, individual=is_individual, own_axis=own_axis)


def is_origin(pivot: Numbers) -> bool:
    if not isinstance(pivot, str):
        return False
    if pivot != "ORIGIN":
        raise RotationError(f'Expected "ORIGIN" or a point for the pivot, got "{pivot}"')
    return True


def _is_local(orientation: str) -> bool:
    checked_choice(orientation, "orientation", Orientation)
    return orientation == "LOCAL"
