"""What a selection offers to Pick Axis and Measure Angle."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..checks import EPS32, Array, storable
from ..vectors import across, length
from .axis import fit_whole
from .result import Fit


@dataclass(frozen=True)
class Pick:
    """One element that was pointed at: its center, and a face's normal or an edge's ends."""

    point: Array
    normal: Array | None = None
    ends: Array | None = None


@dataclass(frozen=True)
class Sample:
    """A selection's shape in world space."""

    points: Array
    picks: list[Pick] = field(default_factory=list)
    ordered: bool = False  # whether `picks` are in the order of picking
    triangles: Array = field(default_factory=lambda: np.empty((0, 3), int))  # of its faces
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
    """The fit of the given kind. A line points the way that it was picked."""
    fit = fit_whole(sample.points, sample.triangles, kind, sample.magnitude).tidied()
    travel = sample.picks[-1].point - sample.picks[0].point if sample.ordered else sample.travel
    is_reversed = fit.kind == "LINE" and travel is not None and travel @ fit.axis < -sample.noise
    return replace(fit, axis=0.0 - fit.axis) if is_reversed else fit


def pivot_slip(fit: Fit) -> float:
    """How far the line moves when its pivot is rounded to float32."""
    return float(length(across(storable(fit.pivot) - fit.pivot, fit.axis)))
