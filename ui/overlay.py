"""Drawing the axis, the arc and the ghost in the viewport."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any, cast

import bpy
import gpu
import numpy as np
from bpy.types import Context, Object, SpaceView3D

from ..core.checks import Array, RotationError
from ..core.points import rotate_points
from ..core.protractor import HINGE
from ..core.steps import Steps
from ..core.turn import Turn, triple
from ..core.vectors import across, length, transformed
from ..operators.copy import steps_of
from ..operators.modal.viewport import Readout, live, redraw_viewports
from ..scene.data.geometry.arrays import matrix_of
from ..scene.data.notes import MOST_COPIES
from ..scene.hinge.parts import hinge_of, is_on_line, limit_of, shown_degrees
from ..scene.modes import MODES
from ..settings.focus import has_ghost
from ..settings.sidebar import dial_hinge, settings_of
from . import preview, protractor, shapes
from .drawing import Primitive, draw, drawable, in_pixels, overlaid
from .showing import is_copy_open, is_tab_showing

_handles: list[tuple[object, str]] = []
_showing: dict[int, tuple[bool, bool]] = {}  # by area, whether the tab and its Copy panel were open
_ghost: dict[str, Any] = {}  # the last ghost's batches, with the snapshot and the turn they show


def paint(
    turn: Turn, snapshot: preview.Snapshot, with_ghost: bool, copies: Steps | None = None
) -> None:
    """Draw into the bound framebuffer, with the view and projection that are loaded.

    Given the steps of `copies`, the ghost shows those.
    """
    # A share of a whole turn is still a turn.
    if with_ghost and (copies or (turn.degrees if snapshot.moves_more else turn.degrees % 360)):
        _paint_ghost(turn, copies, snapshot)
    paint_marks(turn, snapshot.middle if live.middle is None else live.middle)


def paint_marks(
    turn: Turn, toward: Array | None, limits: tuple[float, float] | None = None
) -> None:
    """The axis, the arc that starts `toward` a point, and a hinge's `limits` in degrees."""
    with (
        overlaid() as (theme, scale),
        in_pixels(shapes.axis_frame(turn, toward), turn.pivot) as is_in_front,
    ):
        if not is_in_front:
            return
        if limits:
            draw(drawable("LINES", shapes.span(*limits)), theme.gizmo_primary, 0.6, scale)
        if turn.degrees:
            segments, head, sector = shapes.arc(turn.degrees)
            draw(drawable("TRIS", sector), theme.gizmo_primary, 0.2)
            draw(drawable("LINES", segments), theme.gizmo_primary, 1.0, 2 * scale)
            draw(drawable("TRIS", head), theme.gizmo_primary, 1.0)
        draw(drawable("LINES", shapes.AXIS), theme.gizmo_secondary, 1.0, 2 * scale)
        draw(drawable("TRIS", shapes.AXIS_HEAD), theme.gizmo_secondary, 1.0)


def _paint_hinge(hinge: Object) -> None:
    """Its arc runs from where the objects are when it is closed to where they are."""
    degrees = shown_degrees(hinge)
    turn = preview.hinge_turn(hinge, degrees)
    obj = bpy.context.active_object
    middle = transformed(matrix_of(obj.matrix_world), np.mean(np.array(obj.bound_box), axis=0))
    if length(across(middle - turn.pivot, np.array(turn.axis))) < 1e-4:
        middle = transformed(matrix_of(hinge.matrix_world), np.array([1.0, 0, 0]))
    closed = rotate_points(middle, turn.axis, -degrees, pivot=turn.pivot, degrees=True)
    paint_marks(turn, closed, _limits_of(hinge))


def _limits_of(hinge: Object) -> tuple[float, float] | None:
    limit = limit_of(hinge)
    return (math.degrees(limit.min_z), math.degrees(limit.max_z)) if limit else None


def _paint_pointing() -> None:
    """What is under the pointer, and the axes of that and of an earlier click."""
    feature = live.feature
    with overlaid() as (theme, scale):
        if feature and len(feature.faces):
            draw(drawable("TRIS", feature.faces), theme.gizmo_primary, 0.3)
        if feature and len(feature.lines):
            draw(drawable("LINES", feature.lines), theme.gizmo_primary, 1.0, 3 * scale)
        if live.turn:  # Arms are being clicked, and no axis but the turn's own counts.
            _paint_first_arm(live.turn)
            return
        for fit in filter(None, (live.chosen, feature.fit if feature else None)):
            gpu.state.point_size_set(9 * scale)
            draw(drawable("POINTS", fit.pivot), theme.gizmo_secondary, 1.0)
            if fit.axis.any():
                paint_marks(Turn(triple(fit.axis), triple(fit.pivot), 0.0), None)


def _paint_first_arm(turn: Turn) -> None:
    paint_marks(replace(turn, degrees=0.0), None)
    if live.arm is not None:
        protractor.paint_moving_arm(turn, live.arm)


