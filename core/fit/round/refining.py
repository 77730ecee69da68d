"""The last refinement of a round fit, and how much evidence there is for it.

Meshes are made of *rings*: vertices that share a radius and a height about the axis. Those pin the
axis down far better than the surface alone, and tell it from others that fit by chance.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...checks import Array
from ...vectors import dot, length, unit
from ..primitives import thinned
from ..result import GUESS_ROOM, MOST_SHIFT, MOST_TILT, Fit, Precision, is_same_axis
from ..surface import Surface
from .revolution import KINDS, TORUS, UNKNOWNS, Polar, Profiles, centered, linearized, solve

# A facet of a round surface spans at most this angle. A nut's span 60°, and are meant to be flat.
WIDEST_FACET = math.radians(50)
_MOST_POINTS = 2_000  # More points would add time, and no accuracy.
_ENOUGH_SPARE = 3
_ROUGH_RINGS = 200  # A first guess at the axis may smear a ring by so many times the noise.
_LEAN = math.radians(10)  # A thin facet may tip by this much more than its span explains.


@dataclass(frozen=True)
class Round:
    """One axis and its profile."""

    kind: int
    line: Array  # (1, 2, 3)
    profile: Profiles
    spare: int = 0  # how many more conditions the points meet than it has unknowns
    tilt: float = math.inf  # the standard error of its direction
    shift: float = math.inf  # and of its place

    @classmethod
    def about(cls, line: Array, kind: int, points: Array) -> "Round":
        profile = Profiles.of(Polar.of(points, line), np.ones((1, len(points))), np.array([kind]))
        return cls(kind, line, profile)

    def distances(self, points: Array) -> Array:
        return np.abs(self.profile.measure(Polar.of(points, self.line))[0][0])

    def normals(self, points: Array) -> Array:
        polar = Polar.of(points, self.line)
        _, outward, upward = self.profile.measure(polar)
        spokes = np.vstack([polar.x, polar.y]).T @ polar.plane[0] / polar.radius.T
        return outward.T * spokes + upward.T * self.line[0, 1]

    def spans(self, surface: Surface, rows: Array) -> Array:
        """How far its normal turns across some triangles, and π for those that cut across it."""
        # The normals are taken just inside the corners, because a cone's tip has none.
        corners = (
            0.999 * surface.points[surface.triangles[rows]] + 0.001 * surface.centers[rows, None]
        )
        normals = self.normals(corners.reshape(-1, 3)).reshape(-1, 3, 3)
        spans = np.arccos(dot(normals, np.roll(normals, 1, axis=1)).min(axis=1).clip(-1, 1))
        leans = np.arccos(np.abs(dot(unit(normals.sum(axis=1)), surface.normals[rows])).clip(0, 1))
        # A triangle with all three corners on one ring is part of a flat end.
        polar = Polar.of(surface.points[surface.triangles[rows].ravel()], self.line)
        widths = [np.ptp(values.reshape(-1, 3), axis=1) for values in (polar.radius, polar.height)]
        is_along = (leans <= spans + _LEAN) & (np.hypot(*widths) > 2 * surface.precision.tight)
        return np.where(surface.is_sliver[rows] | is_along, spans, np.pi)

    def is_like(self, other: "Round", size: float) -> bool:
        return is_same_axis(self.line[0], other.line[0], size, GUESS_ROOM)

    def is_pinned(self, precision: Precision) -> bool:
        is_steady = 3 * self.tilt < MOST_TILT and 3 * self.shift < MOST_SHIFT * precision.size
        return is_steady and self.spare >= _ENOUGH_SPARE

    def is_sphere(self, tolerance: float) -> bool:
        return self.kind == TORUS and abs(self.profile.tube()[0]) < 100 * tolerance

    def described(self, points: Array, precision: Precision, is_doubtful: bool) -> Fit:
        polar = Polar.of(points, self.line)
        origin, axis = self.line[0]
        radius = self.profile.radius.item()
        height = (polar.height.min() + polar.height.max()) / 2
        size = min(radius, math.hypot(np.ptp(polar.x), np.ptp(polar.y)) / 2)
        if self.kind == TORUS:
            radius, height, tube = self.profile.tube()
            height = np.clip(height, polar.height.min(), polar.height.max())
            size = min(size, tube)
        deviation = self.distances(points).max()
        is_certain = self.is_pinned(precision) and deviation <= precision.loose and not is_doubtful
        return Fit(
            KINDS[self.kind], origin + height * axis, axis, abs(radius), deviation, size, is_certain
        )


def fitted_with_rings(
    line: Array, kind: int, points: Array, noise: float, tolerance: float
) -> Round:
    """The fit near `line` to `points`, which also keeps the rings among them together."""
    points = thinned(points, _MOST_POINTS)
    kinds = np.array([kind])
    for spread in (max(tolerance, _ROUGH_RINGS * noise), tolerance):
        line = centered(line, points.mean(axis=0))
        polar = Polar.of(points, line)
        rings = rings_of(polar, spread)
        members = np.flatnonzero(np.bincount(rings)[rings] >= 3)
        groups = np.unique(rings[members], return_inverse=True)[1]
        profile = Profiles.of(polar, np.ones((1, len(points))), kinds)
        errors, slopes = linearized(polar, profile, kinds)
        if len(members):
            # A ring's points must also lie at one place along the profile, which adds equations.
            _, outward, upward = profile.measure(polar)
            along = np.vstack([polar.radius, polar.height, *polar.slopes(-upward, outward)])[
                :, members
            ]
            radii, heights, *changes = along - _ring_means(along, groups)
            errors = np.hstack([errors, outward[:, members] * heights - upward[:, members] * radii])
            slopes = np.dstack([slopes, np.vstack([changes, np.zeros((3, len(members)))])[None]])
        steps, (covariance,) = solve(slopes, errors)
        line = polar.stepped(line, steps[:, :4])
    # Each point is one condition, and so is each member of a ring but the first.
    ring_count = groups.max(initial=-1) + 1
    conditions = len(points) + len(members) - ring_count
    spare = conditions - UNKNOWNS[kind]
    error = max(noise, math.sqrt((errors**2).sum() / max(spare, 1)))
    shift, tilt = (
        error * math.sqrt(abs(np.trace(covariance[at, at]))) for at in (slice(2), slice(2, 4))
    )
    return replace(Round.about(line, kind, points), spare=int(spare), tilt=tilt, shift=shift)


def rings_of(polar: Polar, tolerance: float) -> Array:
    """For each point about one line, the number of its ring."""
    return clusters(polar.height[0], polar.radius[0], 2 * tolerance)


def clusters(first: Array, second: Array, tolerance: float) -> Array:
    """Numbers that pairs of coordinates share if they agree in both."""
    numbers = np.zeros(len(first), int)
    for values in (first, second):
        order = np.lexsort((values, numbers))
        is_new = (np.diff(values[order]) > tolerance) | (np.diff(numbers[order]) != 0)
        numbers[order] = np.append(0, np.cumsum(is_new))
    return numbers


def unevenness(places: Array, tolerance: float) -> float:
    """The longest step over the shortest, if places (n, 2) could be on a circle by chance.

    Any three are on one, and so are four that are symmetric, like a flat between two chamfers.
    """
    _, rows = np.unique(clusters(places[:, 0], places[:, 1], 2 * tolerance), return_index=True)
    if len(rows) not in (3, 4):
        return 1.0 if len(rows) > 4 else math.inf
    gaps = length(places[rows, None] - places[rows])
    steps = np.sort(gaps[np.triu_indices(len(rows), 1)])[: len(rows) - 1]
    ratio = (steps[-1] - 2 * tolerance) / steps[0]
    return math.inf if len(rows) == 3 and ratio > 1.01 else float(ratio)


def _ring_means(values: Array, groups: Array) -> Array:
    counts = np.bincount(groups)
    return np.array([(np.bincount(groups, row) / counts)[groups] for row in values])
