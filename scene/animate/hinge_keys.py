"""Animating a turn by the angle of hinges, new ones or those that the objects have."""

import math
from collections.abc import Sequence
from typing import cast

import bpy
import numpy as np
from bpy.types import FCurve, Keyframe, Object
from mathutils import Vector

from ...core.checks import Array, RotationError, storable
from ...core.keys.easing import END_SPEEDS, Easing
from ...core.matrix import rotation_matrix
from ...core.turn import Turn, channel_degrees
from ...core.vectors import unit
from ..data.actions.curves import HAS_SLOTS, ensure_curve, key_time
from ..data.actions.editing import keeping_unkeyed, set_extrapolation, tidy
from ..data.evaluation.relations import ancestors
from ..data.evaluation.updates import update
from ..data.notes import Made, Note
from ..data.rollback.ways_back import all_or_nothing, remember
from ..hinge.hang import hang
from ..hinge.mounts import give_mounts
from ..hinge.parts import ANGLE, Rates, carrying_hinges, limit_of, may_slide, shown_degrees
from ..hinge.sharing import share_for_keys, share_with_tied
from ..hinge.turning import Hinges
from ..keys.inserting import add_loop, changing_keys, check_playable, remove_keys, replace_keys
from ..keys.replacing import in_the_way, protected_keys
from ..playback.hidden_scene import HiddenScene, Paths, hidden_scene, simulated, world_of
from ..transforms.objects import Objects
from ..transforms.simulations import discard_caches, simulations_moved_by
from .sequence import line_on_present_frame
from .timing import Timing

_HELD_BACK = "a constraint or a driver keeps it from playing the whole turn"
_LIMITED = "the limits of its hinge keep it from playing the whole turn"


def animate_on_new_hinges(selection: Objects, turn: Turn, timing: Timing) -> Made:
    """Hang the selection from hinges, and key those."""
    with all_or_nothing() as undo, hidden_scene() as hidden:
        turn, notes = line_on_present_frame(selection, turn, timing, hidden)
        rates, hanging_notes = hang(selection, turn, hidden, _frames_to_check(timing), undo)
        check = _Check(selection.items, list(rates), hidden, timing)
        share_for_keys(rates, undo)
        with keeping_unkeyed(rates, undo):
            curves = _key_new(rates, turn.degrees, timing)
        notes += hanging_notes + check.notes(curves)
    return Made(list(rates), notes)


def _key_new(rates: Rates, degrees: float, timing: Timing) -> dict[Object, FCurve]:
    """Without slots, the hinges that turn by the same angle share an action by its one F-curve."""
    firsts: dict[float, Object] = {}
    curves: dict[Object, FCurve] = {}
    for hinge, rate in rates.items():
        first = hinge if HAS_SLOTS else firsts.setdefault(rate, hinge)
        if first == hinge:
            curves[hinge] = _key(hinge, rate * degrees, timing)
        else:
            hinge.animation_data_create().action = first.animation_data.action
            curves[hinge] = curves[first]
    return curves


def animate_opening(hinge: Object, degrees: float, timing: Timing) -> list[Note]:
    """Key it from closed to that angle. Limits that leave out 0° close it as far as they can."""
    hinges = Hinges({hinge: 1.0}, [])
    limit = limit_of(hinge)
    closed = min(max(0.0, limit.min_z), limit.max_z) if limit else 0.0
    further = degrees - float(channel_degrees(np.array(closed, np.float32)))
    if not further:
        advice = "give it the angle that it is to open to"
        raise RotationError(f'"{hinge.name}" is closed, so there is nothing to animate; {advice}')
    return animate_hinges(hinges, further, timing, closed - hinge.delta_rotation_euler.z)


def animate_hinges(
    selection: Hinges, degrees: float, timing: Timing, first: float | None = None
) -> list[Note]:
    """The turn goes on from the keys before it, unless the `first` key's value is given."""
    curves = {}
    with all_or_nothing() as undo, hidden_scene() as hidden:
        give_mounts(selection.hinges, undo)
        check = _Check(list(selection.hanging.hinge_for), selection.hinges, hidden, timing)
        for hinge in selection.hinges:
            if hinge.lock_rotation[2]:
                raise RotationError(f'The angle of "{hinge.name}" is locked')
            check_playable(hinge, {ANGLE})
            remember(hinge, [ANGLE[0]], undo)
        share_for_keys(selection.hinges, undo)
        actions = {h.name: h.animation_data and h.animation_data.action for h in selection.hinges}
        with changing_keys(dict.fromkeys(selection.hinges, (ANGLE[0],)), undo) as copied:
            for hinge, rate in selection.rates.items():
                curves[hinge] = _key(hinge, rate * degrees, timing, first)
        if copied:  # Its followers go along into a hinge's copy of an action.
            share_with_tied(selection.hinges, undo)
        # An action that only these hinges shared is no news: the last of them has kept it.
        kept = {hinge.animation_data.action for hinge in selection.hinges}
        notes = [note for note in copied if actions[note.name] not in kept]
        notes += check.notes(curves)
    return notes


