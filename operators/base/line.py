"""The base of the commands that are a click on a line, and then perhaps one number."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import cast

from bpy.types import Context, UILayout

from ...core.checks import EPS32, storable
from ...core.turn import Turn, checked_turn
from ...scene.hinge.parts import line_of
from ...scene.hinge.turning import hinges_on_line
from ...scene.picking.arms import Arms
from ...scene.picking.clicked_line import hinge_on, opening_axis
from ...scene.picking.picker import Reading
from ...scene.resolve import within_float32
from ...scene.transforms.objects import Objects
from ..modal.eyedropper import Click
from ..modal.interaction import Interaction, Result
from ..modal.protractor_question import ProtractorQuestion
from ..modal.viewport import live
from . import by_and_to, properties
from .click import ClickOperator
from .fit_reports import doubt_about


class LineOperator(ClickOperator):
    """Nothing lasts until the last stage is confirmed. Then `finish` does all of the work."""

    bl_options = {"REGISTER", "UNDO", "BLOCKING"}

    axis: properties.with_update(properties.AXIS, by_and_to.forget)
    pivot: properties.with_update(properties.PIVOT, by_and_to.forget)

    filled_by_click = "axis"
    joins_hinges = False  # whether a hinge that only part of the selection is on makes the turn

    def turn_by(self, degrees: float) -> Turn:
        axis = within_float32(self.axis, "axis")
        pivot = within_float32(self.pivot, "pivot")
        return checked_turn(axis, degrees, pivot, degrees=True)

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
        """Fill in the line and the angle. The turn shows until it is confirmed, but not after."""
        self.take_line(context, click.reading, opens=True)
        turn = self.turn_by(0.0)
        with self.trying_selection(context):
            selection = self.read(context)
            turning = self.hinges_or(context, selection, turn)
            has_hinges = self.joins_hinges or turning is not selection
            hinges = hinges_on_line(cast(Objects, selection), turn) if has_hinges else {}
            arms = Arms(context, selection, turn, hinges)
            with ProtractorQuestion(context, turning, turn, arms, click) as question:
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

    def draw_numbers(self, layout: UILayout) -> None:
        layout.prop(self, "axis")
        layout.prop(self, "pivot")
