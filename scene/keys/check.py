"""Whether objects or bones play their old animation with the turn, once their keys are turned."""

from collections.abc import Sequence

import bpy
import numpy as np
from bpy.types import Object

from ...core.checks import EPS32, Array
from ...core.vectors import length, transposed
from ..data.actions.curves import is_animated
from ..data.evaluation.relations import Node, owner_of, parent_like_constraints
from ..data.geometry.arrays import matrix_of
from ..data.notes import Note
from ..playback.hidden_scene import HiddenScene
from ..transforms.base import Transforms
from .changes import ItemChange
from .rewriting import MOST_ANGLE, MOST_SHIFT

_FEW_FRAMES = 6  # The curves are measured on every frame, so this is only for what overrules them.
_MANY_FRAMES = 250  # A limit may hold an item back on just a few frames.
# Two plays, each through a parent and back, round a place by up to this share of its coordinates.
_PLAYED_ROUNDING = 64 * EPS32


class TurnedKeysCheck:
    """Made before the turn, for the `rows` that have keys."""

    def __init__(self, selection: Transforms, rows: Sequence[int], hidden: HiddenScene) -> None:
        self._selection = selection
        self._rows = rows
        self._hidden = hidden
        self._is_constrained = [_has_constraints_to_check(selection, row) for row in rows]
        scene = bpy.context.scene
        count = _MANY_FRAMES if any(self._is_constrained) else _FEW_FRAMES
        self._frames = np.unique(np.linspace(scene.frame_start, scene.frame_end, count).round())
        self._before = self._play()

    def notes(self, changes: dict[int, ItemChange]) -> list[Note]:
        """Name each of the rows with `changes` that is off on some frame."""
        after = self._play()
        notes = []
        for place, row in enumerate(self._rows):
            before = self._before[:, place]
            if row in changes and self._has_strayed(row, changes[row], before, after[:, place]):
                cause = "a constraint" if self._is_constrained[place] else "other animation"
                reason = f"{cause} keeps it from the turn on other frames"
                notes.append(Note(changes[row].item.name, reason))
        return notes

    def _has_strayed(self, row: int, change: ItemChange, before: Array, after: Array) -> bool:
        item = change.item
        turn = change.path_turn if isinstance(item, Object) else change.turn
        expected = before.copy()
        expected[:, :3, :3] = turn @ before[:, :3, :3]
        old, new = np.add(change.locations, getattr(item, "delta_location", (0, 0, 0))[:])
        expected[:, :3, 3] = new + (before[:, :3, 3] - old) @ change.path_turn.T
        magnitude = np.abs(self._selection.start[row, :3, 3]).max()
        return is_off(after, expected, size_of(item), magnitude)

    def _play(self) -> Array:
        """The matrices (frames, rows, 4, 4) in the parents' spaces."""
        items = [self._selection.items[row] for row in self._rows]
        played = self._hidden.play(items, self._frames.tolist() if items else ())
        return np.array([list(map(_shown_basis, nodes, self._is_constrained)) for nodes in played])


def is_off(actual: Array, expected: Array, size: float, magnitude: float) -> bool:
    """Whether matrices (..., 4, 4) of an item of this size differ by more than its keys may miss.

    `magnitude` is that of any further coordinates whose rounding they have taken over.
    """
    axes = transposed(expected[..., :3, :3])
    is_bent = length(transposed(actual[..., :3, :3]) - axes) > MOST_ANGLE * length(axes)
    places = expected[..., :3, 3]
    allowed = MOST_SHIFT * size + _PLAYED_ROUNDING * (np.abs(places).max() + magnitude)
    return bool(is_bent.any() or (length(actual[..., :3, 3] - places) > allowed).any())


def size_of(item: Node) -> float:
    """In the units of its own location."""
    if not isinstance(item, Object):
        return item.bone.length
    extent = np.ptp(np.array(item.bound_box), axis=0).max() or item.empty_display_size
    return float(extent * max(map(abs, item.scale[:])))


def _has_constraints_to_check(selection: Transforms, row: int) -> bool:
    """One that always acts as a parent hides what the others do."""
    item = selection.items[row]
    if any(is_animated(constraint, "influence") for constraint in item.constraints):
        return True
    return selection.is_constrained(row) and not parent_like_constraints(item)


def _shown_basis(item: Node, is_constrained: bool) -> Array:
    """Its channels as a matrix, after any constraints."""
    if not is_constrained:
        return matrix_of(item.matrix_basis)
    if not isinstance(item, Object):
        local = owner_of(item).convert_space(
            pose_bone=item, matrix=item.matrix, from_space="POSE", to_space="LOCAL"
        )
        return matrix_of(local)
    inverse = matrix_of(item.matrix_parent_inverse) if item.parent else np.eye(4)
    return np.linalg.pinv(inverse) @ matrix_of(item.matrix_local)
