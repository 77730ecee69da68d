"""The functions for scripts. They ignore selection, locks and auto keying.

Wherever they take them, `objects` is one or many, and an axis or a direction may be a letter such
as "Z" or "-X". The `pivot` is a point in the world, or "ORIGIN" for each one's own origin. The
`orientation` "LOCAL" takes the axis, or the direction and up, along each one's own axes.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, cast

import bpy
import numpy as np
from bpy.types import Mesh, Object, PoseBone
from numpy.typing import ArrayLike

from ...core.align import tidied_degrees
from ...core.checks import Array, Numbers, RotationError, apparent_shape, flag
from ...core.inverse import axes_of, axis_angle_from_matrix, rotation_between
from ...core.steps import checked_steps
from ...core.turn import Turn, Turns, triple
from ..animate.timing import Timing
from ..copy.objects import copy_selection
from ..data.evaluation.relations import descendants
from ..data.limits import MOST_COPIES, check_limit
from ..data.notes import NOT_EDITABLE, Made, Note, is_local
from ..jobs.animate import animate_selection
from ..jobs.lay_flat import lay_each
from ..laying import shortfall
from ..points.base import Points
from ..points.mesh.edit_mode import MeshPart, vertices_at
from ..points.mesh.object_mode import MeshDataPart, has_dynamic_topology
from ..points.part import SelectionPart
from ..transforms.objects import Objects, refresh_world_matrix
from .checks import (
    checked_choice,
    checked_frame,
    checked_indices,
    checked_items,
    checked_object,
    checked_objects,
    checked_shape_key,
)
from .forms import (
    Items,
    Listed,
    Orientation,
    Pivot,
    evaluated_selection,
    is_origin,
    listed_in,
    script_call,
    shared_turn,
    with_world_axis,
)
from .pointing import Bearings, aim

Method = Literal["HINGE", "BAKE"]
Easing = Literal["LINEAR", "SMOOTH"]


@script_call()
def rotate_objects(
    objects: Items,
    axis: Numbers,
    angle: Numbers,
    *,
    pivot: Pivot = (0, 0, 0),
    degrees: bool = False,
    orientation: Orientation = "GLOBAL",
    keys: bool = False,
) -> list[Note]:
    """Turn objects or pose bones about the line along `axis` through `pivot`.

    Each of the three is one for all, or one per object. Every object ends where its own turn takes
    it from where it stood. Returns a note for each that was skipped or is not exactly in place.
    With `keys`, the change that this makes in the parent's space is made on every frame.
    """
    with_keys = flag(keys, "keys")
    with listed_in(objects) as listed:
        return listed.move(listed.turns(axis, angle, pivot, degrees, orientation), with_keys)


@script_call()
def rotate_vertices(
    obj: Object,
    axis: Numbers,
    angle: float,
    *,
    pivot: Pivot = (0, 0, 0),
    degrees: bool = False,
    indices: ArrayLike | None = None,
    shape_key: str | None = None,
    orientation: Orientation = "GLOBAL",
) -> list[Note]:
    """Turn a mesh object's vertices, all or those at `indices`.

    On a mesh with shape keys it turns the one that `shape_key` names, or else the active one. The
    basis takes all the others along. Works in Object Mode and Edit Mode, and returns a note if the
    mesh was skipped.
    """
    turn = shared_turn(axis, angle, pivot, degrees, orientation)
    obj = checked_object(obj)
    mesh = obj.data
    if not isinstance(mesh, Mesh):
        raise RotationError(f'Expected a mesh object, but "{obj.name}" is of type {obj.type}')
    key = None if shape_key is None else checked_shape_key(mesh, shape_key)
    count = len(vertices_at(mesh) if mesh.is_editmode else mesh.vertices)
    rows = None if indices is None else checked_indices(indices, count)
    if not is_local(mesh):
        return [Note(obj.name, NOT_EDITABLE)]
    if has_dynamic_topology(mesh):
        return [Note(obj.name, "skipped, because Dyntopo would discard the turn; switch it off")]
    refresh_world_matrix(obj)
    part: SelectionPart
    if mesh.is_editmode:
        verts = vertices_at(mesh)
        chosen = list(verts) if rows is None else [verts[row] for row in rows.tolist()]
        part = MeshPart(obj, chosen, key=key)
    else:
        part = MeshDataPart(obj, rows, key or obj.active_shape_key)
    return _turn_whole(part, turn)


def _turn_whole(part: SelectionPart, turn: Turn) -> list[Note]:
    """For a script "ORIGIN" is the object's origin, not that of each island of vertices."""
    if turn.individual and turn.own_axis:
        # Nothing of the world is in this turn, so the object's scale and mirroring stay out of it.
        part.matrix = np.eye(4)
    if turn.individual:
        turn = replace(turn, individual=False, pivot=triple(part.matrix[:3, 3]))
    return Points([part]).apply(turn, final=True)


