"""Which axis some points or triangles stand for."""

from dataclasses import replace

import numpy as np

from ..checks import Array, Numbers, RotationError, finite, numbers, storable
from ..meshes import cleaned
from ..vectors import cross, length
from .click.part_axis import fit_turned
from .click.ranking import Spots
from .primitives import fit_circle, fit_crease, fit_faces, fit_line, fit_plane
from .result import HOPELESS, POOR, AxisFit, Fit, Precision
from .round.revolution import CYLINDER
from .round.selection import fit_round
from .surface import Model, Surface

_ADVICE = {
    "AUTO": "The selection fits no axis; select an edge, a circle, flat faces or a round wall",
    "LINE": "A line needs two or more points; select an edge, two points or two objects",
    "CIRCLE": "A circle needs three or more points that are not in a line; select more of it",
    "NORMAL": "A normal needs a plane; select faces, or three points that are not in a line",
    "CYLINDER": "The selection fits no cylinder; select two or more faces round its wall",
    "REVOLVED": "The selection has no round surface; select a turned part, or some of its faces",
}


def fit_axis(
    points: Numbers, triangles: Numbers | None = None, *, at: int | None = None
) -> AxisFit:
    """The axis of the simplest shape that `points` (n, 3) lie on, or their `triangles` (m, 3).

    Given the row `at` of one triangle, it is what a click on that face would give.
    """
    vertices = finite(points, "points", (3,))
    if vertices.ndim != 2 or not len(vertices):
        raise RotationError(f"Expected one or more points in shape (n, 3), got {vertices.shape}")
    storable(vertices)
    faces = _checked_triangles(triangles, len(vertices))
    if at is None:
        return fit_whole(vertices, faces, "AUTO").tidied().public()
    if isinstance(at, bool) or not isinstance(at, int | np.integer) or not 0 <= at < len(faces):
        raise RotationError(f"Expected the row of one of the {len(faces)} triangles, got {at!r}")
    faces, rows = cleaned(vertices, faces)
    model = Model(vertices, faces)
    at = int(rows[at])
    if at < 0 or not _has_area(model, at):
        raise RotationError("The triangle has no area, so it faces no way")
    return Spots(model).readings(at)[0].tidied().public()


def _has_area(model: Model, at: int) -> bool:
    surface, row = model.near(at)
    return bool(surface.areas[row])


def fit_whole(points: Array, triangles: Array, kind: str, magnitude: float | None = None) -> Fit:
    """The fit of the given kind to all of them, or for "AUTO" the simplest that suits."""
    if not np.isfinite(points).all():
        raise RotationError("The selected points must be finite")
    precision = Precision.of(points, magnitude)
    if len(points) == 1 and kind == "AUTO":
        return Fit("POINT", points[0], np.zeros(3), has_side=True)
    if len(points) > 1 and precision.size <= precision.tight:
        raise RotationError("The selected points coincide; select points that lie apart")
    triangles, _ = cleaned(points, triangles)
    fit = _fit(points, triangles, kind, precision, magnitude) if len(points) > 1 else None
    if fit is None:
        raise RotationError(_ADVICE[kind])
    return fit


def _fit(
    points: Array, triangles: Array, kind: str, precision: Precision, magnitude: float | None
) -> Fit | None:
    surface = Surface(points, triangles, precision) if len(triangles) else None
    if surface is None or not surface.areas.any():
        surface = None
    elif kind not in ("LINE", "CIRCLE"):
        points = surface.points
    line = fit_line(points, precision)
    if kind == "LINE" or line.deviation <= precision.tight:
        return line if kind in ("LINE", "AUTO") else None
    if kind == "CIRCLE":
        return fit_circle(points, precision)
    plane = (
        fit_faces(surface, np.arange(len(triangles))) if surface else fit_plane(points, precision)
    )
    if kind == "NORMAL":
        return plane
    if kind == "AUTO":
        return (
            _of_faces(surface, plane, Model(surface.points, surface.triangles, magnitude))
            if surface
            else _of_points(points, line, plane, precision)
        )
    if plane.deviation <= precision.tight:
        return None  # Points in a plane cannot single out one cylinder.
    if kind == "CYLINDER":
        return fit_round(points, surface, precision, [CYLINDER])
    turned = fit_turned(Model(surface.points, surface.triangles, magnitude)) if surface else None
    return turned[0] if turned else fit_round(points, surface, precision)


