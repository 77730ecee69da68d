"""Whether objects or bones play as expected after a change, judged from how they played before."""

from collections.abc import Callable, Sequence
from itertools import compress

import numpy as np

from ...core.checks import Array
from ...core.vectors import dot
from ..data.evaluation.relations import Node, inherited_magnitude
from .rehearsal import Rehearsal, differing, world_of

_UNMOVED = np.eye(4)
_NO_SLIDE = np.zeros(3)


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

    def strayed(
        self, magnitude: float = 0.0, motions: Array = _UNMOVED, slides: Array = _NO_SLIDE
    ) -> list[Node]:
        """The nodes that are not where `motions` (frames, nodes, 4, 4) take them from before.

        Each may be any distance along its unit direction in `slides` (frames, nodes, 3).
        """
        if not self._nodes:
            return []
        played = self._play()
        expected = motions @ self._before
        expected[..., :3, 3] += dot((played - expected)[..., :3, 3], slides)[..., None] * slides
        is_off = differing(played, expected, max(magnitude, inherited_magnitude(self._nodes)))
        return list(compress(self._nodes, is_off))

    def _play(self) -> Array:
        played = self._rehearsal.play(self._nodes, self._frames if self._nodes else ())
        return np.array([list(map(self._matrix, nodes)) for nodes in played])
