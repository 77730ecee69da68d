"""Rewriting the F-curves of one property, such as a location, so that they play a change."""

import math
from collections.abc import Sequence
from itertools import compress

import bpy
import numpy as np
from bpy.types import FCurve, Object

from ...core.checks import EPS32, Array, RotationError, storable
from ...core.keys.changes import Curved, angles_between, matrices_of, mixed
from ...core.keys.curve import (
    KEY,
    doubled_times,
    have_same_handles,
    merged,
    times_of,
    with_fixed_handles,
    within,
)
from ...core.keys.fitting import fitted, running_on, with_frames_between
from ...core.vectors import length
from ..data.actions.curves import TRANSFORM_GROUP, curves_of, key_time, new_curve
from ..data.actions.editing import Shape, keys_of, set_keys, tidy
from ..data.geometry.arrays import get
from ..data.notes import MOST_FRAMES, check_limit
from .changes import PropertyEdit
from .modifiers import are_alike, can_be_shifted, repeat_without_offset, way_of_going_on

# No frame may be further from its target than this angle, and this share of the item's size.
MOST_ANGLE = math.radians(0.05)
MOST_SHIFT = 1e-3
# Half way between two frames, which only motion blur or a slowed strip shows, the angle is this.
MOST_ANGLE_BETWEEN = math.radians(0.5)
# Between two keys, no more frames are measured. That is still ten for each key that may be added.
_MOST_MEASURED = 10 * MOST_FRAMES
_BETWEEN = 0.25  # A time that is further from a whole frame counts as half way to the next.
_EXACT_SHARE = 1e-3  # This share of the allowed angle is a millionth, which is float32's own.
_ROUNDING = 4 * EPS32  # Blender plays a curve to within this share of its values.


