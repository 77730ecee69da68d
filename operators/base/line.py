"""The base of the commands that are a click on a line, and then perhaps one number."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from bpy.types import Context, UILayout

from ...core.checks import EPS32, Array, storable
from ...core.turn import Turn, checked_turn
from ...scene.hinge.parts import line_of
from ...scene.picking.clicked_line import hinge_on
from ...scene.picking.picker import Reading
from ...scene.resolve import within_float32
from ..modal.angle_question import AngleQuestion
from ..modal.eyedropper import Click
from ..modal.interaction import Interaction, Result
from ..modal.viewport import live
from . import properties
from .click import ClickOperator
from .fit_reports import doubt_about


class LineOperator(ClickOperator):
    """Nothing lasts until the last stage is confirmed. Then `finish` does all of the work."""

    bl_options = {"REGISTER", "UNDO", "BLOCKING"}

    axis: properties.AXIS
    pivot: properties.PIVOT

    filled_by_click = "axis"

    def turn_by(self, degrees: float) -> Turn:
        axis = within_float32(self.axis, "axis")
        pivot = within_float32(self.pivot, "pivot")
        return checked_turn(axis, degrees, pivot, degrees=True)

    def take_line(self, context: Context, reading: Reading) -> None:
        """Fill in the line that a click means. A hinge of the selection that lies on it wins."""
        self.clicked = reading.owner.name_full
        with self.trying_selection(context):
            live.middle = self.read(context).outline(0, False).segments.mean(axis=(0, 1))
            objects = context.selected_objects if context.mode == "OBJECT" else []
            if hinge := hinge_on(reading.fit, objects):
                axis, pivot = line_of(hinge)
            else:
                axis = self.clicked_axis(reading, live.middle)
                pivot = reading.fit.pivot
        self.axis = axis.tolist()
        self.pivot = storable(pivot).tolist()

    def clicked_axis(self, reading: Reading, middle: Array) -> Array:
        """Which way along the clicked line the axis points, given the selection's `middle`."""
        return reading.fit.axis

    @contextmanager
    def trying_selection(self, context: Context) -> Iterator[None]:
        """Within the block, the selection is the one that the command will act on."""
        with ExitStack() as undo:
            self.select_clicked(context, undo)
            yield

    def ask_angle(self, context: Context, click: Click) -> Interaction[float]:
        """Show a plain turn about the line until its angle is confirmed, and take it back."""
        turn = self.turn_by(0.0)
        with self.trying_selection(context):
            selection = self.hinges_or(context, self.read(context), turn)
            with AngleQuestion(context, selection, turn, click.view, click.pointer) as question:
                return (yield from question.ask())

    def finish(self, context: Context, reading: Reading) -> Result:
        fit = reading.fit
        result = self.execute(context)
        if "FINISHED" in result and (doubt := doubt_about(context.scene, fit, EPS32 * fit.size)):
            self.report({"WARNING"}, doubt)
        return result

    def draw_numbers(self, layout: UILayout) -> None:
        layout.prop(self, "axis")
        layout.prop(self, "pivot")
