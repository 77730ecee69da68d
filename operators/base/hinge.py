"""What the operators that are about a hinge share."""

from bpy.types import Context, Object

from ...scene.hinge.parts import hinge_of
from .reporting import ReportingOperator


class HingeOperator(ReportingOperator):
    """Acts on the hinge of the active object."""

    bl_options = {"UNDO", "INTERNAL"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select a hinge, or an object that hangs from one, in Object Mode")
        return context.mode == "OBJECT" and hinge_of(context.active_object) is not None


def hinges_text(hinges: list[Object]) -> str:
    """For a report: the name of one, or how many there are."""
    return f'"{hinges[0].name}"' if len(hinges) == 1 else f"{len(hinges)} hinges"
