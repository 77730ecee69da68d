"""The operators that the right-click menu holds, each of which starts one of our commands.

Blender offers Assign Shortcut only for an operator whose name tells it the keymap, as "view3d."
does and "exact_rotate." does not.
"""

import bpy
from bpy.types import Context, Event, Operator

from ..operators import COMMANDS
from ..operators.base.click import ClickOperator
from ..operators.modal.interaction import Result


def _launcher_of(command: type[ClickOperator]) -> type[Operator]:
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
