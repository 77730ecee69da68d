"""Shear between an object and its parent, which Blender shows and exporters drop."""

from collections.abc import Sequence

import numpy as np
from bpy.types import Object

from ...core.checks import Array
from ...core.vectors import is_even, is_sheared
from ..data.geometry.arrays import matrices_of
from ..data.notes import Note

_SHEARED = "has shear, which glTF and FBX cannot store; to export it, apply its parent's scale"


class ShearWatch:
    """Names the objects that have been given such shear since it was made."""

    def __init__(self, objects: Sequence[Object]) -> None:
        self._children = [
            obj for obj in objects if obj.parent_type in ("OBJECT", "BONE") and obj.parent
        ]
        if self._children:
            self._inverses = self._read_inverses()
            self._had_shear = self._have_shear(self._inverses)

    def notes(self) -> list[Note]:
        if not self._children:
            return []
        inverses = self._read_inverses()
        is_ours = ~self._had_shear | (inverses != self._inverses).any(axis=(1, 2))
        rows = np.flatnonzero(self._have_shear(inverses) & is_ours)
        return [Note(self._children[row].name, _SHEARED) for row in rows.tolist()]

    def _read_inverses(self) -> Array:
        return matrices_of(obj.matrix_parent_inverse for obj in self._children)[:, :3, :3]

    def _have_shear(self, inverses: Array) -> Array:
        result = np.zeros(len(inverses), bool)
        if len(rows := np.flatnonzero(~is_even(inverses))):
            bases = matrices_of(self._children[row].matrix_basis for row in rows.tolist())
            result[rows] = is_sheared(inverses[rows] @ bases[:, :3, :3])
        return result
