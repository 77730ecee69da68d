"""What Align adds to a turn: squaring up, resting on the floor, and saying what it cannot reach."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core.align import followed_by
from ..core.checks import Array, RotationError
from ..core.matrix import rotation_matrix
from ..core.motion import Motion
from ..core.solid import Solid
from ..core.squaring import squaring_degrees
from ..core.turn import Turn
from ..core.vectors import RESIDUE, across, cross, largest, unit
from .data.notes import Note
from .selection import Selection
from .transforms.objects import Objects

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


class Laid(NamedTuple):
    degrees: float  # of the one turn that does it all, squaring up included
    notes: list[Note]


class Plan(NamedTuple):
    """How to lay something down."""

    turn: Turn
    bounds: Array | None = None  # after the turn but without its shift, if it goes to the floor


def lay_down(selection: Selection, turn: Turn, *, use_square: bool, use_floor: bool) -> Laid:
    """Apply `turn`, then one about Z that squares the selection up, then the drop to Z = 0."""
    plan = Plan(turn)
    if use_square or use_floor:
        plan = plan_laying(selection.solid(), turn, use_square=use_square, use_floor=use_floor)
    if use_floor and isinstance(selection, Objects):
        return Laid(plan.turn.degrees, drop(selection, plan))
    return Laid(plan.turn.degrees, selection.apply(plan.turn, final=True))


def plan_laying(solid: Solid, turn: Turn, *, use_square: bool, use_floor: bool) -> Plan:
    if use_square:
        was_flat = abs(turn.degrees) < _FLAT
        if degrees := squaring_degrees(*_turned(solid, turn).sampled().mesh(), was_flat):
            turn = followed_by(turn, _UP, degrees)
    if not use_floor:
        return Plan(turn)
    bounds = _turned(solid, turn).bounds()
    return Plan(_lifted(turn, -bounds[0, 2]), bounds)


def has_landed(plan: Plan, bounds: Array, origins: Array) -> bool:
    """Whether what has these bounds afterward, and had these origins, lies as it was planned."""
    is_on_floor = abs(bounds[0, 2]) <= _floor_slack(origins, plan.bounds)
    return is_on_floor and not _is_reshaped(plan, bounds)


def lay_axes(
    selection: Objects, turn: Turn, target: Array, *, use_square: bool, use_floor: bool
) -> Laid:
    """The same for Affect Only Origins, where the geometry stays and the axes are squared to it."""
    if use_square:
        turn = _squared_to_geometry(selection, turn, unit(target))
    notes = selection.apply(turn)
    if use_floor:
        bounds = selection.solid().bounds()
        if abs(bounds[0, 2]) > _floor_slack(selection.start[:, :3, 3], bounds):
            notes.append(Note(_name_of(selection), _ONLY_ORIGINS))
    return Laid(turn.degrees, notes)


def own_axes(selection: Objects) -> Array:
    """The axes, as columns, of the one object that is to get new ones."""
    if len(selection.items) > 1:
        raise RotationError("Select just the one object whose axes are to be set")
    return selection.own_frames[0]


def _squared_to_geometry(selection: Objects, turn: Turn, target: Array) -> Turn:
    """`turn`, and then the roll about `target` that lays the other axes along the sides."""
    axes = (rotation_matrix(turn.axis, turn.degrees, degrees=True) @ own_axes(selection)).T
    sideways = unit(across(axes[np.abs(axes @ target).argmin()], target))
    points, triangles = selection.solid().sampled().mesh()
    seen_from_the_axes = points @ np.column_stack([sideways, cross(target, sideways), target])
    # The geometry would have to turn by so much, so the axes turn the other way.
    degrees = squaring_degrees(seen_from_the_axes, triangles)
    return followed_by(turn, target, -degrees) if degrees else turn


def _turned(solid: Solid, turn: Turn) -> Solid:
    """Without the turn's shift."""
    rotation = rotation_matrix(turn.axis, turn.degrees, degrees=True)
    return solid.moved(Motion(rotation, np.array(turn.pivot)).matrix())


def _lifted(turn: Turn, height: float) -> Turn:
    x, y, _ = turn.shift or (0.0, 0.0, 0.0)
    return replace(turn, shift=(x, y, float(height)))


def drop(selection: Objects, plan: Plan) -> list[Note]:
    """Bring objects to the floor, and measure them."""
    name = _name_of(selection)
    turn = plan.turn
    lift = turn.shift[2]
    notes = selection.apply(turn)
    bounds = selection.solid().bounds()
    slack = _floor_slack(selection.start[:, :3, 3], plan.bounds)
    is_explained = bool(notes) or selection.options.only_locations
    more = [Note(name, _RESHAPING)] if _is_reshaped(plan, bounds) and not is_explained else []
    if abs(height := bounds[0, 2]) <= slack:
        return notes + more
    if (mended := _mend(selection, turn, lift, height, slack)) is not None:
        return mended + more
    reason = f"could not be brought to the floor, and its lowest point is at Z = {height:.3g}"
    return [*selection.apply(turn), *more, Note(name, reason)]


def _name_of(selection: Objects) -> str:
    return selection.items[0].name if len(selection.items) == 1 else "Selection"


def _is_reshaped(plan: Plan, bounds: Array) -> bool:
    size = np.ptp(plan.bounds, axis=0)
    return bool(largest(np.ptp(bounds, axis=0) - size) > _RESHAPED * largest(size))


def _floor_slack(origins: Array, bounds: Array) -> float:
    """How far from the floor rounding alone may leave the lowest point."""
    return float(_ON_THE_FLOOR * (np.abs(bounds).max() + np.abs(origins).max()))


def _mend(
    selection: Objects, turn: Turn, lift: float, height: float, slack: float
) -> list[Note] | None:
    """Correct the `lift` that left the lowest point at a `height`. None if no lift will do."""
    slope = 1.0  # how far the lowest point follows a lift, which a deformed mesh does only in part
    for _ in range(_MOST_MENDS):
        step = -height / slope
        lift += step
        notes = selection.apply(_lifted(turn, lift))
        before = height
        height = selection.solid().bounds()[0, 2]
        if abs(height) <= slack:
            return notes
        if abs(slope := (height - before) / step) < _LEAST_SLOPE:
            break
    return None


def aiming_targets(origins: Array, points: Array) -> tuple[Array, Array]:
    """The directions (n, 3) from origins to points, and where float32 cannot tell the two apart.

    Those rows get Z, which stands for no direction.
    """
    offsets = points - origins
    is_at_point = largest(offsets) <= RESIDUE * largest(origins)
    return np.where(is_at_point[:, None], _UP, offsets), is_at_point


def shortfall(name: str, degrees: float) -> list[Note]:
    reason = f"no turn about that axis aligns the directions, so {degrees:.3g}° remain"
    return [Note(name, reason)] if degrees > _ALIGNED else []
