"""Turning objects or pose bones along with their keys.

1. The turn is made on this frame, as it is without keys.
2. The change to each item's channels gives an edit for each of its properties.
3. The curves of each property that has keys are rewritten, and measured on every frame.
4. A few frames are played out of sight, to see that nothing overrules those curves.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import compress

import numpy as np
from bpy.types import FCurve, Object

from ...core.checks import RotationError
from ..data.actions.curves import are_keyed, curves_of
from ..data.actions.editing import keeping_unkeyed
from ..data.actions.nla import playing_users
from ..data.evaluation.relations import Node, owner_of
from ..data.evaluation.updates import update
from ..data.notes import MOST_POSES, Note, check_limit
from ..data.progress import progress
from ..data.rollback.ways_back import all_or_nothing, undoable
from ..playback.hidden_scene import hidden_scene
from ..transforms.base import Transforms
from ..transforms.locks import LOCKED
from ..transforms.objects import Objects
from .changes import ItemChange
from .check import TurnedKeysCheck, is_off, size_of
from .inserting import changing_keys, check_not_sampled, check_unmixed
from .rewriting import CurveRewriter, PropertyEdit, unshared_keys

Channel = tuple[str, int]  # a data path and an index, as an F-curve has them

# Each curve gets this share of the allowed miss, since a pose has up to four that add up.
_SHARE = 0.125


def _check_poses_are_keyed(selection: Transforms) -> None:
    """Refuse a turn that Adjust Last Operation could not make again.

    That first undoes it, and on undoing a change to keys Blender plays those anew. So they are
    played here too, to see whether the selection would then stand elsewhere.
    """
    owners = set(map(owner_of, compress(selection.items, are_keyed(selection.items))))
    if not owners:
        return
    with undoable() as undo, keeping_unkeyed(owners, undo):
        for action in {obj.animation_data.action for obj in owners} - {None}:
            action.update_tag(refresh={"TIME"})
        update()
        replayed = selection.worlds(selection.everything)
    frames = selection.start_frames
    for row in np.flatnonzero((replayed != selection.start).any(axis=(1, 2))).tolist():
        item = selection.items[row]
        size = size_of(item) * np.abs(frames.location[row]).max()
        if is_off(selection.start[row], replayed[row], size, frames.magnitude[row]):
            advice = "key that pose, or drop it by changing the frame"
            raise RotationError(f'"{item.name}" is not where its keys put it; {advice}')


def move_with_keys(selection: Transforms, move: Callable[[], list[Note]]) -> list[Note]:
    """`move` makes the turn on this frame, and gives its notes."""
    if selection.options.is_tool:
        _check_poses_are_keyed(selection)
    selection.start_frames  # noqa: B018  (they must be measured before anything moves)
    keyed_rows = [row for row, is_keyed in enumerate(are_keyed(selection.items)) if is_keyed]
    selection.will_key &= not keyed_rows  # Auto keying rests.
    with all_or_nothing() as undo, hidden_scene() as hidden:
        undo.callback(selection.restore)
        check = TurnedKeysCheck(selection, keyed_rows, hidden)
        misses = move()
        changes = _item_changes(selection)
        edits = _keyed_edits([edit for change in changes.values() for edit in change.edits()])
        # The errors in a chain add up on the way to its end.
        share = _SHARE / (1 + max((selection.relations.depths[row] for row in changes), default=0))
        paths = {obj: {edit.path for edit in own} for obj, own in edits.items()}
        with changing_keys(paths, undo) as remarks:
            added, missed = _rewrite([edit for own in edits.values() for edit in own], share)
        misses += missed
        named = {note.name for note in misses}
        misses += [note for note in check.notes(changes) if note.name not in named]
    if edits and isinstance(selection, Objects) and selection.keeps_others:
        misses.append(Note("Affect Only", "holds on this frame only, since the keys have turned"))
    return list(dict.fromkeys(misses)) + remarks + _count_notes(added)


def _item_changes(selection: Transforms) -> dict[int, ItemChange]:
    """By row, for the items that have been turned and that have any animation."""
    locations, rotations = selection.table.current
    return {
        row: ItemChange(selection, row, locations[row], rotations[row])
        for row in selection.table.changed()
        if owner_of(selection.items[row]).animation_data
    }


def _keyed_edits(edits: Sequence[PropertyEdit]) -> dict[Object, list[PropertyEdit]]:
    """By object, those that change keys. It refuses if anything else has a say in their values."""
    by_owner: dict[Object, dict[Channel, PropertyEdit]] = defaultdict(dict)
    for edit in edits:
        for index in np.flatnonzero(edit.is_involved).tolist():
            by_owner[owner_of(edit.item)][edit.path, index] = edit
    keyed = {}
    for obj, channels in by_owner.items():
        animation = obj.animation_data
        if driven := [edit.item.name for _, edit in _pairs(animation.drivers, channels)]:
            raise RotationError(f'"{driven[0]}" has a driver, which cannot be turned as keys can')
        if any(_pairs(curves_of(user), channels) for user in playing_users(animation)):
            check_unmixed(obj, channels)
            pairs = _pairs(curves_of(animation), channels)
            for curve, edit in pairs:
                _check_curve(curve, edit.item)
            by_path = {edit.path: edit for curve, edit in pairs if curve.keyframe_points}
            keyed[obj] = list(by_path.values())
    return {obj: own for obj, own in keyed.items() if own}


def _pairs(
    curves: Iterable[FCurve], channels: dict[Channel, PropertyEdit]
) -> list[tuple[FCurve, PropertyEdit]]:
    """The curves that act on these channels, each with its edit."""
    found = ((curve, channels.get((curve.data_path, curve.array_index))) for curve in curves)
    return [(curve, edit) for curve, edit in found if edit]


def _check_curve(curve: FCurve, item: Node) -> None:
    group = curve.group
    if curve.lock or curve.mute or (group and (group.lock or group.mute)):
        raise RotationError(f'"{item.name}" has a locked or muted F-curve in the way')
    check_not_sampled(curve, item.name)
    if curve.modifiers and not curve.keyframe_points:
        advice = "use Bake Channels first"
        raise RotationError(f'"{item.name}" has an F-curve with no keys to turn; {advice}')


def _rewrite(edits: Sequence[PropertyEdit], share: float) -> tuple[Counter[Node], list[Note]]:
    """Returns how many keys each item has gained, and a note for each lock in the way."""
    _check_foreseen_poses(edits, share)
    added = Counter[Node]()
    poses = _Poses()
    notes = []
    for done, edit in enumerate(edits):
        progress(done / len(edits))
        rewriter = CurveRewriter(edit, size_of(edit.item), share)
        counts = rewriter.rewrite()
        added[edit.item] += sum(counts)
        poses.add(edit.item, max(counts))
        if rewriter.is_held_by_lock():
            notes.append(Note(edit.item.name, LOCKED))
    return +added, notes


class _Poses:
    """Holds new keys to a bake's limit, for which those of one item on one frame count once."""

    def __init__(self) -> None:
        self._counts = Counter[Node]()
        self._total = 0

    def add(self, item: Node, count: int) -> None:
        more = max(count - self._counts[item], 0)
        self._counts[item] += more
        self._total += more
        check_limit(self._total, MOST_POSES, "poses with new keys", "; turn fewer at a time")


def _check_foreseen_poses(edits: Sequence[PropertyEdit], share: float) -> None:
    """Curves get the keys of those that go into them, and these can be counted beforehand."""
    unshared = list(map(unshared_keys, edits))
    if sum(unshared) > MOST_POSES:
        poses = _Poses()
        for edit in compress(edits, unshared):
            poses.add(edit.item, CurveRewriter(edit, size_of(edit.item), share).foreseen_keys())


def _count_notes(added: Counter[Node]) -> list[Note]:
    """One for each object, or for all the bones of a rig together."""
    by_owner = defaultdict(list)
    for item in added:
        by_owner[owner_of(item)].append(item)
    notes = []
    for obj, items in by_owner.items():
        count = sum(added[item] for item in items)
        keys = "1 more key" if count == 1 else f"{count} more keys"
        name = items[0].name if len(items) == 1 else obj.name
        notes.append(Note(name, f"got {keys}, to hold the turn on every frame"))
    return notes
