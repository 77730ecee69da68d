"""Numbers as text, in the scene's units."""

import math

from bpy.types import Scene

# By Blender's name, each unit's symbol and size in meters, the largest first.
_LENGTHS = {
    "METRIC": {
        "KILOMETERS": ("km", 1e3),
        "METERS": ("m", 1.0),
        "CENTIMETERS": ("cm", 1e-2),
        "MILLIMETERS": ("mm", 1e-3),
        "MICROMETERS": ("µm", 1e-6),
    },
    "IMPERIAL": {
        "MILES": ("mi", 1609.344),
        "FEET": ("ft", 0.3048),
        "INCHES": ("in", 0.0254),
        "THOU": ("thou", 2.54e-5),
    },
}


def uses_radians(scene: Scene) -> bool:
    return scene.unit_settings.system_rotation == "RADIANS"


def angle_text(scene: Scene, degrees: float) -> str:
    return f"{math.radians(degrees):.6g} rad" if uses_radians(scene) else f"{degrees:.6g}°"


def measured_text(scene: Scene, degrees: float) -> str:
    """An angle of the model, without the last digits, which float32 vertices blur."""
    if uses_radians(scene):
        return angle_text(scene, math.degrees(round(math.radians(degrees), 5) + 0.0))
    return angle_text(scene, round(degrees, 3) + 0.0)


def length_text(scene: Scene, length: float, digits: int = 4) -> str:
    """To so many significant `digits`, however small it is."""
    units = scene.unit_settings
    if units.system == "NONE":
        return f"{length:.{digits}g}"
    meters = length * units.scale_length
    table = _LENGTHS[units.system]
    fitting = [unit for unit in table.values() if unit[1] <= 1.00001 * meters]
    adaptive = fitting[0] if fitting else list(table.values())[-1]
    symbol, size = table.get(units.length_unit, adaptive)
    return f"{float(f'{meters / size:.{digits}g}'):g} {symbol}"
