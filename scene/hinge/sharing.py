"""Keeping hinges that move together in one action, with a slot each.

A glTF export makes one clip of each action, and plays in it only what has a slot there. So a hinge
gets its slot as soon as it is tied to another, and that slot may stay empty.

An action is *ours* if a command has made it, and nobody has renamed it or put it to another use.
Its keys may move to another action. Any other action stays where it is, and the rest join that.

Shift+D gives each duplicate a copy of the whole action. A hinge's copy is *split off*, and counts
as ours, so that the next command brings them together again.

Blender 4.2 has no slots, so there all of this does nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, nullcontext
from functools import partial

import bpy
from bpy.types import Action, Object

from ..data.actions.curves import HAS_SLOTS, curves_of, slot_name
from ..data.actions.editing import keeping_unkeyed
from ..data.actions.nla import nla_strips
from ..data.actions.slots import action_of, can_be_copied, clear_idle_animation, give_slot, stash
from ..data.evaluation.relations import ancestors
from ..data.notes import Note, is_editable, is_local
from ..data.rollback.ways_back import at_the_end
from .links import leaders_of
from .machines import tied_groups
from .parts import is_hinge

_MARK = "exact_rotate_name"  # the custom property in which an action of ours has its first name
_MARKED_LETTERS = 40  # It has only so many, since Blender cuts a long name short to number it.
_APART = "keeps an action of its own, so it exports as a clip apart"

_Plan = dict[Object, Action]  # for each object that needs a new slot, the action to have it in


def share_with_tied(hinges: Collection[Object], undo: ExitStack) -> None:
    """Give each of the hinges one action with those that are tied to it."""
    groups = tied_groups(hinges) if HAS_SLOTS and hinges else []
    _share([group for group in groups if len(group) > 1], set(), undo)


def share_for_keys(
    hinges: Collection[Object], undo: ExitStack, vehicle: Sequence[Object] = ()
) -> None:
    """Give one action to hinges that are about to be keyed, and to those that are tied to them.

    The objects of a `vehicle` join too, and the first action among them is the one for all.
    """
    if HAS_SLOTS and hinges:
        tied = [hinge for group in tied_groups(hinges) for hinge in group]
        _share([list(dict.fromkeys([*vehicle, *hinges, *tied]))], set(hinges), undo)


def is_split_off(hinge: Object) -> bool:
    """Whether it alone plays a numbered copy of an action that has slots for others too."""
    action = action_of(hinge) if HAS_SLOTS else None
    if action is None or action.users > 1 or len(action.slots) < 2 or not is_local(action):
        return False
    return action.name.rpartition(".")[2].isdigit()


def rejoin(batches: Iterable[Iterable[Object]], undo: ExitStack) -> None:
    """Have duplicated hinges share their actions as the originals do. A batch is one duplicate."""
    hinges = []
    pairs = []
    for batch in batches if HAS_SLOTS else ():
        firsts: dict[frozenset[str], Object] = {}
        for hinge in batch:
            hinges.append(hinge)
            if is_split_off(hinge):
                slots = frozenset(action_of(hinge).slots.keys())
                pairs.append((hinge, _vehicle_in(slots, hinge) or firsts.setdefault(slots, hinge)))
    groups = tied_groups(hinges, pairs) if hinges else []
    copied = {hinge: action_of(hinge).slots.keys() for hinge, _ in pairs}
    _share([group for group in groups if len(group) > 1], set(), undo)
    if spare := {(action_of(hinge).name, slot) for hinge in copied for slot in copied[hinge]}:
        at_the_end(partial(_release, spare), undo)


def _vehicle_in(slots: frozenset[str], hinge: Object) -> Object | None:
    """The parent that plays an action with these slots, or with more."""
    above = (obj for obj in ancestors(hinge) if action_of(obj) and not is_hinge(obj))
    return next((obj for obj in above if slots <= set(action_of(obj).slots.keys())), None)


def kept_apart(hinges: Iterable[Object], other: Object) -> list[Note]:
    """Name those whose own action has kept them from sharing that of the `other`."""
    shared = action_of(other) if HAS_SLOTS else None
    apart = (hinge for hinge in hinges if shared and action_of(hinge) not in (None, shared))
    return [Note(hinge.name, _APART) for hinge in apart]


def release_slots(hinges: Iterable[Object], undo: ExitStack) -> None:
    """Have the slots go that nothing calls for, once these hinges are untied or deleted."""
    slots = [_slot_played_by(hinge) for hinge in hinges if HAS_SLOTS and action_of(hinge)]
    if named := {(action.name, slot) for action, slot in slots}:
        at_the_end(partial(_release, named), undo)


def _release(slots: set[tuple[str, str | None]]) -> None:
    actions = _local_actions({name for name, _ in slots})
    players = _Players()
    objects = [obj for action in actions for obj in players.of[action]]
    ours = {action.name for action in actions if players.is_ours(action)}
    with keeping_unkeyed(objects, ExitStack()):
        for obj in _untied(objects, players):
            slots.add((action_of(obj).name, slot_name(obj.animation_data)))
            obj.animation_data.action = None
            clear_idle_animation(obj)
        for action in actions:
            _remove_unused_slots(action, slots)
    _delete_unused(ours)


def _untied(objects: list[Object], players: "_Players") -> list[Object]:
    """Those with an empty slot: a hinge that is tied to none, or a vehicle with no hinge left."""
    idle = [obj for obj in objects if players.is_free(obj) and not curves_of(obj.animation_data)]
    groups = tied_groups(filter(is_hinge, idle))
    alone = [group[0] for group in groups if len(group) == 1]
    with_hinges = {action_of(obj) for obj in set(objects).difference(alone) if is_hinge(obj)}
    return alone + [obj for obj in idle if not is_hinge(obj) and action_of(obj) not in with_hinges]


def _remove_unused_slots(action: Action, slots: Collection[tuple[str, str | None]]) -> None:
    """A fake user keeps all that an action holds."""
    named = [slot for slot in action.slots if (action.name, slot.identifier) in slots]
    unused = [slot for slot in named if not slot.users()]
    for slot in () if action.use_fake_user else unused:
        action.slots.remove(slot)


def _share(groups: list[list[Object]], keyed: set[Object], undo: ExitStack) -> None:
    if not groups:
        return
    players = _Players()
    plan: _Plan = {}
    for group in groups:
        plan |= _plan_for(group, keyed, players, undo)
    if not plan:
        return
    members = [obj for group in groups for obj in group]
    in_strips = {action for obj in members for action in _actions_in_strips(obj)}
    left = {action for action in map(action_of, plan) if action and players.is_ours(action)}
    at_the_end(partial(_delete_unused, {action.name for action in left}), undo)
    # New hinges have no values to keep, which spares an update of the scene.
    is_animated = any(obj.animation_data for obj in members)
    with keeping_unkeyed(members, undo) if is_animated else nullcontext():
        for obj, action in plan.items():
            if action_of(obj) in in_strips - {action} and not _actions_in_strips(obj):
                stash(obj, undo)  # The others still have that clip, so it stays a part of it.
            give_slot(obj, action, undo)


def _plan_for(
    group: list[Object], keyed: set[Object], players: "_Players", undo: ExitStack
) -> _Plan:
    free = dict.fromkeys(filter(players.is_free, group))
    theirs = list(dict.fromkeys(filter(None, (action_of(o) for o in group if o not in free))))
    ours = list(filter(players.is_ours, dict.fromkeys(filter(None, map(action_of, free)))))
    # What was once keyed along with them stays with them.
    free |= dict.fromkeys(obj for action in ours for obj in players.of[action])
    closed = {action for obj in free for action in _actions_put_away(obj)}
    hosts = [action for action in (*theirs, *ours) if is_local(action) and action not in closed]
    if not hosts and (len(free) > 1 or not keyed.isdisjoint(free)):
        hosts = [_new_action(next(iter(free)), undo)]
    plan = dict.fromkeys(free, hosts[0]) if hosts else {}
    for obj in plan if len(theirs) > 1 else ():  # A follower belongs in its own leader's clip.
        leading = (action_of(leader) for leader in leaders_of(obj) if leader not in free)
        plan[obj] = next((action for action in leading if action in hosts), hosts[0])
    plan = {obj: action for obj, action in plan.items() if action != action_of(obj)}
    return {obj: action_of(obj) for obj in players.with_twins(group, keyed)} | plan


def _new_action(obj: Object, undo: ExitStack) -> Action:
    name = f"{obj.name}Action"
    action = bpy.data.actions.new(name)
    undo.callback(bpy.data.actions.remove, action, do_unlink=False)
    action[_MARK] = name[:_MARKED_LETTERS]
    return action


def _local_actions(names: Collection[str]) -> list[Action]:
    """A step at the end knows them by name, since the command may have deleted some by then."""
    return [action for action in bpy.data.actions if action.name in names and is_local(action)]


def _delete_unused(names: Collection[str]) -> None:
    for action in _local_actions(names):
        if not action.users:
            bpy.data.actions.remove(action, do_unlink=False)


def _actions_in_strips(obj: Object) -> set[Action]:
    tracks = obj.animation_data.nla_tracks if obj.animation_data else ()
    return {strip.action for strip in nla_strips(tracks)} - {None}


def _actions_put_away(obj: Object) -> set[Action]:
    """Its earlier clips, which a strip or a fake user keeps. New keys are not meant for those."""
    animation = obj.animation_data
    if animation is None or animation.action:
        return _actions_in_strips(obj) - {action_of(obj)}
    kept = (action for action in bpy.data.actions if action.use_fake_user)
    slot = animation.last_slot_identifier
    return _actions_in_strips(obj) | {action for action in kept if slot in action.slots}


class _Players:
    """The objects that play each action. They are found in one pass, before any has moved."""

    def __init__(self) -> None:
        self.of: dict[Action, list[Object]] = defaultdict(list)
        self._counts = Counter[tuple[Action, str | None]]()
        self._ours: dict[Action, bool] = {}
        for obj in bpy.data.objects:
            if action := action_of(obj):
                self.of[action].append(obj)
                self._counts[_slot_played_by(obj)] += 1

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
        keyed_users = Counter(map(_slot_played_by, keyed))
        for obj in filter(is_hinge, objects):
            action, _ = slot = _slot_played_by(obj)
            if self._counts[slot] < 2 or not (is_local(action) and is_editable(obj)):
                continue
            is_all_keyed = keyed_users[slot] >= self._counts[slot] and can_be_copied(action)
            is_to_change = obj in keyed and (self.is_ours(action) or is_all_keyed)
            if is_to_change or not curves_of(obj.animation_data):
                self._counts[slot] -= 1
                yield obj


def _slot_played_by(obj: Object) -> tuple[Action | None, str | None]:
    return action_of(obj), slot_name(obj.animation_data)
