"""Turning the selection live."""

import math
from dataclasses import replace
from functools import partial

from bpy.types import Context, Event

from ..core.checks import RotationError
from ..core.turn import typed_degrees
from ..scene.hinge.turning import Hinges
from ..scene.resolve import TURN_NAMES, typed_angle
from .base import Result
from .modal import Session, view_region, zoom
from .pointer import Pointer
from .properties import switch
from .rotate import RotateOperator
from .typed_angle import TypedAngle
from .units import angle_text, uses_radians
from .viewport import live

_KEYS = (
    ("MOUSE_LMB", "Confirm"),
    ("EVENT_ESC", "Cancel"),
    ("EVENT_CTRL", "Snap"),
    ("EVENT_SHIFT", "Precision"),
    ("MOUSE_MMB", "Zoom"),
    ("NONE", "Type an Angle, Such as 360/7"),
)


class EXACT_ROTATE_OT_drag(RotateOperator):
    bl_idname = "exact_rotate.drag"
    bl_label = "Exact Rotate by Dragging"
    bl_description = "Turn the selection about the axis by moving the pointer or typing an angle"
    bl_options = {"REGISTER", "UNDO", "BLOCKING"}

    release_confirm: switch("Confirm on Release", "Finish when the button is released", hidden=True)

    def invoke(self, context: Context, event: Event) -> Result:
        try:
            region = view_region(context)
            if not any(map(self.properties.is_property_set, TURN_NAMES)):
                self.source = "PANEL"
            self.take_unset_from_panel(context)
            self.angle = 0.0
            self._selection, self._turn = self.read_turn(context)
            self._notes = self._selection.apply(self._turn)
        except RotationError as error:
            return self.refuse(error)
        self._pointer = Pointer(region, self._turn, event)
        self._typed = TypedAngle(uses_radians(context.scene))
        self._session = Session(context, partial(self.cancel, context))
        self._session.show_keys(_KEYS)
        self._show(context)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> Result:
        pressed = event.value == "PRESS"
        if pressed and event.type in {"ESC", "RIGHTMOUSE"}:
            self.cancel(context)
            return {"CANCELLED"}
        if self._is_confirmation(event):
            return self._confirm(context)
        if event.type in {"TRACKPADZOOM", "TRACKPADPAN"}:
            return {"PASS_THROUGH"}
        if event.type in {"WHEELUPMOUSE", "WHEELDOWNMOUSE"}:
            zoom(context, self._pointer.region, event)
        # Letting go of Ctrl just before the click must not undo the snap.
        elif event.type == "MOUSEMOVE" or pressed:
            try:
                self._step(context, event)
            except BaseException as error:
                self.cancel(context)
                if isinstance(error, RotationError):
                    return self.refuse(error)
                raise
        return {"RUNNING_MODAL"}

    def cancel(self, context: Context) -> None:
        self._selection.restore()
        self._session.end()

    def _is_confirmation(self, event: Event) -> bool:
        if event.value == "RELEASE":
            return self.release_confirm and event.type == "LEFTMOUSE"
        is_space = event.type == "SPACE" and not self._typed.text  # A sum may have spaces.
        is_key = is_space or event.type in {"LEFTMOUSE", "RET", "NUMPAD_ENTER"}
        return is_key and event.value == "PRESS"

    def _confirm(self, context: Context) -> Result:
        if self._typed.text and self._typed.radians() is None:
            self.report({"WARNING"}, f'"{self._typed.text}" is not an angle')
            return {"RUNNING_MODAL"}
        if self.release_confirm and not self.angle:  # The dial was only clicked.
            self.cancel(context)
            return {"CANCELLED"}
        self._session.end()
        self.conclude(context, self._selection, self._notes)
        if self.source == "PANEL" and not self.hinge_to_follow(context):
            self.update_panel(context)
        return {"FINISHED"}

    def _step(self, context: Context, event: Event) -> None:
        if event.type == "MOUSEMOVE":
            self._pointer.follow(event)
        else:
            self._typed.press(event)
        if not self._typed.text:
            self.angle = math.radians(_snapped(context, event, self._pointer.degrees))
        elif (radians := self._typed.radians()) is not None:
            self.angle = radians
        # The angle is read back from its property, so that a redo makes the very same turn.
        turn = replace(self._turn, degrees=typed_angle(self))
        if turn != self._turn:
            self._turn, self._notes = turn, self._selection.apply(turn)
        self._show(context)

    def _show(self, context: Context) -> None:
        live.turn = self._turn
        text = angle_text(context.scene, self._turn.degrees)
        if self._typed.text:
            text = f"[{self._typed.text}|] = {'Invalid' if self._typed.radians() is None else text}"
        if isinstance(self._selection, Hinges):
            opened = math.degrees(self._selection.hinges[0].rotation_euler.z)
            text += f"    Hinge: {angle_text(context.scene, opened)}"
        self._session.show(f"Angle: {text}")


def _snapped(context: Context, event: Event, degrees: float) -> float:
    tools = context.scene.tool_settings
    size = tools.snap_angle_increment_3d_precision if event.shift else tools.snap_angle_increment_3d
    step = typed_degrees(size) if event.ctrl and size else 0.01
    return round(degrees / step) * step
