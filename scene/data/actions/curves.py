"""Actions and F-curves, alike on both sides of the slotted actions of Blender 4.4."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any, NamedTuple, Protocol, cast

import bpy
import numpy as np
from bpy.types import ID, Action, Constraint, FCurve, Object, bpy_struct

from ..evaluation.relations import animation_of, is_transform_path, transform_drivers
from .nla import ActionUser, action_users, live_users, playing_users

HAS_SLOTS = bpy.app.version >= (4, 4)
TRANSFORM_GROUP = "Object Transforms"  # the group that Blender itself keys into
# A data path ends in a name, or in a custom property as ["name"], and then perhaps in an index.
_LAST_NAME = re.compile(r'(\w+|\["(?:[^"\\]|\\.)*"\])(?:\[\d+\])?$')
SAMPLED = "GENERATED"


class HasAction(Protocol):
    """Animation data, an NLA strip or a clip. From Blender 4.4 each has an `action_slot` too."""

    action: Action


def key_time(frame: float) -> float:
    """Where on an F-curve a frame of the scene lies, which Time Stretching makes another place.

    It is rounded as Blender rounds it, so that a key put there is met exactly.
    """
    render = bpy.context.scene.render
    stretch = np.float32(render.frame_map_old) / np.float32(render.frame_map_new)
    return float(np.float32(frame) * stretch)


def curves_of(user: HasAction) -> Any:
    """The collection of F-curves that it plays, which may be empty."""
    holder = _curve_holder(user)
    return holder.fcurves if holder else ()


def groups_of(user: HasAction) -> Any:
    """The groups of the F-curves that it plays."""
    holder = _curve_holder(user)
    return holder.groups if holder else ()


def _curve_holder(user: HasAction) -> "Action | bpy.types.ActionChannelbag | None":
    if not (user and user.action):
        return None
    return _channelbag(user) if HAS_SLOTS else user.action


def _channelbag(user: HasAction) -> "bpy.types.ActionChannelbag | None":
    """Where a slotted action keeps the F-curves and groups of the user's slot."""
    strips = [strip for layer in user.action.layers for strip in layer.strips]
    if not (strips and (slot := slot_of(user))):
        return None
    return cast("bpy.types.ActionKeyframeStrip", strips[0]).channelbag(slot)


def transform_curves(obj: Object, user: ActionUser) -> list[FCurve]:
    return [curve for curve in curves_of(user) if is_transform_path(obj, curve.data_path)]


def moving_curves(obj: Object) -> Iterator[FCurve]:
    """The drivers and the keyed F-curves that act on the object's own transform."""
    if obj.animation_data:
        yield from transform_drivers(obj)
        for user in action_users(obj.animation_data):
            yield from transform_curves(obj, user)


def moves(obj: Object) -> bool:
    return any(moving_curves(obj))


def data_playing(objects: Collection[Object]) -> set[ID]:
    """The objects that are animated, and all that uses one of their actions, through any slot."""
    animated = [obj for obj in objects if obj.animation_data]
    actions = {user.action for obj in animated for user in action_users(obj.animation_data)}
    return animated_by(actions - {None}).union(animated)


def is_animated(constraint: Constraint, name: str | None = None) -> bool:
    """Whether keys or a driver act on this property of it, or else on any."""
    animation = cast(Object, constraint.id_data).animation_data
    prefix = constraint.path_from_id(name) if name else constraint.path_from_id()
    if animation is None:
        return False
    keyed = [curve for user in playing_users(animation) for curve in curves_of(user)]
    return any(curve.data_path.startswith(prefix) for curve in (*keyed, *animation.drivers))


def assign(user: ActionUser, action: Action, slot_name: str | None) -> None:
    user.action = action
    if slot_name is not None:
        user.action_slot = action.slots[slot_name]


def local_copy(action: Action) -> Action:
    """The copy of a library override is an override too, which neither takes nor saves keys."""
    return action.copy().make_local(clear_liboverride=True)


def slot_of(user: HasAction) -> "bpy.types.ActionSlot | None":
    return getattr(user, "action_slot", None)


def slot_name(user: HasAction) -> str | None:
    slot = slot_of(user)
    return slot.identifier if slot else None


def animated_by(actions: Collection[Action]) -> set[ID]:
    """The data-blocks that have any of the actions, and the node trees within them that may."""
    users = set().union(*bpy.data.user_map(subset=list(actions)).values()) if actions else set()
    trees = {getattr(user, "node_tree", None) for user in users}
    return {data for data in users | trees if animation_of(data)}


def ensure_curve(obj: Object, path: str, index: int, group: str = TRANSFORM_GROUP) -> FCurve:
    """An F-curve in the object's action. A new action is never one borrowed from its data."""
    animation = obj.animation_data or obj.animation_data_create()
    if animation.action is None:
        animation.action = bpy.data.actions.new(f"{obj.name}Action")
    curves = curves_of(animation)
    if curves and (curve := curves.find(path, index=index)) is not None:
        return curve
    if not HAS_SLOTS:
        return new_curve(animation, path, index, group)
    curve = animation.action.fcurve_ensure_for_datablock(obj, path, index=index)
    return _in_group(curve, animation, group)


def new_curve(user: HasAction, path: str, index: int, group: str) -> FCurve:
    """For a user whose action already has a place for its curves."""
    return _in_group(curves_of(user).new(path, index=index), user, group)


def _in_group(curve: FCurve, user: HasAction, name: str) -> FCurve:
    groups = groups_of(user)
    curve.group = groups.get(name) or groups.new(name)
    return curve


class KeyedValue(NamedTuple):
    owner: bpy_struct
    name: str  # Blender's `getattr` and `setattr` take a custom property's ["name"] too.
    path: str
    curves: list[FCurve]


def keyed_values(data: ID) -> list[KeyedValue]:
    """All that the data-block's action and strips play. A curve may have outlived its property."""
    by_path = defaultdict(list)
    for user in live_users(animation_of(data)):
        for curve in curves_of(user):
            by_path[curve.data_path].append(curve)
    found = []
    for path, curves in by_path.items():
        if last := _LAST_NAME.search(path):
            with suppress(ValueError, AttributeError):
                owner = data.path_resolve(path[: last.end(1)], False).data
                found.append(KeyedValue(owner, last[1], path, curves))
    return found
