"""The functions for scripts. They ignore selection, locks and auto keying.

Wherever they take them, `objects` is one or many, and an axis or a direction may be a letter such
as "Z" or "-X". The `pivot` is a point in the world, or "ORIGIN" for each one's own origin. The
`orientation` "LOCAL" takes the axis, or the direction and up, along each one's own axes.

A turn that keys would override is refused until `keys` is given. True turns all the clips too, and
False poses the objects for this frame.
"""

import math
from collections.abc import Iterable
from typing import Literal, cast

import bpy
import numpy as np
from bpy.types import Mesh, Object, PoseBone
from numpy.typing import ArrayLike

from ...core.align import Pointing, tidied_degrees, usual_ups
from ...core.checks import Array, Numbers, RotationError, apparent_shape, flag
from ...core.inverse import axes_of, axis_angle_from_matrix, rotation_between
from ...core.keys.easing import Easing
from ...core.steps import checked_steps
from ...core.turn import Turn, Turns
from ..animate.timing import Timing
from ..data.notes import MOST_COPIES, Made, Note, check_limit
from ..jobs.align import aim, align
from ..jobs.animate import animate
from ..jobs.copy import copy
from ..jobs.lay_flat import lay_each
from ..jobs.rotate import rotate, rotate_mesh
from ..points.mesh.edit_mode import vertices_at
from ..selection import Options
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
    evaluated_in,
    is_origin,
    listed_in,
    script_call,
    shared_turn,
)

Method = Literal["HINGE", "BAKE"]


@script_call()
def rotate_objects(
    objects: Items,
    axis: Numbers,
    angle: Numbers,
    *,
    pivot: Pivot = (0, 0, 0),
    degrees: bool = False,
    orientation: Orientation = "GLOBAL",
    keys: bool | None = None,
) -> list[Note]:
    """Turn objects or pose bones about the line along `axis` through `pivot`.

    Each of the three is one for all, or one per object. Every object ends where its own turn takes
    it from where it stood. Returns a note for each that was skipped or is not exactly in place.
    """
    with listed_in(checked_items(objects), _with_keys(keys)) as listed:
        turn = listed.turns(axis, angle, pivot, degrees, orientation)
        return rotate(listed.selection, turn) if listed.selection else []


