"""A selection that turns by the angle of its hinges."""

import math
from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np
from bpy.types import Context, Object

from ...core.checks import Array, RotationError, storable
from ...core.turn import Turn, Turns, summed_degrees
from ...core.vectors import dot
from ..data.evaluation.relations import ancestors, moved_by
from ..data.evaluation.updates import evaluated, update
from ..data.notes import Note, is_editable
from ..data.rollback.ways_back import undoable
from ..selection import Turnable
from ..transforms import auto_keying
from ..transforms.locks import LOCKED
from ..transforms.objects import Objects
from ..transforms.simulations import restart, simulations_moved_by
from ..transforms.solver import Solver
from .links import check_undriven, followers_of, leaders_of, left_behind
from .nesting import rows_to_hinge, whole_joints
from .parts import (
    ANGLE,
    Rates,
    carrying_hinges,
    checked_line_of,
    hanging_from,
    hinges_holding,
    hinges_of,
    is_on_line,
    limit_of,
    line_of,
    may_slide,
    shared_parts,
    shown_degrees,
)
from .sharing import share_for_keys
from .spare_slots import release_slots
from .upsets import check_not_upset


def _leading(found: Iterable[tuple[Object, float]], turn: Turn) -> Rates:
    """The hinges that were found on the line of `turn`, without those that go along with these."""
    rates: Rates = {}
    for hinge, rate in found:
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
    """For each object that has a hinge on its line, that hinge and its rate.

    Above its own hinge, one counts only if it holds nothing but the selection, as in a gimbal.
    """
    if not hinges_of(selection.items):
        return {}
    turns = selection.turns(turn)
    factors = turn.factors(len(selection.items))
    shared = cache(partial(shared_parts, selection.items))  # Most selections never need these.
    found = {}
    for row in rows_to_hinge(selection, turn):
        hinges = hinges_holding(selection.items[row])
        line = turns.axes[row], turns.pivots[row]
        hinge = next((one for one in hinges if is_on_line(one, *line)), None)
        if hinge and (hinge == hinges[0] or hinge not in shared()):
            sign = math.copysign(1, line_of(hinge)[0] @ turns.axes[row])
            found[row] = hinge, sign * float(factors[row])
    return found


def split_by_hinges(selection: Objects, turn: Turn) -> tuple[Rates, tuple[Objects, Turn] | None]:
    """The hinges that are there to make the turn, and the objects that they leave, with their turn.

    A hinge that is nested within what else turns is of no use, since it would turn twice.
    """
    hinged = hinges_by_row(selection, turn) if selection.options.use_hinge else {}
    if not (rates := _leading(hinged.values(), turn)):
        return {}, (selection, turn)
    if not (rows := _rows_left(selection, turn, rates, hinged)):
        return rates, None
    rest = [selection.items[row] for row in rows]
    if turn.has_one_line:
        outermost = whole_joints([selection.items[row] for row in rows_to_hinge(selection, turn)])
        if any(above in outermost for hinge in rates for above in ancestors(hinge)):
            return {}, (selection, turn)
    own_turn = replace(turn, each=turn.each and turn.each[rows])
    return rates, (Objects(rest, None, selection.options), own_turn)


def _rows_left(selection: Objects, turn: Turn, rates: Rates, hinged: Container[int]) -> list[int]:
    """The objects that these hinges do not turn. The `hinged` rows have one on their line."""
    items = selection.items
    lacking = {items[row] for row in rows_to_hinge(selection, turn) if row not in hinged}
    if turn.each is None:
        lacking = set(left_behind(rates, lacking))
    leaders = selection.relations.leaders
    goes_along = selection.turns(turn).agree(selection.everything, leaders)
    return [
        row
        for row, obj in enumerate(items)
        if obj in lacking or (goes_along[row] and items[leaders[row]] in lacking)
    ]


def are_entangled(hinges: Collection[Object], others: Sequence[Object]) -> bool:
    """Whether one side moves the other, as by a constraint, so that something would turn twice."""
    hinged = [*hinges, *hanging_from(*hinges)]
    return bool(moved_by(hinged, others) or moved_by(others, hinged))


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
            self._objects = Objects(objects) if objects else None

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
        with undoable() as undo:
            if len(free) > 1 and context.scene.tool_settings.use_keyframe_insert_auto:
                share_for_keys(free, undo)
                release_slots(free, undo)  # Auto keying may leave some of them empty.
            return auto_keying.auto_key(context, dict.fromkeys(free, False), only=ANGLE)
