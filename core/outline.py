"""The line segments that the ghost of a selection is drawn from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .checks import Array
from .editing.clipping import Walls


@dataclass(frozen=True)
class Outline:
    """Line segments (n, 2, 3) in world space that stand for a selection.

    With individual origins, each end also has its origin (n, 2, 3) and own frame (n, 2, 3, 3), in
    shapes that broadcast to those.
    """

    segments: Array
    origins: Array
    frames: Array
    is_connected: Array | bool = False  # which ends turn about their origin whatever the pivot
    only_locations: bool = False  # whether the segments only go along with their origins
    parents: Array | None = None  # in a chain, for each segment the one that carries it, or −1
    # The rest are for the editing options.
    shares: Array | float = 1.0  # (n, 2), of the angle
    walls: tuple[Walls, ...] = ()
    # (n, 2, 4, 4). An image makes the turn of its source, which this matrix takes to it.
    mirrors: Array | None = None


def joined(outlines: Sequence[Outline]) -> Outline:
    shapes = [outline.segments.shape for outline in outlines]
    pairs = list(zip(outlines, shapes, strict=True))
    return Outline(
        np.concatenate([outline.segments for outline in outlines]),
        np.concatenate([np.broadcast_to(outline.origins, shape) for outline, shape in pairs]),
        np.concatenate([np.broadcast_to(outline.frames, (*shape, 3)) for outline, shape in pairs]),
    )


def with_dots(edges: Array, count: int) -> Array:
    """The `edges` among so many points, and a dot of no length for each that none reaches."""
    loose = np.setdiff1d(np.arange(count), edges)
    return np.concatenate([edges, np.column_stack([loose, loose])])


def box_segments(points: Array) -> Array:
    """The twelve edges (12, 2, 3) of the box round `points`."""
    low, high = [c.min() for c in points.T], [c.max() for c in points.T]
    corners = np.array([(a, a | bit) for a in range(8) for bit in (1, 2, 4) if not a & bit])
    return np.where(corners[..., None] & (1, 2, 4), high, low)