@script_call()
def align_objects(
    objects: Items,
    direction: Numbers,
    target: Numbers,
    *,
    pivot: Pivot = (0, 0, 0),
    about: Numbers | None = None,
    target_point: Numbers | None = None,
    orientation: Orientation = "GLOBAL",
    up: Numbers | None = None,
    target_up: Numbers = "Z",
) -> list[Note]:
    """Make the smallest turn that takes `direction` to `target`.

    Given an axis `about`, make the turn about it that comes closest. Given `up`, add the roll about
    the target that brings it nearest to `target_up`. Given a `target_point`, then move the objects
    so that `pivot` lies there. Each vector is one for all, or one per object.
    """
    if about is not None and up is not None:
        raise RotationError("A turn that is held to one axis cannot also roll; give about or up")
    with listed_in(objects) as listed:
        targets = listed.directions(target, "target")
        bearings = _bearings(listed, direction, up, target_up, orientation)
        found = bearings.toward(
            targets, None if about is None else listed.directions(about, "axis")
        )
        pivots = listed.pivots(pivot)
        shifts = None
        if target_point is not None:
            shifts = listed.points(target_point, "target point") - pivots
        notes = listed.move(Turns(found.axes, pivots, found.degrees, shifts, is_origin(pivot)))
    for item, left in dict(zip(listed.items, found.left.tolist(), strict=True)).items():
        notes += shortfall(item.name, left)
    return notes + bearings.roll_notes(listed)


@script_call()
def aim_objects(
    objects: Items,
    point: Numbers,
    *,
    direction: Numbers = "-Z",
    up: Numbers | None = "Y",
    target_up: Numbers = "Z",
) -> list[Note]:
    """Turn each about its origin until its own `direction` points at `point` in the world.

    Its own `up` ends nearest to `target_up`; None asks for the smallest turn. The defaults suit
    cameras and lights. Each vector is one for all, or one per object.
    """
    with listed_in(objects) as listed:
        points = listed.points(point, "point")
        return aim(listed, points, _bearings(listed, direction, up, target_up))


def _bearings(
    listed: Listed,
    direction: Numbers,
    up: Numbers | None,
    target_up: Numbers,
    orientation: Orientation = "GLOBAL",
) -> Bearings:
    directions = listed.directions(direction, "direction", orientation)
    ups = None if up is None else listed.directions(up, "up direction", orientation)
    return Bearings(directions, ups, listed.directions(target_up, "target up"))


@script_call()
def lay_flat_objects(
    objects: Object | Iterable[Object],
    direction: Numbers | None = None,
    *,
    orientation: Orientation = "GLOBAL",
    square: bool = True,
    floor: bool = True,
) -> list[Note]:
    """Turn each on its own until `direction` points down, or else onto its firmest side.

    It is then squared up to X and Y, and brought to rest on Z = 0, unless those are switched off.
    """
    parts = checked_objects(objects)
    extras = flag(square, "square"), flag(floor, "floor")
    with listed_in(parts) as listed:
        downs = listed.directions(
            "-Z" if direction is None else direction, "direction", orientation
        )
        # One that is listed twice must have the same direction, though not at the same length.
        downs = listed.once_each(Turns(downs, 0 * downs, np.zeros(len(downs)))).axes
    if not parts:
        return []
    return lay_each(list(dict.fromkeys(parts)), None if direction is None else downs, *extras)


