"""Actions and F-curves, alike on both sides of the slotted actions of Blender 4.4."""

from collections.abc import Iterator
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import Action, AnimData, FCurve, NlaStrip, Object

from ...core.checks import Array
from .relations import is_transform_path, transform_drivers

ActionUser = AnimData | NlaStrip  # what can play an action

TRANSFORM_GROUP = "Object Transforms"  # the group that Blender itself keys into


def curves_of(user: ActionUser) -> Any:
    """The collection of F-curves that animation data or an NLA strip plays, which may be empty."""
    action = user and user.action
    if not action:
        return ()
    if not hasattr(user, "action_slot"):
        return action.fcurves
    strips = (
        [strip for layer in action.layers for strip in layer.strips] if user.action_slot else []
    )
    bag = (
        cast("bpy.types.ActionKeyframeStrip", strips[0]).channelbag(user.action_slot)
        if strips
        else None
    )
    return bag.fcurves if bag else ()


def nla_strips(animation: AnimData) -> Iterator[NlaStrip]:
    strips = [strip for track in animation.nla_tracks for strip in track.strips]
    while strips:
        yield (strip := strips.pop())
        strips += strip.strips  # those inside a meta strip


def action_users(animation: AnimData) -> list[ActionUser]:
    return [animation, *nla_strips(animation)]


def transform_curves(obj: Object, user: ActionUser) -> list[FCurve]:
    return [curve for curve in curves_of(user) if is_transform_path(obj, curve.data_path)]


def moves(obj: Object) -> bool:
    """Whether keys or drivers act on the object's own transform."""
    animation = obj.animation_data
    if animation is None:
        return False
    users = action_users(animation)
    return bool(transform_drivers(obj)) or any(transform_curves(obj, user) for user in users)


def assign(user: ActionUser, action: Action, slot_name: str | None) -> None:
    user.action = action
    if slot_name is not None:
        user.action_slot = action.slots[slot_name]


def slot_name(user: ActionUser) -> str | None:
    slot = getattr(user, "action_slot", None)
    return slot.identifier if slot else None


def ensure_curve(obj: Object, path: str, index: int) -> FCurve:
    """An F-curve in the object's action. A new action is never one borrowed from its data."""
    animation = obj.animation_data or obj.animation_data_create()
    if animation.action is None:
        animation.action = bpy.data.actions.new(f"{obj.name}Action")
    curves = curves_of(animation)
    if curves and (curve := curves.find(path, index=index)) is not None:
        return curve
    if bpy.app.version < (4, 4):
        return animation.action.fcurves.new(path, index=index, action_group=TRANSFORM_GROUP)
    group = {"group_name": TRANSFORM_GROUP} if bpy.app.version >= (5, 0) else {}
    return animation.action.fcurve_ensure_for_datablock(obj, path, index=index, **group)


def add_linear_keys(curve: FCurve, frames: Array, values: Array) -> None:
    """Add keys on frames that have none."""
    keys = curve.keyframe_points
    count = len(keys)
    keys.add(len(frames))
    for key, point in zip(keys[count:], np.column_stack([frames, values]).tolist(), strict=True):
        key.co = key.handle_left = key.handle_right = point
        key.interpolation = "LINEAR"
    curve.update()
