"""The operators: properties, context and reports. Their work is done in `scene` and `core`."""

import bpy

from ..scene.points.mesh import edit_mode
from .align import EXACT_ROTATE_OT_align, EXACT_ROTATE_OT_lay_flat
from .animate import EXACT_ROTATE_OT_animate
from .copy import EXACT_ROTATE_OT_copy
from .drag import EXACT_ROTATE_OT_drag
from .hinge import (
    EXACT_ROTATE_OT_add_hinge,
    EXACT_ROTATE_OT_flip_hinge,
    EXACT_ROTATE_OT_limit_hinge,
    EXACT_ROTATE_OT_remove_hinge,
    EXACT_ROTATE_OT_select_hinge,
    EXACT_ROTATE_OT_toggle_hinge_axis,
)
from .pick import (
    EXACT_ROTATE_OT_click_axis,
    EXACT_ROTATE_OT_measure_angle,
    EXACT_ROTATE_OT_pick_axis,
)
from .rotate import EXACT_ROTATE_OT_rotate
from .shortcuts import (
    EXACT_ROTATE_OT_copy_matrix,
    EXACT_ROTATE_OT_flip_axis,
    EXACT_ROTATE_OT_set_axis,
)
from .viewport import live

classes = (
    EXACT_ROTATE_OT_rotate,
    EXACT_ROTATE_OT_drag,
    EXACT_ROTATE_OT_copy,
    EXACT_ROTATE_OT_animate,
    EXACT_ROTATE_OT_add_hinge,
    EXACT_ROTATE_OT_remove_hinge,
    EXACT_ROTATE_OT_select_hinge,
    EXACT_ROTATE_OT_limit_hinge,
    EXACT_ROTATE_OT_flip_hinge,
    EXACT_ROTATE_OT_toggle_hinge_axis,
    EXACT_ROTATE_OT_align,
    EXACT_ROTATE_OT_lay_flat,
    EXACT_ROTATE_OT_click_axis,
    EXACT_ROTATE_OT_pick_axis,
    EXACT_ROTATE_OT_measure_angle,
    EXACT_ROTATE_OT_set_axis,
    EXACT_ROTATE_OT_flip_axis,
    EXACT_ROTATE_OT_copy_matrix,
)


def register() -> None:
    for cls in classes:
        bpy.utils.register_class(cls)


def unregister() -> None:
    if live.cancel:
        live.cancel()
    for cls in reversed(classes):
        bpy.utils.unregister_class(cls)
    edit_mode.release()
