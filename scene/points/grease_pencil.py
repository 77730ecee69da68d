"""Grease Pencil in Edit Mode, from Blender 4.3."""

from __future__ import annotations  # Blender 4.2 lacks these types

from collections.abc import Iterator
from functools import partial
from typing import cast

import bpy
import numpy as np
from bpy.types import ID, Context, Object

from ...core.checks import Array
from ..data.geometry.arrays import get, matrix_of
from ..data.notes import Note
from ..data.rollback.ways_back import undoable
from ..selection import Options
from .base import Points
from .hair import curve_parts
from .part import SelectionPart


class GreasePencilPoints(Points):
    def auto_key(self, context: Context) -> list[Note]:
        """Move the turn of a drawing held from an earlier frame to a new keyframe."""
        if not context.scene.tool_settings.use_keyframe_insert_auto or _is_multiframe(context):
            return []
        now = context.scene.frame_current
        held = {part: part.keyframe for part in self.parts if part.keyframe[1] != now}
        with undoable() as undo:
            for layer, number in dict.fromkeys(held.values()):
                layer.frames.copy(number, now)
                undo.callback(layer.frames.remove, now)
            for part in held:
                part.restore()
        return []


def parts(context: Context, obj: Object, options: Options) -> Iterator[SelectionPart]:
    styles = [slot.material and slot.material.grease_pencil for slot in obj.material_slots]
    hidden = [index for index, style in enumerate(styles) if style and style.hide]
    locked = [index for index, style in enumerate(styles) if style and style.lock]
    seen = set()  # Several keyframes can share a drawing.
    for layer in filter(_is_editable, cast("bpy.types.GreasePencilv3", obj.data).layers):
        frozen = hidden if getattr(layer, "ignore_locked_materials", False) else hidden + locked
        for frame in _edited_frames(context, layer):
            drawing = frame.drawing
            if drawing is None or drawing in seen or len(drawing.curve_offsets) < 2:
                continue
            seen.add(drawing)
            offsets = get(drawing.curve_offsets, "value", dtype=np.int32)
            changed = partial(_tag, obj.data, drawing)
            for part in curve_parts(
                obj, drawing.attributes, offsets, changed, _to_world(obj, layer), frozen
            ):
                part.keyframe = (layer, frame.frame_number)
                yield part


def _tag(data: ID, drawing: bpy.types.GreasePencilDrawing) -> None:
    drawing.tag_positions_changed()
    data.update_tag()


def _is_editable(node: bpy.types.GreasePencilTreeNode) -> bool:
    while node is not None and not (node.hide or node.lock):
        node = node.parent_group
    return node is None


def _is_multiframe(context: Context) -> bool:
    return context.scene.tool_settings.use_grease_pencil_multi_frame_editing


def _edited_frames(
    context: Context, layer: bpy.types.GreasePencilLayer
) -> list[bpy.types.GreasePencilFrame]:
    frames = [frame for frame in layer.frames if frame.select] if _is_multiframe(context) else []
    current = layer.current_frame()
    return frames if current is None else [current, *frames]


def _to_world(obj: Object, layer: bpy.types.GreasePencilLayer) -> Array:
    if layer.parent is None:
        return matrix_of(obj.matrix_world) @ matrix_of(layer.matrix_local)
    parent = matrix_of(layer.parent.matrix_world)
    if layer.parent.pose and layer.parent_bone in layer.parent.pose.bones:
        parent = parent @ matrix_of(layer.parent.pose.bones[layer.parent_bone].matrix)
    return parent @ matrix_of(layer.matrix_parent_inverse) @ matrix_of(layer.matrix_local)
