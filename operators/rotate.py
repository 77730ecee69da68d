"""Turning the selection."""

import bpy

from ..scene.modes import MODES
from ..scene.resolve import resolve
from .base import TurnOperator, read_selection
from .properties import RotateProperties


class RotateOperator(RotateProperties, TurnOperator):
    own_names = ("use_shape_keys",)

    def run(self, context: bpy.types.Context) -> None:
        selection = read_selection(context, self.use_shape_keys)
        notes = selection.apply(resolve(context, self, selection), final=True)
        self.warn(notes + selection.auto_key(context))

    def draw_own(self, context: bpy.types.Context, layout: bpy.types.UILayout) -> None:
        if has_shape_keys(context):
            layout.prop(self, "use_shape_keys")


class EXACT_ROTATE_OT_rotate(RotateOperator):
    bl_idname = "exact_rotate.rotate"
    bl_label = "Exact Rotate"
    bl_description = "Turn the selection by an exact angle about any axis"


def has_shape_keys(context: bpy.types.Context) -> bool:
    mode = MODES.get(context.mode)
    if mode is None or not mode.has_shape_keys:
        return False
    return any(getattr(obj.data, "shape_keys", None) for obj in context.objects_in_mode)
