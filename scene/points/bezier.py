"""Bézier points, wherever they are stored."""

from collections.abc import Callable

import numpy as np
from bpy.types import Object

from ...core.checks import Array, storable
from ...core.fit.sample import Sample
from ...core.handles import KNOT, Bezier
from ...core.motion import Motion
from ..data.notes import Note
from .part import PlainPart, PointList, Write

_HELD = "some handles did not turn, because their handle type decides where they are"


class BezierPart(PlainPart):
    """The knots and handles of `bezier` that are `selected` (n, 3).

    Its list has three rows for each of the `knots`: the left handle, the knot and the right handle.
    A handle can follow a knot beside it, so `store` is given all of them, in shape (n, 3, 3).
    """

    def __init__(
        self,
        obj: Object,
        knots: PointList,
        bezier: Bezier,
        selected: Array,
        store: Callable[[Array, Array], None],
        matrix: Array | None = None,
    ) -> None:
        self._bezier = bezier
        self._knots = np.arange(len(knots.points))
        rows = np.flatnonzero(selected)
        super().__init__(obj, _with_handles(knots, bezier), store, rows, matrix)
        self._selected = self._moved
        if (selected & ~self._moved).any():
            self.notes.append(Note(obj.name, _HELD))

    def _take(self, rows: Array) -> None:
        wanted = np.zeros(len(self.every.points), bool)
        wanted[rows] = True
        self._moved = self._bezier.movable(wanted.reshape(-1, 3))
        super()._take(np.flatnonzero(self._moved))

    def plan(self, motion: Motion, final: bool) -> Write:
        start = self._bezier.points
        points = turned = start.copy()
        turned[self._moved] = self.rules.points(motion, self.points)
        if (turned != start).any():
            points = storable(self._bezier.obeying(turned, self._moved, self._leading()))
        # Warn where a handle was selected without its knot, and its type has put it back.
        overruled = (points != turned).any(axis=2) & self._selected
        if overruled[(points == start)[:, KNOT].all(axis=1)].any():
            self.notes = list(dict.fromkeys([*self.notes, Note(self.name, _HELD)]))
        return lambda: self._store(self._knots, points)

    def _leading(self) -> Array:
        """Which handles (n, 2) turn apart from their knot, so that an aligned one must follow.

        Proportional editing bends all three apart. As in Blender, the right handle of a curve
        object then leads, while those of hair and strokes are left as they are.
        """
        is_alone = self._selected[:, ::2] & ~self._selected[:, KNOT, None]
        is_bent = (self._moved & ~self._selected).any(axis=1) & (self.obj.type == "CURVE")
        is_alone[:, 1] |= is_bent & ~is_alone[:, 0]
        return is_alone

    def restore(self) -> None:
        self._store(self._knots, self._bezier.points)

    def anchors(self) -> Array:
        """A handle that goes along with its knot counts as that knot."""
        return np.where(self._with_knot()[:, None], self.origins(), self.points)

    def sample(self) -> Sample:
        is_knot = self.rows % 3 == KNOT
        points = self.world(self.points[is_knot | ~self._with_knot()])
        return Sample.unordered(points)

    def _with_knot(self) -> Array:
        return self._moved[self.rows // 3, KNOT]


def _with_handles(knots: PointList, bezier: Bezier) -> PointList:
    count = len(knots.points)
    rows = 3 * np.arange(count) + KNOT
    following = bezier.neighbors[:, 1]
    ends = (rows - 1, rows + 1, np.where(following < 0, -1, 3 * following + KNOT))
    return PointList(
        bezier.points.reshape(-1, 3),
        np.broadcast_to(knots.is_editable, count).repeat(3),
        knots.points.repeat(3, axis=0),
        np.concatenate([np.column_stack([rows, end]) for end in ends]),
        knots.curves.repeat(3),
        np.broadcast_to(knots.is_closed, count).repeat(3),
    )
