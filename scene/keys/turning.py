"""Turning objects or pose bones along with all their clips.

1. The turn is made on this frame, as it is without keys.
2. The turn that was asked for gives an edit of each item's location and rotation.
3. `object_edits` and `bone_edits` find the clips that need it, or a better place for the turn.
4. Those curves are rewritten, and measured on every frame.
5. Some frames are played out of sight, to see that nothing overrules the curves.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from itertools import compress

import numpy as np
from bpy.types import Object, bpy_struct

from ...core.checks import RotationError
from ...core.turn import Turns
from ..data.actions.clips import Clip, clips_for
from ..data.actions.editing import keeping_unkeyed, remember_curves
from ..data.actions.nla import live_users
from ..data.evaluation.relations import Node, owner_of, transform_drivers
from ..data.evaluation.updates import update
from ..data.notes import MOST_POSES, Note, Remark, check_limit, is_editable
from ..data.progress import progress
from ..data.rollback.ways_back import all_or_nothing, undoable
from ..hinge.parts import is_hinge
from ..playback.hidden_scene import hidden_scene
from ..transforms.base import Transforms
from ..transforms.locks import LOCKED
from .bone_edits import bone_edits
from .changes import ItemChange, PropertyEdit, item_changes
from .check import TurnedKeysCheck, is_off, size_of
from .letting_go import keeping_grip, letting_go
from .object_edits import object_edits
from .obstacles import check_can_turn, check_has_keys
from .owning import own_clips
from .rewriting import CurveRewriter, unshared_keys

# Each curve gets this share of the allowed miss, since a pose has up to four that add up.
_SHARE = 0.125


def _check_poses_are_keyed(selection: Transforms, owners: set[Object]) -> None:
    """Refuse a turn that Adjust Last Operation could not make again.

    That first undoes it, and on undoing a change to keys Blender plays those anew. So they are
    played here too, to see whether the selection would then stand elsewhere.
    """
    with undoable() as undo, keeping_unkeyed(owners, undo):
        users = (user for obj in owners for user in live_users(obj.animation_data))
        for action in {user.action for user in users} - {None}:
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


def move_with_keys(
    selection: Transforms, move: Callable[[], list[Note]], turns: Turns | None
) -> list[Note]:
    """`move` makes the `turns` on this frame, and gives its notes. Hinges have no `turns`."""
    clips = _clips_by_row(selection)
    if not clips:
        return move()
    owners = {clip.owner for own in clips.values() for clip in own}
    if selection.options.is_tool and owners:
        _check_poses_are_keyed(selection, owners)
    selection.start_frames  # noqa: B018  (they must be measured before anything moves)
    selection.will_key &= not owners  # Auto keying rests.
    with all_or_nothing() as undo, hidden_scene() as hidden:
        undo.callback(selection.restore)
        check = TurnedKeysCheck(selection, clips, hidden)
        with letting_go(selection) as holds, check.watching():
            with keeping_grip(selection, holds, undo):
                misses = move()
            changes = list(item_changes(selection, turns, clips))
            turned = [change for change in changes if _needs_edits(change)]
            edits, remarks = _plan_objects(turned, selection.options.spares_keys, undo)
        # The errors in a chain add up on the way to its end.
        depths = compress(
            map(selection.relations.depths.__getitem__, clips), map(_needs_edits, changes)
        )
        with keeping_unkeyed(owners, undo, _posed(turned)):
            more, layers = _plan_bones(turned, undo)
            counts = _clip_counts(turned, more)
            rewritten, held = _rewrite(edits + more, _SHARE / (1 + max(depths, default=0)), undo)
        misses += held
        misses += check.notes(changes, {note.name for note in misses})
    if counts and selection.keeps_others:
        misses.append(Note("Affect Only", "holds on this frame only, since the keys have turned"))
    several = [Remark(obj.name, f"turned in {n} clips") for obj, n in counts.items() if n > 1]
    return list(dict.fromkeys([*misses, *several, *remarks, *layers, *rewritten]))


def _clips_by_row(selection: Transforms) -> dict[int, list[Clip]]:
    """For the items that can be edited, and that anything of their own may move on other frames."""
    items = selection.items
    return {
        row: clips
        for row, (item, clips) in enumerate(zip(items, clips_for(items), strict=True))
        if clips or item.constraints or transform_drivers(item)
        if is_editable(item.id_data)
    }


def _needs_edits(change: ItemChange) -> bool:
    """An item that its parent has carried needs none."""
    return bool(change.location.is_involved.any() or change.rotation.is_involved.any())


def _posed(changes: Sequence[ItemChange]) -> list[tuple[bpy_struct, str]]:
    """The properties that hold the turn on this frame, which may get their first key."""
    edits = (edit for change in changes for edit in (change.location, change.rotation))
    return [(edit.item, edit.name) for edit in edits]


def _has_deltas(change: ItemChange) -> bool:
    """A hinge's angle must stay in its keys, where its field, limits and followers read it."""
    return isinstance(change.item, Object) and not is_hinge(change.item)