def _with_keys(keys: bool | None) -> Options:
    return Options(use_keys=None if keys is None else flag(keys, "keys"))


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

    The basis and all shape keys turn, unless `shape_key` names one. Works in Object Mode and Edit
    Mode, and returns a note if the mesh was skipped.
    """
    turn = shared_turn(axis, angle, pivot, degrees, orientation)
    obj = checked_object(obj)
    mesh = obj.data
    if not isinstance(mesh, Mesh):
        raise RotationError(f'Expected a mesh object, but "{obj.name}" is of type {obj.type}')
    key = None if shape_key is None else checked_shape_key(mesh, shape_key)
    count = len(vertices_at(mesh) if mesh.is_editmode else mesh.vertices)
    return rotate_mesh(obj, turn, None if indices is None else checked_indices(indices, count), key)


@script_call()
def align_objects(
    objects: Items,
    direction: Numbers,
    target: Numbers,
    *,
    pivot: Pivot | None = None,
    about: Numbers | None = None,
    target_point: Numbers | None = None,
    orientation: Orientation = "GLOBAL",
    up: Numbers | None = None,
    target_up: Numbers = "Z",
    keys: bool | None = None,
) -> list[Note]:
    """Make the smallest turn that takes `direction` to `target`.

    Given an axis `about`, make the turn about it that comes closest. Given `up`, add the roll about
    the target that brings it nearest to `target_up`. Given a `target_point`, then move the objects
    so that `pivot` lies there. With no `pivot`, that is each one's own origin if there is a
    `target_point`, and otherwise the world's. Each vector is one for all, or one per object.
    """
    if pivot is None:
        pivot = (0, 0, 0) if target_point is None else "ORIGIN"
    with listed_in(checked_items(objects), _with_keys(keys)) as listed:
        targets = listed.directions(target, "target")
        pointing = _pointing(listed, direction, targets, about, up, target_up, orientation)
        pivots = listed.pivots(pivot)
        shifts = None
        if target_point is not None:
            shifts = listed.points(target_point, "target point") - pivots
        places = Turns(targets, pivots, np.zeros(len(pivots)), shifts, is_origin(pivot))
        if listed.selection is None:
            return []
        return align(listed.selection, pointing, Turn.for_each(places)).notes


@script_call()
def aim_objects(
    objects: Items,
    point: Numbers,
    *,
    direction: Numbers = "-Z",
    up: Numbers | None = "AUTO",
    target_up: Numbers = "Z",
    about: Numbers | None = None,
    keys: bool | None = None,
) -> list[Note]:
    """Turn each about its origin until its own `direction` points at `point` in the world.

    Its own `up` ends nearest to `target_up`. "AUTO" is Y for a direction along Z, as a camera's is,
    and otherwise Z; None asks for the smallest turn. Given an axis `about` in the world, each comes
    as near as a turn about that allows. Each vector is one for all, or one per object.
    """
    is_auto = isinstance(up, str) and up == "AUTO"
    with listed_in(checked_items(objects), _with_keys(keys)) as listed:
        points = listed.points(point, "point")
        own = _pointing(listed, direction, points, about, None if is_auto else up, target_up)
        if is_auto and about is None:
            own = own._replace(ups=usual_ups(own.directions))
        return aim(listed.selection, own) if listed.selection else []


def _pointing(
    listed: Listed,
    direction: Numbers,
    targets: Array,
    about: Numbers | None,
    up: Numbers | None,
    target_up: Numbers,
    orientation: Orientation = "GLOBAL",
) -> Pointing:
    if about is not None and up is not None:
        raise RotationError("A turn that is held to one axis cannot also roll; give about or up")
    directions = listed.directions(direction, "direction", orientation)
    axes = None if about is None else listed.directions(about, "axis")
    ups = None if up is None else listed.directions(up, "up direction", orientation)
    return Pointing(directions, targets, axes, ups, listed.directions(target_up, "target up"))


@script_call()
def lay_flat_objects(
    objects: Object | Iterable[Object],
    direction: Numbers | None = None,
    *,
    orientation: Orientation = "GLOBAL",
    square: bool = True,
    floor: bool = True,
    keys: bool | None = None,
) -> list[Note]:
    """Turn each on its own until `direction` points down, or else onto its firmest side.

    It is then squared up to X and Y, and brought to rest on Z = 0, unless those are switched off.
    """
    parts = checked_objects(objects)
    extras = flag(square, "square"), flag(floor, "floor"), _with_keys(keys)
    with listed_in(parts) as listed:
        downs = listed.directions(
            "-Z" if direction is None else direction, "direction", orientation
        )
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
    with listed_in(checked_items(cast(Items, thing))) as listed:
        return axes_of(listed.selection.own_frames[0], name)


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
    children: bool = True,
    only_locations: bool = False,
) -> Made:
    """Add a set of copies of `objects` for each of `angles`, turned by it.

    `distances` move them along the axis: one for all, or one for each angle. The copies come in the
    order of the angles, and then of the objects, whose `children` come last in each set. With
    `only_locations` they go round the axis, and keep their rotations.
    """
    originals = checked_objects(objects)
    turn = shared_turn(axis, 0, pivot, degrees, orientation)
    is_linked = flag(linked, "linked")
    has_children = flag(children, "children")
    options = Options(only_locations=flag(only_locations, "only_locations"))
    check_limit(math.prod(apparent_shape(angles)), MOST_COPIES, "copies")
    steps = checked_steps(angles, distances, degrees)
    if not (originals and len(steps.degrees)):
        return Made([], [])
    with evaluated_in(originals, options) as listed:
        turn = listed.with_world_axis(turn)
    return copy(listed.selection, turn, steps, is_linked, has_children)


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
    use_hinge: bool = True,
) -> Made:
    """Animate the turn, over the scene's frames unless others are given. Returns the keyed hinges.

    The axis, the angle and the pivot are each one for all, or one per object. A hinge that is
    already on the line is keyed in place of a new one, unless `use_hinge` is off.
    """
    items = checked_items(objects)
    options = Options(use_hinge=flag(use_hinge, "use_hinge"))
    checked_choice(method, "method", Method)
    checked_choice(easing, "easing", Easing)
    scene = bpy.context.scene
    start = checked_frame(frame_start, scene.frame_start)
    end = checked_frame(frame_end, scene.frame_end)
    timing = Timing(start, end, easing, is_loop=flag(loop, "loop"))
    with evaluated_in(items, options) as listed:
        turn = listed.turn(axis, angle, pivot, degrees, orientation)
        return animate(listed.selection, turn, timing, method) if listed.selection else Made([], [])
