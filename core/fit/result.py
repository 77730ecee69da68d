"""What a fit gives, and how close counts as exact."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..checks import EPS32, Array
from ..vectors import are_same_lines, unit

POOR = 0.01  # Nothing is certain that deviates by more than this share of its size.
HOPELESS = 0.2  # Past this share, the automatic choice refuses.
# A fit is certain if rounding is unlikely to tilt or shift it by more than these.
MOST_TILT = math.radians(0.05)
MOST_SHIFT = 1e-3
GUESS_ROOM = 4  # Two fits to different patches of one surface may differ by so many times those.


class AxisFit(NamedTuple):
    """The line along the unit `axis` through `pivot`, and the shape that it was found from."""

    axis: Array
    pivot: Array
    kind: str  # POINT, LINE, CIRCLE, PLANE, CYLINDER, CONE, TORUS or REVOLVED
    radius: float | None  # for a cone the mean, for a torus that of its center line
    deviation: float  # the largest distance of a point from the shape
    is_certain: bool  # whether the data pins the line down


@dataclass(frozen=True)
class Fit:
    """An `AxisFit`, with what the fitting code needs besides."""

    kind: str
    pivot: Array
    axis: Array
    radius: float | None = None
    deviation: float = 0.0
    size: float = 1.0  # the length that the deviation is judged against
    is_certain: bool = True
    has_side: bool = False  # whether the axis's sign has a meaning, as an outward normal's does
    rows: Array = field(default_factory=lambda: np.empty(0, int))  # the triangles that it covers
    is_scanned: bool = False  # whether it is a plane that noisy points scatter about
    is_blended: bool = False  # whether it is a flat face that bends gently into others as wide

    @property
    def misfit(self) -> float:
        return self.deviation / self.size

    @property
    def line(self) -> Array:
        return np.array([self.pivot, self.axis])

    def tidied(self, frame: Array | None = None) -> "Fit":
        """Without float32 residue, and with its largest component positive in `frame`'s axes."""
        axis = unit(np.where(np.abs(self.axis) < EPS32, 0.0, self.axis))
        if not self.has_side:
            own = axis if frame is None else np.linalg.pinv(frame) @ axis
            # The first of nearly equal components decides, so that rounding cannot.
            axis = axis * np.sign(own[np.argmax(np.abs(own) > 0.999 * np.abs(own).max())])
        pivot = np.where(np.abs(self.pivot) < EPS32 * self.size, 0.0, self.pivot)
        return replace(self, axis=axis + 0.0, pivot=pivot)

    def public(self) -> AxisFit:
        radius = None if self.radius is None else float(self.radius)
        return AxisFit(
            self.axis, self.pivot, self.kind, radius, float(self.deviation), bool(self.is_certain)
        )


def is_same_axis(line: Array, other: Array, size: float, room: float = 1.0) -> bool:
    """Whether two lines (2, 3) agree as closely as a certain fit has to, times some `room`."""
    return are_same_lines(line, other, room * MOST_TILT, room * MOST_SHIFT * size)


class Precision(NamedTuple):
    """How far points that are meant to lie on a surface may be off it."""

    noise: float  # the typical error of a coordinate that is stored as float32
    size: float  # of all that there is to see

    @classmethod
    def of(cls, points: Array, magnitude: float | None = None) -> "Precision":
        """`magnitude` is that of the stored coordinates, if they are not these."""
        spans = np.array([column.max() - column.min() for column in points.T])
        stored = np.abs(points).max() if magnitude is None else magnitude
        return cls(EPS32 / 4 * float(stored), float(np.linalg.norm(spans)))

    @property
    def tight(self) -> float:
        """For vertices that were only rounded."""
        return 8 * self.noise

    @property
    def loose(self) -> float:
        """For those where an exporter has cut one surface with another."""
        return max(3e-5 * self.size, 2 * self.tight)
