"""What a command would rather have than the likeliest reading of a spot."""

import math
from enum import Enum, auto

from ...vectors import across, length
from ..result import is_same_axis
from ..round.outline import is_all_round
from .features import ROUND_KINDS, Feature, Features, PixelsFrom

_PARALLEL = math.cos(math.radians(5))  # A doubtful axis may be off by so much.
_LONG_EDGE = 0.8  # A six-sided lid's side is over this share of its radius, and a tooth's is not.


class Wanted(Enum):
    ANYTHING = auto()
    FACE = auto()  # and no edge at all
    AXIS = auto()  # the one that the whole part goes round
    LINE = auto()  # an edge or a round surface, before a face's normal


def ranked(
    wanted: Wanted, found: list[Feature], features: Features, triangle: int, pixels_from: PixelsFrom
) -> list[Feature]:
    """The readings that were `found` on a triangle, with what is wanted put first."""
    leading = []
    if wanted is Wanted.AXIS and (axis := _axis_of_part(found, features, triangle)):
        leading = [axis]
    if wanted is Wanted.LINE and (edge := _edge_instead(found[0], features, triangle, pixels_from)):
        leading = [edge, *(one for one in found if one.fit.kind == "PLANE")]
    if wanted is Wanted.LINE and (axle := _axle_instead([*leading, *found], features, triangle)):
        leading = [axle, *leading]
        found = [one for one in found if one.fit.kind != "REVOLVED"]
    return [*leading, *(one for one in found if all(one is not other for other in leading))]


def _edge_instead(
    first: Feature, features: Features, triangle: int, pixels_from: PixelsFrom
) -> Feature | None:
    """An edge that makes a better line than a flat face, or than a doubtful round one."""
    fit = first.fit
    if fit.kind == "PLANE" and not fit.is_scanned:
        return features.edge_of_face(triangle, pixels_from)
    if fit.kind not in ROUND_KINDS or fit.is_certain:
        return None
    edge = features.edge_of_face(triangle, pixels_from, only_of_strip=True)
    # The doubtful center of a pipe is better than a line on its wall.
    return edge if edge and abs(edge.fit.axis @ fit.axis) < _PARALLEL else None


def _axle_instead(found: list[Feature], features: Features, triangle: int) -> Feature | None:
    """The axis of a part that is round as a whole, in place of a tooth's edge or the like."""
    first = found[0].fit
    if first.is_certain and first.kind in (*ROUND_KINDS, "CIRCLE"):
        return None
    axle = features.axis_of_part(triangle)
    if axle is None or not is_all_round(axle.faces.reshape(-1, 3), axle.fit.line):
        return None
    if first.kind == "LINE":
        start, end = found[0].lines[0]
        if length(across(end - start, axle.fit.axis)) > _LONG_EDGE * axle.fit.size:
            return None
    return axle


def _axis_of_part(found: list[Feature], features: Features, triangle: int) -> Feature | None:
    """A rim or a round face on that axis is taken for it, since those pin it down best."""
    first = found[0].fit
    if features.model.is_huge and first.is_certain and first.kind in ROUND_KINDS:
        return None
    if (axis := features.axis_of_part(triangle)) is None:
        return None
    size = features.model.precision.size
    certain = (one for one in found if one.fit.is_certain and one.fit.kind != "POINT")
    return next((one for one in certain if is_same_axis(one.fit.line, axis.fit.line, size)), axis)
