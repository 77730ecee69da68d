"""Affect Only Parents: children that are not selected stay where they are."""

from collections.abc import Sequence
from itertools import groupby

import bpy
import numpy as np
from bpy.types import Object

from ...core.channels.frames import agreement
from ...core.checks import Array
from ...core.vectors import is_flat, largest
from ..data.evaluation.relations import ancestors, follows_parent_matrix, inherited_magnitude
from ..data.evaluation.updates import evaluated, mounting
from ..data.geometry.arrays import as_matrix, matrices_of, matrix_of
from ..data.notes import Note, is_editable

# The parent's matrix is divided out again, so the usual allowance grows so many times.
_SLACK = 5.0


class KeptChildren:
    """As with the R key, the parent inverse makes up for the turn, so their keys still hold."""

    def __init__(self, parents: Sequence[Object]) -> None:
        turning = set(parents)
        children = [o for o in bpy.data.objects if o.parent in turning] if turning else []
        children = [child for child in children if child not in turning]
        self.starts: dict[Object, Array] = {}
        self._inverses = {child: child.matrix_parent_inverse.copy() for child in children}
        if not children:
            return
        with evaluated(children):
            self.starts = {child: mounting(child) for child in children}
            self._worlds = matrices_of(child.matrix_world for child in children)
            self._magnitude = inherited_magnitude(children)

    def hold(self) -> list[Note]:
        if not self.starts:
            return []
        children = list(self.starts)
        # One of them may hang below another, by way of a selected object, so the topmost go first.
        for _, generation in groupby(sorted(children, key=_ancestor_count), _ancestor_count):
            due = [child for child in generation if is_editable(child)]
            with evaluated(due):
                for child in due:
                    self._put_back(child)
        with evaluated(children):
            worlds = matrices_of(child.matrix_world for child in children)
        magnitude = largest(self._worlds[:, :3, 3]) + 1 + self._magnitude
        stayed = np.logical_and(*agreement(worlds, self._worlds, magnitude, _SLACK))
        reason = "could not be kept from following its parent"
        return [Note(children[row].name, reason) for row in np.flatnonzero(~stayed).tolist()]

    def restore(self) -> None:
        for child, inverse in self._inverses.items():
            child.matrix_parent_inverse = inverse

    def _put_back(self, child: Object) -> None:
        now = mounting(child)
        start = self.starts[child]
        if (now == start).all():
            child.matrix_parent_inverse = self._inverses[child]
        elif not is_flat(now[:3, :3]) and _has_known_mounting(child):
            inverse = matrix_of(self._inverses[child])
            child.matrix_parent_inverse = as_matrix(np.linalg.inv(now) @ start @ inverse)


def _has_known_mounting(child: Object) -> bool:
    """A bone's or a vertex's matrix is found by dividing out the child's, which zero scale bars."""
    return follows_parent_matrix(child) or not is_flat(matrix_of(child.matrix_basis)[:3, :3])


def _ancestor_count(obj: Object) -> int:
    return sum(1 for _ in ancestors(obj))
