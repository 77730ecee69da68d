"""Animating a turn with a key on every frame, in the channels of objects or pose bones."""

from collections import defaultdict
from contextlib import ExitStack
from dataclasses import replace
from itertools import compress

import bpy
import numpy as np
from bpy.types import FCurve, Keyframe

from ...core.channels.rotations import continued
from ...core.checks import Array, RotationError
from ...core.turn import Turn
from ..data.actions.curves import SAMPLED, TRANSFORM_GROUP, curves_of, ensure_curve, is_animated
from ..data.evaluation.relations import Node, is_transform_path, owner_of
from ..data.evaluation.updates import update
from ..data.geometry.arrays import matrix_of
from ..data.notes import MOST_FRAMES, MOST_POSES, Made, Note, WrongMethod, check_limit
from ..data.progress import progress
from ..data.rollback.ways_back import all_or_nothing, remember
from ..keys.inserting import add_loop, changing_keys, check_playable, replace_keys
from ..keys.replacing import in_the_way
from ..playback.hidden_scene import HiddenScene, Paths, hidden_scene, simulated, world_of
from ..transforms.base import Transforms
from ..transforms.channel_table import rotation_property
from ..transforms.simulations import discard_caches, simulations_moved_by
from .timing import Timing

Tracks = dict[str, Array]  # for a property, its values (frames, components)


def bake(selection: Transforms, turn: Turn, timing: Timing) -> Made:
    tracks, notes = plan_bake(selection, turn, timing)
    owners = list(dict.fromkeys(map(owner_of, tracks)))
    with all_or_nothing() as undo, hidden_scene() as hidden:
        check = BakeCheck(tracks, hidden, timing)
        paths = {item.path_from_id(name) for item, own in tracks.items() for name in own}
        for item, own in tracks.items():
            remember(item, own, undo)  # The new keys may pose it on the present frame.
        angles = turn.degrees * turn.factors(len(selection.items))
        is_whole = dict(zip(selection.items, (angles % 360 == 0).tolist(), strict=True))
        with changing_keys(dict.fromkeys(owners, paths), undo) as copied:
            notes += copied
            for done, (item, own) in enumerate(tracks.items()):
                progress(done / len(tracks))
                notes += _key(item, own, timing, is_whole[item])
        for item, own in tracks.items():
            _pose_as_keyed(item, own)
        notes += check.notes()
        update()
        discard_caches(simulations_moved_by(list(tracks)))
        notes += simulated(owners)
    return Made([], list(dict.fromkeys(notes)))


def plan_bake(
    selection: Transforms, turn: Turn, timing: Timing
) -> tuple[dict[Node, Tracks], list[Note]]:
    """The values to key, or the refusal that a bake would meet. It leaves the scene as it is."""
    if timing.is_loop and timing.easing != "LINEAR":
        raise WrongMethod("A bake cannot go on at the speed that it has reached; untick Loop")
    frames = timing.frames
    advice = "; use a shorter range"
    try:
        check_limit(len(frames), MOST_FRAMES, "baked frames", advice)
        check_limit(len(frames) * len(selection.items), MOST_POSES, "baked poses", advice)
    except RotationError as error:
        raise WrongMethod(str(error)) from None
    degrees = turn.degrees * timing.shares()
    steps = np.abs(np.diff(degrees)).max() * np.abs(turn.factors(len(selection.items)))
    is_fast = steps >= 180
    tracks, notes = _sample(selection, turn, degrees, is_fast)
    fast = set(compress(selection.items, is_fast))
    for item, own in tracks.items():
        _check_free(item, own, timing)
        if item in fast:
            notes.append(Note(item.name, "may play backward, at half a turn or more in one frame"))
    return tracks, notes


def _sample(
    selection: Transforms, turn: Turn, degrees: Array, is_fast: Array
) -> tuple[dict[Node, Tracks], list[Note]]:
    """Make each frame's turn, and note the channels that change."""
    table = selection.table
    rows = selection.everything
    selection.will_key = True
    locations = np.empty((len(degrees), len(rows), 3), np.float32)
    rotations = np.empty((len(degrees), len(rows), 4), np.float32)
    notes: dict[Note, None] = {}
    with selection.without_updates(), ExitStack() as undo:
        undo.callback(selection.restore)
        for frame, angle in enumerate(degrees):
            progress(frame / len(degrees))
            notes |= dict.fromkeys(selection.apply(replace(turn, degrees=angle)))
            locations[frame], rotations[frame] = table.current
            if frame == 0:
                continue
            for mode, places in table.by_mode(rows):
                slow = rows[places][~is_fast[places]]
                previous = rotations[frame - 1, slow]
                rotations[frame, slow] = continued(mode, rotations[frame, slow], previous)

    tracks: dict[Node, Tracks] = defaultdict(dict)
    for row, item in enumerate(selection.items):
        rotation, columns = rotation_property(item.rotation_mode)
        for name, values in (
            ("location", locations[:, row]),
            (rotation, rotations[:, row, columns]),
        ):
            if (values != values[0]).any():
                tracks[item][name] = values
    if not tracks:
        nothing = "The turn moves nothing, so there is nothing to bake"
        raise RotationError(str(next(iter(notes), nothing)))
    return tracks, list(notes)


