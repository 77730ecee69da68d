"""Which axis a selection stands for."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..checks import EPS32, Array, RotationError, storable
from ..vectors import across, length, unit
from .shapes import (
    Fit,
    cylinder_directions,
    fit_circle,
    fit_cylinder,
    fit_line,
    fit_plane,
    principal_axes,
    thinned,
)

POOR = 0.01  # a misfit that earns a warning
_HOPELESS = 0.2  # one that the automatic choice refuses
_CLEARLY_BETTER = 4  # how much closer a richer shape must fit to win over a simpler one

_ADVICE = {
    "AUTO": "The selection fits no axis; select an edge, a circle, flat faces or a cylinder's wall",
    "LINE": "A line needs two or more points; select an edge, two points or two objects",
    "CIRCLE": "A circle needs three or more points that are not in a line; select more of it",
    "NORMAL": "A normal needs a plane; select faces, or three points that are not in a line",
    "CYLINDER": "The selection fits no cylinder; select two or more faces round its wall",
}


@dataclass(frozen=True)
class Pick:
    """One element that was pointed at: its center, and its normal if it is a face."""

    point: Array
    normal: Array | None = None


@dataclass(frozen=True)
class Sample:
    """A selection's shape in world space."""

    points: Array
    picks: list[Pick] = field(default_factory=list)
    ordered: bool = False  # whether `picks` are in the order of picking
    normals: Array = field(default_factory=lambda: np.empty((0, 3)))  # of faces; length is area
    centers: Array = field(default_factory=lambda: np.empty((0, 3)))
    travel: Array | None = None  # from first picked to last, where `picks` cannot tell
    magnitude: float | None = None  # of the stored coordinates, if they are not the world's

    @classmethod
    def unordered(cls, points: Array) -> "Sample":
        """Bare points. One or two count as picks, in no known order."""
        return cls(points, [Pick(point) for point in points] if len(points) <= 2 else [])

    @property
    def noise(self) -> float:
        """How far float32 storage may have displaced a point."""
        return 2 * EPS32 * float(self.magnitude or np.abs(self.points).max())


def pick_axis(sample: Sample, kind: str) -> Fit:
    """The fit of the given kind, or for "AUTO" the simplest that suits."""
    points = sample.points
    if not np.isfinite(points).all():
        raise RotationError("The selected points must be finite")
    if len(points) == 1:
        if kind != "AUTO":
            raise RotationError(_ADVICE[kind])
        return Fit("POINT", points[0], np.zeros(3))
    if np.ptp(points, axis=0).max() <= sample.noise:
        raise RotationError("The selected points coincide; select points that lie apart")

    if kind != "AUTO":
        best = _fit(sample, kind)
    else:
        best = None
        simple = ("NORMAL",) if sample.normals.any() else ("LINE", "CIRCLE")
        for candidate in (*simple, "CYLINDER"):
            fit = _fit(sample, candidate)
            if fit is None or (fit.misfit > _HOPELESS and fit.deviation > sample.noise):
                continue
            if best is None or fit.deviation * _CLEARLY_BETTER < best.deviation:
                best = fit
            if best.deviation <= sample.noise + 2e-5 * best.size:
                break
    if best is None:
        raise RotationError(_ADVICE[kind])
    return _tidied(best, sample)


def pivot_slip(fit: Fit) -> float:
    """How far the line moves when its pivot is rounded to float32."""
    return float(length(across(storable(fit.center) - fit.center, fit.axis)))


def _fit(sample: Sample, kind: str) -> Fit | None:
    points = sample.points
    line = fit_line(points)
    if kind == "LINE":
        return line
    if line.deviation <= sample.noise:
        return None
    if kind == "CIRCLE":
        return fit_circle(points)
    mean, directions = principal_axes(points)
    if kind == "NORMAL":
        if sample.normals.any():
            return fit_plane(points, sample.normals, sample.centers)
        return fit_plane(points, directions[2:], mean[None])
    if np.abs((points - mean) @ directions[2]).max() <= sample.noise:
        return None  # a plane's points lie on endless cylinders
    return _cylinder_of_faces(sample) if sample.normals.any() else _cylinder_of_points(sample)


def _cylinder_of_points(sample: Sample) -> Fit | None:
    if len(sample.points) < 6:  # five points fit some cylinder whatever they are
        return None
    few = thinned(sample.points)
    fits = [fit_cylinder(few, guess) for guess in cylinder_directions(sample.points)]
    best = _clear_winner(fits, sample)
    return fit_cylinder(sample.points, best.axis) if best else None


def _cylinder_of_faces(sample: Sample) -> Fit | None:
    """A wall's normals lie across the axis and a cap's along it, so it is a principal direction."""
    areas, normals = length(sample.normals), unit(sample.normals)
    fits = []
    for direction in np.linalg.eigh(sample.normals.T @ normals)[1].T:
        slant = np.abs(normals @ direction)
        wall, cap = slant < 0.3, slant > 0.99
        if areas[~wall & ~cap].sum() > 0.1 * areas.sum():
            continue
        if cap.any() and not wall.any() and len(sample.points) < 6:
            continue
        # Faces that all look one way, give or take, are no wall.
        if wall.any() and np.abs(np.cross(normals[wall], normals[wall][0])).max() < 1e-5:
            continue
        if not cap.any():
            return fit_cylinder(sample.points, direction)
        fits.append(fit_cylinder(sample.points, direction))
    return _clear_winner(fits, sample) if fits else None


def _clear_winner(fits: list[Fit], sample: Sample) -> Fit | None:
    """The closest fit, unless another direction does as well, as for the corners of a box."""
    least = min(fit.deviation for fit in fits)
    tied = [fit for fit in fits if fit.deviation <= 1.2 * least + sample.noise]
    # The two ends of a long, thin wall also lie on a huge cylinder across it, which is not meant.
    slimmest = min(fit.radius or 0.0 for fit in tied)
    tied = [fit for fit in tied if (fit.radius or 0.0) <= 10 * slimmest]
    best = min(tied, key=lambda fit: fit.deviation)
    return best if all(abs(fit.axis @ best.axis) > 0.99 for fit in tied) else None


def _tidied(fit: Fit, sample: Sample) -> Fit:
    """The fit without float32 residue, pointing the way that was picked or else a fixed way."""
    axis = unit(np.where(np.abs(fit.axis) < EPS32, 0.0, fit.axis))
    if fit.kind != "NORMAL" or not sample.normals.any():
        # The first of nearly equal components decides, so that rounding cannot.
        axis = axis * np.sign(axis[np.argmax(np.abs(axis) > 0.999 * np.abs(axis).max())])
    travel = sample.picks[-1].point - sample.picks[0].point if sample.ordered else sample.travel
    if fit.kind == "LINE" and travel is not None and travel @ axis < -sample.noise:
        axis = -axis
    center = np.where(np.abs(fit.center) < EPS32 * fit.size, 0.0, fit.center)
    deviation = fit.deviation if fit.radius or fit.deviation > sample.noise else 0.0
    return replace(fit, axis=axis + 0.0, center=center, deviation=deviation)
