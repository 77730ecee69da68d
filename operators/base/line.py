"""The base of the commands that are a click on a line, and then perhaps one number."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from bpy.types import Context, UILayout

from ...core.checks import EPS32, Array, RotationError, storable
from ...core.fit.click.wanted import Wanted
from ...core.turn import Turn, checked_turn
from ...scene.hinge.parts import line_of
from ...scene.jobs.move import Move
from ...scene.picking.arms import Arms
from ...scene.picking.clicked_line import hinge_on, opening_axis
from ...scene.picking.each_line import line_on_each
from ...scene.picking.picker import Reading
from ...scene.resolve import within_float32
from ...scene.selection import Selection
from ...scene.transforms.objects import Objects
from ...settings import properties
from ..modal.eyedropper import Click, Eyedropper
from ..modal.interaction import Interaction, Result
from ..modal.protractor_question import ProtractorQuestion
from ..modal.viewport import live
from . import by_and_to
from .click import ClickOperator
from .fit_reports import doubt_about


class LineOperator(ClickOperator):
    """Nothing lasts until the last stage is confirmed. Then `finish` does all of the work."""

    bl_options = {"REGISTER", "UNDO", "BLOCKING"}

    axis: properties.with_update(properties.AXIS, by_and_to.forget)
    pivot: properties.with_update(properties.PIVOT, by_and_to.forget)

    if TYPE_CHECKING:
        use_each: bool  # All but Ring declare it.

    filled_by_click = "axis"

    def turn_by(self, degrees: float) -> Turn:
        axis = within_float32(self.axis, "axis")
        pivot = within_float32(self.pivot, "pivot")
        return checked_turn(axis, degrees, pivot, degrees=True)

    def turn_for(self, context: Context, selection: Selection, degrees: float) -> Turn:
        """The turn of a command that has `use_each`."""
        turn = self.turn_by(degrees)
        if not self.use_each:
            return turn
        if not isinstance(selection, Objects):
            raise RotationError("The line is put on each object in Object Mode only")
        return line_on_each(selection, turn, self.clicked_object(context))

    def click_line(
        self, context: Context, pointer: Array, prompt: str, wanted: Wanted = Wanted.ANYTHING
    ) -> Interaction[Click]:
        """The click of a command that has `use_each`, which starts as Blender's pivot suggests."""
        is_individual = context.scene.tool_settings.transform_pivot_point == "INDIVIDUAL_ORIGINS"
        if is_individual and context.mode == "OBJECT":
            self.use_each = self.use_each or not self.properties.is_property_set("use_each")
        asides = self.aside(context), "Line on Each" if self.use_each else ""
        aside = ", ".join(filter(None, asides))
        return (yield from Eyedropper(context, pointer, aside=aside, wanted=wanted).click(prompt))

    def take_line(self, context: Context, reading: Reading, opens: bool = False) -> None:
        """Fill in the line that a click means. A hinge of the selection that lies on it wins.

        With `opens`, the axis points as the view suggests, and otherwise as the model does.
        """
        self.clicked = reading.owner.name_full
        with self.trying_selection(context):
            live.middle = self.read(context).middle()
            objects = context.selected_objects if context.mode == "OBJECT" else []
            if hinge := hinge_on(reading.fit, objects):
                axis, pivot = line_of(hinge)
            else:
                axis = opening_axis(reading, live.middle) if opens else reading.fit.axis
                pivot = reading.fit.pivot
        self.axis = axis.tolist()
        self.pivot = storable(pivot).tolist()

    @contextmanager
    def trying_selection(self, context: Context) -> Iterator[None]:
        """Within the block, the selection is the one that the command will act on."""
        with ExitStack() as undo:
            self.select_clicked(context, undo)
            yield

    def ask_angle(self, context: Context, click: Click) -> Interaction[None]:
        """Fill in the angle. The turn shows until it is confirmed, but not after."""
        with self.trying_selection(context):
            selection = self.read(context)
            turn = self.turn_for(context, selection, 0.0)
            move = Move.about(selection, turn)
            arms = Arms(context, selection, turn, move.hinges.rates if move.hinges else {})
            yield from self.take_angle(ProtractorQuestion(context, move, turn, arms, click))

    def take_angle(self, question: ProtractorQuestion) -> Interaction[None]:
        with question:
            self.angle = yield from question.ask_by_or_to()
        if question.protractor:
            by_and_to.remember(self, question.protractor)
        elif question.has_asked_for_to:  # One who types quickly has not read the header.
            self.report({"WARNING"}, "The angle was taken as By, because To needs two arms")

    def finish(self, context: Context, reading: Reading) -> Result:
        fit = reading.fit
        result = self.execute(context)
        if "FINISHED" in result and (doubt := doubt_about(context.scene, fit, EPS32 * fit.size)):
            self.report({"WARNING"}, doubt)
        return result

    def draw_each(self, context: Context, layout: UILayout) -> None:
        if context.mode == "OBJECT" and (self.use_each or len(context.selected_objects) > 1):
            layout.prop(self, "use_each")

    def draw_numbers(self, layout: UILayout) -> None:
        layout.prop(self, "axis")
        layout.prop(self, "pivot")
