"""Drawing the axis, the arc and the ghost in the viewport."""

from typing import Any, cast

import bpy
import gpu
import numpy as np
from bpy.types import Context, SpaceView3D
from mathutils import Color, Matrix

from ..core.checks import Array, RotationError
from ..core.turn import Turn, copy_degrees
from ..operators.properties import settings_of
from ..operators.viewport import live, redraw_viewports
from ..scene.data.limits import MOST_COPIES
from ..scene.modes import MODES
from . import preview, shapes
from .drawing import Primitive, draw, drawable, viewport_size
from .settings import is_copy_open, is_tab_showing

_handles: list[tuple[object, str]] = []
_showing: dict[int, tuple[bool, bool]] = {}  # by area, whether the tab and its Copy panel were open
_ghost: dict[str, Any] = {}  # the last ghost's batches, with the scan and the turn that they show


def paint(turn: Turn, scan: preview.Scan, with_ghost: bool, copies: tuple[float, ...] = ()) -> None:
    """Draw into the bound framebuffer, with the view and projection that are loaded.

    Given the angles of `copies`, the ghost shows those.
    """
    preferences = bpy.context.preferences
    theme, scale = preferences.themes[0].user_interface, preferences.system.ui_scale or 1.0
    gpu.state.blend_set("ALPHA")
    gpu.state.depth_test_set("NONE")
    if with_ghost and scan.outline is not None and (copies or turn.degrees % 360):
        _paint_ghost(turn, copies, scan, theme.gizmo_primary, scale)

    # The size in the world of a pixel at the pivot keeps the marks steady on screen.
    projection = np.array(gpu.matrix.get_projection_matrix())
    depth = (projection @ np.array(gpu.matrix.get_model_view_matrix()) @ (*turn.pivot, 1))[3]
    if depth > 0:
        pixel = 2 * depth * scale / (projection[0, 0] * viewport_size()[0])
        placement = np.eye(4)
        placement[:3, :3] = shapes.axis_frame(turn, scan.middle).T * pixel
        placement[:3, 3] = turn.pivot
        with gpu.matrix.push_pop():  # type: ignore[attr-defined]
            gpu.matrix.multiply_matrix(Matrix(placement.tolist()))
            if turn.degrees:
                segments, head, sector = shapes.arc(turn.degrees)
                draw(drawable("TRIS", sector), theme.gizmo_primary, 0.2)
                draw(drawable("LINES", segments), theme.gizmo_primary, 1.0, 2 * scale)
                draw(drawable("TRIS", head), theme.gizmo_primary, 1.0)
            draw(drawable("LINES", shapes.AXIS), theme.gizmo_secondary, 1.0, 2 * scale)
            draw(drawable("TRIS", shapes.AXIS_HEAD), theme.gizmo_secondary, 1.0)
    gpu.state.blend_set("NONE")


def _paint_ghost(
    turn: Turn, copies: tuple[float, ...], scan: preview.Scan, color: Color, scale: float
) -> None:
    if _ghost.get("scan") is not scan or _ghost["turn"] != (turn, copies):
        try:
            segments = shapes.ghost(scan.outline, turn, copies or None)
        except RotationError:
            return  # the operators say why
        is_dot = (segments[:, 0] == segments[:, 1]).all(axis=1)
        parts: tuple[tuple[Primitive, Array], ...] = (
            ("LINES", segments[~is_dot]),
            ("POINTS", segments[is_dot, 0]),
        )
        batches = [drawable(kind, points) for kind, points in parts if len(points)]
        _ghost.update(scan=scan, turn=(turn, copies), batches=batches)
    gpu.state.point_size_set(4 * scale)
    for batch in _ghost["batches"]:
        draw(batch, color, 0.45, scale)


def _draw_viewport() -> None:
    context: Context = bpy.context
    is_dragging = live.turn is not None
    if not (
        settings_of(context).show_overlay
        and cast(SpaceView3D, context.space_data).overlay.show_overlays
    ):
        return
    if (is_dragging or is_tab_showing(context)) and (turn := preview.current_turn(context)):
        scan = preview.scan_of(context)
        paint(turn, scan, not is_dragging and scan.changed_at is None, _copies(context, turn))


def _copies(context: Context, turn: Turn) -> tuple[float, ...]:
    settings, mode = settings_of(context), MODES.get(context.mode)
    if is_copy_open(context) and mode and mode.copy and 0 < settings.count <= MOST_COPIES:
        return tuple(copy_degrees(turn.degrees, settings.count, settings.spacing == "TOTAL"))
    return ()


def _watch_tab() -> None:
    """A change of tab or panel redraws only the sidebar, so pass it on to the viewport."""
    area, is_showing = bpy.context.area, (is_tab_showing(bpy.context), is_copy_open(bpy.context))
    if _showing.get(area.as_pointer(), (False, False)) != is_showing:
        _showing[area.as_pointer()] = is_showing
        if not bpy.app.timers.is_registered(_redraw):
            bpy.app.timers.register(_redraw)  # a tag that is set while drawing is lost


def _redraw() -> None:
    redraw_viewports(bpy.context)


def register() -> None:
    for callback, region, stage in (
        (_draw_viewport, "WINDOW", "POST_VIEW"),
        (_watch_tab, "UI", "POST_PIXEL"),
    ):
        _handles.append((SpaceView3D.draw_handler_add(callback, (), region, stage), region))


def unregister() -> None:
    while _handles:
        SpaceView3D.draw_handler_remove(*_handles.pop())
    if bpy.app.timers.is_registered(_redraw):
        bpy.app.timers.unregister(_redraw)
    _showing.clear()
    _ghost.clear()
