"""Turning the selection live."""

import math
from dataclasses import replace

import bpy
from bpy.props import BoolProperty
from bpy.types import Context, Event, Header

from ..core.checks import RotationError
from ..core.turn import typed_degrees
from ..scene.modes import read_selection
from ..scene.resolve import resolve, typed_angle
from ..scene.selection import Options
from .base import Result
from .drag_input import Pointer, TypedNumber
from .rotate import RotateOperator
from .units import angle_text, uses_radians
from .viewport import live

_KEYS: tuple = (
    ("MOUSE_LMB", "Confirm"),
    ("EVENT_ESC", "Cancel"),
    ("EVENT_CTRL", "Snap"),
    ("EVENT_SHIFT", "Precision"),
    ("NONE", "0-9  -  .  Type an Angle"),
)


class EXACT_ROTATE_OT_drag(RotateOperator):
    bl_idname = "exact_rotate.drag"
    bl_label = "Exact Rotate by Dragging"
    bl_description = "Turn the selection about the axis by moving the pointer or typing an angle"
    bl_options = {"REGISTER", "UNDO", "BLOCKING"}

    release_confirm: BoolProperty(
        name="Confirm on Release",
        description="Finish when the mouse button is released",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    def invoke(self, context: Context, event: Event) -> Result:
        try:
            if context.area is None or context.area.type != "VIEW_3D":
                raise RotationError("Dragging needs the pointer in a 3D Viewport")
            self.take_unset_from_panel(context)
            self.angle = 0.0
            self._selection = read_selection(context, Options(self.use_shape_keys))
            self._turn = resolve(context, self, self._selection)
            self._notes = self._selection.apply(self._turn)
        except RotationError as error:
            return self.refuse(error)
        windows = [region for region in context.area.regions if region.type == "WINDOW"]
        region = context.region if context.region in windows else windows[-1]
        self._pointer, self._typed = Pointer(region, region.data, self._turn, event), TypedNumber()
        context.window_manager.modal_handler_add(self)
        context.workspace.status_text_set(_draw_keys)
        self._show(context)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> Result:
        pressed = event.value == "PRESS"
        if pressed and event.type in {"ESC", "RIGHTMOUSE"}:
            self.cancel(context)
            return {"CANCELLED"}
        released = self.release_confirm and event.type == "LEFTMOUSE" and event.value == "RELEASE"
        if released or (pressed and event.type in {"LEFTMOUSE", "RET", "NUMPAD_ENTER", "SPACE"}):
            self._leave(context)
            self.warn(self._notes + self._selection.auto_key(context))
            return {"FINISHED"}

        if event.type == "MOUSEMOVE":
            self._pointer.follow(event)
        elif pressed:
            self._typed.press(event)
        # Letting go of Ctrl just before the click must not undo the snap.
        if event.type == "MOUSEMOVE" or pressed:
            try:
                self._step(context, event)
            except RotationError as error:
                self.cancel(context)
                return self.refuse(error)
            except BaseException:
                self.cancel(context)
                raise
        return {"RUNNING_MODAL"}

    def cancel(self, context: Context) -> None:
        self._selection.restore()
        self._leave(context)

    def _step(self, context: Context, event: Event) -> None:
        tools, degrees = context.scene.tool_settings, self._pointer.degrees
        if self._typed.text:
            value = self._typed.value
            self.angle = value if uses_radians(context.scene) else math.radians(value)
        else:
            size = (
                tools.snap_angle_increment_3d_precision
                if event.shift
                else tools.snap_angle_increment_3d
            )
            step = typed_degrees(size) if event.ctrl and size else 0.01
            self.angle = math.radians(round(degrees / step) * step)
        # By way of the property, so that this is the very turn that a redo would make.
        turn = replace(self._turn, degrees=typed_angle(self))
        if turn != self._turn:
            self._turn, self._notes = turn, self._selection.apply(turn)
        self._show(context)

    def _show(self, context: Context) -> None:
        live.turn = self._turn
        text = angle_text(context.scene, self._turn.degrees)
        if self._typed.text:
            text = f"[{self._typed.text}|] = {text}"
        context.area.header_text_set(f"Angle: {text}")
        context.area.tag_redraw()

    def _leave(self, context: Context) -> None:
        live.turn = None
        if context.workspace is not None:
            context.workspace.status_text_set(None)
        if context.area is not None:
            context.area.header_text_set(None)
            context.area.tag_redraw()


def _draw_keys(header: Header, context: Context) -> None:
    for icon, text in _KEYS:
        row = header.layout.row(align=True)
        row.label(icon=icon)
        if icon in {"EVENT_ESC", "EVENT_CTRL"} and bpy.app.version >= (4, 3):
            row.separator(factor=1.5)  # these icons are wider than their place
        row.label(text=text)
