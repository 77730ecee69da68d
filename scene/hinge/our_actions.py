"""Which actions a command may take a hinge's keys out of.

An action is *ours* if a command has made it, and nobody has renamed it or put it to another use.
Shift+D gives each duplicate a copy of the whole action. A hinge's copy is *split off*, and counts
as ours too, so that the next command brings them together again.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack

import bpy
from bpy.types import Action, Object

from ..data.actions.curves import HAS_SLOTS, curves_of, slot_name
from ..data.actions.slots import action_of, can_be_copied
from ..data.notes import is_editable, is_local
from .parts import is_hinge

_MARK = "exact_rotate_name"  # the custom property in which an action of ours has its first name
_MARKED_LETTERS = 40  # It has only so many, since Blender cuts a long name short to number it.


def is_split_off(hinge: Object) -> bool:
    """Whether it alone plays a numbered copy of an action that has slots for others too."""
    action = action_of(hinge) if HAS_SLOTS else None
    if action is None or action.users > 1 or len(action.slots) < 2 or not is_local(action):
        return False
    return action.name.rpartition(".")[2].isdigit()


def new_action_for(obj: Object, undo: ExitStack) -> Action:
    name = f"{obj.name}Action"
    action = bpy.data.actions.new(name)
    undo.callback(bpy.data.actions.remove, action, do_unlink=False)
    action[_MARK] = name[:_MARKED_LETTERS]
    return action


class Players:
    """The objects that play each action. They are found in one pass, before any has moved."""

    def __init__(self) -> None:
        self.of: dict[Action, list[Object]] = defaultdict(list)
        self._counts = Counter[tuple[Action, str | None]]()
        self._ours: dict[Action, bool] = {}
        for obj in bpy.data.objects:
            if action := action_of(obj):
                self.of[action].append(obj)
                self._counts[slot_played_by(obj)] += 1

    def is_ours(self, action: Action) -> bool:
        if action not in self._ours:
            mark = action.get(_MARK)
            has_its_name = isinstance(mark, str) and action.name.startswith(mark)
            players = self.of[action]
            is_split = len(players) == 1 and is_hinge(players[0]) and is_split_off(players[0])
            is_only_played = action.users == len(players) and not action.asset_data
            is_plain = (has_its_name or is_split) and is_only_played and is_local(action)
            self._ours[action] = is_plain and can_be_copied(action)
        return self._ours[action]

    def is_free(self, obj: Object) -> bool:
        """Whether it may be given another action."""
        action = action_of(obj)
        if not is_editable(obj) or (obj.animation_data and obj.animation_data.use_tweak_mode):
            return False
        if action is None or self.is_ours(action):
            return True
        return is_hinge(obj) and len(action.slots) > 1 and not curves_of(obj.animation_data)

    def with_twins(self, objects: Iterable[Object], keyed: set[Object]) -> Iterator[Object]:
        """Those that need a slot apart from others that play theirs, as linked duplicates do.

        Such a slot is empty, or its keys are about to change. The last of its users keeps it.
        """
        keyed_users = Counter(map(slot_played_by, keyed))
        for obj in filter(is_hinge, objects):
            action, _ = slot = slot_played_by(obj)
            if self._counts[slot] < 2 or not (is_local(action) and is_editable(obj)):
                continue
            is_all_keyed = keyed_users[slot] >= self._counts[slot] and can_be_copied(action)
            is_to_change = obj in keyed and (self.is_ours(action) or is_all_keyed)
            if is_to_change or not curves_of(obj.animation_data):
                self._counts[slot] -= 1
                yield obj


def slot_played_by(obj: Object) -> tuple[Action | None, str | None]:
    return action_of(obj), slot_name(obj.animation_data)
