"""A hinge's own Animate, which goes on from the keys that it has."""

import math
from typing import NamedTuple

import bpy
import numpy as np
from bpy.types import FCurve, Object

from ...core.checks import RotationError
from ...core.turn import channel_degrees
from ..data.actions.curves import curves_of, key_time
from ..data.notes import Note
from ..hinge.parts import ANGLE, shown_degrees, within_limits
from ..hinge.turning import Hinges
from .hinge_keys import animate_hinges
from .timing import Timing

_USUAL_DEGREES = 90.0  # A closed hinge is offered to open so far.
_SAME_RADIANS = 1e-5  # Playing a key in float32 shifts its value by less than this.


class NextMove(NamedTuple):
    degrees: float  # the angle to end at
    frame_start: int
    frame_end: int


def next_move(hinge: Object) -> NextMove:
    """One second, from the playhead or from its last key if that is later.

    It ends at the angle that the user has set. With none, it closes the hinge or else opens it.
    """
    scene = bpy.context.scene
    start = scene.frame_current
    degrees = shown_degrees(hinge)
    closed = within_limits(hinge, 0.0)
    if curve := _keyed_curve(hinge):
        start = max(start, math.ceil(round(curve.range()[1] / key_time(1), 3)))
        keyed = curve.evaluate(scene.frame_current_final)
        is_set = not math.isclose(hinge.rotation_euler.z, keyed, abs_tol=_SAME_RADIANS)
        is_open = _degrees_on(hinge, curve, start) != closed
        if not is_set:
            degrees = closed if is_open else _usual_opening(hinge)
    elif degrees == closed:
        degrees = _usual_opening(hinge)
    second = max(round(scene.render.fps / scene.render.fps_base), 1)
    return NextMove(degrees, start, start + second)


def animate_opening(hinge: Object, degrees: float, timing: Timing) -> list[Note]:
    """Key it to that angle, from where its earlier keys leave it."""
    hinges = Hinges({hinge: 1.0}, [])
    curve = _keyed_curve(hinge)
    start = timing.end_times[0]
    if curve and (curve.range()[0] < start or curve.range()[1] == start):
        return animate_hinges(hinges, degrees - _degrees_on(hinge, curve, timing.start), timing)
    # With no earlier keys it opens from closed, or closes from where it stands.
    first = within_limits(hinge, 0.0)
    if degrees == first:
        first = _degrees_on(hinge, curve, timing.start) if curve else shown_degrees(hinge)
    if degrees == first:
        advice = "give it the angle that it is to open to"
        raise RotationError(f'"{hinge.name}" is closed, so there is nothing to animate; {advice}')
    channel = math.radians(first) - hinge.delta_rotation_euler.z
    return animate_hinges(hinges, degrees - first, timing, channel)


def _keyed_curve(hinge: Object) -> FCurve | None:
    curves = curves_of(hinge.animation_data)
    curve = curves.find(ANGLE[0], index=ANGLE[1]) if curves else None
    return curve if curve and curve.keyframe_points else None


def _degrees_on(hinge: Object, curve: FCurve, frame: int) -> float:
    radians = curve.evaluate(key_time(frame)) + hinge.delta_rotation_euler.z
    return float(channel_degrees(np.array(radians, np.float32)))


def _usual_opening(hinge: Object) -> float:
    """To the side on which its limits leave more room."""
    ends = (within_limits(hinge, sign * _USUAL_DEGREES) for sign in (1, -1))
    return max(ends, key=abs)
