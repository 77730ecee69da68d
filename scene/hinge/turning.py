"""A selection that turns by the angle of its hinges."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from bpy.types import Context, Object

from ...core.checks import Array, RotationError, storable
from ...core.turn import Turn, Turns, summed_degrees
from ...core.vectors import dot
from ..data.evaluation.relations import ancestors
from ..data.evaluation.updates import evaluated, update
from ..data.notes import Note, is_editable
from ..selection import Selection, Turnable
from ..transforms import auto_keying
from ..transforms.locks import LOCKED
from ..transforms.objects import Objects
from ..transforms.simulations import restart, simulations_moved_by
from ..transforms.solver import Solver
from .links import are_moved_by, check_undriven, followers_of, leaders_of
from .nesting import rows_to_hinge
from .parts import (
    ANGLE,
    Rates,
    carrying_hinges,
    checked_line_of,
    hanging_from,
    hinge_of,
    is_on_line,
    limit_of,
    line_of,
    may_slide,
    shown_degrees,
)
from .upsets import check_not_upset


def hinges_on_line(selection: Objects, turn: Turn) -> Rates:
    """The selection's own hinges on the line of `turn`, without those that go along with these."""
    rates: Rates = {}
    for hinge, rate in hinges_by_row(selection, turn).values():
        if rates.setdefault(hinge, rate) != rate and turn.each:
            raise RotationError(f'What hangs from "{hinge.name}" cannot turn by several angles')
    rates = {hinge: rate for hinge, rate in rates.items() if not _is_led(hinge, rates)}
    if turn.each:
        return rates
    return {h: rate for h, rate in rates.items() if rates.keys().isdisjoint(ancestors(h))}


def _is_led(hinge: Object, rates: Rates) -> bool:
    """Whether it follows one of the others, and was not given an angle apart from that."""
    return any(abs(rates[one]) == abs(rates[hinge]) for one in leaders_of(hinge) if one in rates)


def hinges_by_row(selection: Objects, turn: Turn) -> dict[int, tuple[Object, float]]:
    """For each object that has its hinge on its line, that hinge and its rate."""
    turns = selection.turns(turn)
    factors = turn.factors(len(selection.items))
    found = {}
    for row in rows_to_hinge(selection, turn):
        hinge = hinge_of(selection.items[row])
        if hinge and is_on_line(hinge, turns.axes[row], turns.pivots[row]):
            sign = math.copysign(1, line_of(hinge)[0] @ turns.axes[row])
            found[row] = hinge, sign * float(factors[row])
    return found


def without_hinges(selection: Objects, turn: Turn) -> tuple[Objects, Turn] | None:
    """For a turn with a line for each: the objects that have no hinge on theirs, and their turn."""
    hinged = hinges_by_row(selection, turn)
    rows = [row for row in rows_to_hinge(selection, turn) if row not in hinged]
    if not rows:
        return None
    objects = [selection.items[row] for row in rows]
    rest = Objects(objects, None, selection.options, use_locks=selection.use_locks)
    return rest, replace(turn, each=turn.each[rows])


def check_editable(hinge: Object) -> None:
    if not is_editable(hinge):
        raise RotationError(f'"{hinge.name}" is linked, and cannot be edited')


