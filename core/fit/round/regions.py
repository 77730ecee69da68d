"""The cylinders, cones and tori that one triangle may be part of.

Exported vertices lie on their surface to within rounding. So a small *seed* patch that fits that
closely is grown over every facet that does too, and the more it takes in, the more it weighs.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...checks import Array
from ...vectors import unit
from ..primitives import fit_plane
from ..result import GUESS_ROOM, is_same_axis
from ..surface import Surface
from .guesses import from_circles, from_facets, paths
from .patches import Patches
from .refining import WIDEST_FACET, Round, fitted_with_rings, unevenness
from .revolution import TORUS, Polar, refine, roughness

# These bound the time that one click takes.
_MOST_REGIONS = 8
_MOST_GROWTHS = 8
_SEED_STEPS = 7
_RIM_VERTICES = 6  # Rims are looked for through so many vertices near the click.
_MOST_RIMS = 48  # So many circles through those are tried.

_UNKNOWNS = 5  # A cylinder has four unknowns for its line, and one for its radius.
# A seed for a cylinder, a cone or a torus needs so many points. Fewer always fit.
_LEAST_POINTS = np.array([6, 6, 9])
# A cone fits by chance more often than a cylinder, and a torus more yet. Each step counts as so
# many points fewer.
_KIND_COST = 3
_LOOSE_SEED_DOUBT = 2.5  # A seed that is rougher than rounding counts so many times less.
_UNPINNED_DOUBT = 1.5  # A fit that rounding could have tilted or shifted weighs so many times less.
_CONVINCING = 12  # Once a region has this weight, no rough seed is going to beat it.
_SEED_ROOM = 4  # A rough region may stray from its fit by so many times as much as its seed does.
# A fit to a part of a region is a little off the rest, so the tolerance is widened so many times.
_REFIT_ROOM = 2
_FLAT = 4  # Points within so many tolerances of a plane show no curve.
_ON_THE_AXIS = 10  # A point within so many tolerances of the axis has no angle about it.
# A seed is skipped if an earlier fit covers it, and has more than so many spare conditions for each
# of the seed's points.
_FIRM = 2
# A seed's line is only a first guess, so it gets so many times the usual room.
_SAME_LINE_ROOM = 10
# The steps round a curve are even if the longest is within this factor of the shortest.
_EVEN = 1.05
_MOST_UNEVEN = 1.6  # Past this factor they are flats that happen to lie on a circle.
_DWARFING = 3  # No facet of a round surface is so many times as large as all the others.
_FEW = 3  # A region is small if it has at most so many times the triangles of the clicked facet.
_CHAMFER = math.radians(36)  # A few facets that bend more than this are flats in their own right.


class Region(NamedTuple):
    fit: Round
    rows: Array  # its triangles
    is_tight: bool  # whether only rounding keeps their corners off it
    is_pinned: bool
    is_even: bool  # whether its facets are too many or too alike to be flats

    @property
    def weight(self) -> float:
        # Given a little room, a cone fits more shapes than a cylinder, and a torus almost any.
        doubt = 1 if self.is_tight else 2 + self.fit.kind**2
        return self.fit.spare / (doubt * (1 if self.is_pinned else _UNPINNED_DOUBT))


class _Seed(NamedTuple):
    line: Array
    kind: int
    vertices: list[int]  # those that it fits
    tolerance: float  # and how closely


def regions_through(surface: Surface, at: int, flat_rows: Array) -> list[Region]:
    """The round surfaces that take in triangle `at` and the `flat_rows` that are in its plane."""
    precision = surface.precision
    found = list[Region]()
    tried = list[tuple[Round, set[int]]]()
    for seed in _seeds(surface, at):
        if any(_repeats(surface, seed, *earlier) for earlier in tried):
            continue
        if len(tried) == _MOST_REGIONS:
            break
        is_tight = seed.tolerance == precision.tight
        if not is_tight and any(region.weight > _CONVINCING for region in found):
            continue
        first = Round.about(seed.line, seed.kind, surface.points[seed.vertices])
        if first.spans(surface, np.array([at])) > WIDEST_FACET:
            continue  # The triangle has its corners on that surface, but cuts across it.
        fit, rows = _grown(surface, at, first, seed.tolerance)
        tried.append((fit or first, {*seed.vertices, *surface.corners(rows).tolist()}))
        if not (fit and _is_credible(surface, fit, rows, flat_rows, seed.tolerance)):
            continue
        if (uneven := _unevenness(surface, fit, rows, seed.tolerance)) < _MOST_UNEVEN:
            found.append(Region(fit, rows, is_tight, fit.is_pinned(precision), uneven < _EVEN))
    return found


def _seeds(surface: Surface, at: int) -> Iterator[_Seed]:
    """Fits to small patches round a triangle, the most promising first."""
    precision = surface.precision
    patches = Patches.round(surface, at)
    if not len(patches.weights):
        return
    points = surface.points[patches.vertices]
    lines = from_circles(paths(surface, patches.rows, patches.vertices[:_RIM_VERTICES], _MOST_RIMS))
    weights = np.vstack([patches.weights, patches.rings(points, lines, precision.loose)])
    solid = patches.rows[~surface.is_sliver[patches.rows]]
    circles = from_circles(surface.points[surface.triangles[solid]])
    if len(circles) == len(solid) > 0:
        shares = patches.facet_shares(surface, solid)
        lines = np.concatenate([lines, from_facets(points, patches.weights, circles, shares)])
    if not len(lines):
        return
    # For each kind and each patch, the guess that fits best is refined.
    starts = roughness(points, lines, weights).argmin(axis=1)
    kinds, which = np.nonzero(weights.sum(axis=1) >= _LEAST_POINTS[:, None])
    lines = lines[starts[kinds, which]]
    weights = weights[which]
    lines, worst = refine(points, lines, weights, kinds, precision.noise, _SEED_STEPS)
    is_loose = worst > precision.tight
    spare = weights.sum(axis=1) - _UNKNOWNS - _KIND_COST * kinds
    tolerances = np.where(
        is_loose, np.minimum(precision.loose, _SEED_ROOM * worst), precision.tight
    )
    for row in np.argsort(-spare / np.where(is_loose, _LOOSE_SEED_DOUBT, 1), kind="stable"):
        if worst[row] <= precision.loose:
            vertices = patches.vertices[weights[row] > 0].tolist()
            yield _Seed(lines[[row]], int(kinds[row]), vertices, tolerances[row])


def _repeats(surface: Surface, seed: _Seed, fit: Round, covered: set[int]) -> bool:
    """Whether a seed would only find `fit` again, which has `covered` these vertices."""
    if seed.kind < fit.kind or not covered.issuperset(seed.vertices):
        return False
    precision = surface.precision
    is_firm = fit.spare > _FIRM * len(seed.vertices) and fit.is_pinned(precision)
    return is_firm or is_same_axis(
        seed.line[0], fit.line[0], _SAME_LINE_ROOM * precision.size, GUESS_ROOM
    )


def _grown(surface: Surface, at: int, fit: Round, tolerance: float) -> tuple[Round | None, Array]:
    """Take in every facet that lies on the fit and fit again, until that finds no more."""
    rows = np.empty(0, int)
    refitted = None
    noise = surface.precision.noise
    for _ in range(_MOST_GROWTHS):
        is_on = fit.distances(surface.points) <= _REFIT_ROOM * tolerance
        allowed = np.asarray(is_on[surface.triangles].all(axis=1))
        near = np.flatnonzero(allowed)
        allowed[near] = fit.spans(surface, near) <= WIDEST_FACET
        grown = surface.connected(at, allowed)
        if not allowed[at] or len(grown) <= len(rows):
            break
        rows = grown
        points = surface.points[surface.corners(grown)]
        if len(points) <= _UNKNOWNS:
            return None, rows
        fit = refitted = fitted_with_rings(fit.line, fit.kind, points, noise, tolerance)
    return refitted, rows


def _is_credible(
    surface: Surface, fit: Round, rows: Array, flat_rows: Array, tolerance: float
) -> bool:
    """Whether it is more than a flat face and the neighbors that happen to go with that."""
    points = surface.points[surface.corners(rows)]
    others = np.setdiff1d(rows, flat_rows)
    if fit.spare < 1 or len(others) + len(flat_rows) > len(rows) or not len(others):
        return False
    if fit.distances(points).max() > _REFIT_ROOM * tolerance or fit.is_sphere(tolerance):
        return False
    if fit_plane(points, surface.precision).deviation <= _FLAT * tolerance:
        return False
    areas = np.sort(surface.areas[rows])  # The last two are the halves of the largest quad.
    if len(flat_rows) > 1 and areas[-2] > _DWARFING * areas[-3]:
        return False
    is_few = len(others) <= _FEW * len(flat_rows)
    return not (is_few and fit.spans(surface, rows).max() > _CHAMFER)


def _unevenness(surface: Surface, fit: Round, rows: Array, tolerance: float) -> float:
    """How uneven the steps are round a torus's tube, or else round the axis."""
    polar = Polar.of(surface.points[surface.corners(rows)], fit.line)
    if fit.kind == TORUS:
        return unevenness(np.vstack([polar.radius, polar.height]).T, tolerance)
    spokes = np.vstack([polar.x, polar.y]).T[polar.radius[0] > _ON_THE_AXIS * tolerance]
    return unevenness(unit(spokes) * fit.profile.radius.item(), _SEED_ROOM * tolerance)
