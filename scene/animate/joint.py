"""A hinge as a joint of its own: adding one with no keys, and its limits."""

import math
from contextlib import ExitStack
from itertools import compress
from typing import cast

import bpy
import numpy as np
from bpy.types import Object
from numpy.typing import ArrayLike

from ...core.checks import RotationError, storable
from ...core.turn import Turn, Turns, checked_degrees
from ..data.arrays import matrices_of
from ..data.evaluation import evaluated
from ..data.hinges import lift_tilt, limit_of, line_of, shown_angle
from ..data.relations import ancestors
from ..selection import Made, Note, is_editable
from ..transforms.objects import Objects
from .hang import hang
from .rehearsal import differing, rehearsing, simulated

Limits = tuple[float, float]  # the least and the greatest angle, in radians


def add_hinges(selection: Objects, turn: Turn, limits: Limits | None = None) -> Made:
    """Hang the selection from hinges on the line of `turn`, opened to its angle."""
    scene = bpy.context.scene
    frames = sorted({scene.frame_start, scene.frame_current, scene.frame_end})
    with ExitStack() as undo:
        with rehearsing() as rehearsal:
            made = hang(selection, turn, rehearsal, frames, undo)
        for hinge in made.objects:
            if limits:
                set_limits(hinge, limits)
            hinge.rotation_euler.z = float(storable(np.radians(turn.degrees)))
        notes = made.notes + _not_following(selection, made.objects) + simulated(selection.items)
        undo.pop_all()
    return Made(made.objects, notes)


def checked_limits(limits: ArrayLike, degrees: bool) -> Limits:
    ends = checked_degrees(limits, degrees)
    if ends.shape != (2,) or ends[0] > ends[1]:
        raise RotationError("Expected the limits as two angles, the lower one first")
    if ends[1] - ends[0] >= 360 or np.abs(ends).max() > 360:
        raise RotationError("The limits must span less than a whole turn, within ±360°")
    return math.radians(ends[0]), math.radians(ends[1])


def set_limits(hinge: Object, limits: Limits | None) -> None:
    if not is_editable(hinge):
        raise RotationError(f'"{hinge.name}" is linked, and cannot be edited')
    if old := limit_of(hinge):
        hinge.constraints.remove(old)
    if limits:
        lift_tilt(hinge)  # version 1.0 left it in the hinge
        limit = cast(bpy.types.LimitRotationConstraint, hinge.constraints.new("LIMIT_ROTATION"))
        limit.use_limit_z, limit.min_z, limit.max_z = True, *limits
        limit.use_transform_limit, limit.euler_order = True, "XYZ"
        limit.owner_space = "LOCAL" if hinge.parent else "WORLD"


def _not_following(selection: Objects, hinges: list[Object]) -> list[Note]:
    """Name the objects that have not gone along with their hinge to its angle."""
    carried = {
        row: hinge
        for row, obj in enumerate(selection.items)
        for hinge in ancestors(obj)
        if hinge in hinges
    }
    objects = [selection.items[row] for row in carried]
    with evaluated(objects):
        lines = [(*line_of(hinge), math.degrees(shown_angle(hinge))) for hinge in carried.values()]
        actual = matrices_of(obj.matrix_world for obj in objects)
    if not lines:
        return []
    turns, start = Turns(*map(np.array, zip(*lines, strict=True))), selection.start[list(carried)]
    expected = turns.matrices() @ start
    is_off = differing(actual[None], expected[None], np.abs(turns.pivots).max())
    return [
        Note(obj.name, "a constraint or a driver keeps it from following its hinge")
        for obj in compress(objects, is_off)
    ]
