"""The selected points of one data-block: what an Edit Mode's file has to provide."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field
from typing import Self

import bpy
import numpy as np
from bpy.types import Object

from ...core.checks import Array, RotationError
from ...core.editing.rules import NO_RULES
from ...core.fit.sample import Sample
from ...core.matrix import rotation_matrix
from ...core.motion import Motion, local_linear
from ...core.turn import Turn
from ...core.vectors import directions_of, is_flat, transformed, unit
from ..data.geometry.arrays import matrix_of, places_in
from ..data.notes import Note

Write = Callable[[], None]


class SelectionPart(ABC):
    """The selected points of one data-block, in its own coordinates."""

    points: Array  # (n, 3), as they were when read
    rules = NO_RULES  # Only a part that `scene/editing` makes has any.
    is_locked = False  # A locked part can be measured, but does not turn.
    keyframe: tuple["bpy.types.GreasePencilLayer", int]  # for Grease Pencil, where they are

    def __init__(self, obj: Object, matrix: Array | None = None) -> None:
        self.obj = obj
        self.name = obj.name
        self.matrix = matrix_of(obj.matrix_world if matrix is None else matrix)
        # An object at 90° is meant to be square, though its float32 matrix says 90.0000025°.
        self.matrix[:3, :3] *= directions_of(self.matrix[:3, :3]) != 0
        self.notes: list[Note] = []
        # With this a mode can refuse or adjust a motion that its data cannot hold.
        self.restrict: Callable[[SelectionPart, Motion], Motion] = lambda part, motion: motion

    def __len__(self) -> int:
        return len(self.points)

    @abstractmethod
    def plan(self, motion: Motion, final: bool) -> Write:
        """Compute and check the moved points. The result writes them."""

    @abstractmethod
    def restore(self) -> None: ...

    def anchors(self) -> Array:
        """The points that count toward the median."""
        return self.points

    def origins(self) -> Array | None:
        """Each point's individual origin, or None if Blender gives these points none."""
        return None

    def turning_origins(self) -> Array | None:
        return self.origins() if self.rules.origins is None else self.rules.origins

    def own_frames(self) -> Array:
        """The world-space axes (3, 3) or (n, 3, 3) that are local to each point."""
        return directions_of(self.matrix[:3, :3])

    def active_frame(self) -> Array | None:
        """The active element's axes, if they take the place of the object's."""
        return None

    def active_point(self) -> Array | None:
        return None

    def edges(self) -> Array:
        """Pairs of rows in `points` that the ghost joins."""
        return np.empty((0, 2), int)

    def sample(self) -> Sample:
        points = self.world(self.points)
        return Sample.unordered(points)

    def world(self, points: Array) -> Array:
        return transformed(self.matrix, points.astype(np.float64))

    def motion(self, turn: Turn, degrees: Array | float, distances: Array | None = None) -> Motion:
        """`turn` in this part's coordinates: by one angle, or by several with their `distances`."""
        frame = self.matrix[:3, :3]
        if is_flat(frame):
            raise RotationError(f'"{self.name}" has zero scale, so its points cannot be turned')
        inverse = np.linalg.inv(frame)
        place = self.matrix[:3, 3]
        origins = self.turning_origins() if turn.individual else None
        pivot = inverse @ (turn.pivot - place) if origins is None else origins.astype(np.float64)
        axes = turn.axes(self.own_frames)
        shares = self.rules.shares
        linear = local_linear(frame, rotation_matrix(axes, degrees * shares, degrees=True))
        shift = np.multiply.outer(shares, inverse @ turn.shift) if turn.shift else None
        if np.any(distances):
            shift = np.outer(distances, inverse @ unit(axes))
        pivot_magnitude = (np.abs(inverse) @ np.abs(place)).max()
        motion = self.restrict(self, Motion(linear, pivot, pivot_magnitude, shift))
        return self.rules.mirrored(motion)


@dataclass(frozen=True)
class PointList:
    """All the points of a spline, a lattice or a drawing, be they selected or not."""

    points: Array  # (n, 3)
    is_editable: Array | bool = True  # for each, whether it is neither hidden nor locked
    origins: Array | None = None  # (n, 3), if Blender gives them individual ones
    pairs: Array = field(default_factory=lambda: np.empty((0, 2), int))  # which the ghost joins
    curves: Array | None = None  # (n,), the number of the curve that each lies on, in order
    is_closed: Array | bool = False  # for each, whether that curve is cyclic


class PlainPart(SelectionPart):
    """Some `rows` of a list, or all. `store` writes points to the rows that it is given."""

    def __init__(
        self,
        obj: Object,
        every: PointList,
        store: Callable[[Array, Array], None],
        rows: Array | None = None,
        matrix: Array | None = None,
    ) -> None:
        super().__init__(obj, matrix)
        self.every = every
        self._store = store
        self._take(np.arange(len(every.points)) if rows is None else rows)

    def _take(self, rows: Array) -> None:
        self.rows = rows
        self.points = self.every.points[rows]

    def with_rows(self, rows: Array) -> Self:
        """A part of the same list that has these rows in place of its own."""
        other = copy(self)
        other._take(rows)
        return other

    def plan(self, motion: Motion, final: bool) -> Write:
        points = self.rules.points(motion, self.points)
        return lambda: self._store(self.rows, points)

    def restore(self) -> None:
        self._store(self.rows, self.points)

    def origins(self) -> Array | None:
        return None if self.every.origins is None else self.every.origins[self.rows]

    def edges(self) -> Array:
        return edges_among(self.rows, len(self.every.points), self.every.pairs)


def edges_among(rows: Array, count: int, pairs: Array) -> Array:
    """Those `pairs` of indices below `count` that have both ends in `rows`, as places in `rows`."""
    edges = places_in(rows, count)[pairs]
    return edges[(edges >= 0).all(axis=1)]
