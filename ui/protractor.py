"""Drawing the protractor. Each mark has a dark border, to stand out on light and dark surfaces."""

from functools import partial

import bpy
import blf
import numpy as np
from bpy.types import Region
from mathutils import Color

from ..core.checks import Array
from ..core.fit.click.features import units_per_pixel
from ..core.points import rotate_points
from ..core.turn import Turn
from ..core.vectors import IDENTITY, unit
from ..operators.modal.viewport import Readout, pixels_of
from . import shapes
from .drawing import draw, drawable, in_pixels, overlaid

_ARM_LENGTH = 130.0  # in pixels, as are the next three
_ARC_RADIUS = 105.0
_BORDER = 3.0  # on both sides of a line together
_PADDING = 5.0  # round the text
_TEXT_SCALE = 1.3  # times the size of the interface's labels
_SMALL_STEP = 1e-3  # Over this share of the view's distance, perspective bends nothing.
_X = IDENTITY[0]  # in a frame whose Z is the axis, the way that its first arm points
# For each side that a region can be on, the dimension that it shortens and whether at its low end.
_SIDES = {"LEFT": (0, True), "RIGHT": (0, False), "BOTTOM": (1, True), "TOP": (1, False)}
_FONT = 0  # Blender's own
# These are no theme's colors, since they must contrast with each other and with any model.
_DARK = Color((0.0, 0.0, 0.0))
_LIGHT = Color((1.0, 1.0, 1.0))


def paint_arms(turn: Turn, readout: Readout) -> None:
    """The fixed arm, the moving one, and the angle between them."""
    swept = readout.protractor.sign * readout.degrees
    moving = rotate_points(_X, "Z", swept, degrees=True)
    arc, _, sector = shapes.arc(swept, _ARC_RADIUS)
    frame = shapes.axis_frame(turn, turn.pivot + fixed_arm(turn, readout))
    with overlaid() as (theme, scale), in_pixels(frame, turn.pivot) as is_in_front:
        if not is_in_front:
            return
        draw(drawable("TRIS", sector), theme.gizmo_primary, 0.2)
        _paint_bordered(arc, theme.gizmo_primary, 1.5, scale)
        _paint_bordered(_arm_along(_X), _LIGHT, 3.0, scale)
        _paint_bordered(_arm_along(moving), theme.gizmo_primary, 3.0, scale)


def paint_moving_arm(turn: Turn, arm: Array) -> None:
    """The first of two arms that are being clicked."""
    frame = shapes.axis_frame(turn, turn.pivot + arm)
    with overlaid() as (theme, scale), in_pixels(frame, turn.pivot) as is_in_front:
        if is_in_front:
            _paint_bordered(_arm_along(_X), theme.gizmo_primary, 3.0, scale)


def fixed_arm(turn: Turn, readout: Readout) -> Array:
    return _arm_at(turn, readout, 0.0)


def paint_numbers(region: Region, turn: Turn, readout: Readout) -> None:
    """Draw in the region's pixels, between the ends of the arms."""
    preferences = bpy.context.preferences
    with overlaid() as (theme, scale):
        points = _TEXT_SCALE * preferences.ui_styles[0].widget.points * scale
        blf.size(_FONT, points)
        padding = _PADDING * scale
        width = max(blf.dimensions(_FONT, line)[0] for line in readout.lines)
        step = points + padding
        size = np.array([width + 2 * padding, len(readout.lines) * step + padding])
        corner = _text_center(region, turn, readout, size, scale) - size / 2
        low, high = _uncovered(region)
        corner = np.rint(np.maximum(np.minimum(corner, high - size), low))
        draw(drawable("TRIS", shapes.rectangle(corner, size)), _DARK, 1.0)
        for number, line in enumerate(readout.lines):
            color = theme.gizmo_primary if number == readout.active else _LIGHT
            blf.color(_FONT, color.r, color.g, color.b, 1.0)
            height = size[1] - (number + 1) * step + padding / 2
            blf.position(_FONT, corner[0] + padding, corner[1] + round(height), 0)
            blf.draw(_FONT, line)


def _uncovered(region: Region) -> tuple[Array, Array]:
    """The corners of what the toolbar, the sidebar and the headers leave free of the region."""
    start = np.array([region.x, region.y])
    low = np.zeros(2)
    high = np.array([region.width, region.height], float)
    for other in bpy.context.area.regions:
        near = np.array([other.x, other.y]) - start
        far = near + np.array([other.width, other.height])
        is_over = min(other.width, other.height) > 1 and (far > low).all() and (near < high).all()
        if not is_over or other.type in ("WINDOW", "HUD") or other.alignment not in _SIDES:
            continue
        dimension, is_low = _SIDES[other.alignment]
        if is_low:
            low[dimension] = far[dimension]
        else:
            high[dimension] = near[dimension]
    return low, high


def _text_center(region: Region, turn: Turn, readout: Readout, size: Array, scale: float) -> Array:
    """It stands just beyond the arms and their middle, however short the view makes them."""
    pivot = np.array(turn.pivot)
    pixels_at = partial(pixels_of, region)
    step = _SMALL_STEP * region.data.view_distance
    reach = _ARM_LENGTH * scale * units_per_pixel(pivot, pixels_at, step)
    arms = np.array([_arm_at(turn, readout, share * readout.degrees) for share in (0, 0.5, 1)])
    tips = (pixels_at(pivot + step * arms) - pixels_at(pivot)) * reach / step
    outward = unit(tips[1]) if tips[1].any() else _X[:2]
    distance = (tips @ outward).max() + _PADDING * scale + np.abs(outward) @ size / 2
    return pixels_at(pivot) + distance * outward


def _arm_at(turn: Turn, readout: Readout, degrees: float) -> Array:
    """Where the moving arm is when the protractor reads so much."""
    protractor = readout.protractor
    return rotate_points(protractor.arm, turn.axis, protractor.turn_to(degrees), degrees=True)


def _arm_along(direction: Array) -> Array:
    return np.array([np.zeros(3), _ARM_LENGTH * direction])


def _paint_bordered(segments: Array, color: Color, width: float, scale: float) -> None:
    lines = drawable("LINES", segments)
    draw(lines, _DARK, 1.0, (width + _BORDER) * scale)
    draw(lines, color, 1.0, width * scale)
