"""Keeping hinges that move together in one action, with a slot each.

A glTF export makes one clip of each action, and plays in it only what has a slot there. So a hinge
gets its slot as soon as it is tied to another, and that slot may stay empty.

The keys in an action that is ours, as `our_actions.py` defines that, may move to another. Any other
action stays where it is, and the rest join that.

Blender 4.2 has no slots, so there all of this does nothing.
"""

from collections.abc import Collection, Iterable, Sequence
from contextlib import ExitStack, nullcontext
from functools import partial
from itertools import chain

import bpy
from bpy.types import Action, Object

from ..data.actions.curves import HAS_SLOTS
from ..data.actions.editing import keeping_unkeyed
from ..data.actions.nla import nla_strips
from ..data.actions.slots import action_of, give_slot, stash
from ..data.evaluation.relations import ancestors
from ..data.notes import Note, is_local
from ..data.rollback.ways_back import at_the_end
from .links import leaders_of
from .machines import tied_groups
from .our_actions import Players, is_split_off, new_action_for
from .parts import is_hinge
from .spare_slots import clear_away, delete_unused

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
        at_the_end(partial(clear_away, spare), undo)


def _vehicle_in(slots: frozenset[str], hinge: Object) -> Object | None:
    """The parent that plays an action with these slots, or with more."""
    above = (obj for obj in ancestors(hinge) if action_of(obj) and not is_hinge(obj))
    return next((obj for obj in above if slots <= set(action_of(obj).slots.keys())), None)


def kept_apart(hinges: Iterable[Object], other: Object) -> list[Note]:
    """Name those whose own action has kept them from sharing that of the `other`."""
    shared = action_of(other) if HAS_SLOTS else None
    apart = (hinge for hinge in hinges if shared and action_of(hinge) not in (None, shared))
    return [Note(hinge.name, _APART) for hinge in apart]


def _share(groups: list[list[Object]], keyed: set[Object], undo: ExitStack) -> None:
    if not groups:
        return
    players = Players()
    plan: _Plan = {}
    for group in groups:
        plan |= _plan_for(group, keyed, players, undo)
    if not plan:
        return
    members = [obj for group in groups for obj in group]
    in_strips = {action for obj in members for action in _actions_in_strips(obj)}
    left = {action for action in map(action_of, plan) if action and players.is_ours(action)}
    at_the_end(partial(delete_unused, {action.name for action in left}), undo)
    # New hinges have no values to keep, which spares an update of the scene.
    is_animated = any(obj.animation_data for obj in members)
    with keeping_unkeyed(members, undo) if is_animated else nullcontext():
        for obj, action in plan.items():
            if action_of(obj) in in_strips - {action} and not _actions_in_strips(obj):
                stash(obj, undo)  # The others still have that clip, so it stays a part of it.
            give_slot(obj, action, undo)


def _plan_for(group: list[Object], keyed: set[Object], players: Players, undo: ExitStack) -> _Plan:
    free = dict.fromkeys(filter(players.is_free, group))
    theirs = _actions_of(obj for obj in group if obj not in free)
    ours = list(filter(players.is_ours, _actions_of(free)))
    # What was once keyed along with them stays with them.
    free |= dict.fromkeys(obj for action in ours for obj in players.of[action])
    closed = {action for obj in free for action in _actions_put_away(obj)}
    hosts = [action for action in (*theirs, *ours) if is_local(action) and action not in closed]
    if not hosts and (len(free) > 1 or not keyed.isdisjoint(free)):
        hosts = [new_action_for(next(iter(free)), undo)]
    plan = dict.fromkeys(free, hosts[0]) if hosts else {}
    if len(choices := [action for action in theirs if action in hosts]) > 1:
        vehicle = [obj for obj in group if not is_hinge(obj)]
        plan = {obj: _best_for(obj, vehicle, choices) for obj in plan}
    moves = {obj: action for obj, action in plan.items() if action != action_of(obj)}
    return {obj: action_of(obj) for obj in players.with_twins(group, keyed)} | moves


def _best_for(obj: Object, vehicle: list[Object], actions: list[Action]) -> Action:
    """Of several that are the user's: its leader's, its vehicle's, its own or its carrier's."""
    related = chain(leaders_of(obj), vehicle, [obj], ancestors(obj))
    return next((action for action in map(action_of, related) if action in actions), actions[0])


def _actions_of(objects: Iterable[Object]) -> list[Action]:
    return list(dict.fromkeys(filter(None, map(action_of, objects))))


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
