"""The selected points of one data-block: what an Edit Mode's file has to provide."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import bpy
import numpy as np
from bpy.types import Object

from ...core.checks import Array, RotationError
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
        origins = self.origins() if turn.individual else None
        pivot = inverse @ (turn.pivot - place) if origins is None else origins.astype(np.float64)
        axes = turn.axes(self.own_frames)
        linear = local_linear(frame, rotation_matrix(axes, degrees, degrees=True))
        shift = inverse @ turn.shift if turn.shift else None
        if np.any(distances):
            shift = np.outer(distances, inverse @ unit(axes))
        pivot_magnitude = (np.abs(inverse) @ np.abs(place)).max()
        return self.restrict(self, Motion(linear, pivot, pivot_magnitude, shift))


class PlainPart(SelectionPart):
    """Points with no rules of their own, which `store` writes back."""

    def __init__(
        self,
        obj: Object,
        points: Array,
        store: Callable[[Array], None],
        *,
        matrix: Array | None = None,
        origins: Array | None = None,
        edges: Array | None = None,
    ) -> None:
        super().__init__(obj, matrix)
        self.points = points
        self._store = store
        self._origins = origins
        self._edges = edges

    def plan(self, motion: Motion, final: bool) -> Write:
        points = motion.points(self.points)
        return lambda: self._store(points)

    def restore(self) -> None:
        self._store(self.points)

    def origins(self) -> Array | None:
        return self._origins

    def edges(self) -> Array:
        return super().edges() if self._edges is None else self._edges


def edges_among(rows: Array, count: int, pairs: Array) -> Array:
    """Those `pairs` of indices below `count` that have both ends in `rows`, as places in `rows`."""
    edges = places_in(rows, count)[pairs]
    return edges[(edges >= 0).all(axis=1)]
