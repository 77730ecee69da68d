"""The axis of a whole turned part, by a vote among clicks on it."""

from dataclasses import replace

import numpy as np

from ..checks import Array
from ..vectors import cross, length
from .click import readings
from .evidence import are_same_lines, clusters, rings_of
from .result import Fit
from .revolution import Polar
from .surface import Model

_CLICKS = 24


def fit_turned(model: Model) -> tuple[Fit, float] | None:
    """The axis that most of the area goes round, and the share of the area that does."""
    a, b, c = model.points[model.triangles.T]
    areas = length(cross(b - a, c - a))
    votes: list[Fit] = []
    shares: list[float] = []
    untried, rng = areas.copy(), np.random.default_rng(0)
    for _ in range(_CLICKS):
        if not untried.any() or max(shares, default=0) > 0.6:
            break
        at = int(rng.choice(len(areas), p=untried / untried.sum()))
        fit = readings(*model.near(at))[0]
        untried[model.rows_of(fit.rows)] = 0
        line = np.array([fit.pivot, fit.axis])
        is_new = not any(
            are_same_lines(line, np.array([v.pivot, v.axis]), model.precision.size) for v in votes
        )
        if fit.kind != "PLANE" and is_new:
            is_round = _on_rings(model, line)
            is_round[model.rows_of(fit.rows)] = True
            untried[is_round] = 0
            votes.append(fit)
            shares.append(areas[is_round].sum() / areas.sum())
    if not votes:
        return None
    second, first = sorted([0.0, *shares])[-2:]
    best = votes[shares.index(first)]
    polar = Polar.of(model.points, np.array([[best.pivot, best.axis]]))
    middle = best.pivot + best.axis * (polar.height.min() + polar.height.max()) / 2
    is_certain = best.is_certain and first > 0.2 and first > 1.5 * second
    radius = float(polar.radius.max())
    return replace(best, kind="REVOLVED", pivot=middle, radius=radius, is_certain=is_certain), first


def _on_rings(model: Model, line: Array) -> Array:
    """Which triangles have every corner on the line, or on a ring of many about it."""
    polar, tolerance = Polar.of(model.points, line[None]), model.precision.loose
    rings = rings_of(polar, tolerance)
    places = np.unique(
        clusters(
            rings * 4 * tolerance, np.arctan2(polar.y, polar.x)[0] * polar.radius[0], tolerance
        ),
        return_index=True,
    )[1]
    is_on = (np.bincount(rings[places])[rings] >= 6) | (polar.radius[0] < tolerance)
    return is_on[model.triangles].all(axis=1)