class HangingObjects:
    """What hangs from some hinges, and any `others` that those carry, as it all stands now.

    What a follower of those hinges carries is left out, since it makes a turn of its own too.
    """

    def __init__(self, hinges: Sequence[Object], others: Sequence[Object] = ()) -> None:
        carried = carrying_hinges([*hanging_from(*hinges), *others], hinges)
        followers = set(followers_of(hinges))
        self.hinge_for = {
            obj: hinge
            for obj, hinge in carried.items()
            if followers.isdisjoint((obj, *ancestors(obj)))
        }
        objects = list(self.hinge_for)
        with evaluated([*hinges, *objects]):
            self._lines = {hinge: checked_line_of(hinge) for hinge in hinges}
            self._objects = Objects(objects, use_locks=False) if objects else None

    def misses(self, degrees: Mapping[Object, float]) -> list[Note]:
        """Name what has not turned by the `degrees` of its hinge, by the check of every turn."""
        if self._objects is None:
            return []
        rows = [(*self._lines[hinge], degrees[hinge]) for hinge in self.hinge_for.values()]
        axes, pivots, angles = map(np.array, zip(*rows, strict=True))
        objects = list(self.hinge_for)
        with evaluated(objects):
            shifts = self._slides(axes)
            reasons = Solver(self._objects, Turns(axes, pivots, angles, shifts)).misses()
        missed = {objects[row]: reason for row, reason in reasons.items()}
        # Under two of the hinges, an object makes both of their turns.
        nested = carrying_hinges(self._lines, self._lines)
        return [Note(o.name, why) for o, why in missed.items() if self.hinge_for[o] not in nested]

    def _slides(self, axes: Array) -> Array:
        """How far each has gone along its axis, where that is meant."""
        now = self._objects.worlds(self._objects.everything)
        distances = dot((now - self._objects.start)[:, :3, 3], axes)
        is_meant = [may_slide(obj, hinge) for obj, hinge in self.hinge_for.items()]
        return (distances * is_meant)[:, None] * axes


class Hinges(Turnable):
    """Turned within their limits, which leaves the channels of what hangs from them alone."""

    def __init__(self, rates: Rates, selected: Sequence[Object]) -> None:
        check_not_upset(rates)
        for hinge in rates:
            check_editable(hinge)
            check_undriven(hinge)
        self.rates = rates
        self.hinges = list(rates)
        self.hanging = HangingObjects(self.hinges, selected)
        self._stored = {hinge: hinge.rotation_euler.z for hinge in rates}
        self._starts = {hinge: shown_degrees(hinge) for hinge in rates}

    @classmethod
    def on_line(cls, selection: Selection, turn: Turn) -> "Hinges | None":
        """The selection's hinges on the line of `turn`, if they take all of it along."""
        if not isinstance(selection, Objects):
            return None
        rates = hinges_on_line(selection, turn)
        if turn.each:
            return None if without_hinges(selection, turn) else cls(rates, selection.items)
        leaders = (selection.items[row] for row in set(selection.relations.leaders))
        others = (obj for obj in leaders if hinge_of(obj) not in rates)
        return cls(rates, selection.items) if are_moved_by(rates, others) else None

    def apply(self, turn: Turn, *, final: bool = False) -> list[Note]:
        try:
            return self._set_angles(turn.degrees) + self.check()
        except BaseException:
            self.restore()
            raise

    def _set_angles(self, degrees: float) -> list[Note]:
        notes = []
        for hinge, start in self._starts.items():
            end = summed_degrees(start, self.rates[hinge] * degrees)
            wanted = float(storable(np.radians(end)))
            limit = limit_of(hinge)
            angle = min(max(wanted, limit.min_z), limit.max_z) if limit else wanted
            if hinge.lock_rotation[2]:
                notes.append(Note(hinge.name, LOCKED))
                continue
            hinge.rotation_euler.z = angle - hinge.delta_rotation_euler.z
            if angle != wanted:
                notes.append(Note(hinge.name, "stopped at its limit"))
        return notes

    def opened_by(self, hinge: Object) -> float:
        """How many degrees its angle has grown since the start."""
        return shown_degrees(hinge) - self._starts[hinge]

    def check(self) -> list[Note]:
        """Name what has not followed its hinge from the angle that it had to the one it has."""
        degrees = {hinge: self.opened_by(hinge) for hinge in self.hinges}
        return self.hanging.misses(degrees)

    def restore(self) -> None:
        for hinge, angle in self._stored.items():
            hinge.rotation_euler.z = angle
        update()

    def settle(self) -> list[Note]:
        turned = [hinge for hinge in self.hinges if self.opened_by(hinge)]
        return restart(simulations_moved_by(turned), self.hanging.hinge_for)

    def auto_key(self, context: Context) -> list[Note]:
        free = [hinge for hinge in self.hinges if not hinge.lock_rotation[2]]
        return auto_keying.auto_key(context, dict.fromkeys(free, False), only=ANGLE)
