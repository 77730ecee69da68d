"""The line that a click on the model means, for the objects that are to turn about it."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from typing import cast

import numpy as np
from bpy.types import Object

from ...core.checks import Array, RotationError
from ...core.fit.result import MOST_SHIFT, Fit, is_same_axis
from ...core.turn import Turn, Turns
from ...core.vectors import IDENTITY, across, cross, is_flat, length, times, toward, unit
from ..data.evaluation.relations import ancestors
from ..data.geometry.arrays import matrix_of
from ..hinge.parts import hinges_holding, is_part, line_of
from ..transforms.objects import Objects
from .picker import Reading

_FROM_THE_SIDE = math.cos(math.radians(45))  # Nearer to its axis, one looks at a cylinder's end.


def hinge_on(fit: Fit, objects: Iterable[Object]) -> Object | None:
    """The hinge of one of the `objects` that lies on the clicked line, if there is one.

    Two clicks on one part give the same line only as closely as a fit can find it.
    """
    for hinge in dict.fromkeys(chain.from_iterable(map(hinges_holding, objects))):
        axis, pivot = line_of(hinge)
        if is_same_axis(fit.line, np.array([pivot, axis]), fit.size):
            return hinge
    return None


def opening_axis(reading: Reading, middle: Array) -> Array:
    """The clicked axis, pointing so that a positive turn is the one that the viewer expects.

    About an edge, or a pin that is seen from the side, that brings `middle` toward the viewer.
    About anything else it is counterclockwise as seen, and so it is for what can come no nearer.
    """
    fit = reading.fit
    is_pin = fit.kind == "CYLINDER" and abs(fit.axis @ unit(reading.sight)) < _FROM_THE_SIDE
    spoke = across(middle - fit.pivot, fit.axis)
    if (fit.kind == "LINE" or is_pin) and length(spoke) > MOST_SHIFT * fit.size:
        return toward(fit.axis, cross(reading.sight, spoke))
    return toward(fit.axis, -reading.sight)


def line_on_each(selection: Objects, turn: Turn, clicked: Object | None) -> Turn:
    """`turn`, with its line on each object as it lies on the clicked one.

    On a mirrored object the turn is mirrored too, so that both of two doors open outward.
    """
    rows = _frame_rows(selection)
    model = _model_for(selection, rows, clicked)
    if all(selection.items[row] == model for row in rows):
        return turn
    frames = selection.start[rows]
    own = matrix_of(model.matrix_world)
    for obj in (model, *(selection.items[row] for row in rows)):
        if is_flat(matrix_of(obj.matrix_world)[:3, :3]):
            raise RotationError(f'"{obj.name}" has zero scale, so no line can lie on it')
    onto = frames[:, :3, :3] @ np.linalg.inv(own[:3, :3])
    onto[(frames[:, :3, :3] == own[:3, :3]).all(axis=(1, 2))] = IDENTITY  # without the rounding
    axes = times(onto, np.array(turn.axis)) * np.sign(np.linalg.det(onto))[:, None]
    pivots = frames[:, :3, 3] + times(onto, turn.pivot - own[:3, 3])
    return replace(turn, each=Turns(axes, pivots, np.ones(len(rows))))


def _frame_rows(selection: Objects) -> list[int]:
    """For each object, the one whose axes place its line.

    That is the topmost which carries it, leaving out hinges, whose axes are not the model's.
    """
    leaders = selection.relations.leaders
    depths = selection.relations.depths
    order = sorted(
        range(len(leaders)), key=lambda row: (is_part(selection.items[row]), depths[row])
    )
    firsts: dict[int, int] = {}
    for row in order:
        firsts.setdefault(leaders[row], row)
    return [firsts[leader] for leader in leaders]


def _model_for(selection: Objects, rows: list[int], clicked: Object | None) -> Object:
    """The clicked object, or the active one if the click was on something else, such as a frame."""
    models = {obj: selection.items[row] for obj, row in zip(selection.items, rows, strict=True)}
    if clicked is not None:
        if carrier := next((obj for obj in (clicked, *ancestors(clicked)) if obj in models), None):
            return models[carrier]
        if any(_are_alike(obj, clicked) for obj in models.values()):
            return clicked
    return models.get(cast(Object, selection.active)) or selection.items[rows[0]]


def _are_alike(first: Object, second: Object) -> bool:
    """Whether they have the same shape, as far as their own boxes tell."""
    is_same_box = np.array_equal(first.bound_box, second.bound_box)
    return is_same_box and first.instance_collection == second.instance_collection
