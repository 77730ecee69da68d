"""Laying objects flat for a script, each on its own."""

from collections import defaultdict
from collections.abc import Sequence

import bpy
import numpy as np
from bpy.types import Object

from ...core.align import aligning_turn
from ...core.checks import Array
from ..align import lay_down
from ..data.evaluation import evaluated, update_followers
from ..data.rollback import undoable
from ..data.stand_ins import shown_by
from ..picking.lay_flat import RestingBody
from ..selection import NOT_EDITABLE, Note, is_editable
from ..transforms.ghost import followers_among
from ..transforms.objects import Objects

_DOWN = np.array([0.0, 0.0, -1.0])
_NO_SIDE = "was not laid flat, because it has no faces to stand on; give a direction"


class _Part(Objects):
    """One object, whose shape is what some visible objects show."""

    def __init__(self, obj: Object, shown: set[Object]) -> None:
        super().__init__([obj], use_locks=False)
        self._shown = shown

    def showing(self) -> set[Object]:
        return self._shown


def lay_each(
    objects: Sequence[Object], downs: Array | None, square: bool, floor: bool
) -> list[Note]:
    """`downs` (n, 3) are the directions in the world that are to point down, if there are any."""
    notes = []
    members = _members(objects)
    with evaluated(objects):
        whole = Objects(objects)
    for row in np.argsort(whole.relations.depths, kind="stable").tolist():
        with evaluated([objects[row]]), shown_by(members[row]) as shown:
            part = _Part(objects[row], shown)
            down = None if downs is None else _carried(downs[row], whole.start[row], part.start[0])
            notes += _lay(part, down, square, floor)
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


def _lay(part: _Part, down: Array | None, square: bool, floor: bool) -> list[Note]:
    """It turns about its middle, so it stays where it is even if its origin lies far away."""
    (obj,) = part.items
    if not is_editable(obj):
        return [Note(obj.name, NOT_EDITABLE)]
    solid = part.solid()
    if down is None:
        if (side := RestingBody(solid).firmest_side(_DOWN)) is None:
            return [Note(obj.name, _NO_SIDE)]
        down = side.axis
    turn, _ = aligning_turn(down, _DOWN, solid.bounds().mean(axis=0))
    with undoable() as undo:
        undo.callback(part.restore)
        return lay_down(part, turn, use_square=square, use_floor=floor).notes + part.settle()
