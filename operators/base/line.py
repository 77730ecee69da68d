"""The base of the commands that are a click on a line, and then perhaps one number."""

from contextlib import ExitStack

from bpy.types import Context, Event, Region, UILayout

from ...core.checks import EPS32, Array, RotationError, storable
from ...core.turn import Turn, checked_turn
from ...scene.hinge.parts import line_of
from ...scene.picking.clicked_line import hinge_on
from ...scene.picking.picker import Reading
from ...scene.resolve import within_float32
from ..modal.question import Question
from ..modal.viewport import live
from ..pick import doubt_about
from . import properties
from .click import ClickOperator
from .reporting import Result


class LineCommand(ClickOperator):
    """Nothing lasts until the last stage is confirmed. Then `execute` does all of the work."""

    bl_options = {"REGISTER", "UNDO", "BLOCKING"}

    axis: properties.AXIS
    pivot: properties.PIVOT

    filled_by_click = "axis"
    _question: Question | None = None

    def ask(self, context: Context, event: Event, region: Region) -> Question | None:
        """Start the stage that follows the click, if the command has one."""
        return None

    def clicked_axis(self, reading: Reading, middle: Array) -> Array:
        """Which way along the clicked line the axis points, given the selection's `middle`."""
        return reading.fit.axis

    def turn_by(self, degrees: float) -> Turn:
        axis = within_float32(self.axis, "axis")
        pivot = within_float32(self.pivot, "pivot")
        return checked_turn(axis, degrees, pivot, degrees=True)

    def take(self, context: Context, reading: Reading) -> Result:
        self._reading = reading
        self.clicked = reading.owner.name_full
        return {"FINISHED"}

    def modal(self, context: Context, event: Event) -> Result:
        if self._question is None:
            result = super().modal(context, event)
            return self._after_click(context, event) if "FINISHED" in result else result
        result = self._question.handle(context, event)
        if "FINISHED" not in result:
            return result
        self.cancel(context)  # What was shown is taken back, and is then done in full.
        return self._finish(context)

    def cancel(self, context: Context) -> None:
        if self._question is None:
            super().cancel(context)
        else:
            self._take_back.close()

    def _after_click(self, context: Context, event: Event) -> Result:
        try:
            with ExitStack() as undo:
                self.select_clicked(context, undo)
                middle = self.read(context).outline(0, False).segments.mean(axis=(0, 1))
                self._set_line(context, middle)
                self._question = self.ask(context, event, self.region)
                if self._question is not None:
                    undo.callback(self._question.cancel)
                    self._take_back = undo.pop_all()
                    live.cancel = self._take_back.close
                    live.middle = middle
                    return {"RUNNING_MODAL"}
        except RotationError as error:
            return self.refuse(error)
        return self._finish(context)

    def _set_line(self, context: Context, middle: Array) -> None:
        fit = self._reading.fit
        hinge = hinge_on(fit, context.selected_objects) if context.mode == "OBJECT" else None
        if hinge:
            axis, pivot = line_of(hinge)
        else:
            axis = self.clicked_axis(self._reading, middle)
            pivot = fit.pivot
        self.axis = axis.tolist()
        self.pivot = storable(pivot).tolist()

    def _finish(self, context: Context) -> Result:
        fit = self._reading.fit
        result = self.execute(context)
        if "FINISHED" in result and (doubt := doubt_about(context.scene, fit, EPS32 * fit.size)):
            self.report({"WARNING"}, doubt)
        return result

    def draw_numbers(self, layout: UILayout) -> None:
        layout.prop(self, "axis")
        layout.prop(self, "pivot")
