"""Telling a flat face from a scrap of a raw scan that is flat only by chance.

A depth camera rounds its depths to steps, which leaves terraces and other exact little planes. They
may be tens of degrees off the surface that was scanned.
"""

import math

import numpy as np

from .result import Fit
from .surface import Model

_SMALL = 0.2  # A terrace has less than this share of the area near the click.
_UNEVEN = math.radians(1)  # The bends round a terrace differ by more, unlike those round a letter.
_SHARP = math.radians(15)  # The edge of a step bends by more than this, and smooth ground by less.
_JAGGED = 0.05  # More than this share of a raw scan's edges are sharp.
# A modeler repeats a few angles. The sharp edges of a scan have more than so many different ones,
_MANY_BENDS = 80
_SAME_BEND = math.radians(0.1)  # where bends within this of each other count as one.


def may_be_a_terrace(model: Model, at: int, face: Fit) -> bool:
    """Whether the flat `face` at a triangle is a small and ragged part of a jagged, open skin."""
    surface, _ = model.near(at)
    if surface.areas[face.rows].sum() > _SMALL * surface.areas.sum():
        return False
    border, beyond = surface.across_border(face.rows)
    border = border[beyond >= 0]
    if not len(border) or np.ptp(border) < _UNEVEN:
        return False
    bends = surface.bends[surface.neighbors >= 0]
    sharp = bends[bends > _SHARP]
    is_jagged = len(sharp) > _JAGGED * len(bends)
    is_irregular = len(np.unique(np.rint(sharp / _SAME_BEND))) > _MANY_BENDS
    return is_jagged and is_irregular and model.is_open
