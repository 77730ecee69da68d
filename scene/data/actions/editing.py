"""Reading and writing whole F-curves, and the way back for changes to them."""

from collections.abc import Collection, Container, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
from bpy.types import FCurve, FModifier, Object, bpy_struct

from ....core.checks import Array
from ....core.keys.curve import KEY
from ..evaluation.updates import update
from ..geometry.arrays import get
from ..rollback.ways_back import remember, value_of
from .curves import HasAction, curves_of, data_playing, groups_of, keyed_values


def remember_keys(obj: Object, paths: Container[str], undo: ExitStack) -> None:
    """Add the way back for the F-curves with these data paths, be they there yet or not.

    An action that is made for them is new data, which `all_or_nothing` removes. The next update
    after the way back plays the keys once more, so it has to come before any pose is put back.
    """
    if obj.animation_data is None:
        undo.callback(obj.animation_data_clear)
    else:
        remember_curves(obj.animation_data, paths, undo)


def remember_curves(user: HasAction, paths: Container[str], undo: ExitStack) -> None:
    """As `remember_keys`, for any of an object's clips."""
    old = {curve: Shape(curve) for curve in curves_of(user) if curve.data_path in paths}
    undo.callback(_put_back, user, paths, old, set(groups_of(user)))


@contextmanager
def keeping_unkeyed(
    objects: Collection[Object], undo: ExitStack, more: Iterable[tuple[bpy_struct, str]] = ()
) -> Iterator[None]:
    """Within the block, the objects' keys and drivers can change without loss.

    Blender then plays the whole of each action anew, for all of its users. That would reset every
    value that was changed and is not keyed yet, so those are put back afterward, as are any `more`.
    """
    values = [value for data in data_playing(objects) for value in keyed_values(data)]
    properties = [*((value.owner, value.name) for value in values), *more]
    with ExitStack() as afterward:
        for stack in (undo, afterward):
            stack.callback(update)
            for owner, name in properties:
                remember(owner, [name], stack)
            stack.callback(update)  # This comes first, and has Blender play the keys.
        yield


def keys_of(curve: FCurve) -> Array:
    keys = np.empty(len(curve.keyframe_points), KEY)
    for name in KEY.names:
        keys[name] = get(curve.keyframe_points, name, *KEY[name].shape, dtype=KEY[name].base)
    return keys


def set_keys(curve: FCurve, keys: Array) -> None:
    """This only stores them. Blender neither corrects the handles nor hears of the change."""
    points = curve.keyframe_points
    if len(points) != len(keys):  # Otherwise the keys that a script holds stay valid.
        points.clear()
        points.add(len(keys))
    for name in KEY.names:
        points.foreach_set(name, keys[name].flatten())


def tidy(curve: FCurve) -> None:
    """Sort the keys, work out their handles, and have Blender play the curve anew.

    `FCurve.update` does that too, but it also merges keys that lie within 0.01 frame.
    """
    curve.keyframe_points.sort()
    curve.keyframe_points.handles_recalc()


def set_extrapolation(curve: FCurve, extrapolation: str) -> None:
    """An assignment alone merges keys as `FCurve.update` does."""
    if curve.extrapolation != extrapolation:
        keys = keys_of(curve)
        curve.extrapolation = extrapolation  # type: ignore[assignment]
        set_keys(curve, keys)


class Shape:
    """All that keying can change about an F-curve."""

    def __init__(self, curve: FCurve) -> None:
        self.keys = keys_of(curve)
        self.extrapolation = curve.extrapolation
        self.modifiers = _modifiers_of(curve)

    @property
    def cycles(self) -> list[dict[str, object]]:
        """The settings of its Cycles modifier, if it has one."""
        return [settings for kind, settings in self.modifiers if kind == "CYCLES"]

    def give_to(self, curve: FCurve) -> None:
        self.give_settings_to(curve)
        set_keys(curve, self.keys)
        curve.id_data.update_tag(refresh={"TIME"})

    def give_settings_to(self, curve: FCurve) -> None:
        set_extrapolation(curve, self.extrapolation)
        if _modifiers_of(curve) != self.modifiers:
            self._give_modifiers(curve)

    def _give_modifiers(self, curve: FCurve) -> None:
        for modifier in curve.modifiers[:]:
            curve.modifiers.remove(modifier)
        for kind, settings in self.modifiers:
            _set_up(curve.modifiers.new(kind), settings)


def _set_up(modifier: FModifier, settings: dict[str, Any]) -> None:
    """Blender clamps a blend to the length of the range, but not when the range shrinks later."""
    modifier.frame_end = max(settings["blend_in"], settings["blend_out"])
    for name in ("blend_in", "blend_out", *settings):
        if value_of(modifier, name) != settings[name]:
            setattr(modifier, name, settings[name])


def _modifiers_of(curve: FCurve) -> list[tuple[Any, dict[str, object]]]:
    """The type and the settings of each."""
    return [(modifier.type, _settings_of(modifier)) for modifier in curve.modifiers]


def _settings_of(modifier: FModifier) -> dict[str, object]:
    names = [field.identifier for field in modifier.bl_rna.properties if not field.is_readonly]
    return {name: value_of(modifier, name) for name in names}


def _put_back(
    user: HasAction, paths: Container[str], old: dict[FCurve, Shape], old_groups: set
) -> None:
    for curve in curves_of(user)[:]:
        if curve in old:
            old[curve].give_to(curve)
        elif curve.data_path in paths:
            curves_of(user).remove(curve)
    for group in set(groups_of(user)) - old_groups:
        if not group.channels:
            groups_of(user).remove(group)