def _paint_protractor(context: Context, turn: Turn, readout: Readout) -> None:
    """It takes the place of the arc."""
    hinge = hinge_of(context.active_object) if readout.protractor.name == HINGE else None
    is_its = hinge and is_on_line(hinge, np.array(turn.axis), np.array(turn.pivot))
    closed = turn.pivot + protractor.fixed_arm(turn, readout)
    paint_marks(replace(turn, degrees=0.0), closed, _limits_of(hinge) if is_its else None)
    protractor.paint_arms(turn, readout)


def _paint_circle(context: Context, center: Array, radius: float) -> None:
    """That of proportional editing. It is light on dark, as Blender's is, so it shows on both."""
    facing = matrix_of(context.region_data.view_rotation.to_matrix())
    circle = drawable("LINES", shapes.loop(center + radius * shapes.CIRCLE @ facing.T))
    with overlaid() as (_, scale):
        view = context.preferences.themes[0].view_3d
        draw(circle, view.wire, 0.4, 3 * scale)
        draw(circle, view.space.text_hi, 0.7, scale)


def _paint_ghost(turn: Turn, copies: Steps | None, snapshot: preview.Snapshot) -> None:
    is_edited = snapshot.moves_more and copies is None
    outlines = snapshot.moving if is_edited else snapshot.outline and [snapshot.outline]
    if not outlines:
        return
    shown = turn, copies and np.array(copies).tobytes()
    if _ghost.get("snapshot") is not snapshot or _ghost["turn"] != shown:
        try:
            segments = np.concatenate([shapes.ghost(one, turn, copies) for one in outlines])
        except RotationError:
            return  # The operators say why.
        is_dot = (segments[:, 0] == segments[:, 1]).all(axis=1)
        parts: tuple[tuple[Primitive, Array], ...] = (
            ("LINES", segments[~is_dot]),
            ("POINTS", segments[is_dot, 0]),
        )
        batches = [drawable(kind, points) for kind, points in parts if len(points)]
        _ghost.update(snapshot=snapshot, turn=shown, batches=batches)
    with overlaid() as (theme, scale):
        gpu.state.point_size_set(4 * scale)
        for batch in _ghost["batches"]:
            draw(batch, theme.gizmo_primary, 0.45, scale)


def _draw_viewport() -> None:
    context: Context = bpy.context
    is_live = live.turn is not None
    if live.is_pointing:
        _paint_pointing()
        return
    if live.circle:
        _paint_circle(context, *live.circle)
    if live.readout:
        _paint_protractor(context, live.turn, live.readout)
        return
    if not (
        settings_of(context).show_overlay
        and cast(SpaceView3D, context.space_data).overlay.show_overlays
    ):
        return
    if not (is_live or is_tab_showing(context)):
        return
    if not is_live and (hinge := preview.shown_hinge(context)):
        with suppress(RotationError):  # One that has collapsed has no axis to draw.
            _paint_hinge(hinge)
        return
    snapshot = preview.snapshot_of(context)  # This may end the focus, so it comes first.
    if turn := preview.current_turn(context):
        _paint_turn(context, turn, snapshot)


def _paint_turn(context: Context, turn: Turn, snapshot: preview.Snapshot) -> None:
    is_typed = live.turn is None and has_ghost(context)
    copies = _copies(context, turn) if is_typed else live.copies
    # While an angle is asked for, the selection itself shows the turn.
    with_ghost = snapshot.changed_at is None and (is_typed or copies is not None)
    hinge = dial_hinge(context)
    if hinge and not copies and is_on_line(hinge, np.array(turn.axis), np.array(turn.pivot)):
        _paint_hinge(hinge)
    else:
        paint(turn, snapshot, with_ghost, copies)


def _draw_numbers() -> None:
    if live.readout and not live.is_pointing:
        protractor.paint_numbers(bpy.context.region, live.turn, live.readout)


def _copies(context: Context, turn: Turn) -> Steps | None:
    settings = settings_of(context)
    mode = MODES.get(context.mode)
    if is_copy_open(context) and mode and mode.can_copy and 0 < settings.count <= MOST_COPIES:
        with suppress(RotationError):  # The operator says why.
            return steps_of(settings, turn)
    return None


def _watch_tab() -> None:
    """A change of tab or panel redraws only the sidebar, so pass it on to the viewport."""
    area = bpy.context.area
    is_showing = (is_tab_showing(bpy.context), is_copy_open(bpy.context))
    if _showing.get(area.as_pointer(), (False, False)) != is_showing:
        _showing[area.as_pointer()] = is_showing
        if not bpy.app.timers.is_registered(_redraw):
            bpy.app.timers.register(_redraw)  # A tag that is set while drawing is lost.


def _redraw() -> None:
    redraw_viewports(bpy.context)


def register() -> None:
    for callback, region, stage in (
        (_draw_viewport, "WINDOW", "POST_VIEW"),
        (_draw_numbers, "WINDOW", "POST_PIXEL"),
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