def _plan_objects(
    changes: Sequence[ItemChange], spares_keys: bool, undo: ExitStack
) -> tuple[list[PropertyEdit], list[Note]]:
    for change in () if spares_keys else changes:
        check_can_turn(change)
    keyed = [change for change in changes if change.clips and _has_deltas(change)]
    return object_edits(keyed, spares_keys, undo)


def _plan_bones(
    changes: Sequence[ItemChange], undo: ExitStack
) -> tuple[list[PropertyEdit], list[Note]]:
    by_owner = defaultdict(list)
    for change in changes:
        if change.clips and not _has_deltas(change):
            by_owner[owner_of(change.item)].append(change)
    plans = [bone_edits(obj, own, undo) for obj, own in by_owner.items()]
    return [edit for edits, _ in plans for edit in edits], [n for _, notes in plans for n in notes]


def _clip_counts(
    changes: Sequence[ItemChange], of_bones: Sequence[PropertyEdit]
) -> Counter[Object]:
    """How many of each object's clips have turned. A delta turns them all without any edit."""
    edited = {edit.clip for edit in of_bones}
    clips = {
        clip for change in changes for clip in change.clips if _has_deltas(change) or clip in edited
    }
    return Counter(clip.owner for clip in clips)


def _rewrite(
    edits: Sequence[PropertyEdit], share: float, undo: ExitStack
) -> tuple[list[Note], list[Note]]:
    """Returns remarks on what it has added, and a note for each lock in the way."""
    paths = defaultdict(set)
    for edit in edits:
        check_has_keys(edit)
        paths[edit.clip].add(edit.path)
    _check_foreseen_poses(edits, share)
    remarks = own_clips(paths, undo)
    for clip, own in paths.items():
        remember_curves(clip, own, undo)
    added = Counter[Node]()
    poses = _Poses()
    notes = []
    for done, edit in enumerate(edits):
        progress(done / len(edits))
        rewriter = CurveRewriter(edit, size_of(edit.item), share)
        counts = rewriter.rewrite()
        added[edit.item] += sum(counts)
        poses.add(edit, max(counts))
        if rewriter.is_held_by_lock():
            notes.append(Note(edit.item.name, LOCKED))
    return remarks + _count_notes(+added), notes


class _Poses:
    """Holds new keys to a bake's limit, for which those of one item on one frame count once."""

    def __init__(self) -> None:
        self._counts = Counter[tuple[Node, Clip]]()
        self._total = 0

    def add(self, edit: PropertyEdit, count: int) -> None:
        more = max(count - self._counts[edit.item, edit.clip], 0)
        self._counts[edit.item, edit.clip] += more
        self._total += more
        check_limit(self._total, MOST_POSES, "poses with new keys", "; turn fewer at a time")


def _check_foreseen_poses(edits: Sequence[PropertyEdit], share: float) -> None:
    """Curves get the keys of those that go into them, and these can be counted beforehand."""
    unshared = list(map(unshared_keys, edits))
    if sum(unshared) > MOST_POSES:
        poses = _Poses()
        for edit in compress(edits, unshared):
            poses.add(edit, CurveRewriter(edit, size_of(edit.item), share).foreseen_keys())


def _count_notes(added: Counter[Node]) -> list[Note]:
    """One for each object, or for all the bones of a rig together."""
    by_owner = defaultdict(list)
    for item in added:
        by_owner[owner_of(item)].append(item)
    notes: list[Note] = []
    for obj, items in by_owner.items():
        count = sum(added[item] for item in items)
        keys = "1 more key" if count == 1 else f"{count} more keys"
        name = items[0].name if len(items) == 1 else obj.name
        notes.append(Remark(name, f"got {keys}, to hold the turn on every frame"))
    return notes
