"""Pointing a direction somewhere, and then perhaps squaring up and resting on the floor."""

from dataclasses import replace
from itertools import compress
from typing import NamedTuple, cast

import numpy as np
from bpy.types import PoseBone

from ...core.align import Pointing, are_along, followed_by
from ...core.checks import Array, RotationError
from ...core.solid import Solid
from ...core.squaring import squaring_degrees
from ...core.turn import Turn, Turns
from ...core.vectors import RESIDUE, across, cross, grouped, largest, unit
from ..data.notes import Note
from ..data.rollback.ways_back import undoable
from ..selection import Selection
from ..transforms.base import Transforms
from ..transforms.objects import Objects
from ..transforms.pose import Pose
from .move import Move
from .rotate import rotate

_UP = np.array([0.0, 0.0, 1.0])
_ALIGNED = 1e-3  # Float32 directions that were clicked can be so many degrees apart.
# Float32 channels and parents leave a gap of about this share of the coordinates.
_ON_THE_FLOOR = 1e-5
_FLAT = 0.05  # Far from the origin, rounding tilts a small face by up to so many degrees.
_RESHAPED = 1e-3  # A change of shape below this share of the size cannot be seen.
_MOST_MENDS = 5
_LEAST_SLOPE = 0.1  # What follows a lift less than this would have to be sent far away.
_RESHAPING = "changed shape, because something that deforms it stayed behind; select that too"
_ONLY_ORIGINS = "stays off the floor, because Affect Only Origins is on"
_AT_THE_POINT = "was not turned, because it stands at the point that it is to aim at"
_FREE_ROLL = "was not rolled upright, because up lies along the direction; give one across it"


class Aligned(NamedTuple):
    degrees: float  # of the one turn that does it all, squaring up included
    notes: list[Note]


class Plan(NamedTuple):
    """How to lay something down."""

    turn: Turn
    bounds: Array | None = None  # after the turn but without its shift, if it goes to the floor


def align(
    selection: Selection,
    pointing: Pointing,
    turn: Turn,
    *,
    use_square: bool = False,
    use_floor: bool = False,
) -> Aligned:
    """Turn as the `pointing` asks, with the pivots and the shifts of `turn`.

    Another turn about Z may then square the selection up, before it drops to Z = 0.
    """
    found = pointing.alignment()
    turn = found.given_to(turn)
    names = _names_in(cast(Transforms, selection)) if turn.each else ["Selection"]
    misses = _shortfalls(names, found.left) + _free_rolls(names, pointing)
    if isinstance(selection, Objects) and selection.options.only_origins:
        if use_square:
            turn = _squared_to_geometry(selection, turn, unit(pointing.targets[0]))
        notes = rotate(selection, turn) + (_off_the_floor(selection) if use_floor else [])
        return Aligned(turn.degrees, notes + misses)
    plan = Plan(turn)
    if use_square or use_floor:
        plan = plan_laying(selection.solid(), turn, use_square=use_square, use_floor=use_floor)
    if use_floor and isinstance(selection, Objects):
        return Aligned(plan.turn.degrees, drop(selection, plan) + misses)
    return Aligned(plan.turn.degrees, rotate(selection, plan.turn) + misses)


def aim(selection: Transforms, own: Pointing) -> list[Note]:
    """The directions and the ups are along each item's `own` axes, and the targets are points.

    A bone aims from where its parent has taken it, so the parents go first.
    """
    notes = _free_rolls(_names_in(selection), own)
    generations = grouped(np.array(selection.relations.depths)) if selection.has_joints else []
    if len(generations) < 2:
        return _aim_at_once(selection, own) + notes
    for rows in generations:
        bones = [cast(PoseBone, selection.items[row]) for row in rows.tolist()]
        notes += _aim_at_once(Pose(bones, None, selection.options), own.of(rows))
    return list(dict.fromkeys(notes))


def _aim_at_once(selection: Transforms, own: Pointing) -> list[Note]:
    origins = selection.start[:, :3, 3]
    directions = selection.in_world(own.directions)
    ups = None if own.ups is None else selection.in_world(own.ups)
    offsets = own.targets - origins
    is_at_point = largest(offsets) <= RESIDUE * largest(origins)
    # No turn about an axis comes any nearer to a point on that axis.
    stays = is_at_point if own.about is None else are_along(offsets, own.about) | is_at_point
    targets = np.where(stays[:, None], directions, offsets)
    found = own._replace(directions=directions, targets=targets, ups=ups).alignment()
    turns = Turns(found.axes, origins, np.where(stays, 0.0, found.degrees))
    unturned = [Note(item.name, _AT_THE_POINT) for item in compress(selection.items, is_at_point)]
    return rotate(selection, Turn.for_each(turns)) + unturned


def _names_in(selection: Transforms) -> list[str]:
    return [item.name for item in selection.items]


