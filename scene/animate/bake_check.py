"""Whether a finished bake plays as it was sampled."""

import numpy as np

from ...core.checks import Array
from ..data.actions.curves import is_animated
from ..data.evaluation.relations import Node
from ..data.geometry.arrays import matrix_of
from ..data.notes import Note
from ..playback.paths import Paths
from ..playback.rehearsal import Rehearsal, world_of
from .timing import Timing


class BakeCheck:
    """Made before the keys are added."""

    def __init__(
        self, tracks: dict[Node, dict[str, Array]], rehearsal: Rehearsal, timing: Timing
    ) -> None:
        self._tracks = tracks
        self._rehearsal = rehearsal
        self._timing = timing
        # Sampling saw the constraints as they are now, but their influence can change.
        constrained = [item for item in tracks if _has_animated_constraint(item)]
        self._surroundings = Paths(constrained, rehearsal, timing.some_frames()[1:], _surroundings)

    def notes(self) -> list[Note]:
        items = list(self._tracks)
        frames = self._timing.some_frames()
        reasons = {}
        for frame, played in zip(frames, self._rehearsal.play(items, frames), strict=True):
            for item, shown in zip(items, played, strict=True):
                for name, table in self._tracks[item].items():
                    if not np.allclose(getattr(shown, name), table[frame - frames[0]], 1e-5, 1e-6):
                        reasons[item] = "other animation keeps its new keys from playing"
        for item in self._surroundings.strayed():
            reasons[item] = "a constraint keeps it from playing the whole turn"
        return [Note(item.name, reason) for item, reason in reasons.items()]


def _surroundings(item: Node) -> Array:
    """What parents and constraints add to its channels."""
    return world_of(item) @ np.linalg.pinv(matrix_of(item.matrix_basis))


def _has_animated_constraint(item: Node) -> bool:
    return any(is_animated(constraint) for constraint in item.constraints)
