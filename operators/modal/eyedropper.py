"""Following the pointer over the model, and lighting up what a click would take."""

from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np
from bpy.types import Context, Event, Region, SpaceView3D

from ...core.checks import Array, RotationError
from ...core.fit.result import Fit
from ...core.vectors import length, unit
from ...scene.picking.picker import Picker, Reading
from ..base.reporting import ReportingOperator, Result
from .display import Session, view_region
from .units import length_text
from .viewport import live, pixels_of, ray_through

NAMES = {
    "POINT": "Vertex",
    "LINE": "Edge",
    "CIRCLE": "Round Rim",
    "PLANE": "Flat Face",
    "CYLINDER": "Cylinder",
    "CONE": "Cone",
    "TORUS": "Rounded Face",
    "REVOLVED": "Round Part",
    "REST": "Resting Side",
}
# A ray needs a face, so beside an outline or over a hole it is cast a little way off too.
_NEARBY = [(0, 0), *(7 * np.array([np.cos(a), np.sin(a)]) for a in np.arange(8) * np.pi / 4)]
# Events whose names start so move the view, except those that change the selection with Ctrl.
_VIEW_EVENTS = (
    "MIDDLEMOUSE",
    "WHEEL",
    "TRACKPAD",
    "NDOF",
    "NUMPAD",
    "MOUSEROTATE",
    "MOUSESMARTZOOM",
    "HOME",
)
_SELECTING = ("NUMPAD_PLUS", "NUMPAD_MINUS")


class Eyedropper(ReportingOperator):
    """A modal operator whose subclass says in `take` what a click does."""

    only_faces = False
    takes_points = False  # whether two clicks on one vertex pick it
    more_keys: tuple[tuple[str, str], ...] = ()

    def prompt(self) -> str:
        raise NotImplementedError

    def aside(self, context: Context) -> str:
        """What else the header should say, if anything."""
        return ""

    def offered(self, context: Context, found: list[Reading]) -> list[Reading]:
        """What a click could take, of all that was found under the pointer."""
        return found

    def take(self, context: Context, reading: Reading) -> Result:
        """RUNNING_MODAL asks for another click."""
        raise NotImplementedError

    def take_key(self, context: Context, event: Event) -> Result:
        return {"RUNNING_MODAL"}

    def begin(self, context: Context) -> Result:
        try:
            self.region = view_region(context)  # the 3D view that the pointer was last over
        except RotationError as error:
            return self.refuse(error)
        self._picker = Picker(context, self.only_faces)
        self._step = 0
        self._readings: list[Reading] = []
        self._corner: Fit | None = None  # the first of two vertices
        self._session = Session(context, partial(self.cancel, context))
        keys = ("MOUSE_LMB", "Pick"), ("EVENT_TAB", "Next Reading"), *self.more_keys
        self._session.show_keys([*keys, ("MOUSE_MMB", "Move View"), ("EVENT_ESC", "Cancel")])
        context.window.cursor_modal_set("EYEDROPPER")
        self._show(context)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> Result:
        try:
            result = self._handle(context, event)
        except RotationError as error:
            result = self.refuse(error)
        except BaseException:
            self.cancel(context)
            raise
        if result & {"FINISHED", "CANCELLED"}:
            self.cancel(context)
        else:
            self._show(context)
        return result

    def cancel(self, context: Context) -> None:
        self._session.window.cursor_modal_restore()
        self._session.end()

    def _handle(self, context: Context, event: Event) -> Result:
        is_press = event.value == "PRESS"
        if event.type.startswith(_VIEW_EVENTS) and not (event.ctrl and event.type in _SELECTING):
            return {"PASS_THROUGH"}
        if is_press and event.type in {"ESC", "RIGHTMOUSE"}:
            return {"CANCELLED"}
        if event.type == "MOUSEMOVE":
            self._look(context, event)
        elif is_press and event.type == "TAB":
            self._step += -1 if event.shift else 1
        elif is_press and event.type == "LEFTMOUSE" and (feature := self._current()):
            if feature.fit.kind == "POINT" and self._corner is None:
                self._corner = feature.fit
            elif feature.fit.kind != "POINT" or self.takes_points:
                self._corner = None
                self._step = 0
                return self.take(context, feature)
        elif is_press:
            return self.take_key(context, event)
        return {"RUNNING_MODAL"}

    def _look(self, context: Context, event: Event) -> None:
        before = self._readings
        self._readings = []
        if (view := _view_under(context, event)) is None:
            return
        region, space = view
        self.region = region
        here = np.array([event.mouse_x - region.x, event.mouse_y - region.y])
        scale = context.preferences.system.ui_scale

        def pixels_from(points: Array) -> Array:
            return (pixels_of(region, points) - here) / scale

        for offset in _NEARBY:
            ray = ray_through(region, here + np.multiply(offset, scale))
            if found := self._picker.readings(*ray, pixels_from, space):
                self._readings = self.offered(context, found)
                break
        pivots = [readings[0].fit.pivot for readings in (before, self._readings) if readings]
        if len(pivots) < 2 or (pivots[0] != pivots[1]).any():  # It is on something else now.
            self._step = 0

    def _current(self) -> Reading | None:
        """After one vertex, the line from it to the vertex nearest to the pointer."""
        if not self._readings:
            return None
        if self._corner is None:
            return self._readings[self._step % len(self._readings)]
        start, end = self._corner.pivot, next(f for f in self._readings if f.fit.kind == "POINT")
        if not (size := length(end.fit.pivot - start)):
            return end
        line = Fit("LINE", start, unit(end.fit.pivot - start), size=float(size))
        return replace(end, fit=line, lines=np.array([[start, end.fit.pivot]]))

    def _show(self, context: Context) -> None:
        live.feature = feature = self._current()
        live.is_pointing = True
        text = "Click a second vertex" if self._corner else self.prompt()
        if aside := self.aside(context):
            text += f" ({aside})"
        if feature:
            radius = feature.fit.radius
            is_between = self._corner and feature.fit.kind == "LINE"
            text += f"    |    {'Line' if is_between else NAMES[feature.fit.kind]}"
            text += "" if radius is None else f", radius {length_text(context.scene, radius)}"
            text += "" if feature.fit.is_certain else " (uncertain)"
        self._session.show(text)


def can_point(context: Context) -> bool:
    return context.mode in ("OBJECT", "EDIT_MESH")


def _view_under(context: Context, event: Event) -> tuple[Region, SpaceView3D] | None:
    """The 3D view that the pointer is over, in any viewport of the window."""
    for area in context.screen.areas:
        if area.type != "VIEW_3D":
            continue
        for region in area.regions:
            x, y = event.mouse_x - region.x, event.mouse_y - region.y
            if region.type == "WINDOW" and 0 <= x < region.width and 0 <= y < region.height:
                return region, cast(SpaceView3D, area.spaces.active)
    return None