def _of_points(points: Array, line: Fit, plane: Fit, precision: Precision) -> Fit | None:
    circle = fit_circle(points, precision)
    if circle.deviation <= max(precision.tight, 2e-5 * circle.size):
        return circle
    best = _simplest(line, circle)
    if plane.deviation > max(precision.tight, 2e-5 * plane.size):
        round_ = fit_round(points, None, precision)
        best = round_ if round_ and round_.is_certain else _simplest(best, round_)
    if best is None or (best.kind not in ("LINE", "CIRCLE") and not best.is_certain):
        return _simplest(plane if plane.misfit < 5 * POOR else None, best)
    return best


def _of_faces(surface: Surface, plane: Fit, model: Model) -> Fit | None:
    precision = surface.precision
    if plane.deviation <= precision.tight:
        return plane
    if crease := _crease(surface):
        return crease
    round_ = fit_round(surface.points, surface, precision)
    if round_ and round_.is_certain:
        return round_
    if round_ and round_.deviation <= precision.loose:
        return plane if plane.deviation <= min(precision.loose, 4 * round_.deviation) else round_
    best = _simplest(plane, round_)
    if not (best and best.is_certain) and (turned := fit_turned(model)) and turned[1] > 0.9:
        return turned[0]
    if best is plane and plane.deviation > precision.loose and _bends_one_way(surface, plane):
        return replace(plane, is_certain=False)
    return best


def _bends_one_way(surface: Surface, plane: Fit) -> bool:
    """Whether the facets lean from their common plane by more than roughness would explain."""
    leans = length(cross(surface.normals, plane.axis))
    return bool(surface.areas @ leans > POOR * surface.areas.sum())


def _crease(surface: Surface) -> Fit | None:
    """The line where the planes meet, if there are just two and they are no facets of one wall."""
    left = np.flatnonzero(~surface.is_sliver)
    planes = list[Fit]()
    while len(left) and len(planes) < 3:
        seed = left[surface.areas[left].argmax()]
        heights = (surface.points - surface.centers[seed]) @ surface.normals[seed]
        is_in = (np.abs(heights) <= surface.precision.loose)[surface.triangles[left]].all(axis=1)
        is_in[left == seed] = True
        planes.append(fit_faces(surface, left[is_in]))
        left = left[~is_in]
    if len(planes) != 2:
        return None
    first, second = planes
    if length(cross(first.axis, second.axis)) < 1e-5:
        return None
    shared = np.intersect1d(surface.corners(first.rows), surface.corners(second.rows))
    areas = sorted(surface.areas[plane.rows].sum() for plane in planes)
    is_gentle = first.axis @ second.axis > np.cos(np.radians(30.5))  # as on 12 sides or more
    if len(shared) > 1 and is_gentle and areas[1] < 1.02 * areas[0]:
        return None
    return fit_crease(first, second, surface.points)


def _simplest(*fits: Fit | None) -> Fit | None:
    """The first that is not hopeless, unless a later one is far closer."""
    best = None
    for fit in fits:
        if fit and fit.misfit <= HOPELESS and (best is None or 4 * fit.deviation < best.deviation):
            best = fit
    return best


def _checked_triangles(triangles: Numbers | None, count: int) -> Array:
    faces = numbers(() if triangles is None else triangles, "triangles")
    if not faces.size:
        return np.empty((0, 3), int)
    if faces.ndim != 2 or faces.shape[1] != 3 or faces.dtype.kind not in "iu":
        raise RotationError(
            f"Expected the triangles as whole numbers in shape (m, 3), got {faces.shape}"
        )
    if faces.min() < 0 or faces.max() >= count:
        raise RotationError(f"A triangle's corner is out of range for {count} points")
    return faces.astype(np.int64)