def _check_free(item: Node, tracks: Tracks, timing: Timing) -> None:
    """Refuse if the new keys would replace, override or jump away from existing animation."""
    channels = {
        (item.path_from_id(name), index): values
        for name, table in tracks.items()
        for index, values in enumerate(table.T)
    }
    curves = check_playable(owner_of(item), channels)
    if any(curve.modifiers for curve in curves):
        raise RotationError(f'"{item.name}" has a looping F-curve in the way')
    times = timing.key_times
    lost = [
        key
        for curve in curves
        for key in _replaced(curve, times, channels[curve.data_path, curve.array_index])
    ]
    if lost and _covers_earlier_bake(item, curves, timing):
        lost = [key for key in lost if key.type != SAMPLED]
    if lost:
        raise WrongMethod(in_the_way(item.name, (key.co.x for key in lost)))
    for curve in curves:
        values = channels[curve.data_path, curve.array_index]
        at_start = curve.evaluate(times[0])
        if curve.keyframe_points and not np.isclose(at_start, values[0], 1e-6, 1e-6):
            raise RotationError(
                f'"{item.name}" has keys that pose it differently on frame {timing.start}; '
                "go to that frame first"
            )


def _replaced(curve: FCurve, times: list[float], values: Array) -> list[Keyframe]:
    """The keys after the start that would not be among the new ones."""
    new = set(zip(times, values.tolist(), strict=True))
    inside = (key for key in curve.keyframe_points if times[0] < key.co.x <= times[-1])
    return [key for key in inside if key.co[:] not in new]


def _covers_earlier_bake(item: Node, curves: list[FCurve], timing: Timing) -> bool:
    """Whether no sampled key would be left to move the item, once these `curves` are baked."""
    start, end = timing.end_times
    return all(
        curve in curves and key.co.x <= end
        for curve in curves_of(owner_of(item).animation_data)
        if is_transform_path(item, curve.data_path)
        for key in curve.keyframe_points
        if key.type == SAMPLED and key.co.x > start
    )


def _key(item: Node, tracks: Tracks, timing: Timing, is_whole: bool) -> list[Note]:
    obj = owner_of(item)
    times = timing.key_times
    curves = []
    group = TRANSFORM_GROUP if item == obj else item.name
    for name, table in tracks.items():
        for index, values in enumerate(table.T):
            curve = ensure_curve(obj, item.path_from_id(name), index, group)
            curves.append(curve)
            replace_keys(curve, times, values, item.name, SAMPLED)
    if not timing.is_loop:
        return []
    if not is_whole or any(len(curve.keyframe_points) > len(times) for curve in curves):
        reason = "stops after the range; a bake repeats only whole turns that have no other keys"
        return [Note(item.name, reason)]
    for curve in curves:
        add_loop(curve, "REPEAT_OFFSET" if curve.data_path.endswith("euler") else "REPEAT")
    return []


def _pose_as_keyed(item: Node, tracks: Tracks) -> None:
    curves = curves_of(owner_of(item).animation_data)
    now = bpy.context.scene.frame_current_final
    for name, table in tracks.items():
        own = (curves.find(item.path_from_id(name), index=index) for index in range(len(table.T)))
        setattr(item, name, [curve.evaluate(now) for curve in own])


class BakeCheck:
    """Whether a bake plays as it was sampled. It is made before the keys are added."""

    def __init__(
        self, tracks: dict[Node, dict[str, Array]], hidden: HiddenScene, timing: Timing
    ) -> None:
        self._tracks = tracks
        self._hidden = hidden
        self._timing = timing
        # Sampling saw the constraints as they are now, but their influence can change.
        constrained = [item for item in tracks if _has_animated_constraint(item)]
        self._surroundings = Paths(constrained, hidden, timing.some_frames()[1:], _surroundings)

    def notes(self) -> list[Note]:
        items = list(self._tracks)
        frames = self._timing.some_frames()
        reasons = {}
        for frame, played in zip(frames, self._hidden.play(items, frames), strict=True):
            for item, shown in zip(items, played, strict=True):
                for name, table in self._tracks[item].items():
                    if not np.allclose(getattr(shown, name), table[frame - frames[0]], 1e-5, 1e-6):
                        reasons[item] = "other animation keeps its new keys from playing"
        for item in self._surroundings.strayed():
            reasons[item] = "a constraint keeps it from playing the whole turn"
        return [Note(item.name, reason) for item, reason in reasons.items()]


def _surroundings(item: Node) -> Array:
    """What parents and constraints add to its channels."""
    return world_of(item) @ np.linalg.pinv(matrix_of(item.matrix_basis))


def _has_animated_constraint(item: Node) -> bool:
    return any(is_animated(constraint) for constraint in item.constraints)
