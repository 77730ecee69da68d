"""Entries in the Transform menus, through which F3 finds the operators too."""

import bpy
from bpy.types import Context, Menu

from ..operators.eyedropper import can_point
from ..scene.modes import MODES

_MENUS = ("VIEW3D_MT_transform", "VIEW3D_MT_transform_object", "VIEW3D_MT_transform_armature")


def _draw_entries(menu: Menu, context: Context) -> None:
    mode = MODES.get(context.mode)
    if mode is None:
        return
    layout = menu.layout
    layout.separator()
    layout.operator_context = "INVOKE_REGION_WIN"
    layout.operator("exact_rotate.rotate", text="Exact Rotate...")
    layout.operator("exact_rotate.drag")
    if mode.copy:
        layout.operator("exact_rotate.copy", text="Exact Rotate Copies...")
    if mode.can_animate:
        layout.operator("exact_rotate.animate", text="Exact Rotate Animation...")
    if context.mode == "OBJECT":
        layout.operator("exact_rotate.add_hinge", text="Add Exact Rotate Hinge...")
        layout.operator("exact_rotate.flip_hinge", text="Flip Exact Rotate Hinge")
        layout.operator("exact_rotate.remove_hinge", text="Remove Exact Rotate Hinge")
    layout.operator("exact_rotate.align", text="Align with Exact Rotate")
    layout.operator("exact_rotate.lay_flat", text="Lay Flat with Exact Rotate")
    if can_point(context):
        layout.operator("exact_rotate.click_axis", text="Pick Exact Rotate Axis")
    layout.operator("exact_rotate.pick_axis", text="Take Exact Rotate Axis from Selection")
    layout.operator(
        "exact_rotate.measure_angle", text="Measure Exact Rotate Angle"
    ).use_directions = True


def register() -> None:
    for name in _MENUS:
        getattr(bpy.types, name).append(_draw_entries)


def unregister() -> None:
    for name in _MENUS:
        getattr(bpy.types, name).remove(_draw_entries)
