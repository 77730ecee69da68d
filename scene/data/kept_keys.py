"""The way back for changes to an object's F-curves."""

from collections.abc import Container
from contextlib import ExitStack
from typing import Any

import numpy as np
from bpy.types import AnimData, FCurve, FModifier, Object

from .actions import curves_of, groups_of
from .arrays import get
from .evaluation import update

# Each field of a key, with its shape and type. An enum is read in bulk as its number.
_KEY_FIELDS = {
    **dict.fromkeys(("co", "handle_left", "handle_right"), ((2,), np.float32)),
    **dict.fromkeys(("amplitude", "back", "period"), ((), np.float32)),
    **dict.fromkeys(("interpolation", "easing", "type"), ((), np.int32)),
    **dict.fromkeys(("handle_left_type", "handle_right_type"), ((), np.int32)),
    **dict.fromkeys(("select_control_point", "select_left_handle"), ((), np.bool_)),
    "select_right_handle": ((), np.bool_),
}


def remember_keys(obj: Object, paths: Container[str], undo: ExitStack) -> None:
    """Add the way back for the F-curves with these data paths, be they there yet or not.

    An action that is made for them is new data, which `all_or_nothing` removes.
    """
    animation = obj.animation_data
    if animation is None:
        undo.callback(obj.animation_data_clear)
        return
    old = {curve: _Shape(curve) for curve in curves_of(animation) if curve.data_path in paths}
    undo.callback(_put_back, animation, paths, old, set(groups_of(animation)))


class _Shape:
    """All that keying can change about an F-curve."""

    def __init__(self, curve: FCurve) -> None:
        self._count = len(curve.keyframe_points)
        self._fields = {
            name: get(curve.keyframe_points, name, *shape, dtype=kind)
            for name, (shape, kind) in _KEY_FIELDS.items()
        }
        self._extrapolation = curve.extrapolation
        self._modifiers = _modifiers_of(curve)

    def give_to(self, curve: FCurve) -> None:
        curve.extrapolation = self._extrapolation
        if _modifiers_of(curve) != self._modifiers:
            self._give_modifiers(curve)
        curve.keyframe_points.clear()
        curve.keyframe_points.add(self._count)
        for name, values in self._fields.items():
            curve.keyframe_points.foreach_set(name, values.ravel())

    def _give_modifiers(self, curve: FCurve) -> None:
        for modifier in curve.modifiers[:]:
            curve.modifiers.remove(modifier)
        for kind, settings in self._modifiers:
            modifier = curve.modifiers.new(kind)
            for name, value in settings.items():
                if getattr(modifier, name) != value:
                    setattr(modifier, name, value)


def _modifiers_of(curve: FCurve) -> list[tuple[Any, dict[str, object]]]:
    """The type and the settings of each."""
    return [(modifier.type, _settings_of(modifier)) for modifier in curve.modifiers]


def _settings_of(modifier: FModifier) -> dict[str, object]:
    names = [field.identifier for field in modifier.bl_rna.properties if not field.is_readonly]
    return {name: getattr(modifier, name) for name in sorted(names)}


def _put_back(
    animation: AnimData, paths: Container[str], old: dict[FCurve, _Shape], old_groups: set
) -> None:
    for curve in curves_of(animation)[:]:
        if curve in old:
            old[curve].give_to(curve)
        elif curve.data_path in paths:
            curves_of(animation).remove(curve)
    for group in set(groups_of(animation)) - old_groups:
        if not group.channels:
            groups_of(animation).remove(group)
    update()  # Blender plays the keys once more, which must not undo the ways back that follow.
