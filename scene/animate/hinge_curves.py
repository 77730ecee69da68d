"""Putting a move into the F-curve of a hinge's angle."""

import math

import numpy as np
from bpy.types import FCurve, Keyframe, Object
from mathutils import Vector

from ...core.checks import Array, RotationError, storable
from ...core.keys.easing import END_SPEEDS, Easing
from ...core.turn import channel_degrees
from ..data.actions.curves import SAMPLED, ensure_curve
from ..data.actions.editing import set_extrapolation, tidy
from ..hinge.parts import ANGLE
from ..keys.inserting import add_loop, remove_keys, replace_keys
from ..keys.replacing import in_the_way, protected_keys
from .timing import Timing


def key_move(hinge: Object, degrees: float, timing: Timing, first: float | None = None) -> FCurve:
    """Key the turn, or refuse if that has taken the place of keys that have to stay."""
    curve = ensure_curve(hinge, *ANGLE)
    protected = {key.co[:] for key in protected_keys(curve, *timing.end_times)}
    was_loop = bool(curve.modifiers)
    if first is None:
        keys = curve.keyframe_points
        first = curve.evaluate(timing.end_times[0]) if keys else hinge.rotation_euler.z
    values = np.radians(channel_degrees(np.array([first], np.float32)) + np.array([0, degrees]))
    _put_move(curve, storable(values), timing, hinge.name)
    _check_kept(hinge, curve, protected, was_loop)
    return curve


def key_roll(hinge: Object, angles: Array, timing: Timing) -> FCurve:
    """Key these radians on top of its angle at the start, in place of any earlier roll or spin."""
    curve = ensure_curve(hinge, *ANGLE)
    keys = curve.keyframe_points
    start, end = timing.end_times
    protected = {key.co[:] for key in protected_keys(curve, start, end)}
    was_loop = bool(curve.modifiers)
    first = curve.evaluate(start) if keys else hinge.rotation_euler.z
    _end_loop(curve, math.inf)
    for index in reversed(range(len(keys))):
        key = keys[index]
        if key.co[:] not in protected and (key.type == SAMPLED or key.co.x >= start):
            keys.remove(key, fast=True)
    replace_keys(curve, timing.key_times, storable(first + angles), hinge.name, SAMPLED)
    _check_kept(hinge, curve, protected, was_loop)
    return curve


def _check_kept(hinge: Object, curve: FCurve, protected: set[tuple], was_loop: bool) -> None:
    if lost := protected.difference(key.co[:] for key in curve.keyframe_points):
        raise RotationError(in_the_way(hinge.name, (time for time, _ in lost)))
    if protected and was_loop:
        raise RotationError(f'"{hinge.name}" has a looping F-curve in the way')


def _put_move(curve: FCurve, values: Array, timing: Timing, name: str) -> None:
    keys = curve.keyframe_points
    start, arrival = timing.end_times
    onward = [(k.interpolation, k.handle_right - k.co) for k in keys[:-1] if k.co.x == arrival]
    first, last = replace_keys(curve, [start, arrival], values, name)
    if timing.easing != "LINEAR":
        _ease(first, last, timing.easing, is_alone=len(keys) == 2)
    for interpolation, reach in onward:  # A move that starts where this one ends keeps its shape.
        last.interpolation = interpolation
        last.handle_left_type = last.handle_right_type = "FREE"
        last.handle_right = last.co + reach
    _end_loop(curve, arrival)
    if timing.is_loop:
        remove_keys(curve, math.nextafter(arrival, math.inf), math.inf)
        _keep_turning(curve, timing.easing)
    tidy(curve)


def _end_loop(curve: FCurve, arrival: float) -> None:
    """The last key of a loop only gave its speed, so that goes if the new move ends before it."""
    keys = curve.keyframe_points
    if (curve.modifiers or curve.extrapolation == "LINEAR") and curve.range()[1] > arrival:
        keys.remove(keys[-1], fast=True)
    for modifier in curve.modifiers[:]:
        curve.modifiers.remove(modifier)
    set_extrapolation(curve, "CONSTANT")


def _ease(first: Keyframe, last: Keyframe, easing: Easing, is_alone: bool) -> None:
    """Automatic handles survive retiming, but are flat only with no other keys about."""
    run, rise = (last.co - first.co)[:]
    leaving, arriving = (Vector((run, speed * rise)) / 3 for speed in END_SPEEDS[easing])
    is_automatic = is_alone and easing == "SMOOTH"
    first.interpolation = last.interpolation = "BEZIER"
    for key in (first, last):
        key.handle_left_type = key.handle_right_type = "AUTO_CLAMPED" if is_automatic else "FREE"
    first.handle_right = first.co + leaving
    last.handle_left = last.co - arriving
    last.handle_right = last.co + Vector((run / 3, 0))


def _keep_turning(curve: FCurve, easing: Easing) -> None:
    """Go on at the last speed after the keys, and stand still before them."""
    keys = curve.keyframe_points
    if len(keys) == 2 and easing == "LINEAR":
        add_loop(curve)
        return
    if easing != "LINEAR":  # The curve runs on along its outer handles.
        keys[-1].handle_right = 2 * keys[-1].co - keys[-1].handle_left
        keys[0].handle_left.y = keys[0].co.y
    set_extrapolation(curve, "LINEAR")  # That also runs back from the first key, unless it is held.
    if curve.evaluate(keys[0].co.x - 1) != keys[0].co.y:
        keys.insert(keys[0].co.x - 1, keys[0].co.y).interpolation = "CONSTANT"
