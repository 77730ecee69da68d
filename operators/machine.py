"""The operators that act on all the hinges that the Hinges panel lists."""

from bpy.types import Context, Object

from ..core.checks import RotationError
from ..scene.data.notes import NOT_EDITABLE, Note, is_editable
from ..scene.hinge.links import driver_of
from ..scene.hinge.our_actions import is_split_off
from ..scene.hinge.wheels import runs_by_itself
from ..scene.jobs.animate import key_angles
from ..scene.jobs.hinge import close, join_clips
from ..scene.selection import AS_TOOL
from ..settings.sidebar import listed_hinges
from .base.reporting import ReportingOperator
from .hinge_buttons import hinges_text


class MachineOperator(ReportingOperator):
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select a part of something that has hinges, in Object Mode")
        return context.mode == "OBJECT" and bool(context.view_layer.objects.selected)

    def posed_hinges(self, context: Context) -> tuple[list[Object], list[Note]]:
        """The ones that are set by hand, and notes on those that cannot be."""
        listed = listed_hinges(context)
        posed = [hinge for hinge in listed if not (driver_of(hinge) or runs_by_itself(hinge))]
        notes = [Note(hinge.name, NOT_EDITABLE) for hinge in posed if not is_editable(hinge)]
        if hinges := list(filter(is_editable, posed)):
            return hinges, notes
        if not listed:
            raise RotationError("The selection belongs to nothing that has hinges")
        raise RotationError(str(notes[0]) if notes else "Each hinge follows, spins or rolls")


class EXACT_ROTATE_OT_key_hinges(MachineOperator):
    bl_idname = "exact_rotate.key_hinges"
    bl_label = "Key All Hinges"
    bl_description = "Key each listed hinge on this frame, unless it follows, spins or rolls"

    def run(self, context: Context) -> None:
        hinges, notes = self.posed_hinges(context)
        lead = f"Keyed {hinges_text(hinges)} on frame {context.scene.frame_current}"
        self.warn(notes + key_angles(hinges), lead)


class EXACT_ROTATE_OT_close_hinges(MachineOperator):
    bl_idname = "exact_rotate.close_hinges"
    bl_label = "Close All Hinges"
    bl_description = "Set each listed hinge to 0°, unless it follows, spins or rolls"

    def run(self, context: Context) -> None:
        hinges, notes = self.posed_hinges(context)
        self.warn(notes + close(hinges, AS_TOOL))


class EXACT_ROTATE_OT_join_clips(MachineOperator):
    bl_idname = "exact_rotate.join_clips"
    bl_label = "Join Clips"
    bl_description = "Give duplicated hinges one action again, so that they export as one clip"

    def run(self, context: Context) -> None:
        hinges = list(listed_hinges(context))
        if not any(map(is_split_off, hinges)):
            raise RotationError("No listed hinge has had its action split off by duplicating")
        join_clips(hinges)
