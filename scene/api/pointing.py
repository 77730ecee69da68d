"""Pointing a direction of each listed object or bone somewhere, for align and aim."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from ...core.align import Alignment, alignment, are_along, upright_alignment
from ...core.checks import Array
from ...core.turn import Turns
from ..data.notes import Note
from ..laying import aiming_targets
from .forms import Listed

_AT_THE_POINT = "was not turned, because it stands at the point that it is to aim at"
_FREE_ROLL = (
    "was not rolled upright, because up lies along the direction; "
    'give an up across it, such as up="Z" for what faces -Y, or None'
)


class Bearings(NamedTuple):
    """For each entry of a list (n, 3): what is to point, and what decides the roll about it."""

    directions: Array
    ups: Array | None
    target_ups: Array

    def toward(self, targets: Array, about: Array | None = None) -> Alignment:
        if self.ups is None:
            return alignment(self.directions, targets, about)
        return upright_alignment(self.directions, targets, self.ups, self.target_ups)

    def roll_notes(self, listed: Listed) -> list[Note]:
        if self.ups is None:
            return []
        rolling = dict.fromkeys(compress(listed.items, are_along(self.directions, self.ups)))
        return [Note(item.name, _FREE_ROLL) for item in rolling]


def aim(listed: Listed, points: Array, own: Bearings) -> list[Note]:
    """The directions and the ups are along each one's `own` axes."""
    notes = []
    for rows in listed.generations():  # A bone aims from where its parent has taken it.
        part = listed.part(rows)
        ups = None if own.ups is None else part.in_world(own.ups[rows])
        bearings = Bearings(part.in_world(own.directions[rows]), ups, own.target_ups[rows])
        origins = part.origins()
        targets, is_at_point = aiming_targets(origins, points[rows])
        found = bearings.toward(targets)
        notes += part.move(Turns(found.axes, origins, np.where(is_at_point, 0.0, found.degrees)))
        unturned = dict.fromkeys(compress(part.items, is_at_point))
        notes += [Note(item.name, _AT_THE_POINT) for item in unturned]
    return notes + own.roll_notes(listed)
