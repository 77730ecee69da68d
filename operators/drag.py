"""Turning the selection live, about the panel's axis."""

from bpy.types import Context, Event

from ..core.checks import RotationError
from ..scene.resolve import TURN_NAMES
from .base.properties import switch
from .base.reporting import Result
from .modal.angle_question import AngleQuestion
from .modal.display import view_region
from .rotate import RotateOperator


class _DialQuestion(AngleQuestion):
    """The button is held down on the dial, and letting go of it confirms."""

    def is_confirmation(self, event: Event) -> bool:
        is_release = event.value == "RELEASE" and event.type == "LEFTMOUSE"
        return is_release or super().is_confirmation(event)


class EXACT_ROTATE_OT_drag(RotateOperator):
    bl_idname = "exact_rotate.drag"
    bl_label = "Exact Rotate by Dragging"
    bl_description = "Turn the selection about the axis by moving the pointer or typing an angle"
    bl_options = {"REGISTER", "UNDO", "BLOCKING"}

    release_confirm: switch("Confirm on Release", "Finish when the button is released", hidden=True)

    def invoke(self, context: Context, event: Event) -> Result:
        if not any(map(self.properties.is_property_set, TURN_NAMES)):
            self.source = "PANEL"
        self.take_unset_from_panel(context)
        kind = _DialQuestion if self.release_confirm else AngleQuestion
        try:
            self._question = kind(self, context, event, view_region(context))
        except RotationError as error:
            return self.refuse(error)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> Result:
        result = self._question.handle(context, event)
        if "FINISHED" not in result:
            return result
        if self.release_confirm and not self.angle:  # The dial was only clicked.
            self.cancel(context)
            return {"CANCELLED"}
        self.conclude(context, self._question.selection, self._question.notes)
        if self.source == "PANEL" and not self.hinge_to_follow(context):
            self.update_panel(context)
        return result

    def cancel(self, context: Context) -> None:
        self._question.cancel()
