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

from bpy.types import Object, bpy_struct

from ...core.turn import Turns
from ..data.actions.clips import Clip, clips_for
from ..data.actions.editing import keeping_unkeyed
from ..data.evaluation.relations import owner_of, transform_drivers
from ..data.notes import Note, Remark, is_editable
from ..data.rollback.ways_back import all_or_nothing
from ..hinge.parts import is_hinge
from ..playback.hidden_scene import hidden_scene
from ..transforms.base import Transforms
from .batch import make_edits
from .bone_edits import bone_edits
from .changes import ItemChange, PropertyEdit, item_changes
from .check import TurnedKeysCheck
from .letting_go import keeping_grip, letting_go
from .object_edits import object_edits
from .obstacles import check_can_turn, check_poses_are_keyed


def move_with_keys(
    selection: Transforms, move: Callable[[], list[Note]], turns: Turns | None
) -> list[Note]:
    """`move` makes the `turns` on this frame, and gives its notes. Hinges have no `turns`."""
    clips = _clips_by_row(selection)
    if not clips:
        return move()
    owners = {clip.owner for own in clips.values() for clip in own}
    if selection.options.is_tool and owners:
        check_poses_are_keyed(selection, owners)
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
        depths = compress(
            map(selection.relations.depths.__getitem__, clips), map(_needs_edits, changes)
        )
        with keeping_unkeyed(owners, undo, _posed(turned)):
            more, layers = _plan_bones(turned, undo)
            counts = _clip_counts(turned, more)
            rewritten, held = make_edits(edits + more, max(depths, default=0), undo)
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