def _shortfalls(names: list[str], left: Array) -> list[Note]:
    reason = "no turn about that axis aligns the directions, so {:.3g}° remain"
    rows = np.flatnonzero(left > _ALIGNED).tolist()
    return [Note(names[row], reason.format(left[row])) for row in rows]


def _free_rolls(names: list[str], pointing: Pointing) -> list[Note]:
    if pointing.ups is None:
        return []
    rolling = compress(names, are_along(pointing.directions, pointing.ups))
    return [Note(name, _FREE_ROLL) for name in rolling]


def plan_laying(solid: Solid, turn: Turn, *, use_square: bool, use_floor: bool) -> Plan:
    if use_square:
        was_flat = abs(turn.degrees) < _FLAT
        if degrees := squaring_degrees(*solid.moved(turn.matrix()).sampled().mesh(), was_flat):
            turn = followed_by(turn, _UP, degrees)
    if not use_floor:
        return Plan(turn)
    bounds = solid.moved(turn.matrix()).bounds()
    return Plan(_lifted(turn, -bounds[0, 2]), bounds)


def has_landed(plan: Plan, bounds: Array, origins: Array) -> bool:
    """Whether what has these bounds afterward, and had these origins, lies as it was planned."""
    is_on_floor = abs(bounds[0, 2]) <= _floor_slack(origins, plan.bounds)
    return is_on_floor and not _is_reshaped(plan, bounds)


def _off_the_floor(selection: Objects) -> list[Note]:
    """With Affect Only Origins the geometry stays where it is."""
    bounds = selection.solid().bounds()
    is_off = abs(bounds[0, 2]) > _floor_slack(selection.start[:, :3, 3], bounds)
    return [Note(_name_of(selection), _ONLY_ORIGINS)] if is_off else []


def own_axes(selection: Objects) -> Array:
    """The axes, as columns, of the one object that is to get new ones."""
    if len(selection.items) > 1:
        raise RotationError("Select just the one object whose axes are to be set")
    return selection.own_frames[0]


def _squared_to_geometry(selection: Objects, turn: Turn, target: Array) -> Turn:
    """`turn`, and then the roll about `target` that lays the other axes along the sides."""
    axes = (turn.matrix()[:3, :3] @ own_axes(selection)).T
    sideways = unit(across(axes[np.abs(axes @ target).argmin()], target))
    points, triangles = selection.solid().sampled().mesh()
    seen_from_the_axes = points @ np.column_stack([sideways, cross(target, sideways), target])
    # The geometry would have to turn by so much, so the axes turn the other way.
    degrees = squaring_degrees(seen_from_the_axes, triangles)
    return followed_by(turn, target, -degrees) if degrees else turn


def _lifted(turn: Turn, height: float) -> Turn:
    x, y, _ = turn.shift or (0.0, 0.0, 0.0)
    return replace(turn, shift=(x, y, float(height)))


def drop(selection: Objects, plan: Plan) -> list[Note]:
    """Bring objects to the floor, which no hinge can do. A miss is measured and mended."""
    move = Move(selection)
    name = _name_of(selection)
    with undoable() as undo:
        undo.callback(move.restore)
        shown = move.apply(plan.turn)
        bounds = selection.solid().bounds()
        is_explained = bool(shown) or selection.options.only_locations
        notes = [Note(name, _RESHAPING)] if _is_reshaped(plan, bounds) and not is_explained else []
        slack = _floor_slack(selection.start[:, :3, 3], plan.bounds)
        if abs(height := bounds[0, 2]) <= slack:
            return move.confirm(plan.turn, shown) + notes
        mended = _mend(selection, plan.turn, height, slack)
        if mended is None:
            reason = (
                f"could not be brought to the floor, and its lowest point is at Z = {height:.3g}"
            )
            notes.append(Note(name, reason))
        move.restore()
        return move.make(mended or plan.turn) + notes


def _name_of(selection: Objects) -> str:
    return selection.items[0].name if len(selection.items) == 1 else "Selection"


def _is_reshaped(plan: Plan, bounds: Array) -> bool:
    size = np.ptp(plan.bounds, axis=0)
    return bool(largest(np.ptp(bounds, axis=0) - size) > _RESHAPED * largest(size))


def _floor_slack(origins: Array, bounds: Array) -> float:
    """How far from the floor rounding alone may leave the lowest point."""
    return float(_ON_THE_FLOOR * (np.abs(bounds).max() + np.abs(origins).max()))


def _mend(selection: Objects, turn: Turn, height: float, slack: float) -> Turn | None:
    """Correct the lift that left the lowest point at a `height`. None if no lift will do."""
    slope = 1.0  # how far the lowest point follows a lift, which a deformed mesh does only in part
    for _ in range(_MOST_MENDS):
        step = -height / slope
        turn = _lifted(turn, turn.shift[2] + step)
        selection.apply(turn)
        before = height
        height = selection.solid().bounds()[0, 2]
        if abs(height) <= slack:
            return turn
        if abs(slope := (height - before) / step) < _LEAST_SLOPE:
            break
    return None
