"""Turning the selection."""

from bpy.types import Context, UILayout

from ..scene.modes import MODES, read_selection
from ..scene.points.shape_keys import shape_keys_of
from ..scene.resolve import resolve
from ..scene.selection import Options
from .base import TurnOperator
from .properties import RotateProperties


class RotateOperator(RotateProperties, TurnOperator):
    own_names = ("use_shape_keys",)

    def run(self, context: Context) -> None:
        selection = read_selection(context, Options(self.use_shape_keys))
        notes = selection.apply(resolve(context, self, selection), final=True)
        self.warn(notes + selection.auto_key(context))

    def draw_own(self, context: Context, layout: UILayout) -> None:
        if has_shape_keys(context):
            layout.prop(self, "use_shape_keys")


class EXACT_ROTATE_OT_rotate(RotateOperator):
    bl_idname = "exact_rotate.rotate"
    bl_label = "Exact Rotate"
    bl_description = "Turn the selection by an exact angle about any axis"


def has_shape_keys(context: Context) -> bool:
    mode = MODES.get(context.mode)
    if mode is None or not mode.has_shape_keys:
        return False
    return any(map(shape_keys_of, context.objects_in_mode))
