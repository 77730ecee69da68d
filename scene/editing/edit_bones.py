"""X-Axis Mirror in armature Edit Mode."""

import bpy
import numpy as np
from bpy.types import Object

from ...core.checks import Array
from ...core.editing.mirror import Images
from ...core.editing.rules import Rules
from ..data.geometry.arrays import get
from ..points.bones import BonesPart


def twin_name(name: str) -> str:
    """That of the bone on the other side, such as "Arm.R" for "Arm.L". It is empty for no side."""
    flipped = bpy.utils.flip_name(name)
    return "" if flipped == name else flipped


class MirroredBones(BonesPart):
    """The selected ends, and those of their twins. Where both are selected, the first leads."""

    def __init__(self, obj: Object) -> None:
        super().__init__(obj)
        is_moved = np.isin(np.arange(self._joints.size), self._rows)
        rows = {bone.name: row for row, bone in enumerate(self._bones)}
        self._twins = [
            (row, rows[twin_name(name)])
            for name, row in rows.items()
            if twin_name(name) in rows and is_moved[self._joints[row]].any()
        ]
        images = self._images(is_moved)
        self._rows = np.flatnonzero(is_moved[images.sources])
        self.points = self._ends.reshape(-1, 3)[self._rows]
        self.rules = Rules(images=images.among(self._rows))

    def _images(self, is_moved: Array) -> Images:
        sources, signs = images = Images.none(self._joints.size)
        for row, twin in self._twins:
            for joint, other in zip(self._joints[row], self._joints[twin], strict=True):
                if is_moved[joint] and joint != other:
                    sources[other] = sources[joint]
                    signs[other] = signs[joint] * (-1, 1, 1)
        return images

    def _store_rolls(self, rows: Array) -> None:
        super()._store_rolls(rows)
        rolls = get(self._bones, "roll")
        for row, twin in self._twins:
            rolls[twin] = 0.0 - rolls[row]
        self._bones.foreach_set("roll", rolls)
