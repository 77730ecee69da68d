"""Proportional editing: the share of a turn that something near the selection takes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..checks import Array
from ..turn import Triple
from ..vectors import across, unit

# Each gives the shares for a nearness, which is 1 at the selection and 0 at the circle.
_FALLOFFS: dict[str, Callable[[Array], Array]] = {
    "SMOOTH": lambda near: near * near * (3 - 2 * near),
    "SPHERE": lambda near: np.sqrt(near * (2 - near)),
    "ROOT": np.sqrt,
    "INVERSE_SQUARE": lambda near: near * (2 - near),
    "SHARP": np.square,
    "LINEAR": lambda near: near,
    "CONSTANT": np.ones_like,
    # The seed is fixed, so that the ghost, a drag and the result all agree.
    "RANDOM": lambda near: near * np.random.default_rng(0).random(len(near)),
}


@dataclass(frozen=True)
class Proportion:
    size: float  # the radius of the circle, in world space
    falloff: str = "SMOOTH"
    is_connected: bool = False  # whether distances run along the mesh or the curve
    sight: Triple | None = None  # the view's direction, if distances are measured across it

    def shares(self, distances: Array) -> Array:
        """From 1 at the selection to 0 beyond the circle. A distance may be infinite."""
        # As in Blender, float32 decides whether a point of a grid is on the circle or beyond it.
        with np.errstate(over="ignore"):
            rounded = distances.astype(np.float32).astype(np.float64)
        nearness = np.maximum(1 - rounded / self.size, 0.0)
        return np.where(rounded <= self.size, _FALLOFFS[self.falloff](nearness), 0.0)

    def as_seen(self, points: Array) -> Array:
        """World-space points, where straight distances are to be measured between them."""
        return points if self.sight is None else across(points, unit(np.array(self.sight)))
