"""What to tell the user about an axis that was found on the model."""

from bpy.types import Scene

from ...core.fit.result import POOR, Fit
from ...core.fit.sample import pivot_slip
from ..modal.units import in_scene_units

# Storing the pivot as float32 may move the axis by this share of the shape's size.
_MOST_SLIP = 1e-4
_FOUND = {
    "POINT": "Pivot set to the point",
    "LINE": "Axis along a line",
    "CIRCLE": "Axis through a circle",
    "PLANE": "Axis along the normal",
    "CYLINDER": "Axis along a cylinder",
    "CONE": "Axis along a cone",
    "TORUS": "Axis through a torus",
    "REVOLVED": "Axis of the turned part",
}


def doubt_about(scene: Scene, fit: Fit, noise: float) -> str | None:
    """Why the axis that was found cannot be trusted, if it cannot."""
    found = describe(scene, fit, noise)
    if fit.misfit > POOR and fit.deviation > noise:
        return f"Poor fit. {found}"
    if not fit.is_certain:
        return f"The geometry does not pin the axis down. {found}"
    if (slip := pivot_slip(fit)) > max(_MOST_SLIP * fit.size, 4 * noise):
        off = in_scene_units(scene, slip, 2)
        advice = "use Median Point, or move the model closer"
        return f"So far from the origin the pivot is {off} off; {advice}"
    return None


def describe(scene: Scene, fit: Fit, noise: float) -> str:
    text = _FOUND[fit.kind]
    if fit.radius is not None:
        text += f", radius {in_scene_units(scene, fit.radius)}"
    if fit.radius is not None or fit.deviation > noise:
        text += f", largest deviation {in_scene_units(scene, fit.deviation, 2)}"
    return text
