"""What a click on another line means for objects that have a hinge already."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from bpy.types import Object

from ...core.checks import Array
from ...core.turn import Turn, triple
from ...core.vectors import cross, length, toward, transformed, unit
from ..data.evaluation.relations import children_by_parent
from ..data.evaluation.updates import update
from ..data.geometry.arrays import as_matrix, matrix_of
from ..data.notes import Note
from ..transforms.ghost import middles_of
from ..transforms.objects import Objects
from .joint import check_reseatable
from .nesting import rows_to_hinge
from .parts import (
    check_not_flat,
    hanging_from,
    hinge_above,
    hinge_of,
    hinges_above,
    is_all_on,
    is_on_line,
    is_part,
    left_out,
    line_of,
    shown_degrees,
)
from .turning import Hinges

# What lies this much nearer to one line than to the other is a wheel on it, and swings to no side.
_ON_THE_LINE = 0.01
_SAME_SIDE = 0.5  # Two directions within 60° of each other, or of opposite, tell a side.


class Correction(NamedTuple):
    """Where a hinge is to go."""

    line: Turn  # with the hinge's angle
    middle: Array  # of what hangs from it, afterward


def corrections(selection: Objects, turn: Turn, clicked: Object | None) -> dict[Object, Correction]:
    """The hinges that the turn's line corrects, if the selection is just what hangs from them.

    If the `clicked` object hangs from one of them, the line is one of that object, which stands
    open. Otherwise it stays where it is.
    """
    rows = _whole_hinges(selection, turn)
    turns = selection.turns(turn)
    lines = {hinge: (turns.axes[row], turns.pivots[row]) for hinge, row in rows.items()}
    if all(_is_there(hinge, *line) for hinge, line in lines.items()):
        return {}
    for hinge in lines:
        check_not_flat(hinge)
    is_open = clicked is not None and not rows.keys().isdisjoint(hinges_above(clicked))
    middles = _middles(list(lines))
    return {h: _correction(h, *lines[h], middles[row], is_open) for row, h in enumerate(lines)}


def _middles(hinges: list[Object]) -> Array:
    """Of what hangs from each. One that carries nothing is its own middle."""
    row_of = {hinge: row for row, hinge in enumerate(hinges)}
    rows = {obj: row_of[hinge_above(obj)] for obj in hanging_from(*hinges)}
    bare = row_of.keys() - map(hinge_above, rows)
    return middles_of(rows | {hinge: row_of[hinge] for hinge in bare})


def _whole_hinges(selection: Objects, turn: Turn) -> dict[Object, int]:
    """One hinge for all of the selection, or one for each line, with a row that hangs from it."""
    needing = rows_to_hinge(selection, turn)
    own = {hinge: row for row in needing if (hinge := hinge_of(selection.items[row]))}
    if turn.each is None:
        own = {hinge: row for hinge, row in own.items() if is_all_on(hinge, selection.items)}
    elif len(own) < len(needing):
        return {}
    if not own or left_out(own, selection.items) or all(map(is_part, selection.items)):
        return {}
    return own


def _is_there(hinge: Object, axis: Array, pivot: Array) -> bool:
    """Whether this hinge, or one that carries it, lies on the line."""
    return any(is_on_line(one, axis, pivot) for one in (hinge, *hinges_above(hinge)))


def _correction(
    hinge: Object, axis: Array, pivot: Array, middle: Array, is_open: bool
) -> Correction:
    old_axis, old_pivot = line_of(hinge)
    degrees = shown_degrees(hinge)
    closing = Turn(triple(old_axis), triple(old_pivot), -degrees).matrix()
    if is_open:
        axis = closing[:3, :3] @ axis
        pivot = transformed(closing, pivot)
    middle = transformed(closing, middle)
    old_swing = cross(old_axis, middle - old_pivot)
    axis = _opening_as_before(unit(axis), middle - pivot, old_axis, old_swing)
    line = Turn(triple(axis + 0.0), triple(pivot), degrees)
    return Correction(line, transformed(line.matrix(), middle))


def _opening_as_before(axis: Array, arm: Array, old_axis: Array, old_swing: Array) -> Array:
    """The axis, pointing so that the same angle swings the end of `arm` to the same side."""
    swing = cross(axis, arm)
    shorter, longer = sorted(map(float, map(length, (swing, old_swing))))
    if shorter > _ON_THE_LINE * longer and abs(unit(swing) @ unit(old_swing)) > _SAME_SIDE:
        return axis * np.sign(swing @ old_swing)
    return toward(axis, old_axis) if abs(axis @ old_axis) > _SAME_SIDE else axis


class CorrectedHinges(Hinges):
    """Shows a turn as it will be once the hinges are moved, for as long as its angle is asked for.

    It only changes their children's parent inverses, and so has no mount to make or delete.
    """

    def __init__(self, wanted: dict[Object, Correction], selected: Sequence[Object]) -> None:
        super().__init__(dict.fromkeys(wanted, 1.0), selected)
        check_reseatable(wanted)
        children = children_by_parent()
        self._wanted = wanted
        self._inverses = {
            child: matrix_of(child.matrix_parent_inverse) for h in wanted for child in children[h]
        }

    def apply(self, turn: Turn, *, final: bool = False) -> list[Note]:
        """Nothing is checked here, since the move itself will be."""
        notes = self._set_angles(turn.degrees)
        update()
        for child, inverse in self._inverses.items():
            hinge = child.parent
            degrees = shown_degrees(hinge)
            world = matrix_of(hinge.matrix_world)
            closed = world @ Turn((0, 0, 1), (0, 0, 0), -degrees).matrix()
            opened = replace(self._wanted[hinge].line, degrees=degrees).matrix() @ closed
            child.matrix_parent_inverse = as_matrix(np.linalg.inv(world) @ opened @ inverse)
        update()
        return notes

    def restore(self) -> None:
        for child, inverse in self._inverses.items():
            child.matrix_parent_inverse = as_matrix(inverse)
        super().restore()
