"""Grease Pencil in Edit Mode, from Blender 4.3."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import bpy
import numpy as np

from ...core.checks import Array
from ..data.arrays import get, matrix_of
from ..selection import Note
from .base import Points
from .hair import curve_parts
from .part import Part


class GreasePencilPoints(Points):
    def auto_key(self, context: bpy.types.Context) -> list[Note]:
        """Move the turn of a drawing held from an earlier frame to a new keyframe."""
        if not context.scene.tool_settings.use_keyframe_insert_auto or _is_multiframe(context):
            return []
        now = context.scene.frame_current
        held = {part: part.source for part in self.parts if part.source[1] != now}
        for layer, number in dict.fromkeys(held.values()):
            layer.frames.copy(number, now)
        for part in held:
            part.restore()
        return []


def parts(context: bpy.types.Context, obj: Any, use_shape_keys: bool) -> Iterator[Part]:
    styles = [slot.material and slot.material.grease_pencil for slot in obj.material_slots]
    hidden = [index for index, style in enumerate(styles) if style and style.hide]
    locked = [index for index, style in enumerate(styles) if style and style.lock]
    seen = set()  # several keyframes can share a drawing
    for layer in filter(_is_editable, obj.data.layers):
        frozen = hidden if getattr(layer, "ignore_locked_materials", False) else hidden + locked
        for frame in _edited_frames(context, layer):
            drawing = frame.drawing
            if drawing is None or drawing in seen or len(drawing.curve_offsets) < 2:
                continue
            seen.add(drawing)
            offsets = get(drawing.curve_offsets, "value", dtype=np.int32)
            changed = partial(_tag, obj.data, drawing)
            for part in curve_parts(obj, drawing, offsets, changed, _to_world(obj, layer), frozen):
                part.source = (layer, frame.frame_number)
                yield part


def _tag(data: Any, drawing: Any) -> None:
    drawing.tag_positions_changed()
    data.update_tag()


def _is_editable(node: Any) -> bool:
    while node is not None and not (node.hide or node.lock):
        node = node.parent_group
    return node is None


def _is_multiframe(context: bpy.types.Context) -> bool:
    return context.scene.tool_settings.use_grease_pencil_multi_frame_editing


def _edited_frames(context: bpy.types.Context, layer: Any) -> list[Any]:
    frames = [frame for frame in layer.frames if frame.select] if _is_multiframe(context) else []
    current = layer.current_frame()
    return frames if current is None else [current, *frames]


def _to_world(obj: Any, layer: Any) -> Array:
    if layer.parent is None:
        return matrix_of(obj.matrix_world) @ matrix_of(layer.matrix_local)
    parent = matrix_of(layer.parent.matrix_world)
    if layer.parent.pose and (bone := layer.parent.pose.bones.get(layer.parent_bone)):
        parent = parent @ matrix_of(bone.matrix)
    return parent @ matrix_of(layer.matrix_parent_inverse) @ matrix_of(layer.matrix_local)
