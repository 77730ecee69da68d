"""Whether one triangle is part of a flat face or of a round surface, and how sure that is."""

from dataclasses import replace

import numpy as np

from ...checks import Array
from ...vectors import unit
from ..primitives import fit_faces, flat_region
from ..result import Fit
from ..round.refining import WIDEST_FACET
from ..round.regions import Region, regions_through
from ..surface import Surface

_RIVAL = 0.7  # Another axis with this share of the best one's weight puts that in doubt.
# Two flat faces meet up to five spare conditions of a cylinder, so a click needs six.
_LEAST_SPARE = 6
_OUTLIER = 6  # A triangle that is so many times the median distance from a fit is not on it.
# A doubtful round fit goes before a flat quad if it has more spare conditions than this,
_LIKELY_SPARE = 2
_LIKELY_SUPPORT = 6  # and if those and its other triangles add up to more than this.
_SAME_BEND = 0.2  # An oval's bends change by less than this share from one edge to the next.
# The border of a facet runs in at most so many directions. A face with more is flat.
_MOST_DIRECTIONS = 6
_MOST_SIDES = 200  # No more sides of a border are compared in pairs, to save time.
_SAME_DIRECTION = 1 - 1e-6  # Only rounding sets apart two sides whose cosine is above this.
_GENTLE = 0.7 * WIDEST_FACET  # A bend past this is as likely to be a chamfer as a curve.
_AS_WIDE = 0.5  # The facets of a fillet are narrower than this share of the face beside them.
_SAME_SIZE = 2.5  # Neighboring facets of a curved surface differ in area by less than this factor.


def readings(surface: Surface, at: int) -> list[Fit]:
    """What a click on a triangle can mean, the likeliest first: a round surface, or its plane."""
    flat = flat_face(surface, at)
    if _is_surely_flat(surface, flat.rows):
        return [flat]
    regions = regions_through(surface, at, flat.rows)
    if not regions:
        # A facet that is like its neighbors belongs to some curved surface, though we found none.
        return [replace(flat, is_certain=flat.is_certain and not _looks_curved(surface, flat.rows))]
    return _ranked(surface, at, flat, regions)


def flat_face(surface: Surface, at: int) -> Fit:
    """The plane of a triangle, and of those that are joined to it within that."""
    flat = fit_faces(surface, flat_region(surface, at, surface.precision.tight))
    bends, beyond = surface.across_border(flat.rows)
    gentle = beyond[bends < WIDEST_FACET]
    is_wide = _widths(surface, gentle) > _AS_WIDE * _widths(surface, flat.rows).max()
    return replace(flat, is_blended=bool(is_wide.any()))


def _widths(surface: Surface, rows: Array) -> Array:
    return 2 * surface.areas[rows] / surface.sides[rows].max(axis=1)


def _ranked(surface: Surface, at: int, flat: Fit, regions: list[Region]) -> list[Fit]:
    precision = surface.precision
    best = max(regions, key=lambda region: (region.weight, -region.fit.kind))
    others = [other for other in regions if not other.fit.is_like(best.fit, precision.size)]
    points = surface.points[surface.corners(best.rows)]
    own_gap = best.fit.distances(surface.points[surface.triangles[at]]).max()
    is_doubtful = (
        any(other.weight > _RIVAL * best.weight for other in others)
        or not best.is_even
        or _goes_on_nearly(surface, best)
        or best.fit.spare < _LEAST_SPARE
        or own_gap > max(precision.tight, _OUTLIER * np.median(best.fit.distances(points)))
    )
    fit = replace(best.fit.described(points, precision, is_doubtful), rows=best.rows)
    support = best.fit.spare + len(best.rows) - len(flat.rows)
    is_supported = best.fit.spare > _LIKELY_SPARE and support > _LIKELY_SUPPORT
    if fit.is_certain or (best.is_tight and best.is_even and is_supported) or len(flat.rows) == 1:
        return [fit, flat]
    # Four points in a plane are evidence too, and better than a round fit that is in doubt.
    return [replace(flat, is_certain=flat.is_certain and not best.is_tight), fit]


def _goes_on_nearly(surface: Surface, region: Region) -> bool:
    """Whether the facets beyond a region bend as its own do, yet just miss the fit, as on an oval.

    What follows a real fillet leaves it along the tangent, or at a sharp edge.
    """
    rows = region.rows
    is_border = ~np.isin(surface.neighbors[rows], rows)
    inner, outer = (surface.bends[rows][side] for side in (~is_border, is_border))
    is_alike = np.abs(outer - inner.max()) < _SAME_BEND * inner.max()
    beyond = surface.triangles[surface.neighbors[rows][is_border][is_alike]]
    if not len(beyond):
        return False
    sag = region.fit.distances(surface.centers[rows]).max()
    return bool(region.fit.distances(surface.points[beyond.ravel()]).max() < sag)


def _is_surely_flat(surface: Surface, rows: Array) -> bool:
    """A facet of a round surface has a neighbor at a gentle bend, and only a few sides."""
    if not (surface.across_border(rows)[0] < WIDEST_FACET).any():
        return True
    border = surface.border(rows)
    directions = unit(border[:, 1] - border[:, 0])[:_MOST_SIDES]
    are_alike = np.abs(directions @ directions.T) > _SAME_DIRECTION
    return int((~np.tril(are_alike, -1).any(axis=1)).sum()) > _MOST_DIRECTIONS


def _looks_curved(surface: Surface, rows: Array) -> bool:
    """Whether a triangle has a gentle neighbor, or a quad has one of about its own size."""
    bends, beyond = surface.across_border(rows)
    ratios = surface.areas[beyond[bends < _GENTLE]] / surface.areas[rows].mean()
    is_alike = (ratios > 1 / _SAME_SIZE) & (ratios < _SAME_SIZE)
    return bool(len(ratios) if len(rows) == 1 else len(rows) == 2 and is_alike.any())
