"""Laying objects flat for a script, each on its own."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

import bpy
import numpy as np
from bpy.types import Object

from ...core.align import alignment
from ...core.checks import Array
from ...core.solid import Solid
from ...core.turn import Turn, Turns
from ...core.vectors import grouped
from ..data.evaluation.updates import evaluated, update_followers
from ..data.geometry.shown import shown_by, solids_of
from ..data.notes import NOT_EDITABLE, Note, is_editable
from ..data.rollback.ways_back import undoable
from ..picking.lay_flat import RestingBody
from ..selection import Options
from ..transforms.ghost import followers_among
from ..transforms.objects import Objects
from .align import Plan, drop, has_landed, plan_laying
from .move import Move

_DOWN = np.array([0.0, 0.0, -1.0])
_NO_SIDE = "was not laid flat, because it has no faces to stand on; give a direction"


class _Parts(Objects):
    """Objects that do not move each other. The shape of each is what some visible objects show."""

    def __init__(self, shown: dict[Object, list[Object]], options: Options) -> None:
        super().__init__(list(shown), None, options)
        self.shown = shown

    def only(self, objects: Iterable[Object]) -> "_Parts":
        """Some of them, as they stand now."""
        return _Parts({obj: self.shown[obj] for obj in objects}, self.options)

    def showing(self) -> set[Object]:
        return set(chain(*self.shown.values()))

    def solids(self) -> list[Solid]:
        """One for each, which is just its origin if it shows nothing."""
        origins = self.worlds(self.everything)[:, None, :3, 3]
        return [
            solid if solid.shapes else Solid.of(origin, np.empty((0, 3), int))
            for solid, origin in zip(solids_of(list(self.shown.values())), origins, strict=True)
        ]


def lay_each(
    objects: Sequence[Object], downs: Array | None, square: bool, floor: bool, options: Options
) -> list[Note]:
    """`downs` (n, 3) are the directions in the world that are to point down, if there are any.

    A scene update takes time for the whole file, so all of one depth are moved at once.
    """
    notes = []
    members = _members(objects)
    with evaluated(objects), shown_by(list(chain(*members.values()))) as shown:
        whole = Objects(objects)
        for rows in map(np.ndarray.tolist, grouped(np.array(whole.relations.depths))):
            parts = _Parts(
                {objects[row]: [shown[obj] for obj in members[row]] for row in rows}, options
            )
            ways: list[Array | None] = [None] * len(rows)
            if downs is not None:
                ways = list(map(_carried, downs[rows], whole.start[rows], parts.start))
            notes += _lay(parts, ways, square, floor)
    update_followers(objects)
    return notes


def _carried(direction: Array, before: Array, now: Array) -> Array:
    """A direction on an object, whose parent may have turned it since it was given."""
    if (before == now).all():
        return direction
    return now[:3, :3] @ np.linalg.pinv(before[:3, :3]) @ direction


def _members(objects: Sequence[Object]) -> dict[int, list[Object]]:
    """By row, the object and what it carries. What is hidden counts only on one that is hidden."""
    members = defaultdict(list)
    rows = {obj: row for row, obj in enumerate(objects)}
    for obj, row in (rows | followers_among(bpy.data.objects, rows)).items():
        if obj.visible_get() or not objects[row].visible_get():
            members[row].append(obj)
    return members


def _lay(parts: _Parts, downs: Sequence[Array | None], square: bool, floor: bool) -> list[Note]:
    notes = []
    plans = {}
    for obj, solid, down in zip(parts.items, parts.solids(), downs, strict=True):
        if not is_editable(obj):
            notes.append(Note(obj.name, NOT_EDITABLE))
        elif plan := _plan_for(solid, down, square, floor):
            plans[obj] = plan
        else:
            notes.append(Note(obj.name, _NO_SIDE))
    return notes + _carry_out(plans, parts)


def _plan_for(solid: Solid, down: Array | None, square: bool, floor: bool) -> Plan | None:
    """It turns about its middle, so it stays where it is even if its origin lies far away."""
    if down is None:
        if (side := RestingBody(solid).firmest_side(_DOWN)) is None:
            return None
        down = side.axis
    turn = alignment(down[None], _DOWN[None]).given_to(Turn.at(solid.bounds().mean(axis=0)))
    return plan_laying(solid, turn, use_square=square, use_floor=floor)


def _carry_out(plans: dict[Object, Plan], among: _Parts) -> list[Note]:
    """One that does not land as planned, as when a hook holds it, is dropped by itself."""
    if not plans:
        return []
    parts = among.only(plans)
    rows = [(one.axis, one.pivot, one.degrees, one.shift or (0, 0, 0)) for one, _ in plans.values()]
    axes, pivots, degrees, shifts = (np.array(column, float) for column in zip(*rows, strict=True))
    turn = Turn.for_each(Turns(axes, pivots, degrees, shifts))
    move = Move(parts)
    with undoable() as undo:
        undo.callback(move.restore)
        notes = move.apply(turn)
        missed = _missed(parts, list(plans.values()))
        if not missed:
            return move.confirm(turn, notes)
        move.restore()
        notes = _carry_out({obj: plans[obj] for obj in plans if obj not in missed}, among)
        for obj in missed:
            notes += drop(among.only([obj]), plans[obj])
    return notes


def _missed(parts: _Parts, plans: list[Plan]) -> list[Object]:
    if plans[0].bounds is None:  # They were not to go to the floor.
        return []
    landed = map(has_landed, plans, map(Solid.bounds, parts.solids()), parts.start[:, :3, 3])
    return [obj for obj, is_down in zip(parts.items, landed, strict=True) if not is_down]
