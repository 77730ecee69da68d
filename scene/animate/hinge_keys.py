"""Animating a turn by the angle of hinges, new ones or those that the objects have."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import cast

import bpy
import numpy as np
from bpy.types import FCurve, Object

from ...core.checks import Array, RotationError
from ...core.matrix import rotation_matrix
from ...core.turn import Turn
from ...core.vectors import unit
from ..data.actions.curves import HAS_SLOTS, key_time
from ..data.actions.editing import keeping_unkeyed
from ..data.actions.slots import action_of
from ..data.evaluation.relations import ancestors
from ..data.evaluation.updates import update
from ..data.notes import Made, Note
from ..data.rollback.ways_back import all_or_nothing, remember
from ..hinge.hang import hang
from ..hinge.mounts import give_mounts
from ..hinge.parts import ANGLE, Rates, carrying_hinges, limit_of, may_slide, shown_degrees
from ..hinge.sharing import share_for_keys, share_with_tied
from ..hinge.turning import Hinges
from ..keys.inserting import changing_keys, check_playable
from ..playback.hidden_scene import HiddenScene, Paths, hidden_scene, simulated, world_of
from ..transforms.objects import Objects
from ..transforms.simulations import discard_caches, simulations_moved_by
from .hinge_curves import key_move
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
            curves[hinge] = key_move(hinge, rate * degrees, timing)
        else:
            hinge.animation_data_create().action = first.animation_data.action
            curves[hinge] = curves[first]
    return curves


def animate_hinges(
    selection: Hinges, degrees: float, timing: Timing, first: float | None = None
) -> list[Note]:
    """The turn goes on from the keys before it, unless the `first` key's value is given."""
    rates = selection.rates
    return key_hinges(
        selection, timing, lambda one: key_move(one, rates[one] * degrees, timing, first)
    )


def key_hinges(
    selection: Hinges,
    timing: Timing,
    key: Callable[[Object], FCurve],
    vehicle: Sequence[Object] = (),
) -> list[Note]:
    """Have `key` put the keys on each hinge, and check what plays then."""
    with all_or_nothing() as undo, hidden_scene() as hidden:
        give_mounts(selection.hinges, undo)
        check = _Check(list(selection.hanging.hinge_for), selection.hinges, hidden, timing)
        for hinge in selection.hinges:
            if hinge.lock_rotation[2]:
                raise RotationError(f'The angle of "{hinge.name}" is locked')
            check_playable(hinge, {ANGLE})
            remember(hinge, [ANGLE[0]], undo)
        with changing_angle_keys(selection.hinges, undo, vehicle) as notes:
            curves = {hinge: key(hinge) for hinge in selection.hinges}
        notes += check.notes(curves)
    return notes


@contextmanager
def changing_angle_keys(
    hinges: Sequence[Object], undo: ExitStack, vehicle: Sequence[Object] = ()
) -> Iterator[list[Note]]:
    """As `changing_keys`, with the hinges in one action."""
    share_for_keys(hinges, undo, vehicle)
    actions = {hinge.name: action_of(hinge) for hinge in hinges}
    with changing_keys(dict.fromkeys(hinges, (ANGLE[0],)), undo) as copied:
        if copied:  # Its followers go along into a hinge's copy of an action.
            share_with_tied(hinges, undo)
        # An action that only these hinges shared is no news: the last of them has kept it.
        kept = set(map(action_of, hinges))
        yield [note for note in copied if actions[note.name] not in kept]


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
