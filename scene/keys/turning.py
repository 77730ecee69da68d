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

from ...core.turn import Turns
from ..data.actions.clips import Clip, clips_for
from ..data.actions.editing import keeping_unkeyed
from ..data.evaluation.relations import owner_of, transform_drivers
from ..data.notes import Note, Remark, is_editable, misses_among
from ..data.rollback.ways_back import all_or_nothing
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
                notes = move()
            changes = list(item_changes(selection, turns, clips))
            keyed = _keyed_changes(changes, selection.options.spares_keys)
            objects = [change for change in keyed if change.has_deltas]
            edits, places = object_edits(objects, selection.options.spares_keys, undo)
        notes += _turn_clips(keyed, edits, undo) + places
        notes += check.notes(changes, {note.name for note in misses_among(notes)})
    if keyed and selection.keeps_others:
        notes.append(Note("Affect Only", "holds on this frame only, since the keys have turned"))
    return list(dict.fromkeys(notes))


def _clips_by_row(selection: Transforms) -> dict[int, list[Clip]]:
    """For the items that can be edited, and that anything of their own may move on other frames."""
    items = selection.items
    return {
        row: clips
        for row, (item, clips) in enumerate(zip(items, clips_for(items), strict=True))
        if clips or item.constraints or transform_drivers(item)
        if is_editable(item.id_data)
    }


def _keyed_changes(changes: Sequence[ItemChange], spares_keys: bool) -> list[ItemChange]:
    """Those that have clips to turn. It refuses what stands in the way of any change."""
    due = [change for change in changes if change.is_due]
    if not spares_keys:
        for change in due:
            check_can_turn(change)
    return [change for change in due if change.clips]


def _turn_clips(
    changes: Sequence[ItemChange], of_objects: list[PropertyEdit], undo: ExitStack
) -> list[Note]:
    """Make the objects' edits, and find and make those of the bones."""
    bones = defaultdict(list)
    for change in changes:
        if not change.has_deltas:
            bones[owner_of(change.item)].append(change)
    owners = {owner_of(change.item) for change in changes}
    # These hold the turn on this frame, and may be about to get their first keys.
    posed = [(edit.item, edit.name) for change in changes for edit in change.edits]
    edits = list(of_objects)
    notes = []
    with keeping_unkeyed(owners, undo, posed):
        for obj, own in bones.items():
            more, remarks = bone_edits(obj, own, undo)
            edits += more
            notes += remarks
        notes += make_edits(edits, max((change.depth for change in changes), default=0), undo)
    return _clip_counts(changes, edits) + notes


def _clip_counts(changes: Sequence[ItemChange], edits: Sequence[PropertyEdit]) -> list[Note]:
    """A remark for each object of which several clips have turned, as all do with a delta."""
    edited = {edit.clip for edit in edits}
    turned = (
        clip for change in changes for clip in change.clips if change.has_deltas or clip in edited
    )
    counts = Counter(clip.owner for clip in dict.fromkeys(turned))
    return [
        Remark(obj.name, f"turned in {count} clips") for obj, count in counts.items() if count > 1
    ]
