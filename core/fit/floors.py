"""Telling a scanned floor, which belongs face up, from a scanned face that a part stands on.

A *height* is measured from the face, toward the side from which it is seen.
"""

import math

import numpy as np

from ..checks import Array
from .result import Fit, Precision
from .surface import pieces_of, welded

_STANDING = 0.01  # Things stand on a face if more than this share of the area is in front of it.
_BARE = 0.1  # A skin with a smaller share of its area behind the face is that face and little else.
_SLAB = 0.15  # The slab under a floor is thinner than this share of the floor's width.
_TIPS = 0.1  # The tips of what stands on a face are within this share of the greatest height.
_FOOT = 0.25  # A foot is shorter than this share of the face's width, and a wall is longer.
_LEAST_FEET = 3


def is_floor(points: Array, triangles: Array, areas: Array, is_open: bool, face: Fit) -> bool:
    """Whether a scanned `face` of a mesh is a bare sheet, or the ground for what is on it."""
    heights = ((points - face.pivot) @ face.axis)[triangles].mean(axis=1)
    noise = max(2 * face.deviation, Precision.of(points).loose)
    in_front = areas[heights > noise].sum() / areas.sum()
    behind = areas[heights < -noise].sum() / areas.sum()
    if is_open:
        return bool(in_front > _STANDING or behind < _BARE)
    if in_front <= _STANDING:
        return False
    # A closed part has its own bulk behind the face, where a closed room has only a slab.
    width = math.sqrt(areas[np.abs(heights) <= noise].sum())  # as if the face were square
    thickness = -heights.min()
    is_on_a_slab = thickness < min(_SLAB * width, heights.max())
    tips = points[triangles[heights > (1 - _TIPS) * heights.max()]]
    return bool(in_front > behind or is_on_a_slab) and not _are_feet(tips, width)


def _are_feet(tips: Array, width: float) -> bool:
    """Whether triangles (n, 3, 3) are several small pieces, as the ends of a table's legs are."""
    corners = tips.reshape(-1, 3)
    pieces = pieces_of(welded(corners, np.arange(len(corners)).reshape(-1, 3)))
    numbers = np.unique(pieces)
    sizes = (np.ptp(tips[pieces == number], axis=(0, 1)).max() for number in numbers)
    return len(numbers) >= _LEAST_FEET and all(size < _FOOT * width for size in sizes)
