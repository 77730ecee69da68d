"""Whether objects or bones play their old animation with the turn, once their keys are turned."""

from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from itertools import compress

import numpy as np
from bpy.types import Object

from ...core.checks import EPS32, Array, RotationError
from ...core.vectors import largest, length, transposed
from ..data.actions.clips import Clip
from ..data.actions.nla import live_tracks
from ..data.evaluation.relations import (
    Node,
    follows_parent_matrix,
    owner_of,
    owners_affecting,
    parent_like_constraints,
    parent_of,
    transform_drivers,
)
from ..data.evaluation.updates import update
from ..data.geometry.arrays import matrix_of
from ..data.notes import Note
from ..data.rollback.ways_back import change as write
from ..playback.hidden_scene import HiddenScene, world_of
from ..transforms.base import Transforms
from ..transforms.channel_table import rotation_property
from .bone_edits import rest_values
from .changes import ItemChange
from .frames import telling_frames
from .letting_go import comes_and_goes
from .rewriting import MOST_ANGLE, MOST_ANGLE_BETWEEN, MOST_SHIFT

# Two plays, each through a parent and back, round a place by up to this share of its coordinates.
_PLAYED_ROUNDING = 64 * EPS32


class TurnedKeysCheck:
    """Made before the turn, for the rows that may be elsewhere on other frames."""

    def __init__(
        self, selection: Transforms, clips: Mapping[int, list[Clip]], hidden: HiddenScene
    ) -> None:
        rows = list(clips)
        self._items = [selection.items[row] for row in rows]
        self._magnitudes = largest(selection.start[rows, :3, 3])
        self._hidden = hidden
        self._is_constrained = [_has_constraints_to_check(selection, row) for row in rows]
        objects = set(map(owner_of, self._items))
        objects |= owners_affecting(compress(self._items, self._is_constrained))
        self._frames = telling_frames(objects, any(self._is_constrained))
        # A bone is to play as it does in an export, without what other clips have left in it.
        self._rests: dict[tuple[Node, str], Array] = {
            (item, name): rest_values(item, name, own, np.array(getattr(item, name)))
            for item, own in zip(self._items, clips.values(), strict=True)
            if len(own) > 1 and not isinstance(item, Object)
            for name in ("location", rotation_property(item.rotation_mode)[0])
        }
        self._before = self._play(self._rests)

    @contextmanager
    def watching(self) -> Iterator[None]:
        """The turn is made within the block, which shows where it takes each origin."""
        self._old_origins = self._shown(self._items)[:, :3, 3]
        yield
        update()
        self._new_origins = self._shown(self._items)[:, :3, 3]

    def notes(self, changes: Sequence[ItemChange], named: Container[str]) -> list[Note]:
        """A note for each that the scene holds back, unless it is `named`. Other misses refuse."""
        edits = (edit for change in changes for edit in change.edits)
        turned_rests = {
            (edit.item, edit.name): edit.applied_to(self._rests[edit.item, edit.name])
            for edit in edits
            if (edit.item, edit.name) in self._rests
        }
        after = self._play(turned_rests)
        notes = []
        for place, change in enumerate(changes):
            name = change.item.name
            if name in named or not len(frames := self._missed(place, change, after[:, place])):
                continue
            if not (self._is_constrained[place] or transform_drivers(change.item)):
                cause = f'"{name}" cannot hold the turn on frame {frames[0]:g}'
                is_bone = not isinstance(change.item, Object)
                advice = "turn the armature in Object Mode" if is_bone else "use Bake Action first"
                raise RotationError(f"{cause}, where the NLA editor blends it; {advice}")
            cause = "a constraint" if self._is_constrained[place] else "a driver"
            notes.append(Note(name, f"{cause} keeps it from the turn on other frames"))
        return notes

    def _missed(self, place: int, change: ItemChange, after: Array) -> Array:
        """The frames on which it is off."""
        before = self._before[:, place]
        arms = before[:, :3, 3] - self._old_origins[place]
        expected = before.copy()
        expected[:, :3, :3] = change.axes_turn @ before[:, :3, :3]
        expected[:, :3, 3] = self._new_origins[place] + arms @ change.path_turn.T
        animation = owner_of(change.item).animation_data
        # A strip that is scaled or shifted plays its clip between the frames.
        angle = MOST_ANGLE_BETWEEN if animation and live_tracks(animation) else MOST_ANGLE
        size = size_of(change.item)
        return np.array(self._frames)[is_off(after, expected, size, self._magnitudes[place], angle)]

    def _play(self, rests: Mapping[tuple[Node, str], Array]) -> Array:
        """The matrices (frames, rows, 4, 4) in the parents' spaces."""
        with ExitStack() as afterward:
            afterward.callback(update)
            for (bone, name), values in rests.items():
                write(bone, name, values, afterward)
            return np.array(list(map(self._shown, self._hidden.play(self._items, self._frames))))

    def _shown(self, nodes: Sequence[Node]) -> Array:
        return np.array(list(map(_shown_basis, nodes, self._is_constrained)))


def is_off(
    actual: Array, expected: Array, size: float, magnitude: float, angle: float = MOST_ANGLE
) -> Array:
    """Which matrices (..., 4, 4) of an item of this size differ by more than its keys may miss.

    `magnitude` is that of any further coordinates whose rounding they have taken over.
    """
    axes = transposed(expected[..., :3, :3])
    is_bent = length(transposed(actual[..., :3, :3]) - axes) > angle * length(axes)
    places = expected[..., :3, 3]
    allowed = MOST_SHIFT * size + _PLAYED_ROUNDING * (np.abs(places).max() + magnitude)
    return is_bent.any(axis=-1) | (length(actual[..., :3, 3] - places) > allowed)


def size_of(item: Node) -> float:
    """In the units of its own location."""
    if not isinstance(item, Object):
        return item.bone.length
    extent = np.ptp(np.array(item.bound_box), axis=0).max() or item.empty_display_size
    return float(extent * max(map(abs, item.scale[:])))


def _has_constraints_to_check(selection: Transforms, row: int) -> bool:
    """One that always acts as a parent hides what the others do, as a parent's vertices do."""
    item = selection.items[row]
    if isinstance(item, Object) and item.parent and not _hangs_from_matrix(item):
        return False
    if any(map(comes_and_goes, item.constraints)):
        return True
    return selection.is_constrained(row) and not parent_like_constraints(item)


def _hangs_from_matrix(obj: Object) -> bool:
    return obj.parent_type == "BONE" or follows_parent_matrix(obj)


def _shown_basis(item: Node, is_constrained: bool) -> Array:
    """Its channels as a matrix, after any constraints."""
    if not is_constrained:
        return matrix_of(item.matrix_basis)
    if not isinstance(item, Object):
        local = owner_of(item).convert_space(
            pose_bone=item, matrix=item.matrix, from_space="POSE", to_space="LOCAL"
        )
        return matrix_of(local)
    if item.parent is None:
        return world_of(item)
    mount = world_of(parent_of(item)) @ matrix_of(item.matrix_parent_inverse)
    return np.linalg.pinv(mount) @ world_of(item)
