"""The line that X, Y or Z stands for in place of a click."""

from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np
from bpy.types import Object

from ...core.checks import Array
from ...core.turn import Turn, Turns, triple
from ...core.vectors import across, toward, unit
from ..hinge.parts import hinge_of, is_part, line_of
from ..hinge.wheels import ALONG, axles_among
from ..selection import Selection
from ..transforms.ghost import followers, middles_of
from ..transforms.objects import Objects
from .own_axles import axle_of, solids_by_leader


def line_through_middle(selection: Selection, turn: Turn, is_each: bool, is_spin: bool) -> Turn:
    """`turn`, with its line through the middle of the selection, or of each object in it.

    To spin, a wheel keeps the axle that it has along that line, however it is steered.
    """
    parts = _parts_of(selection) if isinstance(selection, Objects) else []
    if not parts or (len(set(parts)) > 1 and not is_each):
        return replace(turn, pivot=triple(selection.middle()))
    lines = _lines_of(cast(Objects, selection), parts, unit(np.array(turn.axis)), is_spin)
    if not is_each:
        return replace(turn, pivot=triple(lines[0, 0]), axis=triple(lines[0, 1]))
    return replace(turn, each=Turns(lines[:, 1], lines[:, 0], np.ones(len(lines))))


class _Part(NamedTuple):
    """What turns in one piece: an object with all that it carries, or all that shares an axle."""

    top: Object
    is_axle: bool


def _parts_of(selection: Objects) -> list[_Part]:
    """For each row."""
    tops = [selection.items[row] for row in selection.relations.leaders]
    hinges = {top: hinge_of(top) for top in set(tops)}
    axles = axles_among(set(hinges.values()) - {None})
    return [_Part(hinges[top], True) if hinges[top] in axles else _Part(top, False) for top in tops]


def _lines_of(selection: Objects, parts: list[_Part], axis: Array, is_spin: bool) -> Array:
    """For each row. The middle of a wheel lies on its axle, which that of its box need not."""
    leaders = dict(zip(parts, selection.relations.leaders, strict=True))
    numbers = {part: number for number, part in enumerate(leaders)}
    rows = {obj: numbers[part] for obj, part in zip(selection.items, parts, strict=True)}
    solids = solids_by_leader(selection)
    lines = {}
    for (part, row), middle in zip(
        leaders.items(), middles_of(_without_helpers(rows)), strict=True
    ):
        if part.is_axle:
            way, pivot = line_of(part.top)
            is_kept = is_spin and abs(way @ axis) > ALONG
            lines[part] = (
                middle - across(middle - pivot, way),
                toward(way, axis) if is_kept else axis,
            )
        else:
            axle = axle_of(part.top, solids[row], axis) if solids[row].shapes else None
            lines[part] = axle.line[0] if axle else middle, axis
    return np.array([lines[part] for part in parts])


def _without_helpers(rows: dict[Object, int]) -> dict[Object, int]:
    """What a selected hinge carries stands for it, if it carries anything."""
    seen = {obj: row for obj, row in (rows | followers(rows)).items() if not is_part(obj)}
    shown = set(seen.values())
    return seen | {obj: row for obj, row in rows.items() if row not in shown}
