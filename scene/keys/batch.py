"""Making all the edits of one turn, with a way back, a limit and a count of the new keys."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import ExitStack
from itertools import compress

from ..data.actions.clips import Clip
from ..data.actions.editing import remember_curves
from ..data.evaluation.relations import Node, owner_of
from ..data.notes import MOST_POSES, Note, Remark, check_limit
from ..data.progress import progress
from ..transforms.locks import LOCKED
from .changes import PropertyEdit
from .check import size_of
from .obstacles import check_has_keys
from .owning import own_clips
from .rewriting import CurveRewriter, unshared_keys

# Each curve gets this share of the allowed miss, since a pose has up to four that add up.
_SHARE = 0.125


def make_edits(edits: Sequence[PropertyEdit], depth: int, undo: ExitStack) -> list[Note]:
    """Returns remarks on what it has added, and a note for each lock in the way."""
    share = _SHARE / (1 + depth)  # The errors in a chain of this depth add up toward its end.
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
    return notes + remarks + _count_notes(+added)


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
