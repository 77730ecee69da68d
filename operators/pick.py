"""Taking the panel's axis and angle from the model."""

import math

from bpy.types import Context, Event, Operator

from ..core.checks import EPS32, Array, RotationError, storable
from ..core.fit.angles.measure import measure
from ..core.fit.result import Fit
from ..core.fit.sample import Sample, pick_axis
from ..scene.modes import read_selection
from ..scene.resolve import resolve
from ..settings.focus import Focus, set_focus
from ..settings.properties import choice
from ..settings.sidebar import settings_of
from .base.fit_reports import describe, doubt_about
from .base.reporting import ReportingOperator
from .base.selection import SelectionOperator
from .modal.eyedropper import Eyedropper, can_point
from .modal.interaction import Interaction, Result
from .modal.units import angle_text
from .modal.viewport import redraw_viewports
from .modal.views import pointer_of


class EXACT_ROTATE_OT_pick_axis(SelectionOperator):
    bl_idname = "exact_rotate.pick_axis"
    bl_label = "Axis from Selection"
    bl_description = "Take the axis and pivot from the selected edge, circle, faces or objects"

    fit: choice(
        "Fit",
        "Choose the shape to find in the selection",
        ("AUTO", "Automatic", "Find the simplest shape that fits"),
        ("LINE", "Line", "Take the line through the points"),
        ("CIRCLE", "Circle", "Take the axis of a circle or an arc"),
        ("NORMAL", "Normal", "Take the normal of flat faces, through their center"),
        ("CYLINDER", "Cylinder", "Take the center line of a cylinder or a hole"),
        ("REVOLVED", "Turned Part", "Take the axis that most of a whole part goes round"),
    )

    def run(self, context: Context) -> None:
        selection = read_selection(context)
        sample = selection.sample()
        if self.fit == "REVOLVED" and context.mode == "OBJECT":
            points, triangles = selection.solid().mesh()
            sample = Sample(points, triangles=triangles)
        _set_axis(self, context, pick_axis(sample, self.fit), sample.noise)


class EXACT_ROTATE_OT_click_axis(ReportingOperator):
    bl_idname = "exact_rotate.click_axis"
    bl_label = "Pick Axis"
    bl_description = "Click an edge, a rim, a face or two vertices to take the axis from"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Clicking works in Object Mode and mesh Edit Mode")
        return can_point(context)

    def invoke(self, context: Context, event: Event) -> Result:
        return self.follow_events(context, self.interact(context, pointer_of(event)))

    def interact(self, context: Context, pointer: Array) -> Interaction[Result]:
        eyedropper = Eyedropper(context, pointer, takes_points=True)
        click = yield from eyedropper.click("Click an edge, a rim, a face or a vertex")
        fit = click.reading.fit
        _set_axis(self, context, fit, EPS32 * fit.size)
        return {"FINISHED"}

    def run(self, context: Context) -> None:
        raise RotationError("This needs a click; scripts use pick_axis or core.fit_axis")


def _set_axis(operator: Operator, context: Context, fit: Fit, noise: float) -> None:
    settings = settings_of(context)
    scene = context.scene
    settings.pivot = storable(fit.pivot).tolist()
    settings.pivot_mode = "POINT"
    if fit.kind != "POINT":
        settings.axis = fit.axis.tolist()
        settings.orientation = "GLOBAL"
    set_focus(context, Focus.TYPED)
    if doubt := doubt_about(scene, fit, noise):
        operator.report({"WARNING"}, doubt)
    else:
        operator.report({"INFO"}, describe(scene, fit, noise))
    redraw_viewports(context)


class EXACT_ROTATE_OT_measure_angle(SelectionOperator):
    bl_idname = "exact_rotate.measure_angle"
    bl_label = "Measure Angle"
    bl_description = "Take the angle about the axis from the first picked element to the second"

    def run(self, context: Context) -> None:
        selection = read_selection(context)
        settings = settings_of(context)
        sample = selection.sample()
        turn = resolve(context, settings, selection)
        degrees, gap = measure(sample, turn)
        settings.angle = math.radians(degrees)
        found = f"Angle {angle_text(context.scene, degrees)}"
        if gap:
            apart = angle_text(context.scene, gap)
            found += f", but no turn about this axis makes the faces parallel ({apart} remain)"
        elif not sample.ordered:
            found += ", but with no order of picking its sign may be reversed"
        self.report({"INFO" if sample.ordered and not gap else "WARNING"}, found)
        redraw_viewports(context)
