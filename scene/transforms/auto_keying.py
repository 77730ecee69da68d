"""Auto keying, by the rules of Blender's R key."""

from collections.abc import Mapping
from typing import Any

import bpy
from bpy.types import Context, FCurve, KeyingSet, Object, Scene

from ..data.actions.curves import TRANSFORM_GROUP, curves_of
from ..data.actions.editing import remember_keys
from ..data.evaluation.relations import Node, owner_of
from ..data.evaluation.updates import update
from ..data.notes import Note, is_local
from ..data.rollback.ways_back import all_or_nothing
from .channel_table import channel_names, rotation_property


def auto_key(
    context: Context, items: Mapping[Node, bool], only: tuple[str, int] | None = None
) -> list[Note]:
    """Key `items`, each given with whether its location changed, or `only` one channel."""
    tools = context.scene.tool_settings
    edit = context.preferences.edit
    scene = context.scene
    if not tools.use_keyframe_insert_auto:
        return []
    flags = {
        "INSERTKEY_AVAILABLE": edit.use_keyframe_insert_available,
        "INSERTKEY_NEEDED": edit.use_auto_keyframe_insert_needed,
        "INSERTKEY_VISUAL": edit.use_visual_keying,
        "INSERTKEY_REPLACE": tools.auto_keying_mode == "REPLACE_KEYS",
        "INSERTKEY_CYCLE_AWARE": tools.use_keyframe_cycle_aware,
    }
    options = {flag for flag, is_on in flags.items() if is_on}
    notes = []
    keyable = []
    for item in items:
        animation = owner_of(item).animation_data
        if animation and animation.action and not is_local(animation.action):
            notes.append(Note(item.name, "was not keyed, because its action is linked"))
        else:
            keyable.append(item)

    frame = scene.frame_float
    if "INSERTKEY_REPLACE" in options:
        keyable = [item for item in keyable if _keyed_at(owner_of(item), frame)]
    keying_set = scene.keying_sets_all.active if tools.use_keyframe_insert_keyingset else None
    with all_or_nothing() as undo:
        undo.callback(update)
        paths = {item.path_from_id(name) for item in keyable for name in channel_names(item)}
        for obj in set(map(owner_of, keyable)):
            remember_keys(obj, paths, undo)
        if keying_set is not None:
            return notes + _key_with_set(context, keying_set, keyable)
        for item in keyable:
            channels = _channels_to_key(item, items[item], options, frame)
            if only:
                is_listed = only in channels or (only[0], -1) in channels
                channels = [only] if is_listed else []
            notes += _insert_keys(context.scene, item, channels, options)
    return notes


def _insert_keys(
    scene: Scene, item: Node, channels: list[tuple[str, int]], options: set[str]
) -> list[Note]:
    group = TRANSFORM_GROUP if isinstance(item, Object) else item.name
    frame = scene.frame_float
    kind = scene.tool_settings.keyframe_type
    notes = []
    for name, index in channels:
        try:
            item.keyframe_insert(
                name, index=index, frame=frame, group=group, options=options, keytype=kind
            )
        except RuntimeError:
            notes = [Note(item.name, "was not fully keyed, because a curve takes no keys")]
    return notes


def _channels_to_key(
    item: Node, has_moved: bool, options: set[str], frame: float
) -> list[tuple[str, int]]:
    names = [rotation_property(item.rotation_mode)[0]]
    if "INSERTKEY_NEEDED" not in options:
        names = ["location", *names, "scale"]
    elif has_moved:
        names.insert(0, "location")
    if not options & {"INSERTKEY_AVAILABLE", "INSERTKEY_REPLACE"}:
        return [(name, -1) for name in names]
    # Blender would complain of every curve that is missing.
    paths = {item.path_from_id(name): name for name in names}
    obj = owner_of(item)
    is_replacing = "INSERTKEY_REPLACE" in options
    curves = _keyed_at(obj, frame) if is_replacing else curves_of(obj.animation_data)
    return [(paths[c.data_path], c.array_index) for c in curves if c.data_path in paths]


def _keyed_at(obj: Object, frame: float) -> list[FCurve]:
    curves = [curve for curve in curves_of(obj.animation_data) if not curve.mute]
    return [c for c in curves if any(abs(key.co.x - frame) < 0.01 for key in c.keyframe_points)]


def _key_with_set(context: Context, keying_set: KeyingSet, items: list[Node]) -> list[Note]:
    if not items:
        return []
    is_objects = isinstance(items[0], Object)
    overrides: dict[str, Any] = {"selected_objects" if is_objects else "selected_pose_bones": items}
    if context.area is None:  # The operator asks for one, though it uses none.
        window = context.window_manager.windows[0]
        overrides.update(window=window, area=window.screen.areas[0])
    try:
        with context.temp_override(**overrides):
            bpy.ops.anim.keyframe_insert_by_name(type=keying_set.bl_idname)
    except RuntimeError:
        return [Note(keying_set.bl_label, "the active keying set could not insert its keys")]
    return []
