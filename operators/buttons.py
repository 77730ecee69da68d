"""The panel's small buttons."""

from bpy.props import EnumProperty
from bpy.types import Context

from ..core.checks import LETTERS
from ..core.matrix import rotation_matrix
from ..scene.modes import read_selection
from ..scene.resolve import typed_angle, world_axis
from ..settings.focus import Focus, set_focus
from ..settings.sidebar import settings_of
from .base.reporting import ReportingOperator
from .modal.viewport import redraw_viewports


class EXACT_ROTATE_OT_set_axis(ReportingOperator):
    bl_idname = "exact_rotate.set_axis"
    bl_label = "Set Axis"
    bl_description = "Set the axis to this direction of the orientation"
    bl_options = {"UNDO", "INTERNAL"}

    direction: EnumProperty(
        name="Direction",
        description="Choose the direction",
        items=[(letter, letter, f"Turn about {letter}") for letter in "XYZ"],
    )

    def run(self, context: Context) -> None:
        settings_of(context).axis = LETTERS[self.direction]
        set_focus(context, Focus.TYPED)  # The values may be as they were.
        redraw_viewports(context)


class EXACT_ROTATE_OT_flip_axis(ReportingOperator):
    bl_idname = "exact_rotate.flip_axis"
    bl_label = "Flip Axis"
    bl_description = "Point the axis the other way, which reverses the turn"
    bl_options = {"UNDO", "INTERNAL"}

    def run(self, context: Context) -> None:
        settings = settings_of(context)
        settings.axis = [0.0 - component for component in settings.axis]
        redraw_viewports(context)


class EXACT_ROTATE_OT_reset_pivot(ReportingOperator):
    bl_idname = "exact_rotate.reset_pivot"
    bl_label = "Reset Pivot"
    bl_description = "Go back to turning about the selection's median point"
    bl_options = {"UNDO", "INTERNAL"}

    def run(self, context: Context) -> None:
        settings_of(context).pivot_mode = "MEDIAN_POINT"
        redraw_viewports(context)


class EXACT_ROTATE_OT_copy_matrix(ReportingOperator):
    bl_idname = "exact_rotate.copy_matrix"
    bl_label = "Copy as Python"
    bl_description = "Copy the world-space rotation matrix to the clipboard, with every digit"
    bl_options = {"INTERNAL"}

    def run(self, context: Context) -> None:
        settings = settings_of(context)
        axis = world_axis(context, settings, lambda: read_selection(context).local_frame())
        rows = rotation_matrix(axis, typed_angle(settings), degrees=True).tolist()
        context.window_manager.clipboard = f"Matrix({tuple(map(tuple, rows))!r})"
        self.report({"INFO"}, "Matrix copied")
