"""Turning the selection."""

import bpy
from bpy.types import Context, UILayout

from ..scene.modes import MODES
from ..scene.points.shape_keys import shape_keys_of
from ..scene.resolve import resolve
from .base import TurnOperator
from .properties import AffectProperties, RotateProperties


class RotateOperator(RotateProperties, AffectProperties, TurnOperator):
    own_names = ("use_shape_keys",)

    def run(self, context: Context) -> None:
        selection = self.read(context)
        notes = selection.apply(resolve(context, self, selection), final=True)
        self.warn(notes + selection.auto_key(context) + self.ignored_options(context))

    def draw_own(self, context: Context, layout: UILayout) -> None:
        if has_shape_keys(context):
            layout.prop(self, "use_shape_keys")


class EXACT_ROTATE_OT_rotate(RotateOperator):
    bl_idname = "exact_rotate.rotate"
    bl_label = "Exact Rotate"
    bl_description = "Turn the selection by an exact angle about any axis"

    @classmethod
    def description(cls, context: Context, properties: bpy.types.OperatorProperties) -> str:
        is_back = getattr(properties, "source", "") == "PANEL_BACK"
        return "Turn the selection by the angle the other way" if is_back else cls.bl_description


def has_shape_keys(context: Context) -> bool:
    mode = MODES.get(context.mode)
    if mode is None or not mode.has_shape_keys:
        return False
    return any(map(shape_keys_of, context.objects_in_mode))
