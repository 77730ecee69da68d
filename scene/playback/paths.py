"""Whether objects or bones play as expected after a change, judged from how they played before."""

from collections.abc import Callable, Sequence
from itertools import compress

import numpy as np

from ...core.checks import Array
from ..data.relations import Node, inherited_magnitude
from .rehearsal import Rehearsal, differing, world_of

_UNMOVED = np.eye(4)


class Paths:
    """Notes a matrix of each of the `nodes` on some frames, which is usually its world matrix."""

    def __init__(
        self,
        nodes: Sequence[Node],
        rehearsal: Rehearsal,
        frames: Sequence[int],
        matrix: Callable[[Node], Array] = world_of,
    ) -> None:
        self._nodes = nodes
        self._rehearsal = rehearsal
        self._frames = frames
        self._matrix = matrix
        self._before = self._play()

    def strayed(self, magnitude: float = 0.0, motions: Array = _UNMOVED) -> list[Node]:
        """The nodes that are not where `motions` (frames, nodes, 4, 4) take them from before."""
        if not self._nodes:
            return []
        magnitude = max(magnitude, inherited_magnitude(self._nodes))
        is_off = differing(self._play(), motions @ self._before, magnitude)
        return list(compress(self._nodes, is_off))

    def _play(self) -> Array:
        played = self._rehearsal.play(self._nodes, self._frames if self._nodes else ())
        return np.array([list(map(self._matrix, nodes)) for nodes in played])
