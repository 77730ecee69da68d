"""The line that a click on the model means, for the objects that are to turn about it."""

import math
from collections.abc import Iterable
from itertools import chain

import numpy as np
from bpy.types import Object

from ...core.checks import Array
from ...core.fit.result import MOST_SHIFT, Fit, is_same_axis
from ...core.vectors import across, cross, length, toward, unit
from ..hinge.parts import hinges_holding, line_of
from .picker import Reading

_FROM_THE_SIDE = math.cos(math.radians(45))  # Nearer to its axis, one looks at a cylinder's end.


def hinge_on(fit: Fit, objects: Iterable[Object]) -> Object | None:
    """The hinge of one of the `objects` that lies on the clicked line, if there is one.

    Two clicks on one part give the same line only as closely as a fit can find it.
    """
    for hinge in dict.fromkeys(chain.from_iterable(map(hinges_holding, objects))):
        axis, pivot = line_of(hinge)
        if is_same_axis(fit.line, np.array([pivot, axis]), fit.size):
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
