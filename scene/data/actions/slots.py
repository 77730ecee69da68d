"""Moving objects between the slots of actions, which Blender has from 4.4."""

from contextlib import ExitStack
from typing import cast

import bpy
from bpy.types import Action, FCurve, Object

from .curves import TRANSFORM_GROUP, assign, curves_of, ensure_curve, slot_name
from .editing import Shape

# The settings of an F-curve that a `Shape` leaves out.
_SETTINGS = ("mute", "lock", "hide", "select", "auto_smoothing", "color_mode", "color")


def action_of(obj: Object) -> Action | None:
    return obj.animation_data.action if obj.animation_data else None


def give_slot(obj: Object, action: Action, undo: ExitStack) -> None:
    """Have the object play a new slot of the action, with a copy of any keys that it plays now."""
    curves = curves_of(obj.animation_data)[:]
    slot = action.slots.new("OBJECT", obj.name)
    undo.callback(action.slots.remove, slot)
    if animation := obj.animation_data:
        undo.callback(_play, obj, animation.action, slot_name(animation))
    else:
        undo.callback(obj.animation_data_clear)
    _play(obj, action, slot.identifier)
    for curve in curves:
        _copy_curve(curve, obj)


def stash(obj: Object, undo: ExitStack) -> None:
    """Keep its slot in a muted NLA track too, where exporters find it once it plays another."""
    animation = obj.animation_data
    action = animation.action
    track = animation.nla_tracks.new()
    undo.callback(animation.nla_tracks.remove, track)
    track.name = action.name
    track.mute = True
    strip = track.strips.new(action.name, int(action.frame_range[0]), action)
    strip.action_slot = animation.action_slot


def can_be_copied(action: Action) -> bool:
    """Whether `give_slot` would keep all that its curves play."""
    strips = [strip for layer in action.layers for strip in layer.strips]
    bags = cast("bpy.types.ActionKeyframeStrip", strips[0]).channelbags if strips else ()
    curves = [curve for bag in bags for curve in bag.fcurves]
    has_envelope = any(one.type == "ENVELOPE" for curve in curves for one in curve.modifiers)
    has_muted_group = any(group.mute for bag in bags for group in bag.groups)
    return not (has_envelope or has_muted_group or any(curve.sampled_points for curve in curves))


def clear_idle_animation(obj: Object) -> None:
    """Remove its animation data if that holds nothing."""
    animation = obj.animation_data
    if not (animation.action or animation.drivers or animation.nla_tracks):
        obj.animation_data_clear()


def _play(obj: Object, action: Action | None, slot: str | None) -> None:
    animation = obj.animation_data or obj.animation_data_create()
    animation.action = None
    animation.last_slot_identifier = slot or ""  # Or Blender might claim a spare slot for it.
    assign(animation, action, slot)


def _copy_curve(curve: FCurve, obj: Object) -> None:
    group = curve.group.name if curve.group else TRANSFORM_GROUP
    twin = ensure_curve(obj, curve.data_path, curve.array_index, group)
    Shape(curve).give_to(twin)
    for name in _SETTINGS:
        setattr(twin, name, getattr(curve, name))