def _key(hinge: Object, degrees: float, timing: Timing, first: float | None = None) -> FCurve:
    """Key the turn, or refuse if that has taken the place of keys that have to stay."""
    curve = ensure_curve(hinge, *ANGLE)
    protected = {key.co[:] for key in protected_keys(curve, *timing.end_times)}
    was_loop = bool(curve.modifiers)
    if first is None:
        keys = curve.keyframe_points
        first = curve.evaluate(timing.end_times[0]) if keys else hinge.rotation_euler.z
    values = np.radians(channel_degrees(np.array([first], np.float32)) + np.array([0, degrees]))
    _put_move(curve, storable(values), timing, hinge.name)
    if lost := protected.difference(key.co[:] for key in curve.keyframe_points):
        raise RotationError(in_the_way(hinge.name, (time for time, _ in lost)))
    if protected and was_loop:
        raise RotationError(f'"{hinge.name}" has a looping F-curve in the way')
    return curve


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
    if (curve.modifiers or curve.extrapolation == "LINEAR") and keys[-1].co.x > arrival:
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


def _frames_to_check(timing: Timing) -> list[int]:
    scene = bpy.context.scene
    outside = {timing.start - 3, timing.arrival + 3, scene.frame_start, scene.frame_end}
    return sorted(outside.union(timing.some_frames()))


class _Check:
    """Plays the objects before and after their hinges are keyed, which must be all that differs."""

    def __init__(
        self, objects: Sequence[Object], hinges: list[Object], hidden: HiddenScene, timing: Timing
    ) -> None:
        self._hinges = hinges
        self._hinge_for = carrying_hinges(objects, hinges)
        self._frames = _frames_to_check(timing)
        self._paths = Paths(list(self._hinge_for), hidden, self._frames)
        worlds = []
        degrees = []
        for played in hidden.play(hinges, self._frames):
            worlds.append(list(map(world_of, played)))
            degrees.append([shown_degrees(cast(Object, hinge)) for hinge in played])
        self._hinge_worlds: Array = np.array(worlds)
        self._angles = np.radians(degrees)

    def notes(self, curves: dict[Object, FCurve]) -> list[Note]:
        for hinge, curve in curves.items():
            hinge.rotation_euler.z = curve.evaluate(bpy.context.scene.frame_current_final)
        update()
        discard_caches(simulations_moved_by(list(curves)))
        if not self._hinge_for:
            return []
        column_of = {hinge: column for column, hinge in enumerate(self._hinges)}
        columns = [column_of[hinge] for hinge in self._hinge_for.values()]
        motions = self._motions(curves)
        worlds = (motions @ self._hinge_worlds)[:, columns]
        can_slide = np.array([may_slide(obj, hinge) for obj, hinge in self._hinge_for.items()])
        slides = unit(worlds[..., :3, 2]) * can_slide[:, None]
        magnitude = np.abs(worlds[..., :3, 3]).max()
        strayed = set(self._paths.strayed(magnitude, motions[:, columns], slides))
        notes = [
            Note(obj.name, _LIMITED if limit_of(hinge) else _HELD_BACK)
            for obj, hinge in self._hinge_for.items()
            if obj in strayed
        ]
        return notes + simulated(self._hinge_for)

    def _motions(self, curves: dict[Object, FCurve]) -> Array:
        """How far the keys should take each hinge (frames, hinges, 4, 4) from where it played."""
        worlds = self._hinge_worlds
        times = map(key_time, self._frames)
        keyed = [[curves[hinge].evaluate(time) for hinge in self._hinges] for time in times]
        turns = np.broadcast_to(np.eye(4), worlds.shape).copy()
        deltas = np.array([hinge.delta_rotation_euler.z for hinge in self._hinges])
        turns[..., :3, :3] = rotation_matrix((0, 0, 1), keyed + deltas - self._angles)
        motions = worlds @ turns @ np.linalg.pinv(worlds)
        own = dict(zip(self._hinges, motions.swapaxes(0, 1).copy(), strict=True))
        for column, hinge in enumerate(self._hinges):
            for above in (above for above in ancestors(hinge) if above in own):
                motions[:, column] = own[above] @ motions[:, column]
        return motions
