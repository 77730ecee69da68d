"""Animating a turn."""

from typing import Any

import bpy

from ..core.checks import RotationError
from ..scene.modes import Mode, mode_of
from ..scene.resolve import resolve
from .base import TurnOperator, read_selection
from .properties import AnimateProperties, draw_frames, draw_method

_FRAME_NAMES = ("frame_start", "frame_end")


class EXACT_ROTATE_OT_animate(AnimateProperties, TurnOperator):
    bl_idname = "exact_rotate.animate"
    bl_label = "Exact Rotate Animation"
    bl_description = "Animate the selected objects turning about the axis"
    own_names = ("method", "easing")

    @classmethod
    def require(cls, mode: Mode) -> None:
        if mode.animate is None:
            raise RotationError("Turns are animated in Object Mode")

    @classmethod
    def values_from_panel(cls, scene: Any) -> dict[str, Any]:
        source = scene.exact_rotate if scene.exact_rotate.use_custom_range else scene
        frames = {name: getattr(source, name) for name in _FRAME_NAMES}
        return super().values_from_panel(scene) | frames

    def run(self, context: bpy.types.Context) -> None:
        for name in _FRAME_NAMES:
            if not self.properties.is_property_set(name):
                setattr(self, name, getattr(context.scene, name))
        selection = read_selection(context)
        turn, smooth = resolve(context, self, selection), self.easing == "SMOOTH"
        animate = mode_of(context).animate
        self.warn(animate(selection, turn, self.frame_start, self.frame_end, self.method, smooth))

    def draw_own(self, context: bpy.types.Context, layout: bpy.types.UILayout) -> None:
        draw_method(layout, self)
        draw_frames(layout, self)
