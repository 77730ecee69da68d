"""Giving objects their own copy of keys that are to change, so that nothing else changes."""

from collections import Counter, defaultdict
from collections.abc import Collection
from contextlib import ExitStack

from bpy.types import Action

from ..data.actions.clips import Clip
from ..data.actions.curves import animated_by, assign, local_copy, slot_name, slot_of
from ..data.actions.nla import action_users
from ..data.evaluation.relations import animation_of
from ..data.notes import Note, Remark, is_local

_COPIED = "got its own copy of an action that others use"


def own_clips(clips: Collection[Clip], undo: ExitStack) -> list[Note]:
    """See to it that each clip can be edited, and that only its own users have its keys."""
    others = _Users({clip.action for clip in clips})
    copies: dict[tuple[Action, int], Action] = {}
    copied = Counter[tuple[Action, str | None]]()
    notes: list[Note] = []
    for clip in clips:
        if not others.share(clip):
            continue
        others.forget(clip)
        # The slots of one action stay together in one copy, for they export as one clip.
        keys = clip.action, slot_name(clip)
        place = clip.action, copied[keys]
        copied[keys] += 1
        if place not in copies:
            copies[place] = local_copy(clip.action)
            copies[place].use_fake_user = clip.action.use_fake_user  # A take must outlast its use.
        _give(clip, copies[place], undo)
        notes.append(Remark(clip.owner.name, _COPIED))
    return notes


def _give(clip: Clip, action: Action, undo: ExitStack) -> None:
    slot = slot_name(clip)
    for user in clip.users:
        undo.callback(assign, user, clip.action, slot)
        assign(user, action, slot)
    clip.action = action
    clip.action_slot = slot_of(clip.users[0])


class _Users:
    """All that has some actions, found in one pass over the file."""

    def __init__(self, actions: set[Action]) -> None:
        self._by_keys = defaultdict(set)
        counts = Counter[Action]()
        for data in animated_by(actions):
            for user in action_users(animation_of(data)):
                self._by_keys[user.action, slot_name(user)].add(user)
                counts[user.action] += 1
        # A user that is no animation data, such as an Action constraint, may read any slot.
        self._closed = {
            action
            for action in actions
            if action.users - action.use_fake_user > counts[action] or not is_local(action)
        }

    def share(self, clip: Clip) -> bool:
        """Whether its keys are not the clip's alone to change. Nothing plays a take."""
        others = self._by_keys[clip.action, slot_name(clip)].difference(clip.users)
        return bool(clip.users and (others or clip.action in self._closed))

    def forget(self, clip: Clip) -> None:
        self._by_keys[clip.action, slot_name(clip)].difference_update(clip.users)
