"""Line on Each: a line for each selected object, from the one that was clicked."""

from dataclasses import replace
from typing import cast

import numpy as np
from bpy.types import Object

from ...core.checks import RotationError
from ...core.turn import Turn, Turns
from ...core.vectors import IDENTITY, is_flat, times
from ..data.evaluation.relations import ancestors
from ..data.geometry.arrays import matrix_of
from ..hinge.parts import is_part
from ..transforms.objects import Objects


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
