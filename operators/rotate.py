"""Turning the selection: by a typed angle, by dragging, or about a line that is clicked."""

import bpy
from bpy.types import Context, Event, UILayout

from ..core.checks import Array, RotationError
from ..core.fit.click.wanted import Wanted
from ..core.turn import Turn
from ..scene.data.rollback.ways_back import undoable
from ..scene.jobs.move import Move
from ..scene.jobs.rotate import rotate
from ..scene.modes import MODES, Mode
from ..scene.resolve import TURN_NAMES, resolve
from ..scene.selection import Selection
from ..settings import properties
from ..settings.properties import switch
from ..settings.sidebar import active_hinge, settings_of
from .base import by_and_to, editing
from .base.keys import has_keys, keys_checkbox
from .base.line import LineOperator
from .base.panel import PanelOperator
from .modal.angle_question import AngleQuestion
from .modal.interaction import Interaction, Result
from .modal.protractor_question import ProtractorQuestion
from .modal.views import pointer_of, view_of


class RotateOperator(PanelOperator):
    """What Rotate and Drag share."""

    use_shape_keys: properties.USE_SHAPE_KEYS
    use_keys: properties.USE_KEYS
    use_hinge: properties.USE_HINGE
    use_chain: properties.USE_CHAIN
    only_origins: properties.ONLY_ORIGINS
    only_locations: properties.ONLY_LOCATIONS
    only_parents: properties.ONLY_PARENTS
    mirror: editing.MIRROR
    use_proportional_edit: editing.PROPORTIONAL
    proportional_edit_falloff: editing.FALLOFF
    proportional_size: editing.SIZE
    use_proportional_connected: editing.CONNECTED
    use_proportional_projected: editing.PROJECTED

    own_names = ("use_shape_keys", "use_keys")

    def run(self, context: Context) -> None:
        selection, turn = self.read_turn(context)
        self.conclude(context, rotate(selection, turn))
        if self.is_from_panel and not turn.degrees:
            self.report({"WARNING"}, "The angle is 0°, so nothing has turned")

    def read_turn(self, context: Context) -> tuple[Selection, Turn]:
        """The sidebar's Keys checkbox counts only while it shows."""
        use_keys = self.use_keys and (not self.is_from_panel or has_keys(context))
        selection = self.read(context, use_keys=use_keys)
        return selection, resolve(context, self, selection)

    def draw_own(self, context: Context, layout: UILayout) -> None:
        if name := keys_checkbox(context):
            layout.prop(self, name)


class EXACT_ROTATE_OT_rotate(RotateOperator):
    bl_idname = "exact_rotate.rotate"
    bl_label = "Exact Rotate"
    bl_description = "Turn the selection by an exact angle about any axis"

    @classmethod
    def description(cls, context: Context, properties: bpy.types.OperatorProperties) -> str:
        is_back = getattr(properties, "source", "") == "PANEL_BACK"
        return "Turn the selection by the angle the other way" if is_back else cls.bl_description


class EXACT_ROTATE_OT_drag(RotateOperator):
    bl_idname = "exact_rotate.drag"
    bl_label = "Exact Rotate by Dragging"
    bl_description = "Turn the selection about the axis by moving the pointer or typing an angle"
    bl_options = {"REGISTER", "UNDO", "BLOCKING"}

    release_confirm: switch("Confirm on Release", "Finish when the button is released", hidden=True)

    def invoke(self, context: Context, event: Event) -> Result:
        """The button and the dial say whose line they show. A menu or a shortcut does not."""
        if not any(map(self.properties.is_property_set, (*TURN_NAMES, "source"))):
            self.source = "HINGE" if active_hinge(context) else "PANEL"
        self.take_unset_from_panel(context)
        return self.follow_events(context, self.interact(context, pointer_of(event)))

    def interact(self, context: Context, pointer: Array) -> Interaction[Result]:
        view = view_of(context)
        self.angle = 0.0
        selection, turn = self.read_turn(context)
        with AngleQuestion(context, Move.about(selection, turn), turn, view, pointer) as question:
            self.angle = yield from question.ask(until_release=self.release_confirm)
        if self.release_confirm and not self.angle:  # The dial was only clicked.
            return {"CANCELLED"}
        with undoable():  # The turn is not resolved anew, since the view may have moved.
            self.conclude(context, rotate(selection, question.turn))
        if selection.proportion:
            editing.keep_size(self, context, selection.proportion.size)
        if self.source == "PANEL":
            self.update_panel(context)
        self.keep_focus(context)
        return {"FINISHED"}


class EXACT_ROTATE_OT_turn(LineOperator):
    bl_idname = "exact_rotate.turn"
    bl_label = "Turn"
    bl_description = "Click an edge, rim or face, then drag or type the angle to turn by or to"
    icon = "DRIVER_ROTATIONAL_DIFFERENCE"

    angle_name: by_and_to.NAME
    angle_from: by_and_to.FROM
    is_closing: by_and_to.IS_CLOSING
    angle_to: by_and_to.TO
    angle: properties.ANGLE
    use_each: properties.USE_EACH
    use_middle: properties.USE_MIDDLE
    use_shape_keys: properties.USE_SHAPE_KEYS
    use_keys: properties.USE_KEYS
    only_origins: properties.ONLY_ORIGINS
    only_locations: properties.ONLY_LOCATIONS
    only_parents: properties.ONLY_PARENTS
    mirror: editing.MIRROR
    use_proportional_edit: editing.PROPORTIONAL
    proportional_edit_falloff: editing.FALLOFF
    proportional_size: editing.SIZE
    use_proportional_connected: editing.CONNECTED
    use_proportional_projected: editing.PROJECTED

    @classmethod
    def require(cls, mode: Mode) -> None:
        if mode not in (MODES["OBJECT"], MODES["EDIT_MESH"]):
            raise RotationError("Clicking works in Object Mode and mesh Edit Mode")

    def interact(self, context: Context, pointer: Array) -> Interaction[Result]:
        settings = settings_of(context)
        if not self.properties.is_property_set("use_shape_keys"):
            self.use_shape_keys = settings.use_shape_keys
        prompt = "Click the edge, rim or face to turn about"
        click = yield from self.ask_line(context, pointer, prompt, Wanted.ANYTHING, opens=True)
        self.take_keys_from_panel(context)
        yield from self.ask_angle(context, click)
        return self.finish(context, click.reading)

    def take_angle(self, question: ProtractorQuestion) -> Interaction[None]:
        yield from super().take_angle(question)
        if proportion := question.move.selection.proportion:
            editing.keep_size(self, question.context, proportion.size)

    def run(self, context: Context) -> None:
        selection = self.read(context)
        turn = self.turn_for(context, selection, by_and_to.degrees_to_turn(self))
        check = by_and_to.check_for(self, context, selection, turn)
        self.conclude(context, rotate(selection, turn, check))

    def draw_own(self, context: Context, layout: UILayout) -> None:
        by_and_to.draw(context, layout, self)
        self.draw_each(context, layout)
        if name := keys_checkbox(context):
            layout.prop(self, name)
