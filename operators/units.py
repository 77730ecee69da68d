"""Numbers as text, in the scene's units."""

import math

import bpy
from bpy.types import Scene


def uses_radians(scene: Scene) -> bool:
    return scene.unit_settings.system_rotation == "RADIANS"


def angle_text(scene: Scene, degrees: float) -> str:
    return f"{math.radians(degrees):.6g} rad" if uses_radians(scene) else f"{degrees:.6g}°"


def length_text(scene: Scene, length: float) -> str:
    units = scene.unit_settings
    if units.system == "NONE":
        return f"{length:.4g}"
    return bpy.utils.units.to_string(
        units.system, "LENGTH", length * units.scale_length, precision=4
    )
