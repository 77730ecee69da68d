"""The surface that one triangle is part of.

Exported vertices lie on their surface to within rounding. So a seed patch that fits that closely is
grown over every facet that does too, and the fit with the most evidence wins.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..checks import Array
from ..vectors import unit
from .evidence import WIDEST_FACET, Round, are_same_lines, unevenness, weighed
from .guesses import from_circles, from_facets, paths
from .patches import Patches
from .result import Fit
from .revolution import TORUS, Polar, refine, roughness
from .simple import fit_faces, fit_plane, flat_region
from .surface import Surface

_MOST_REGIONS = 8  # that are grown for one click
_CHAMFER = math.radians(36)  # a few facets that bend more than this are flats in their own right


class _Found(NamedTuple):
    fit: Round
    rows: Array  # its triangles
    is_tight: bool  # whether only rounding keeps their corners off it
    is_pinned: bool
    is_even: bool  # whether its facets are too many or too alike to be flats

    @property
    def weight(self) -> float:
        # A torus bends to almost anything, given a little room.
        doubt = (1 if self.is_tight else 2 + self.fit.kind**2) * (1 if self.is_pinned else 1.5)
        return self.fit.spare / doubt


def readings(surface: Surface, at: int) -> list[Fit]:
    """What a click on a triangle can mean, the likeliest first: a round surface, or its plane."""
    flat = fit_faces(surface, flat_region(surface, at, surface.precision.tight))
    if _is_surely_flat(surface, flat.rows):
        return [flat]
    candidates = _Search(surface, at, flat.rows).run()
    if not candidates:
        # A facet that is like its neighbors belongs to some curved surface, though we found none.
        return [replace(flat, is_certain=flat.is_certain and not _looks_curved(surface, flat.rows))]
    return _ranked(surface, at, flat, candidates)


def _ranked(surface: Surface, at: int, flat: Fit, candidates: list[_Found]) -> list[Fit]:
    precision = surface.precision
    best = max(candidates, key=lambda found: (found.weight, -found.fit.kind))
    others = [other for other in candidates if not other.fit.is_like(best.fit, precision.size)]
    points = surface.points[surface.corners(best.rows)]
    own_gap = best.fit.distances(surface.points[surface.triangles[at]]).max()
    is_doubtful = (
        any(other.weight > 0.7 * best.weight for other in others)
        or not best.is_even
        or best.fit.spare < 6  # two facets, which could be two flats
        or own_gap > max(precision.tight, 6 * np.median(best.fit.distances(points)))
    )
    fit = replace(best.fit.described(points, precision, is_doubtful), rows=best.rows)
    support = best.fit.spare + len(best.rows) - len(flat.rows)
    is_likely = best.is_tight and best.is_even and best.fit.spare > 2 and support > 6
    if fit.is_certain or is_likely or len(flat.rows) == 1:
        return [fit, flat]
    # Four points in a plane are evidence too, and better than a round fit that is in doubt.
    return [replace(flat, is_certain=flat.is_certain and not best.is_tight), fit]


class _Search:
    def __init__(self, surface: Surface, at: int, flat_rows: Array) -> None:
        self.surface, self.at, self.flat_rows = surface, at, flat_rows
        self.precision = surface.precision

    def run(self) -> list[_Found]:
        """The round surfaces that the triangle may be part of, each with its triangles."""
        found: list[_Found] = []
        tried: list[tuple[Round, set[int]]] = []
        for line, kind, vertices, tolerance in self._seeds():
            if any(self._repeats(line, kind, vertices, *earlier) for earlier in tried):
                continue
            if len(tried) == _MOST_REGIONS:
                break
            if tolerance > self.precision.tight and any(f.weight > 12 for f in found):
                continue
            seed = Round.about(line, kind, self.surface.points[vertices])
            if seed.spans(self.surface, np.array([self.at])) > WIDEST_FACET:
                continue  # the triangle has its corners on that surface, but cuts across it
            fit, rows = self._grown(seed, tolerance)
            tried.append((fit or seed, {*vertices, *self.surface.corners(rows).tolist()}))
            if not (fit and self._is_credible(fit, rows, tolerance)):
                continue
            if (uneven := self._unevenness(fit, rows, tolerance)) < 1.6:
                is_tight = tolerance == self.precision.tight
                found.append(
                    _Found(fit, rows, is_tight, fit.is_pinned(self.precision), uneven < 1.05)
                )
        return found

    def _repeats(
        self, line: Array, kind: int, vertices: list[int], fit: Round, covered: set[int]
    ) -> bool:
        """Whether a seed would only find again what another has: it lies within that, and alike."""
        if kind < fit.kind or not covered.issuperset(vertices):
            return False
        is_firm = fit.spare > 2 * len(vertices) and fit.is_pinned(self.precision)
        return is_firm or are_same_lines(line[0], fit.line[0], 10 * self.precision.size)

    def _seeds(self) -> Iterator[tuple[Array, int, list[int], float]]:
        """Lines, kinds and the vertices that they fit, with how closely; the most telling first."""
        surface, precision = self.surface, self.precision
        patches = Patches.round(surface, self.at)
        if not len(patches.weights):
            return
        points = surface.points[patches.vertices]
        solid = patches.rows[~surface.is_sliver[patches.rows]]
        circles = from_circles(surface.points[surface.triangles[solid]])
        lines = from_circles(paths(surface, patches.rows, patches.vertices[:6], 48))
        weights = np.vstack([patches.weights, patches.rings(points, lines, precision.loose)])
        if len(circles) == len(solid) > 0:
            lines = np.concatenate(
                [
                    lines,
                    from_facets(
                        points, patches.weights, circles, patches.facet_shares(surface, solid)
                    ),
                ]
            )
        if not len(lines):
            return
        starts = roughness(points, lines, weights).argmin(axis=1)
        kinds, which = np.nonzero(weights.sum(axis=1) >= np.array([[6], [6], [9]]))
        lines, weights = lines[starts[kinds, which]], weights[which]
        lines, worst = refine(points, lines, weights, kinds, precision.noise, steps=7)
        is_loose = worst > precision.tight
        promise = (weights.sum(axis=1) - 5 - 3 * kinds) / np.where(is_loose, 2.5, 1)
        for row in np.argsort(-promise, kind="stable").tolist():
            if worst[row] <= precision.loose:
                tolerance = (
                    min(precision.loose, 4 * worst[row]) if is_loose[row] else precision.tight
                )
                yield (
                    lines[[row]],
                    int(kinds[row]),
                    patches.vertices[weights[row] > 0].tolist(),
                    tolerance,
                )

    def _grown(self, fit: Round, tolerance: float) -> tuple[Round | None, Array]:
        """Take in every facet that lies on the fit and fit again, until that finds no more."""
        surface, rows, refitted = self.surface, np.empty(0, int), None
        for _ in range(8):
            is_on = fit.distances(surface.points) <= 2 * tolerance
            allowed = np.asarray(is_on[surface.triangles].all(axis=1))
            near = np.flatnonzero(allowed)
            allowed[near] = fit.spans(surface, near) <= WIDEST_FACET
            grown = surface.connected(self.at, allowed)
            if not allowed[self.at] or len(grown) <= len(rows):
                break
            rows, points = grown, surface.points[surface.corners(grown)]
            if len(points) < 6:
                return None, rows
            fit = refitted = weighed(fit.line, fit.kind, points, self.precision.noise, tolerance)
        return refitted, rows

    def _is_credible(self, fit: Round, rows: Array, tolerance: float) -> bool:
        """Whether it is more than a flat face, and the neighbors that happen to go with that."""
        points = self.surface.points[self.surface.corners(rows)]
        others = np.setdiff1d(rows, self.flat_rows)
        if fit.spare < 1 or len(others) + len(self.flat_rows) > len(rows) or not len(others):
            return False
        if fit.distances(points).max() > 2 * tolerance or fit.is_sphere(tolerance):
            return False
        if fit_plane(points, self.precision).deviation <= 4 * tolerance:
            return False
        # No facet of a round surface dwarfs all the others, and none is a chamfer among a few.
        areas = np.sort(self.surface.areas[rows])
        if len(self.flat_rows) > 1 and areas[-2] > 3 * areas[-3]:
            return False
        is_few = len(others) <= 3 * len(self.flat_rows)
        return not (is_few and fit.spans(self.surface, rows).max() > _CHAMFER)

    def _unevenness(self, fit: Round, rows: Array, tolerance: float) -> float:
        """Of the steps round a torus's tube, or round the axis."""
        polar = Polar.of(self.surface.points[self.surface.corners(rows)], fit.line)
        if fit.kind == TORUS:
            return unevenness(np.vstack([polar.radius, polar.height]).T, tolerance)
        spokes = np.vstack([polar.x, polar.y]).T[polar.radius[0] > 10 * tolerance]
        return unevenness(unit(spokes) * fit.profile.radius.item(), 4 * tolerance)


def _is_surely_flat(surface: Surface, rows: Array) -> bool:
    """A facet of a round surface has a gentle neighbor, and few sides."""
    is_outside = ~np.isin(surface.neighbors[rows], rows)
    if not (surface.bends[rows][is_outside] < WIDEST_FACET).any():
        return True
    border = surface.border(rows)
    directions = unit(border[:, 1] - border[:, 0])[:200]
    are_alike = np.abs(directions @ directions.T) > 1 - 1e-6
    return int((~np.tril(are_alike, -1).any(axis=1)).sum()) > 6


def _looks_curved(surface: Surface, rows: Array) -> bool:
    """Whether a small flat region has a gentle neighbor of about its own size."""
    neighbors, bends = surface.neighbors[rows], surface.bends[rows]
    is_gentle = ~np.isin(neighbors, rows) & (bends < 0.7 * WIDEST_FACET)
    ratios = surface.areas[neighbors[is_gentle]] / surface.areas[rows].mean()
    is_alike = (ratios > 0.4) & (ratios < 2.5)
    return bool(is_gentle.any() if len(rows) == 1 else len(rows) == 2 and is_alike.any())
