"""The axis of a whole turned part.

Its symmetry gives that at once. Where a keyway or a lug spoils the symmetry, clicks on it vote.
"""

from dataclasses import replace

import numpy as np

from ...checks import Array
from ...meshes import facings_of
from ...vectors import length
from ..result import GUESS_ROOM, Fit, is_same_axis
from ..round.refining import clusters, rings_of
from ..round.revolution import Polar
from ..round.symmetry import fit_symmetric
from ..surface import Model
from .facets import readings

_CLICKS = 24
_DECISIVE = 0.6  # Once an axis has this share of the area, no other can have more.
_LEAST_SHARE = 0.2  # A certain axis has at least this share of the area round it,
_LEAST_LEAD = 1.5  # and so many times as much as the next axis has.
_LEAST_RING = 6  # Fewer points than this lie on a circle whenever they are symmetric.


def fit_turned(model: Model) -> tuple[Fit, float] | None:
    """The axis that most of the area goes round, and the share of the area that does."""
    symmetric = fit_symmetric(model.points, model.triangles)
    if symmetric and symmetric.is_certain and symmetric.deviation <= model.precision.tight:
        return symmetric, 1.0
    voted = _voted(model)
    if symmetric is None or not (symmetric.is_certain or voted is None):
        return voted
    # Where both find the same line, vertices on an exact surface tell it more closely.
    if (
        voted
        and voted[0].is_certain
        and is_same_axis(voted[0].line, symmetric.line, model.precision.size)
    ):
        return voted[0], 1.0
    return symmetric, float(symmetric.is_certain)


def _voted(model: Model) -> tuple[Fit, float] | None:
    areas = length(facings_of(model.points, model.triangles))
    votes: list[Fit] = []
    shares: list[float] = []
    untried = areas.copy()
    rng = np.random.default_rng(0)
    for _ in range(_CLICKS):
        if not untried.any() or max(shares, default=0) > _DECISIVE:
            break
        at = int(rng.choice(len(areas), p=untried / untried.sum()))
        fit = readings(*model.near(at))[0]
        untried[model.rows_of(fit.rows)] = 0
        line = fit.line
        is_new = not any(
            is_same_axis(line, v.line, model.precision.size, GUESS_ROOM) for v in votes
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
    polar = Polar.of(model.points, best.line[None])
    middle = best.pivot + best.axis * (polar.height.min() + polar.height.max()) / 2
    is_certain = best.is_certain and first > _LEAST_SHARE and first > _LEAST_LEAD * second
    radius = float(polar.radius.max())
    return replace(best, kind="REVOLVED", pivot=middle, radius=radius, is_certain=is_certain), first


def _on_rings(model: Model, line: Array) -> Array:
    """Which triangles have every corner on the line, or on a ring of many about it."""
    polar = Polar.of(model.points, line[None])
    tolerance = model.precision.loose
    rings = rings_of(polar, tolerance)
    arcs = np.arctan2(polar.y, polar.x)[0] * polar.radius[0]
    # Points that coincide count once. The ring numbers are spread out so that none are merged.
    _, places = np.unique(clusters(rings * 4 * tolerance, arcs, tolerance), return_index=True)
    is_on = (np.bincount(rings[places])[rings] >= _LEAST_RING) | (polar.radius[0] < tolerance)
    return is_on[model.triangles].all(axis=1)
