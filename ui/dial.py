"""The dial on the axis. Dragging it runs the drag operator."""

import numpy as np
from bpy.types import Context, GizmoGroup
from mathutils import Matrix

from ..operators.properties import settings_of
from ..scene.modes import MODES
from . import preview, shapes
from .settings import is_tab_showing


class EXACT_ROTATE_GGT_dial(GizmoGroup):
    bl_label = "Exact Rotate Dial"
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"3D", "PERSISTENT"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return settings_of(context).show_dial and context.mode in MODES and is_tab_showing(context)

    def setup(self, context: Context) -> None:
        dial = self.gizmos.new("GIZMO_GT_dial_3d")
        dial.target_set_operator("exact_rotate.drag").release_confirm = True
        dial.line_width, dial.use_draw_modal = 2, True
        dial.alpha, dial.alpha_highlight = 0.7, 1.0

    def draw_prepare(self, context: Context) -> None:
        dial, turn = self.gizmos[0], preview.current_turn(context)
        dial.hide = turn is None or preview.scan_of(context).frame is None
        if dial.hide:
            return
        placement = np.eye(4)
        placement[:3, :3], placement[:3, 3] = shapes.axis_frame(turn, None).T, turn.pivot
        dial.matrix_basis = Matrix(placement.tolist())
        dial.scale_basis = shapes.DIAL_RADIUS / context.preferences.view.gizmo_size
        theme = context.preferences.themes[0].user_interface
        dial.color, dial.color_highlight = theme.gizmo_secondary[:3], theme.gizmo_hi[:3]
