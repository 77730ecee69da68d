"""Clearing away the slots and the actions that hinges have left. None of this has a way back."""

from collections.abc import Collection, Iterable
from contextlib import ExitStack
from functools import partial

import bpy
from bpy.types import Action, Object

from ..data.actions.curves import HAS_SLOTS, curves_of, slot_name
from ..data.actions.editing import keeping_unkeyed
from ..data.actions.slots import action_of, clear_idle_animation
from ..data.notes import is_local
from ..data.rollback.ways_back import at_the_end
from .machines import tied_groups
from .our_actions import Players, slot_played_by
from .parts import is_hinge


def release_slots(hinges: Iterable[Object], undo: ExitStack) -> None:
    """Have the slots go that nothing calls for, once these hinges are untied or deleted."""
    slots = [slot_played_by(hinge) for hinge in hinges if HAS_SLOTS and action_of(hinge)]
    if named := {(action.name, slot) for action, slot in slots}:
        at_the_end(partial(clear_away, named), undo)


def clear_away(slots: set[tuple[str, str | None]]) -> None:
    actions = _local_actions({name for name, _ in slots})
    players = Players()
    objects = [obj for action in actions for obj in players.of[action]]
    ours = {action.name for action in actions if players.is_ours(action)}
    with keeping_unkeyed(objects, ExitStack()):
        for obj in _untied(objects, players):
            slots.add((action_of(obj).name, slot_name(obj.animation_data)))
            obj.animation_data.action = None
            clear_idle_animation(obj)
        for action in actions:
            _remove_unused_slots(action, slots)
    delete_unused(ours)


def _untied(objects: list[Object], players: Players) -> list[Object]:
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


def _local_actions(names: Collection[str]) -> list[Action]:
    """A step at the end knows them by name, since the command may have deleted some by then."""
    return [action for action in bpy.data.actions if action.name in names and is_local(action)]


def delete_unused(names: Collection[str]) -> None:
    for action in _local_actions(names):
        if not action.users:
            bpy.data.actions.remove(action, do_unlink=False)
