"""Keeping a hinge between two angles, with a Limit Rotation constraint."""

import math
from typing import cast

import bpy
import numpy as np
from bpy.types import Object

from ...core.checks import Numbers, RotationError
from ...core.turn import checked_degrees
from ..data.rollback import all_or_nothing
from .mounts import give_mounts
from .parts import limit_of
from .turning import check_editable

Limits = tuple[float, float]  # the least and the greatest angle, in radians


def checked_limits(limits: Numbers, degrees: bool) -> Limits:
    ends = checked_degrees(limits, degrees)
    if ends.shape != (2,) or ends[0] > ends[1]:
        raise RotationError("Expected the limits as two angles, the lower one first")
    if ends[1] - ends[0] >= 360 or np.abs(ends).max() > 360:
        raise RotationError("The limits must span less than a whole turn, within ±360°")
    return math.radians(ends[0]), math.radians(ends[1])


def set_limits(hinge: Object, limits: Limits | None) -> None:
    check_editable(hinge)
    with all_or_nothing() as undo:
        give_mounts([hinge], undo)
    old = limit_of(hinge)
    override = hinge.override_library
    if old and override and old.name in cast(Object, override.reference).constraints:
        old.enabled = False  # One that comes from the library would be back after a reload.
    elif old:
        hinge.constraints.remove(old)
    add_limits(hinge, limits)


def add_limits(hinge: Object, limits: Limits | None) -> None:
    if limits:
        limit = cast(bpy.types.LimitRotationConstraint, hinge.constraints.new("LIMIT_ROTATION"))
        limit.use_limit_z = True
        limit.min_z, limit.max_z = limits
        limit.use_transform_limit = True
        limit.euler_order = "XYZ"
        limit.owner_space = "LOCAL"
