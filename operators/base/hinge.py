"""The base of the buttons that belong to a hinge."""

from bpy.types import Context

from ...scene.hinge.parts import hinge_of
from .reporting import ReportingOperator


class HingeOperator(ReportingOperator):
    """Acts on the hinge of the active object."""

    bl_options = {"UNDO", "INTERNAL"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select a hinge, or an object that hangs from one, in Object Mode")
        return context.mode == "OBJECT" and hinge_of(context.active_object) is not None