class CurveRewriter:
    """The curves of an edit, and what they play before and after it at the measured `times`."""

    def __init__(self, edit: PropertyEdit, size: float, share: float) -> None:
        """The curves aim to be off by no more than the `share` of what is allowed."""
        self._edit = edit
        self._curves = edit.curves()
        self._shapes = [Shape(curve) if curve else None for curve in self._curves]
        self._keys = [shape.keys if shape else np.empty(0, KEY) for shape in self._shapes]
        self.times = self._times_to_measure()
        self._old = self._played(edit.before)
        self._rounding = _ROUNDING * max(np.abs(self._old).max(), np.abs(edit.after).max())
        self._allowed = self._allowances(size)
        self._aim = share * self._allowed
        self._change = edit.change
        if isinstance(edit.change, Curved):
            self._change = edit.change.simplest(self._old, max(self._aim.min(), self._rounding))
        if not isinstance(self._change, Curved):  # No keys are added just to follow rounding.
            self._aim = np.maximum(self._aim, self._rounding)
        present = int(np.abs(self.times - key_time(bpy.context.scene.frame_float)).argmin())
        self._new = self._change.along(self._old, present)
        storable(self._new)
        self._still = self._new[present] if edit.is_pinned else edit.after

    @property
    def is_offset(self) -> bool:
        """Whether the curves of Euler angles, or of an axis and angle, need only be shifted."""
        return not isinstance(self._change, Curved)

    def rewrite(self) -> list[int]:
        """Returns how many keys each channel has gained."""
        for channel in self._due_channels():
            self._rewrite(channel)
        if isinstance(self._change, Curved) and self._runs_on() and len(self._missed_times()):
            repeat_without_offset(filter(None, self._curves))
        if self._edit.is_pinned:
            self._pin()
        counts = [len(curve.keyframe_points) if curve else 0 for curve in self._curves]
        return [count - len(keys) for count, keys in zip(counts, self._keys, strict=True)]

    def foreseen_keys(self) -> int:
        """The most keys that a channel is sure to gain."""
        gains = (len(self._given_keys(one)) - len(self._keys[one]) for one in self._due_channels())
        return max(gains, default=0)

    def is_held_by_lock(self) -> bool:
        """Whether a lock keeps the rewritten curves from the change. Any other miss is refused."""
        if len(missed := self._missed_times()):
            raise self._refusal(missed)
        if not self._edit.is_locked.any():
            return False
        return bool((self._gaps(self._played(self._still)) > self._allowed).any())

    def _missed_times(self) -> Array:
        """When the curves are off, leaving aside those that are locked."""
        played = np.where(self._edit.is_locked, self._new, self._played(self._still))
        return self.times[self._gaps(played) > self._allowed]

    def _due_channels(self) -> list[int]:
        free = np.flatnonzero(self._change.is_changed & ~self._edit.is_locked).tolist()
        return list(filter(self._is_due, free))

    def _is_due(self, channel: int) -> bool:
        """Whether its curve changes. A channel that has none gets one if any keys go into it."""
        new = self._new[:, channel]
        if len(self._keys[channel]):
            return not np.array_equal(new, self._old[:, channel])
        if isinstance(self._change, Curved):
            return bool((np.abs(new - self._still[channel]) > self._aim).any())
        return bool(self._change.sources[channel, self._keyed()].any())

    def _pin(self) -> None:
        """Give a key to each channel that is left without, if the turn has changed any of those."""
        is_bare = np.array([curve is None for curve in self._curves]) & ~self._edit.is_locked
        if not (np.abs(self._still - self._edit.before) > self._rounding)[is_bare].any():
            return
        start = self._edit.clip.action.frame_range[0]
        for channel in np.flatnonzero(is_bare).tolist():
            curve = self._curves[channel] = _new_curve(self._edit, channel, self._curves)
            curve.keyframe_points.insert(start, self._still[channel])

    def _givers(self, channel: int) -> list[int]:
        """The channels that give it their keys, which are those whose motion goes into it."""
        is_moving = np.ptp(self._old, axis=0) > 0
        sources = np.flatnonzero(self._change.sources[channel] & is_moving).tolist()
        sources.sort(key=lambda source: source != channel)  # Its own keys come first.
        # After a quarter turn, a channel's motion is wholly in another, which has its keys too.
        has_handed_over = is_moving[channel] and sources and channel not in sources
        givers = sources if has_handed_over else [*sources, channel]
        return [giver for giver in givers if len(self._keys[giver])] or self._keyed()

    def _given_keys(self, channel: int) -> Array:
        """Blender repeats all the keys of a curve, so those of cycles are cut to the longest."""
        givers = self._givers(channel)
        keys = merged([self._keys[giver] for giver in givers])
        cycles = [times_of(self._keys[one]) for one in givers if self._shapes[one].cycles]
        return within(keys, max(cycles, key=np.ptp)) if cycles else keys

    def _rewrite(self, channel: int) -> None:
        keys = self._given_keys(channel)
        rows = np.searchsorted(self.times, times_of(keys))
        keys = mixed(keys, channel, self._keys, self._change, self._old[rows], self._new[rows])
        self._check_count(channel, keys)
        _write(self._prepared_curve(channel), keys)
        self._mend(channel)
        if self._curves[channel].extrapolation == "LINEAR":
            self._mend_ends(channel)

    def _mend(self, channel: int) -> None:
        """Add keys where the curve misses between those that it has."""
        curve = self._curves[channel]
        is_missed = self._is_missed(channel)
        if is_missed.any():
            keys = fitted(keys_of(curve), self.times, self._new[:, channel], is_missed, self._aim)
            self._check_count(channel, keys)
            _write(curve, keys)

    def _mend_ends(self, channel: int) -> None:
        """Correct the slopes at which the curve runs on."""
        curve = self._curves[channel]
        if self._is_missed(channel).any():
            _write(curve, running_on(keys_of(curve), self.times, self._new[:, channel]))

    def _is_missed(self, channel: int) -> Array:
        gaps = np.abs(_evaluated(self._curves[channel], self.times) - self._new[:, channel])
        return np.asarray(gaps > self._aim)

    def _keyed(self) -> list[int]:
        return [channel for channel, keys in enumerate(self._keys) if len(keys)]

    def _prepared_curve(self, channel: int) -> FCurve:
        """The channel's curve, set to go on past its ends as those that give it their keys do."""
        givers = self._givers(channel)
        if self._curves[channel] is None:
            models = [self._curves[giver] for giver in givers]
            self._curves[channel] = _new_curve(self._edit, channel, models)
        curve = self._curves[channel]
        if set(givers) == {channel}:
            return curve
        shapes = [self._shapes[giver] for giver in givers]
        modifiers = [*curve.modifiers, *(m for g in givers for m in self._curves[g].modifiers)]
        if any(modifier.type != "CYCLES" for modifier in modifiers):
            raise self._modifier_refusal()
        max(shapes, key=way_of_going_on).give_settings_to(curve)
        return curve

    def _runs_on(self) -> bool:
        shapes = filter(None, self._shapes)
        return any(shape.modifiers or shape.extrapolation != "CONSTANT" for shape in shapes)

    def _times_to_measure(self) -> Array:
        """The keys, the frames between them, and half frames unless the keys stay as they are.

        Curves that run on are measured over the scene's frames, and as far again on either side.
        """
        stops = np.unique(np.concatenate([times_of(keys) for keys in self._keys]))
        if not len(stops):
            return np.zeros(1)
        first, last = stops[[0, -1]]
        step = key_time(1)
        if self._runs_on():
            scene = bpy.context.scene
            first = key_time(min(scene.frame_start, math.floor(first / step)) - 1)
            last = key_time(max(scene.frame_end, math.ceil(last / step)) + 1)
            stops = np.union1d(stops, [2 * first - last, first, last, 2 * last - first])
        if isinstance(self._edit.change, Curved) or not are_alike(self._shapes):
            step /= 2
        return with_frames_between(stops, step, _MOST_MEASURED)

    def _played(self, still: Array) -> Array:
        """The values (n, k), given those of the channels that have no keys."""
        values = np.tile(still, (len(self.times), 1))
        for channel, curve in enumerate(self._curves):
            if curve and curve.keyframe_points:
                values[:, channel] = _evaluated(curve, self.times)
        return values

    def _allowances(self, size: float) -> Array:
        """How far off each pose may be. A path that is smaller than its item counts as the size."""
        if "rotation" in self._edit.name:
            frames = self.times / key_time(1)
            is_between = np.abs(frames - np.rint(frames)) > _BETWEEN
            return np.where(is_between, MOST_ANGLE_BETWEEN, MOST_ANGLE)
        extent = float(length(np.ptp(self._old, axis=0)))
        return np.full(len(self.times), max(MOST_SHIFT * min(size, extent), 4 * self._rounding))

    def _gaps(self, played: Array) -> Array:
        if "rotation" not in self._edit.name:
            return length(played - self._new)
        mode = self._edit.item.rotation_mode
        return angles_between(matrices_of(mode, played), matrices_of(mode, self._new))

    def _check_count(self, channel: int, keys: Array) -> None:
        added = len(keys) - len(self._keys[channel])
        check_limit(added, MOST_FRAMES, f"new keys on a curve of {self._edit.title}")

    def _refusal(self, missed: Array) -> RotationError:
        """It names the likeliest reason why the curves are off at the `missed` times."""
        if any(shape.modifiers for shape in filter(None, self._shapes)):
            return self._modifier_refusal()
        name = self._edit.title
        for keys in self._keys:
            if len(doubled := doubled_times(keys)):
                return RotationError(f"{name} has two keys on frame {doubled[0]:g}; delete one")
        if self._runs_on():
            cause = f"{name} has curves that cannot hold the turn as they run on past their keys"
            advice = "key the last frame that you need, and make their extrapolation Constant"
            return RotationError(f"{cause}; {advice}")
        return RotationError(f"The curves of {name} cannot hold the turn on frame {missed[0]:g}")

    def _modifier_refusal(self) -> RotationError:
        cause = f"{self._edit.title} has an F-curve modifier that cannot follow this turn"
        return RotationError(f"{cause}; use Bake Channels first")


