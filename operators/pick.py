"""Taking the panel's axis and angle from the model."""

import math

from bpy.props import EnumProperty
from bpy.types import Context, Scene

from ..core.checks import storable
from ..core.fit.measure import measure
from ..core.fit.pick import POOR, pick_axis, pivot_slip
from ..core.fit.shapes import Fit
from ..scene.modes import read_selection
from ..scene.resolve import resolve
from .base import SelectionOperator
from .panel import settings_of
from .units import angle_text, length_text
from .viewport import redraw_viewports

_FOUND = {
    "POINT": "Pivot set to the point",
    "LINE": "Axis along a line",
    "CIRCLE": "Axis through a circle",
    "NORMAL": "Axis along the normal",
    "CYLINDER": "Axis along a cylinder",
}


class EXACT_ROTATE_OT_pick_axis(SelectionOperator):
    bl_idname = "exact_rotate.pick_axis"
    bl_label = "Pick Axis"
    bl_description = "Take the axis and pivot from the selected edge, circle, faces or objects"

    fit: EnumProperty(
        name="Fit",
        description="Choose the shape to find in the selection",
        items=(
            ("AUTO", "Automatic", "Find the simplest shape that fits"),
            ("LINE", "Line", "Take the line through the points"),
            ("CIRCLE", "Circle", "Take the axis of a circle or an arc"),
            ("NORMAL", "Normal", "Take the normal of flat faces, through their center"),
            ("CYLINDER", "Cylinder", "Take the center line of a cylinder or a hole"),
        ),
        options={"SKIP_SAVE"},
    )

    def run(self, context: Context) -> None:
        sample = read_selection(context).sample()
        fit = pick_axis(sample, self.fit)
        settings = settings_of(context)
        settings.pivot, settings.pivot_mode = storable(fit.center).tolist(), "POINT"
        if fit.kind != "POINT":
            settings.axis, settings.orientation = fit.axis.tolist(), "GLOBAL"
        if fit.misfit > POOR:
            self.report({"WARNING"}, f"Poor fit. {_describe(context.scene, fit)}")
        elif (slip := pivot_slip(fit)) > max(1e-4 * fit.size, 4 * sample.noise):
            off = length_text(context.scene, slip, 2)
            advice = "use Median Point, or move the model closer"
            self.report({"WARNING"}, f"So far from the origin the pivot is {off} off; {advice}")
        else:
            self.report({"INFO"}, _describe(context.scene, fit))
        redraw_viewports(context)


class EXACT_ROTATE_OT_measure_angle(SelectionOperator):
    bl_idname = "exact_rotate.measure_angle"
    bl_label = "Measure Angle"
    bl_description = "Take the angle about the axis from the first picked element to the second"

    def run(self, context: Context) -> None:
        selection, settings = read_selection(context), settings_of(context)
        sample = selection.sample()
        degrees, gap = measure(sample, resolve(context, settings, selection))
        settings.angle = math.radians(degrees)
        found = f"Angle {angle_text(context.scene, degrees)}"
        if gap:
            apart = angle_text(context.scene, gap)
            found += f", but no turn about this axis makes the faces parallel ({apart} remain)"
        elif not sample.ordered:
            found += ", but with no order of picking its sign may be reversed"
        self.report({"INFO" if sample.ordered and not gap else "WARNING"}, found)
        redraw_viewports(context)


def _describe(scene: Scene, fit: Fit) -> str:
    text = _FOUND[fit.kind]
    if fit.radius is not None:
        text += f", radius {length_text(scene, fit.radius)}"
    if fit.radius is not None or fit.deviation:
        text += f", largest deviation {length_text(scene, fit.deviation, 2)}"
    return text
