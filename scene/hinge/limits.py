"""Keeping a hinge between two angles, with a Limit Rotation constraint."""

import math
from contextlib import ExitStack
from typing import cast

import bpy
import numpy as np
from bpy.types import LimitRotationConstraint, Object

from ...core.checks import Array, Numbers, RotationError, apparent_shape, finite, flag
from ..data.actions.curves import key_time
from ..data.notes import Note
from ..data.rollback.ways_back import change, undoable
from ..playback.hidden_scene import hidden_scene
from ..transforms.simulations import restart, simulations_moved_by
from .links import renew_links
from .mounts import give_mounts
from .parts import angle_curves, limit_of, opening_of, shown_degrees
from .turning import check_editable
from .upsets import check_not_upset
from .wheels import keeps_turning

Limits = tuple[float, float]  # the least and the greatest angle, in radians

_WIDEST = math.radians(359.999)  # Float32 cannot tell a wider span from a whole turn.
_MOST_FRAMES = 300  # So many of the scene's frames are played, which bounds the time.
_CUT_SHORT = "its limits now cut its animation short, because they cannot span a whole turn"


def checked_limits(limits: Numbers, degrees: bool) -> Limits:
    not_a_pair = RotationError("Expected the limits as two angles, the lower one first")
    if math.prod(apparent_shape(limits)) > 2:
        raise not_a_pair
    ends = finite(limits, "limits")
    if ends.shape != (2,) or ends[0] > ends[1]:
        raise not_a_pair
    low, high = (np.radians(ends) if flag(degrees, "degrees") else ends).tolist()
    if can_hold((low, high)) and max(-low, high) > math.tau:
        raise RotationError("The limits must lie within ±360°")
    return low, high


def can_hold(limits: Limits) -> bool:
    """Whether they span less than a whole turn, as a Limit Rotation must."""
    return limits[1] - limits[0] < _WIDEST


def set_limits(hinge: Object, limits: Limits, undo: ExitStack) -> None:
    """In place of any that it has. Limits that span a whole turn set it free."""
    if (limit := limit_of(hinge)) is None:
        if can_hold(limits):
            _add_limits(hinge, limits, undo)
    elif can_hold(limits):
        change(limit, "min_z", limits[0], undo)
        change(limit, "max_z", limits[1], undo)
    else:
        change(limit, "use_limit_z", False, undo)


def _add_limits(hinge: Object, limits: Limits, undo: ExitStack) -> None:
    limit = cast(LimitRotationConstraint, hinge.constraints.new("LIMIT_ROTATION"))
    undo.callback(hinge.constraints.remove, limit)
    limit.use_limit_z = True
    limit.min_z, limit.max_z = limits
    limit.use_transform_limit = True
    limit.euler_order = "XYZ"
    limit.owner_space = "LOCAL"


def toggle_limits(hinge: Object) -> list[Note]:
    """Set a hinge free if it has limits, and else give it some that leave it as it stands."""
    check_editable(hinge)
    with undoable() as undo:
        give_mounts([hinge], undo)
        limit = limit_of(hinge)
        return _set_free(hinge, limit, undo) if limit else _add_first_limits(hinge, undo)


def _add_first_limits(hinge: Object, undo: ExitStack) -> list[Note]:
    """They take in its animation, unless that spans a whole turn, which limits cannot."""
    check_not_upset([hinge])
    present = opening_of(hinge)
    whole_turns = present - math.fmod(present, math.tau)
    angles = np.array([present, *_played_angles(hinge)]) - whole_turns
    limits = _limits_round(angles)
    do_fit = can_hold(limits)
    _add_limits(hinge, limits if do_fit else _limits_round(angles[:1]), undo)
    renew_links([hinge], undo)
    is_cut_short = not do_fit or any(map(keeps_turning, angle_curves(hinge)))
    return [Note(hinge.name, _CUT_SHORT)] if is_cut_short else []


def _limits_round(angles: Array) -> Limits:
    """From closed to a right angle, on the side that it opens to, and as far as the `angles` go."""
    farthest = angles[np.abs(angles).argmax()]
    ends = [0.0, math.copysign(math.pi / 2, farthest), *angles.tolist()]
    return min(ends), max(ends)


def _played_angles(hinge: Object) -> list[float]:
    """Its angle on its keys and over the scene's frames, if keys or a driver set that."""
    if not (curves := angle_curves(hinge)):
        return []
    scene = bpy.context.scene
    spread = np.linspace(scene.frame_start, scene.frame_end, _MOST_FRAMES).round()
    keyed = [key.co.x / key_time(1) for curve in curves for key in curve.keyframe_points]
    with hidden_scene() as hidden:
        played = hidden.play([hinge], sorted({*spread.tolist(), *keyed}))
        return [opening_of(cast(Object, shown)) for (shown,) in played]


def _set_free(hinge: Object, limit: LimitRotationConstraint, undo: ExitStack) -> list[Note]:
    """What hangs from it jumps if its angle lies beyond the limits."""
    held_at = shown_degrees(hinge)
    change(limit, "enabled", False, undo)
    has_jumped = (shown_degrees(hinge) - held_at) % 360 != 0
    notes = restart(simulations_moved_by([hinge])) if has_jumped else []
    # One that comes from the library would be back after a reload, so that one stays, disabled.
    override = hinge.override_library
    if not (override and limit.name in cast(Object, override.reference).constraints):
        hinge.constraints.remove(limit)
        undo.pop_all()  # One of these ways back leads to the constraint.
    return notes
