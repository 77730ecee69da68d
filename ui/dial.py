"""The dial on the axis. Dragging it runs the drag operator."""

from collections.abc import Sequence

import gpu
import numpy as np
from bpy.types import Context, Gizmo, GizmoGroup
from mathutils import Matrix

from ..core.vectors import distances_to_segments, transformed
from ..operators.modal.viewport import live, pixels_of
from ..scene.data.geometry.arrays import matrix_of
from ..scene.modes import MODES
from ..settings.sidebar import dial_hinge, settings_of
from . import preview, shapes
from .drawing import draw, drawable, overlaid
from .showing import is_tab_showing

# The dial reaches so many pixels to either side. Blender's own takes 10, which catches box
# selections.
_GRIP = 3.5


class EXACT_ROTATE_GT_ring(Gizmo):
    def draw(self, context: Context) -> None:
        with overlaid() as (theme, scale), gpu.matrix.push_pop():  # type: ignore[attr-defined]
            gpu.matrix.multiply_matrix(self.matrix_world)
            color = theme.gizmo_hi if self.is_highlight else theme.gizmo_secondary
            draw(drawable("LINES", shapes.loop(shapes.CIRCLE)), color, 0.8, 2 * scale)

    def test_select(self, context: Context, location: Sequence[int]) -> int:  # type: ignore[override]
        ring = shapes.loop(transformed(matrix_of(self.matrix_world), shapes.CIRCLE))
        gaps = distances_to_segments(np.array(location), pixels_of(context.region, ring))
        return 0 if gaps.min() <= _GRIP * context.preferences.system.ui_scale else -1


class EXACT_ROTATE_GGT_dial(GizmoGroup):
    bl_label = "Exact Rotate Dial"
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"3D", "PERSISTENT"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        is_wanted = settings_of(context).show_dial and not (live.is_pointing or live.readout)
        return is_wanted and context.mode in MODES and is_tab_showing(context)

    def setup(self, context: Context) -> None:
        dial = self.gizmos.new(EXACT_ROTATE_GT_ring.__name__)
        self._drag = dial.target_set_operator("exact_rotate.drag")
        self._drag.release_confirm = True
        dial.use_draw_modal = True

    def draw_prepare(self, context: Context) -> None:
        dial = self.gizmos[0]
        snapshot = preview.snapshot_of(context)
        turn = preview.current_turn(context)
        dial.hide = turn is None or snapshot.frame is None
        if dial.hide:
            return
        self._drag.source = "HINGE" if dial_hinge(context) else "PANEL"  # as it is drawn
        placement = np.eye(4)
        placement[:3, :3] = shapes.axis_frame(turn, None).T
        placement[:3, 3] = turn.pivot
        dial.matrix_basis = Matrix(placement.tolist())
        dial.scale_basis = shapes.DIAL_RADIUS / context.preferences.view.gizmo_size


gizmos = (EXACT_ROTATE_GT_ring, EXACT_ROTATE_GGT_dial)
