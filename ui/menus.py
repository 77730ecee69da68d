"""Entries in the Transform and right-click menus, through which F3 finds the operators too."""

import bpy
from bpy.types import Context, Event, Menu, Operator

from ..operators import COMMANDS
from ..operators.base.click import ClickOperator
from ..operators.modal.eyedropper import can_point
from ..operators.modal.interaction import Result
from ..scene.modes import MODES


def _launcher_of(command: type[ClickOperator]) -> type[Operator]:
    """An operator that starts the command, for the right-click menu to hold.

    Blender offers Assign Shortcut only for an operator whose name tells it the keymap, as "view3d."
    does and "exact_rotate." does not.
    """
    package, name = command.bl_idname.split(".")

    class Launcher(Operator):
        bl_idname = f"view3d.{package}_{name}"
        bl_label = command.bl_label
        bl_description = command.bl_description
        bl_translation_context = command.bl_translation_context

        @classmethod
        def poll(cls, context: Context) -> bool:
            is_in_viewport = context.area is not None and context.area.type == "VIEW_3D"
            return is_in_viewport and command.poll(context)

        def invoke(self, context: Context, event: Event) -> Result:
            getattr(getattr(bpy.ops, package), name)("INVOKE_DEFAULT", True)
            return {"FINISHED"}

    return Launcher


launchers = tuple(map(_launcher_of, COMMANDS))


class EXACT_ROTATE_MT_commands(Menu):
    bl_label = "Exact Rotate"

    def draw(self, context: Context) -> None:
        self.layout.operator_context = "INVOKE_REGION_WIN"
        for launcher, command in zip(launchers, COMMANDS, strict=True):
            self.layout.operator(launcher.bl_idname, icon=command.icon)  # type: ignore[arg-type]


def _draw_submenu(menu: Menu, context: Context) -> None:
    menu.layout.separator()
    menu.layout.menu(EXACT_ROTATE_MT_commands.__name__)


def _draw_entries(menu: Menu, context: Context) -> None:
    mode = MODES.get(context.mode)
    if mode is None:
        return
    layout = menu.layout
    layout.separator()
    layout.operator_context = "INVOKE_REGION_WIN"
    layout.operator("exact_rotate.rotate", text="Exact Rotate...")
    layout.operator("exact_rotate.drag")
    if mode.can_copy:
        layout.operator("exact_rotate.copy", text="Exact Rotate Copies...")
    if mode.can_animate:
        layout.operator("exact_rotate.animate", text="Exact Rotate Animation...")
    if context.mode == "OBJECT":
        layout.operator("exact_rotate.add_hinge", text="Add Exact Rotate Hinge...")
        layout.operator("exact_rotate.animate_hinge", text="Animate Exact Rotate Hinge...")
        layout.operator("exact_rotate.roll_hinge", text="Roll Exact Rotate Hinge")
        layout.operator("exact_rotate.follow_hinge", text="Follow Exact Rotate Hinge")
        layout.operator("exact_rotate.flip_hinge", text="Flip Exact Rotate Hinge")
        layout.operator("exact_rotate.remove_hinge", text="Remove Exact Rotate Hinge")
    layout.operator("exact_rotate.align", text="Align with Exact Rotate")
    layout.operator("exact_rotate.lay_flat", text="Lay Flat with Exact Rotate")
    if can_point(context):
        layout.operator("exact_rotate.click_axis", text="Pick Exact Rotate Axis")
    layout.operator("exact_rotate.pick_axis", text="Take Exact Rotate Axis from Selection")
    layout.operator("exact_rotate.measure_angle", text="Measure Exact Rotate Angle")


_ADDITIONS = {
    "VIEW3D_MT_transform": _draw_entries,
    "VIEW3D_MT_transform_object": _draw_entries,
    "VIEW3D_MT_transform_armature": _draw_entries,
    "VIEW3D_MT_object_context_menu": _draw_submenu,
    "VIEW3D_MT_edit_mesh_context_menu": _draw_submenu,
}


def register() -> None:
    for name, draw in _ADDITIONS.items():
        getattr(bpy.types, name).append(draw)


def unregister() -> None:
    for name, draw in _ADDITIONS.items():
        getattr(bpy.types, name).remove(draw)
