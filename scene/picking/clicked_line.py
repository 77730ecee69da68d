"""The line that a click on the model means, for the objects that are to turn about it."""

from collections.abc import Iterable

import numpy as np
from bpy.types import Object

from ...core.checks import Array
from ...core.fit.result import MOST_SHIFT, Fit, is_same_axis
from ...core.vectors import across, cross, length, toward
from ..hinge.parts import hinge_of, line_of
from .picker import Reading


def hinge_on(fit: Fit, objects: Iterable[Object]) -> Object | None:
    """The hinge of one of the `objects` that lies on the clicked line, if there is one.

    Two clicks on one part give the same line only as closely as a fit can find it.
    """
    for hinge in dict.fromkeys(filter(None, map(hinge_of, objects))):
        axis, pivot = line_of(hinge)
        if is_same_axis(fit.line, np.array([pivot, axis]), fit.size):
            return hinge
    return None


def opening_axis(reading: Reading, middle: Array) -> Array:
    """The clicked axis, pointing so that a positive turn brings `middle` toward the viewer.

    What is centered on the axis comes no nearer, so that turns counterclockwise as it is seen.
    """
    fit = reading.fit
    spoke = across(middle - fit.pivot, fit.axis)
    if length(spoke) < MOST_SHIFT * fit.size:
        return toward(fit.axis, -reading.sight)
    return toward(fit.axis, cross(reading.sight, spoke))
