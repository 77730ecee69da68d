"""Bézier points, wherever they are stored."""

from collections.abc import Callable

import numpy as np
from bpy.types import Object

from ...core.checks import Array, storable
from ...core.fit.sample import Sample
from ...core.handles import KNOT, Bezier
from ...core.motion import Motion
from ..data.notes import Note
from .part import SelectionPart, Write, edges_among

_HELD = "some handles did not turn, because their handle type decides where they are"


class BezierPart(SelectionPart):
    """The knots and handles of `bezier` that are `selected` (n, 3). `store` writes them all."""

    def __init__(
        self,
        obj: Object,
        bezier: Bezier,
        selected: Array,
        store: Callable[[Array], None],
        matrix: Array | None = None,
    ) -> None:
        super().__init__(obj, matrix)
        self._bezier = bezier
        self._store = store
        self._moved = bezier.movable(selected)
        self.points = bezier.points[self._moved]
        if (selected & ~self._moved).any():
            self.notes.append(Note(obj.name, _HELD))

    def plan(self, motion: Motion, final: bool) -> Write:
        start = self._bezier.points
        points = turned = start.copy()
        turned[self._moved] = motion.points(self.points)
        if (turned != start).any():
            points = storable(self._bezier.obeying(turned, self._moved))
        # Warn where a handle was selected without its knot, and its type has put it back.
        overruled = (points != turned).any(axis=2) & self._moved
        if overruled[(points == start)[:, KNOT].all(axis=1)].any():
            self.notes = list(dict.fromkeys([*self.notes, Note(self.name, _HELD)]))
        return lambda: self._store(points)

    def restore(self) -> None:
        self._store(self._bezier.points)

    def anchors(self) -> Array:
        """A handle that goes along with its knot counts as that knot."""
        return np.where(self._with_knot()[:, None], self.origins(), self.points)

    def origins(self) -> Array:
        return self._bezier.points[np.nonzero(self._moved)[0], KNOT]

    def edges(self) -> Array:
        knots = 3 * np.arange(len(self._moved)) + KNOT
        following = self._bezier.neighbors[:, 1]
        ends = (knots - 1, knots + 1, np.where(following < 0, -1, 3 * following + KNOT))
        pairs = np.concatenate([np.column_stack([knots, end]) for end in ends])
        return edges_among(np.flatnonzero(self._moved), self._moved.size, pairs)

    def sample(self) -> Sample:
        is_knot = np.nonzero(self._moved)[1] == KNOT
        points = self.world(self.points[is_knot | ~self._with_knot()])
        return Sample.unordered(points)

    def _with_knot(self) -> Array:
        return self._moved[np.nonzero(self._moved)[0], KNOT]