def unshared_keys(edit: PropertyEdit) -> int:
    """On how many frames some curve of the edit has a key that its sparsest one lacks."""
    curves = edit.curves()
    times = [get(curve.keyframe_points, "co", 2)[:, 0] for curve in curves if curve]
    if not times:
        return 0
    fewest = min(map(len, times)) if all(curves) else 0
    return len(np.unique(np.concatenate(times))) - fewest


def is_exact(edit: PropertyEdit) -> bool:
    """Whether a rotation's keys, as they are, can hold the change at any time whatever."""
    curves = edit.curves()
    if not all(curve.keyframe_points for curve in filter(None, curves)):
        return False
    if not isinstance(edit.change, Curved):
        return are_alike([Shape(curve) if curve else None for curve in curves])
    shifted = filter(None, compress(curves, edit.before != edit.after))
    if not all(can_be_shifted(modifier) for curve in shifted for modifier in curve.modifiers):
        return False
    return CurveRewriter(edit, 1.0, _EXACT_SHARE).is_offset


def _new_curve(edit: PropertyEdit, channel: int, models: Sequence[FCurve | None]) -> FCurve:
    """It takes after the first of the `models` that there is. An empty curve is used again."""
    model = next(filter(None, models), None)
    usual = TRANSFORM_GROUP if isinstance(edit.item, Object) else edit.item.name
    group = model.group.name if model and model.group else usual
    curve = curves_of(edit.clip).find(edit.path, index=channel)
    curve = curve or new_curve(edit.clip, edit.path, channel, group)
    if model:
        curve.auto_smoothing = model.auto_smoothing
        curve.color_mode = model.color_mode
    return curve


def _evaluated(curve: FCurve, times: Array) -> Array:
    return np.fromiter(map(curve.evaluate, times.tolist()), np.float64, len(times))


def _write(curve: FCurve, keys: Array) -> None:
    """The handles keep their types if Blender then puts them where they belong."""
    set_keys(curve, keys)
    tidy(curve)
    if not have_same_handles(keys, keys_of(curve)):
        set_keys(curve, with_fixed_handles(keys))
        tidy(curve)
