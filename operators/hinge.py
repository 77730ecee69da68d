"""Adding a hinge, typed or clicked, and moving one by a click on another line."""

from typing import cast

from bpy.types import Context, Object, UILayout

from ..core.checks import Array, RotationError
from ..core.fit.click.wanted import Wanted
from ..scene.hinge.correcting import CorrectedHinges, Correction, corrections
from ..scene.hinge.links import driver_of
from ..scene.hinge.parts import hinge_of, is_all_on, line_of
from ..scene.hinge.wheels import axles_among
from ..scene.jobs.hinge import add_hinges, correct, swing
from ..scene.jobs.move import Move
from ..scene.modes import MODES, Mode
from ..scene.picking.arms import Arms
from ..scene.picking.clicked_line import is_clear_of
from ..scene.picking.picker import Reading
from ..scene.resolve import resolve
from ..scene.transforms.objects import Objects
from ..settings import properties
from ..settings.focus import Focus, set_focus
from ..settings.sidebar import settings_of
from .base import by_and_to
from .base.line import LineOperator
from .base.panel import PanelOperator
from .hinge_buttons import hinges_text
from .modal.eyedropper import Click
from .modal.interaction import Interaction, Result
from .modal.protractor_question import MovedHingeQuestion
from .modal.viewport import live

_ACROSS = 0.5  # Two lines that are more than 60° apart lie across each other.


def _require_object_mode(mode: Mode) -> None:
    """Refuse to add a hinge in any other mode."""
    if mode is MODES["EDIT_MESH"]:
        advice = "to hinge part of a mesh, separate it first with Mesh > Separate > Selection"
        raise RotationError(f"Hinges are added in Object Mode; {advice}")
    if mode is not MODES["OBJECT"]:
        raise RotationError("Hinges are added in Object Mode")


class EXACT_ROTATE_OT_add_hinge(PanelOperator):
    bl_idname = "exact_rotate.add_hinge"
    bl_label = "Add Hinge"
    bl_description = "Hang the selected objects from a hinge on the axis"

    use_hinge: properties.USE_HINGE

    @classmethod
    def require(cls, mode: Mode) -> None:
        _require_object_mode(mode)

    def values_from_panel(self, context: Context) -> dict[str, object]:
        return super().values_from_panel(context) | {"angle": 0.0}

    def update_panel(self, context: Context) -> None:
        angle = settings_of(context).angle  # It is Rotate's angle, not the hinge's.
        super().update_panel(context)
        settings_of(context).angle = angle
        set_focus(context, Focus.NONE)

    def run(self, context: Context) -> None:
        selection = cast(Objects, self.read(context))
        before = set(context.scene.objects)
        made = add_hinges(selection, resolve(context, self, selection))
        set_focus(context, Focus.NONE)  # The hinge shows in place of the typed turn.
        if before.issuperset(made.objects):
            self.report({"INFO"}, "The selection hangs from the hinge that was there, as it stood")
        self.conclude(context, made.notes)


class EXACT_ROTATE_OT_hinge(LineOperator):
    bl_idname = "exact_rotate.hinge"
    bl_label = "Hinge"
    bl_description = "Click an edge to put a hinge on, then drag or type how far it opens"
    icon = "CON_ROTLIMIT"

    angle_name: by_and_to.NAME
    angle_from: by_and_to.FROM
    is_closing: by_and_to.IS_CLOSING
    angle_to: by_and_to.TO
    angle: properties.ANGLE
    use_each: properties.USE_EACH
    use_middle: properties.USE_MIDDLE
    use_move: properties.switch(
        "Move Hinge",
        "Move the selection's hinge to this line; without this, a second one is added",
        update=by_and_to.forget,
    )

    @classmethod
    def require(cls, mode: Mode) -> None:
        _require_object_mode(mode)

    def interact(self, context: Context, pointer: Array) -> Interaction[Result]:
        prompt = "Click the edge or rim that the hinge is to lie on"
        click = yield from self.ask_line(context, pointer, prompt, Wanted.LINE, opens=True)
        wanted = self._try_corrections(context)
        if self._is_for_the_clicked(list(wanted), click.reading):
            self.use_clicked = True
            self.take_line(context, click.reading, opens=True)
            wanted = self._try_corrections(context)
        if wanted and not self.properties.is_property_set("use_move"):
            self.use_move = not axles_among(wanted)
        if not (wanted and self.use_move):
            yield from self.ask_angle(context, click)
        elif not any(map(driver_of, wanted)):  # A follower has no angle to ask for.
            yield from self._ask_moved_angle(context, click, wanted)
        return self.finish(context, click.reading)

    def _is_for_the_clicked(self, hinges: list[Object], reading: Reading) -> bool:
        """Whether a line is too far from the selection to be meant for the hinges that it has.

        One that lies across a wheel's axle is for its steering, wherever it is.
        """
        if not hinges or self.use_each or any(is_all_on(one, [reading.owner]) for one in hinges):
            return False
        ways = [abs(float(line_of(axle)[0] @ reading.fit.axis)) for axle in axles_among(hinges)]
        return min(ways, default=1.0) > _ACROSS and is_clear_of(hinges, reading.fit)

    def _try_corrections(self, context: Context) -> dict[Object, Correction]:
        with self.trying_selection(context):
            return self._corrections(context, cast(Objects, self.read(context)))

    def _corrections(self, context: Context, selection: Objects) -> dict[Object, Correction]:
        turn = self.turn_for(context, selection, 0.0)
        return corrections(selection, turn, self.clicked_object(context))

    def _ask_moved_angle(
        self, context: Context, click: Click, wanted: dict[Object, Correction]
    ) -> Interaction[None]:
        line, live.middle = wanted.get(hinge_of(click.reading.owner)) or next(iter(wanted.values()))
        with self.trying_selection(context):
            hinges = CorrectedHinges(wanted, context.selected_objects)
            selection = self.read(context)
            arms = Arms(context, selection, line, hinges.rates)
            move = Move(selection, hinges)
            yield from self.take_angle(MovedHingeQuestion(context, move, line, arms, click))

    def run(self, context: Context) -> None:
        selection = cast(Objects, self.read(context))
        degrees = by_and_to.degrees_to_turn(self)
        if self.use_move and (wanted := self._corrections(context, selection)):
            notes = correct(selection, self.turn_by(degrees), wanted)
            self.report({"INFO"}, f"Moved {hinges_text(list(wanted))} to the new line")
        else:
            turn = self.turn_for(context, selection, degrees)
            notes = swing(selection, turn, by_and_to.check_for(self, context, selection, turn))
        self.conclude(context, notes)

    def draw_own(self, context: Context, layout: UILayout) -> None:
        by_and_to.draw(context, layout, self)
        self.draw_each(context, layout)
        if self.properties.is_property_set("use_move"):  # The click has found a hinge to move.
            layout.prop(self, "use_move")
