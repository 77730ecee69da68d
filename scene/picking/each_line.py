"""Line on Each: a line for each selected object, from the one that was clicked."""

from dataclasses import replace
from typing import cast

import numpy as np
from bpy.types import Mesh, Object

from ...core.checks import Array, RotationError
from ...core.fit.duplicates import matrix_between
from ...core.turn import Turn, Turns, is_same_line
from ...core.vectors import IDENTITY, across, is_flat, length, times, transformed, unit
from ..data.evaluation.relations import ancestors
from ..data.geometry.arrays import get, matrix_of
from ..data.geometry.shown import points_of
from ..hinge.parts import is_part, line_of
from ..hinge.wheels import points_of_all
from ..transforms.ghost import followers
from ..transforms.objects import Objects
from .own_axles import Axle, own_axles

_SAME_PLACE = 1e-6  # Apply All Transforms leaves no more than this between two objects' matrices.
_ROUNDING = 1e-3  # A duplicate differs by less than this share of its size.


def line_on_each(selection: Objects, turn: Turn, clicked: Object | None) -> Turn:
    """`turn`, with its line on each object as it lies on the clicked one.

    On a mirrored object the turn is mirrored too, so that both of two doors open outward. But
    wheels all turn the same way, each about its own axle, however they were made.
    """
    axles = own_axles(selection, turn)
    if axles and all(axle.is_round or axle.hinge for axle in axles.values()):
        return _about_axles(turn, [axles[row] for row in selection.relations.leaders])
    rows = _frame_rows(selection)
    model = _model_for(selection, rows, clicked)
    if all(selection.items[row] == model for row in rows):
        return turn
    for obj in (model, *(selection.items[row] for row in rows)):
        if is_flat(matrix_of(obj.matrix_world)[:3, :3]):
            raise RotationError(f'"{obj.name}" has zero scale, so no line can lie on it')
    by_row = {row: _frame_of(selection.items[row], model, turn) for row in dict.fromkeys(rows)}
    frames = np.array([by_row[row] for row in rows])
    own = matrix_of(model.matrix_world)
    onto = frames[:, :3, :3] @ np.linalg.inv(own[:3, :3])
    onto[(frames[:, :3, :3] == own[:3, :3]).all(axis=(1, 2))] = IDENTITY  # without the rounding
    axes = times(onto, np.array(turn.axis)) * np.sign(np.linalg.det(onto))[:, None]
    pivots = frames[:, :3, 3] + times(onto, turn.pivot - own[:3, 3])
    return replace(turn, each=Turns(axes, pivots, np.ones(len(rows))))


def _about_axles(turn: Turn, axles: list[Axle]) -> Turn:
    """Propellers that spin against each other, as mirrored ones do, go on doing so."""
    pivots, axes = np.array([axle.line for axle in axles]).swapaxes(0, 1)
    signs = np.array(
        [1.0 if a.is_round else np.sign(line_of(a.hinge)[0] @ a.line[1]) for a in axles]
    )
    clicked = length(across(pivots - turn.pivot, unit(np.array(turn.axis)))).argmin()
    signs[[not axle.is_round for axle in axles]] *= signs[clicked]
    return replace(turn, each=Turns(axes * signs[:, None], pivots, np.ones(len(axles))))


def _frame_of(obj: Object, model: Object, turn: Turn) -> Array:
    """The matrix that takes the model's own coordinates to the same places on the object.

    Their vertices tell that if one is a duplicate of the other, and otherwise their own axes do.
    """
    world = matrix_of(obj.matrix_world)
    if obj == model or (obj.data and obj.data == model.data):
        return world
    own = matrix_of(model.matrix_world)
    if np.allclose(world, own, rtol=0, atol=_SAME_PLACE):
        return _frame_by_shape(obj, model)
    # Vertices may match by chance in a box, so here the edges have to agree too.
    if not np.array_equal(_edges_of(obj), _edges_of(model)):
        return world
    between = matrix_between(_vertices_of(model), _vertices_of(obj))
    if between is None:
        return world
    # Origins that were put on the lines by hand, as on two doors, mean more than the vertices.
    has_own_origin = length(world[:3, 3] - own[:3, 3]) > _SAME_PLACE
    is_elsewhere = length(between[:3, 3]) > _ROUNDING * max(obj.dimensions[:])
    is_on_origin = is_same_line(turn, np.array(turn.axis), own[:3, 3])
    return world if is_on_origin and has_own_origin and is_elsewhere else world @ between


def _frame_by_shape(obj: Object, model: Object) -> Array:
    """For two whose axes are the same and tell nothing, as after Apply All Transforms."""
    world = matrix_of(obj.matrix_world)
    if obj.type == model.type == "MESH":
        points, others = (transformed(world, _vertices_of(one)) for one in (model, obj))
    else:
        points, others = points_of_all([[one, *followers({one: 0})] for one in (model, obj)])
    if not (len(points) or len(others)):
        return world
    if (between := matrix_between(points, others)) is None:
        cause = f'"{obj.name}" is no duplicate of "{model.name}" and has the same origin'
        raise RotationError(f"{cause}, so the line cannot be found on it; do one at a time")
    return between @ world


def _vertices_of(obj: Object) -> Array:
    """Its own, before any modifier. Only a mesh has any."""
    return points_of(obj.data).astype(float) if isinstance(obj.data, Mesh) else np.empty((0, 3))


def _edges_of(obj: Object) -> Array:
    is_mesh = isinstance(obj.data, Mesh)
    return (
        get(cast(Mesh, obj.data).edges, "vertices", 2, dtype=np.int32) if is_mesh else np.empty(0)
    )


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
    """Whether they have the same shape, as far as their own boxes or their vertices tell."""
    if np.array_equal(first.bound_box, second.bound_box):
        return first.instance_collection == second.instance_collection
    between = matrix_between(_vertices_of(first), _vertices_of(second))
    return between is not None and np.allclose(np.linalg.svd(between[:3, :3])[1], 1, atol=_ROUNDING)
