"""Numbers as text, in the scene's units."""

import math

import bpy
from bpy.types import Scene


def uses_radians(scene: Scene) -> bool:
    return scene.unit_settings.system_rotation == "RADIANS"


def angle_text(scene: Scene, degrees: float) -> str:
    return f"{math.radians(degrees):.6g} rad" if uses_radians(scene) else f"{degrees:.6g}°"


def measured_text(scene: Scene, degrees: float) -> str:
    """An angle of the model, without the last digits, which float32 vertices blur."""
    if uses_radians(scene):
        return angle_text(scene, math.degrees(round(math.radians(degrees), 5) + 0.0))
    return angle_text(scene, round(degrees, 3) + 0.0)


def in_scene_units(scene: Scene, length: float, digits: int = 4) -> str:
    units = scene.unit_settings
    scale = 1.0 if units.system == "NONE" else units.scale_length
    text = bpy.utils.units.to_string(units.system, "LENGTH", length * scale, precision=digits)
    return text.strip()
