"""Cylinders, cones and tori as one model, fitted for many candidate axes at once.

About the right axis, the radius and height of every point lie on one *profile* in the half plane:
an upright line, any line, or a circle. All three are a·(r² + h²) + b·r + c·h + d = 0, so the best
profile for a given axis is an eigenvector, and only the axis needs iterating.

`lines` (k, 2, 3) hold a point and a unit direction each. `weights` (k, n) say which points count
for each line, and `kinds` (k,) index KINDS.
"""

from typing import NamedTuple

import numpy as np

from ...checks import Array
from ...vectors import IDENTITY, cross, dot, largest, transposed, unit

KINDS = ("CYLINDER", "CONE", "TORUS")
CYLINDER, CONE, TORUS = range(3)
# A line has four unknowns. The profile adds a radius, then a slope, or else a circle's three.
UNKNOWNS = {CYLINDER: 5, CONE: 6, TORUS: 7}
# Added to the moments of (r² + h², r, h), this keeps a kind from using the terms that it lacks.
_BARRED = np.array([np.diag(terms) for terms in ((1.0, 0, 1), (1, 0, 0), (0, 0, 0))])


class Polar(NamedTuple):
    """Points about lines, each (k, n): `x` and `y` run along the line's `plane` (k, 2, 3)."""

    x: Array
    y: Array
    height: Array
    radius: Array
    plane: Array

    @classmethod
    def of(cls, points: Array, lines: Array) -> "Polar":
        axes = lines[:, 1]
        first = unit(cross(axes, IDENTITY[np.abs(axes).argmin(axis=1)]))
        frames = np.stack([first, cross(axes, first), axes], axis=1)
        x, y, height = (frames @ points.T - frames @ lines[:, 0, :, None]).swapaxes(0, 1)
        return cls(x, y, height, np.sqrt(x * x + y * y) + 1e-150, frames[:, :2])

    def slopes(self, outward: Array, upward: Array) -> list[Array]:
        """How outward·radius + upward·height changes as a line shifts and tilts along `plane`."""
        shift = -outward / self.radius
        tilt = upward + shift * self.height
        return [shift * self.x, shift * self.y, tilt * self.x, tilt * self.y]

    def stepped(self, lines: Array, steps: Array) -> Array:
        """The `lines` after those four changes, by `steps` (k, 4)."""
        moved = lines + steps.reshape(-1, 2, 2) @ self.plane
        moved[:, 1] = unit(moved[:, 1])
        return moved


class Profiles(NamedTuple):
    """The best profile for each line, about the mean radius and height (k, 1) of its points."""

    radius: Array
    height: Array
    spread: Array  # their root mean square distance from that mean
    vectors: Array  # (k, 3, 3): the profile's coefficients, then those of its free variations

    @classmethod
    def of(cls, polar: Polar, weights: Array, kinds: Array) -> "Profiles":
        shares = weights / weights.sum(axis=1, keepdims=True)
        radius, height = (
            (shares * v).sum(axis=1, keepdims=True) for v in (polar.radius, polar.height)
        )
        squares = (polar.radius - radius) ** 2 + (polar.height - height) ** 2
        spread = np.sqrt((shares * squares).sum(axis=1, keepdims=True)) + 1e-100
        terms = cls(radius, height, spread, radius).terms(polar)
        moments = (terms * shares[:, None]) @ transposed(terms) / spread[..., None] ** 2
        # A barred term is cut off from the others, so that it cannot enter the best profile.
        free = 1 - _BARRED[kinds].sum(axis=1)
        moments = moments * free[:, None] * free[:, :, None] + 1e3 * _BARRED[kinds]
        return cls(radius, height, spread, transposed(np.linalg.eigh(moments)[1]))

    def terms(self, polar: Polar) -> Array:
        """(k, 3, n), scaled so that a unit vector of coefficients gives about a distance."""
        r, h = polar.radius - self.radius, polar.height - self.height
        return np.stack([(r * r + h * h) / (2 * self.spread) - self.spread / 2, r, h], axis=1)

    def measure(self, polar: Polar) -> tuple[Array, Array, Array]:
        """Each point's distance from its profile, and that profile's normal: outward and upward."""
        a, b, c = self.vectors[:, 0].T[..., None]
        r = polar.radius - self.radius
        h = polar.height - self.height
        bend = a / self.spread
        outward, upward = bend * r + b, bend * h + c
        size = np.sqrt(outward * outward + upward * upward) + 1e-100
        level = bend * (r * r + h * h - self.spread**2) / 2 + b * r + c * h
        return level / size, outward / size, upward / size

    def tube(self) -> tuple[float, float, float]:
        """The radius and height of the first torus's center line, and the radius of its tube."""
        a, b, c = self.vectors[0, 0]
        tube = self.spread.item() / (a or 1e-100)
        return self.radius.item() - b * tube, self.height.item() - c * tube, abs(tube)


