"""The one cylinder, cone or torus that all of some points or triangles lie on."""

from collections.abc import Sequence

import numpy as np

from ...checks import Array, RotationError
from ...vectors import across, dot, length
from ..primitives import thinned
from ..result import GUESS_ROOM, POOR, Fit, Precision, is_same_axis
from ..surface import Surface
from .guesses import from_circles, from_facets, from_points, paths
from .refining import Round, fitted_with_rings
from .revolution import CONE, CYLINDER, TORUS, refine, roughness

_SEARCH_POINTS = 150  # More points would only make the search slower.
_STARTS = 5  # So many guesses are refined for each kind of shape.
_CLEARLY_BETTER = 4  # Where none is exact, a richer shape must fit so many times as closely to win.
_SAME_START_COSINE = 0.995  # Two guesses refine to one fit if they are as parallel as this,
_SAME_START_GAP = 0.1  # and within this share of the size of each other.
_MOST_FACETS = 500  # No more facets are compared with a fit, to save time.
_CAP_COSINE = 0.9999  # A facet that faces along the axis so exactly caps an end.
_WALL_COSINE = 0.85  # A facet of the wall faces as the fit does to within about 30°.
_MOST_ASTRAY = 0.1  # At most this share of the area may be neither cap nor wall.


def fit_round(
    points: Array,
    surface: Surface | None,
    precision: Precision,
    kinds: Sequence[int] = (CYLINDER, CONE, TORUS),
) -> Fit | None:
    """The fit with the most evidence among the exact ones, or else the closest."""
    if len(points) < 6:  # Five points fit some cylinder whatever they are.
        return None
    few = thinned(points, _SEARCH_POINTS)
    lines = _guesses(few, surface)
    scores = roughness(few, lines, np.ones((1, len(few))))[..., 0]
    starts = [
        (kind, row) for kind in kinds for row in _best_distinct(lines, scores[kind], precision.size)
    ]
    tried, rows = np.array(starts).T
    lines, worst = refine(
        few, lines[rows], np.ones((len(rows), len(few))), tried, precision.noise, steps=30
    )

    for tolerance in (precision.tight, precision.loose):
        exact: list[Round] = []
        for row in np.flatnonzero(worst <= 2 * tolerance):  # The simplest kinds come first.
            firm = (fit.line[0] for fit in exact if fit.is_pinned(precision))
            if any(is_same_axis(lines[row], line, precision.size, GUESS_ROOM) for line in firm):
                continue
            fit = fitted_with_rings(lines[[row]], tried[row], points, precision.noise, tolerance)
            if fit.distances(points).max() <= 2 * tolerance and _follows(fit, surface):
                exact.append(fit)
        if exact and (tolerance > precision.tight or max(fit.spare for fit in exact) > 2):
            return _best(exact, points, surface, precision, tolerance)
    rough = [Round.about(line[None], kind, few) for line, kind in zip(lines, tried, strict=True)]
    return _closest([fit for fit in rough if _follows(fit, surface)], points, precision)


def _guesses(few: Array, surface: Surface | None) -> Array:
    if surface is None:
        return from_points(few)
    rows = np.arange(len(surface.triangles))
    solid = thinned(rows[~surface.is_sliver], _MOST_FACETS)
    circles = from_circles(surface.points[surface.triangles[solid]])
    found = [from_circles(paths(surface, rows, thinned(np.arange(len(surface.points)), 24), 80))]
    if len(circles):
        found.append(from_facets(few, np.ones((1, len(few))), circles, np.ones((1, len(circles)))))
    return np.concatenate([*found, from_points(few)])


def _best_distinct(lines: Array, scores: Array, size: float) -> list[int]:
    chosen: list[int] = []
    for _ in range(_STARTS):
        row = int(scores.argmin())
        chosen.append(row)
        gaps = length(across(lines[:, 0] - lines[row, 0], lines[row, 1]))
        is_parallel = np.abs(lines[:, 1] @ lines[row, 1]) > _SAME_START_COSINE
        scores = np.where(is_parallel & (gaps < _SAME_START_GAP * size), np.inf, scores)
    return list(dict.fromkeys(chosen))


def _follows(fit: Round, surface: Surface | None) -> bool:
    """Whether the facets face as the fit does, those aside that cap its ends."""
    if surface is None:
        return True
    rows = thinned(np.flatnonzero(~surface.is_sliver), _MOST_FACETS)
    normals = surface.normals[rows]
    areas = surface.areas[rows]
    is_cap = np.abs(normals @ fit.line[0, 1]) > _CAP_COSINE
    is_wall = np.abs(dot(fit.normals(surface.centers[rows]), normals)) > _WALL_COSINE
    return bool(is_wall.any() and areas[~is_cap & ~is_wall].sum() <= _MOST_ASTRAY * areas.sum())


def _agreement(fit: Round, surface: Surface | None) -> float:
    if surface is None:
        return -fit.tilt
    rows = thinned(np.arange(len(surface.areas)), _MOST_FACETS)
    cosines = np.abs(dot(fit.normals(surface.centers[rows]), surface.normals[rows]))
    return float(surface.areas[rows] @ cosines)


def _best(
    fits: list[Round],
    points: Array,
    surface: Surface | None,
    precision: Precision,
    tolerance: float,
) -> Fit:
    # A cylinder or a cone also fits some torus, so the simpler kind gets a head start.
    best = max(fits, key=lambda fit: (fit.spare - fit.kind, _agreement(fit, surface)))
    others = [
        fit.spare for fit in fits if not fit.is_like(best, precision.size) and fit.kind <= best.kind
    ]
    if best.is_sphere(tolerance) or (best.spare > 6 and best.spare in others):
        raise RotationError("The selection fits several axes alike; select an edge or a part of it")
    return best.described(points, precision, is_doubtful=max(others, default=-9) >= best.spare - 1)


def _closest(fits: list[Round], points: Array, precision: Precision) -> Fit | None:
    best = None
    for kind in (CYLINDER, CONE, TORUS):
        found = [
            fit.described(points, precision, is_doubtful=True) for fit in fits if fit.kind == kind
        ]
        fit = min(found, key=lambda fit: fit.deviation, default=None)
        if fit is None or (kind == TORUS and (fit.misfit > POOR or (fit.radius or 0) < fit.size)):
            continue  # A loose torus fits almost anything, and a very fat one is a ball.
        if best is None or fit.deviation * _CLEARLY_BETTER < best.deviation:
            best = fit
    return best
