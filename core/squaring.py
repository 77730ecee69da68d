"""The turn about Z that squares a part up to X and Y.

Each side face has a *heading*: the angle of its normal about Z. Headings are taken four times over,
so that the four sides of a box share one, and are weighted by area.
"""

import math

import numpy as np

from .align import tidied_degrees
from .checks import Array
from .meshes import distinct_pairs, facings_of, sides_of
from .vectors import cross, length

_SHEET = 1e-4  # A part with a smaller share of side faces is a sheet.
# A part is a rough sheet if, on balance, more than this share of it faces up or down.
_ONE_WAY = 0.5
_SAME_HEADING = 1e-3  # Headings within so many radians count as one.
# A heading with a smaller share of the sides is just a facet of something round.
_LEAST_SHARE = 0.15
# The main heading has so many times the area of the next. The facets of a round part differ by
# less.
_CLEAR_LEAD = 1.25
_TIE = 0.99
_ORDERS = np.arange(1, 17)  # So many harmonics tell the facets of a 64-sided part from its corners.
_MOST_LOPSIDED = 0.05  # A symmetric part is less lopsided than this, however its quads were split.
# About any plane, noise is more lopsided than this share of its strongest harmonic.
_BY_CHANCE = 0.4
_ROUNDING = 1e-5  # Two planes whose lopsidedness differs by less are equally good.


def squaring_degrees(points: Array, triangles: Array, was_flat: bool = False) -> float:
    """The least turn that squares the main flat sides, or else the plane of symmetry.

    Among several such poses rounding may choose, so a part that `was_flat` stays in any of them.
    """
    headings, shares = _sides(points, triangles)
    if not len(headings):
        return 0.0
    heading, share, next_share = _commonest(headings, shares)
    if share < _LEAST_SHARE or share < _CLEAR_LEAD * next_share:
        # Staying comes first, so that what is square already is not turned to another such pose.
        options = [0.0, _longest_way(points[triangles]), heading]
        harmonics = _harmonics(headings, shares)
        flaws = _lopsidedness(harmonics, options)
        is_symmetric = flaws < min(_MOST_LOPSIDED, _BY_CHANCE * np.abs(harmonics).max())
        is_on_a_side = share >= _LEAST_SHARE and math.cos(heading) > math.cos(_SAME_HEADING)
        if was_flat and (is_symmetric[0] or is_on_a_side):
            heading = 0.0
        elif is_symmetric.any():
            heading = options[np.argmax(flaws <= flaws.min() + _ROUNDING)]
        elif share < _LEAST_SHARE:
            heading = 0.0
    return float(tidied_degrees(-math.degrees(math.remainder(heading, math.tau)) / 4))


def _sides(points: Array, triangles: Array) -> tuple[Array, Array]:
    """The sorted headings, and the share of each. A sheet has no sides, so its edges count."""
    normals = facings_of(points, triangles)
    area = length(normals).sum()
    if length(normals[:, :2]).sum() > _SHEET * area:
        sides = _headings(normals[:, :2])
        # The slopes of a scanned floor are noise, which says nothing of how the floor lies.
        if abs(normals[:, 2].sum()) < _ONE_WAY * area or _commonest(*sides)[1] >= _LEAST_SHARE:
            return sides
    return _headings(_border(points, triangles)[:, :2])


def _headings(vectors: Array) -> tuple[Array, Array]:
    vectors = vectors[vectors.any(axis=1)]
    headings = 4 * np.arctan2(vectors[:, 1], vectors[:, 0]) % math.tau
    weights = length(vectors)
    order = headings.argsort()
    return headings[order], weights[order] / (weights.sum() or 1.0)


def _commonest(headings: Array, shares: Array) -> tuple[float, float, float]:
    """The heading with the largest share, that share, and the largest share of any other."""
    twice = np.append(headings, headings + math.tau)
    twice_shares = np.tile(shares, 2)
    totals = np.append(0, twice_shares.cumsum())
    ends = twice.searchsorted(headings + _SAME_HEADING)
    votes = totals[ends] - totals[: len(headings)]
    # Of those that tie, the one that needs the least turn wins.
    first = int(np.where(votes > _TIE * votes.max(), np.cos(headings), -np.inf).argmax())
    heading = np.average(twice[first : ends[first]], weights=twice_shares[first : ends[first]])
    is_other = np.cos(headings - heading) < math.cos(2 * _SAME_HEADING)
    return float(heading), votes[first], votes[is_other].max(initial=0)


def _longest_way(corners: Array) -> float:
    """The heading along which triangles spread the most, which is one of any plane of symmetry."""
    areas = length(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    # The middles of a triangle's sides have the same second moments as its area.
    middles = (corners + np.roll(corners, 1, axis=1))[..., :2] @ (0.5, 0.5j)
    offsets = middles - areas @ middles.mean(axis=1) / (areas.sum() or 1.0)
    return 2 * float(np.angle(areas @ (offsets**2).sum(axis=1)))


def _harmonics(headings: Array, shares: Array) -> Array:
    """For each of the orders, the weighted sum of exp(i · order · heading)."""
    step = np.exp(1j * headings)
    terms = shares.astype(complex)
    sums = []
    for _ in _ORDERS:
        terms *= step
        sums.append(terms.sum())
    return np.array(sums)


def _lopsidedness(harmonics: Array, mirrors: list[float]) -> Array:
    """For each of `mirrors`, 0 if the headings are symmetric about it, and up to 1 if not."""
    return np.abs((harmonics * np.exp(-1j * np.outer(mirrors, _ORDERS))).imag).max(axis=1)


def _border(points: Array, triangles: Array) -> Array:
    """The edges that only one triangle has, as vectors."""
    pairs, counts = distinct_pairs(np.sort(sides_of(triangles)), len(points))
    starts, ends = pairs[counts == 1].T
    return points[ends] - points[starts]
