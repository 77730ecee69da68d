"""The line that a click on the model means, for the objects that are to turn about it."""

import math
from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np
from bpy.types import Object

from ...core.checks import Array
from ...core.fit.result import MOST_SHIFT, Fit, is_same_axis
from ...core.meshes import sides_of
from ...core.solid import Solid
from ...core.turn import Turn, triple
from ...core.vectors import across, cross, distances_to_segments, length, plane_across, toward, unit
from ..data.geometry.shown import solids_of
from ..hinge.parts import hinges_holding, line_array_of, line_of, shown_degrees
from ..transforms.ghost import followers
from .picker import Reading

_FROM_THE_SIDE = math.cos(math.radians(45))  # Nearer to its axis, one looks at a cylinder's end.
# A line within these shares of a part's width may be meant for it: the edge of its frame, or a pin.
# A pin lies nearer, and a small gear is not much farther off.
_BESIDE_AN_EDGE = 0.15
_BESIDE_A_PIN = 0.04


def hinge_on(fit: Fit, objects: Iterable[Object]) -> Object | None:
    """The hinge of one of the `objects` that lies on the clicked line, if there is one.

    Two clicks on one part give the same line only as closely as a fit can find it.
    """
    for hinge in dict.fromkeys(chain.from_iterable(map(hinges_holding, objects))):
        if is_same_axis(fit.line, line_array_of(hinge), fit.size):
            return hinge
    return None


def opening_axis(reading: Reading, middle: Array) -> Array:
    """The clicked axis, pointing so that a positive turn is the one that the viewer expects.

    About an edge, or a pin that is seen from the side, that brings `middle` toward the viewer.
    About anything else it is counterclockwise as seen, and so it is for what can come no nearer.
    """
    fit = reading.fit
    is_pin = fit.kind == "CYLINDER" and abs(fit.axis @ unit(reading.sight)) < _FROM_THE_SIDE
    spoke = across(middle - fit.pivot, fit.axis)
    if (fit.kind == "LINE" or is_pin) and length(spoke) > MOST_SHIFT * fit.size:
        return toward(fit.axis, cross(reading.sight, spoke))
    return toward(fit.axis, -reading.sight)


def is_clear_of(hinges: Sequence[Object], fit: Fit) -> bool:
    """Whether a line passes well clear of all that the hinges carry, both open and closed."""
    margin = _BESIDE_AN_EDGE if fit.kind == "LINE" else _BESIDE_A_PIN
    loads = [followers({hinge: 0}) for hinge in hinges]
    for hinge, solid in zip(hinges, solids_of(loads), strict=True):
        if not solid.shapes:
            return False
        axis, pivot = line_of(hinge)
        closing = Turn(triple(axis), triple(pivot), -shown_degrees(hinge)).matrix()
        if any(_share_clear(one, fit.line) < margin for one in (solid, solid.moved(closing))):
            return False
    return True


def _share_clear(solid: Solid, line: Array) -> float:
    """The gap between a line and the solid, as a share of its width as seen along that line."""
    points, triangles = solid.mesh()
    seen = (points - line[0]) @ plane_across(line[1]).T
    if not len(triangles):
        return 0.0
    sides = seen[sides_of(triangles)]
    turns = (sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]).reshape(-1, 3)
    if ((turns > 0).all(axis=1) | (turns < 0).all(axis=1)).any():  # It goes through a face.
        return 0.0
    gap = distances_to_segments(np.zeros(2), sides).min()
    return float(gap / np.ptp(seen, axis=0).max())