def roughness(points: Array, lines: Array, weights: Array) -> Array:
    """For each kind, line and row of `weights` (3, k, m), about the squared distance of points.

    This ranks hundreds of guesses, so it takes plain regressions in place of eigenvectors.
    """
    polar = Polar.of(points, lines)
    shares = (weights / weights.sum(axis=1, keepdims=True)).T
    r, h = polar.radius - polar.radius[:, :1], polar.height - polar.height[:, :1]
    q = r * r + h * h
    mr, mh, mq, rr, hh, rh, qr, qh, qq = (
        np.array([r, h, q, r * r, h * h, r * h, q * r, q * h, q * q]) @ shares
    )
    rr = rr - mr * mr
    hh = hh - mh * mh
    rh = rh - mr * mh
    qr = qr - mq * mr
    qh = qh - mq * mh
    qq = qq - mq * mq
    total = rr + hh + 1e-200
    determinant = np.maximum(rr * hh - rh * rh, 1e-14 * total**2) + 1e-300
    center_r, center_h = (qr * hh - qh * rh) / determinant, (qh * rr - qr * rh) / determinant
    diameters = (center_r - 2 * mr) ** 2 + (center_h - 2 * mh) ** 2 + 4 * total
    return np.abs([rr, determinant / total, (qq - center_r * qr - center_h * qh) / diameters])


def refine(
    points: Array, lines: Array, weights: Array, kinds: Array, noise: float, steps: int = 12
) -> tuple[Array, Array]:
    """Better lines by Gauss-Newton steps, and the largest distance of a point from each fit.

    A line that fits to within the `noise` is left alone: further steps would only fit the noise.
    """
    best = lines.copy()
    least = np.full(len(lines), np.inf)
    worst = np.full(len(lines), np.inf)
    rows = np.arange(len(lines))
    for step in range(steps):
        lines = centered(lines, weights @ points / weights.sum(axis=1, keepdims=True))
        polar = Polar.of(points, lines)
        errors, slopes = linearized(polar, Profiles.of(polar, weights, kinds), kinds)
        errors = errors * weights
        slopes = slopes * weights[:, None]
        cost = (errors * errors).sum(axis=1) / weights.sum(axis=1)
        is_better = cost < least[rows]
        is_gaining = cost < 0.8 * least[rows]
        at = rows[is_better]
        best[at] = lines[is_better]
        least[at] = cost[is_better]
        worst[at] = largest(errors)[is_better]
        # The first steps can overshoot along a curved valley, and still arrive.
        going = (cost > noise**2) & (is_gaining | ((step < 3) & ~is_better))
        if not going.any():
            break
        lines = polar.stepped(lines, solve(slopes, errors)[0][:, :4])[going]
        rows = rows[going]
        weights = weights[going]
        kinds = kinds[going]
    return best, worst


def linearized(polar: Polar, profiles: Profiles, kinds: Array) -> tuple[Array, Array]:
    """The distances (k, n), and their slopes (k, 7, n) by the line and by the profile."""
    errors, outward, upward = profiles.measure(polar)
    variations = (
        profiles.vectors[:, 1:] @ profiles.terms(polar) * (kinds[:, None] > (0, 1))[..., None]
    )
    by_line = np.stack([*polar.slopes(outward, upward), np.ones_like(errors)], axis=1)
    return errors, np.concatenate([by_line, variations], axis=1)


def solve(slopes: Array, errors: Array) -> tuple[Array, Array]:
    """The least-squares steps that cancel `errors`, and their covariance for errors of size 1."""
    normal = slopes @ transposed(slopes)
    scales = 1 / np.sqrt(np.diagonal(normal, axis1=1, axis2=2) + 1e-60)
    scales = scales[:, None] * scales[:, :, None]
    inverse = np.linalg.inv(normal * scales + 1e-13 * np.eye(normal.shape[-1])) * scales
    return -(inverse @ (slopes @ errors[..., None]))[..., 0], inverse


def centered(lines: Array, middles: Array) -> Array:
    """The lines, each given by its point that is nearest to its middle."""
    result = lines.copy()
    result[:, 0] += dot(middles - lines[:, 0], lines[:, 1])[:, None] * lines[:, 1]
    return result
