"""The rules of Blender's Bézier handle types, which its Python API does not apply in bulk."""

from dataclasses import dataclass

import numpy as np

from .checks import Array
from .vectors import RESIDUE, largest, length, unit

# The numbers that the handle type attributes of hair curves and Grease Pencil use.
FREE, AUTO, VECTOR, ALIGNED = range(4)
KNOT = 1  # its place between the two handles

# Blender's length for automatic handles, which makes four points a near circle.
_AUTO_DIVISOR = 2.5614


@dataclass(frozen=True)
class Bezier:
    """Bézier points of any number of curves."""

    points: Array  # (n, 3, 3): left handle, knot, right handle
    kinds: Array  # (n, 2): the handle types
    neighbors: Array  # (n, 2): the previous and the next point, or −1 at an open end

    def movable(self, selected: Array) -> Array:
        """Which of the `selected` (n, 3) may turn. A knot takes its handles along."""
        kind = self.kinds
        opposite = self.kinds[:, ::-1]
        loose = (kind == FREE) | ((kind == ALIGNED) & (opposite == ALIGNED))
        # An aligned handle that is led by a free one can at least slide along their line.
        loose |= (kind == ALIGNED) & (opposite == FREE)
        result = selected.copy()
        result[:, ::2] = (selected[:, ::2] & loose) | selected[:, KNOT, None]
        return result

    def obeying(self, points: Array, moved: Array, alone: Array) -> Array:
        """`points`, of which `moved` (n, 3) have turned, with the handles' rules restored.

        The handles that have turned `alone` (n, 2) lead those that are aligned with them.
        """
        result = points.astype(np.float64)
        knots = result[:, KNOT]
        spokes = knots[self.neighbors] - knots[:, None]
        open_end = self.neighbors < 0
        spokes = np.where(open_end[..., None], -spokes[:, ::-1], spokes)
        spokes[open_end.all(axis=1)] = 0.0
        spans = length(spokes)
        tangent = unit(spokes[:, 1]) - unit(spokes[:, 0])
        automatic = np.minimum(spans, 5 * spans[:, ::-1]) * (-1, 1) / _AUTO_DIVISOR
        beside_moved = moved[:, KNOT] | (moved[self.neighbors, KNOT] & ~open_end).any(axis=1)
        noise = 4 * RESIDUE * (largest(knots) + largest(spans))

        def place(side: int, rows: Array, offsets: Array) -> None:
            # A handle that already obeys keeps its exactly turned value.
            rows = rows & (largest(knots + offsets - result[:, 2 * side]) > noise)
            result[rows, 2 * side] = (knots + offsets)[rows]

        for side in (0, 1):
            kind = self.kinds[:, side]
            smooth = beside_moved & (kind == AUTO) & tangent.any(axis=1)
            place(side, smooth, unit(tangent) * automatic[:, side, None])
            place(side, beside_moved & (kind == VECTOR) & (spans[:, side] > 0), spokes[:, side] / 3)
        for side, other in ((1, 0), (0, 1)):  # Of two aligned handles that turned, the left leads.
            leader = self.kinds[:, other]
            led = alone[:, other] | (alone[:, side] & (leader == FREE))
            led |= beside_moved & ((leader == AUTO) | (leader == VECTOR))
            away = unit(knots - result[:, 2 * other])
            rows = led & (self.kinds[:, side] == ALIGNED) & away.any(axis=1)
            place(side, rows, away * length(result[:, 2 * side] - knots)[:, None])
        return result


def curve_neighbors(offsets: Array, cyclic: Array) -> Array:
    """The previous and next point (n, 2) for curves that start at `offsets`, which ends in n."""
    index = np.arange(offsets[-1])
    result = np.column_stack([index - 1, index + 1])
    filled = offsets[1:] > offsets[:-1]
    first = offsets[:-1][filled]
    last = offsets[1:][filled] - 1
    closed = cyclic[filled]
    result[first, 0] = np.where(closed, last, -1)
    result[last, 1] = np.where(closed, first, -1)
    return result


def bezier_until(points: Array, x: float) -> Array:
    """The control points (4, 2) of an F-curve's segment, cut off where it reaches the frame `x`."""

    def until(share: float) -> Array:  # De Casteljau's construction
        rows = [points]
        while len(rows) < 4:
            rows.append(rows[-1][:-1] + share * np.diff(rows[-1], axis=0))
        return np.array([row[0] for row in rows])

    low, high = 0.0, 1.0
    while high - low > 1e-12:
        middle = (low + high) / 2
        low, high = (middle, high) if until(middle)[-1, 0] < x else (low, middle)
    return until(high)