@script_call()
def turn_between(
    source: Object | PoseBone | Numbers,
    target: Object | PoseBone | Numbers,
    *,
    degrees: bool = False,
) -> tuple[Array, float]:
    """The unit axis in the world, and the angle up to half a turn, from one orientation to another.

    Each is an object, a pose bone or a matrix. Their places and scales do not count.
    """
    rotation = rotation_between(_axes(source, "source"), _axes(target, "target"))
    axis, angle = axis_angle_from_matrix(rotation, degrees=degrees)
    return axis, float(tidied_degrees(angle) if degrees else angle)


def _axes(thing: Object | PoseBone | Numbers, name: str) -> Array:
    if not isinstance(thing, bpy.types.bpy_struct):
        return axes_of(thing, name)
    with listed_in(cast(Items, thing)) as listed:
        return axes_of(listed.own_axes()[0], name)


@script_call()
def copy_objects(
    objects: Object | Iterable[Object],
    axis: Numbers,
    angles: Numbers,
    *,
    pivot: Pivot = (0, 0, 0),
    degrees: bool = False,
    linked: bool = False,
    distances: Numbers = 0,
    orientation: Orientation = "GLOBAL",
    children: bool = False,
) -> Made:
    """Add a set of copies of `objects` for each of `angles`, turned by it.

    `distances` move them along the axis: one for all, or one for each angle. The copies come in the
    order of the angles, and then of the objects. With `children`, all that is parented to them is
    copied too, and comes after them in each set.
    """
    listed = checked_objects(objects)
    carried = descendants(listed) if flag(children, "children") else []
    originals = listed + carried
    turn = shared_turn(axis, 0, pivot, degrees, orientation)
    is_linked = flag(linked, "linked")
    check_limit(math.prod(apparent_shape(angles)), MOST_COPIES, "copies")
    steps = checked_steps(angles, distances, degrees)
    if not (originals and len(steps.degrees)):
        return Made([], [])
    with evaluated_selection(originals) as selection:
        turn = with_world_axis(turn, selection)
    return copy_selection(cast(Objects, selection), turn, steps, is_linked, carried)


@script_call()
def animate_objects(
    objects: Items,
    axis: Numbers,
    angle: Numbers,
    *,
    pivot: Pivot = (0, 0, 0),
    degrees: bool = False,
    frame_start: int | None = None,
    frame_end: int | None = None,
    method: Method = "HINGE",
    easing: Easing = "LINEAR",
    loop: bool = False,
    orientation: Orientation = "GLOBAL",
    use_hinge: bool = False,
) -> Made:
    """Animate the turn, over the scene's frames unless others are given. Returns the new hinges.

    The axis, the angle and the pivot are each one for all, or one per object. With `use_hinge`, a
    hinge that is already on the line is keyed in place of a new one.
    """
    items = checked_items(objects)
    use_hinge = flag(use_hinge, "use_hinge")
    checked_choice(method, "method", Method)
    checked_choice(easing, "easing", Easing)
    scene = bpy.context.scene
    start = checked_frame(frame_start, scene.frame_start)
    end = checked_frame(frame_end, scene.frame_end)
    timing = Timing(start, end, is_smooth=easing == "SMOOTH", is_loop=flag(loop, "loop"))
    with evaluated_selection(items) as selection:
        turn = Listed(items, selection).turn(axis, angle, pivot, degrees, orientation)
        if selection is None:
            return Made([], [])
        return animate_selection(selection, turn, timing, method=method, use_hinge=use_hinge)
