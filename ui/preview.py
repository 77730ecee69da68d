"""What the viewport shows of the selection, kept between redraws.

Drawing only looks at the last snapshot and asks for a new one, which a timer makes once the scene
has been quiet for a moment. A snapshot holds no Blender data, so undo and loading cannot break it.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import bpy
from bpy.app.handlers import persistent
from bpy.types import Context, Depsgraph, DepsgraphUpdate, Object, Scene, Window

from ..core.checks import Array, RotationError
from ..core.outline import Outline
from ..core.turn import Turn, checked_turn
from ..operators.modal.viewport import live, redraw_viewports
from ..scene.data.evaluation.missed_keys import forget_values
from ..scene.data.evaluation.updates import update
from ..scene.editing.ghosts import moves_more, outlines_of
from ..scene.hinge.parts import line_of, nearest_hinge
from ..scene.modes import affected_in_scene, editing_from, editing_in_scene, read_selection
from ..scene.resolve import resolve, sight_of
from ..scene.selection import AS_TOOL, Editing
from ..settings.focus import (
    Focus,
    accept_values,
    focus_of,
    forget_focus,
    has_ghost,
    notice_shape,
    notice_update,
    typed_values,
)
from ..settings.sidebar import dial_hinge, settings_of

_SEGMENTS = 20_000  # A heavier ghost is drawn as boxes.
# Interactive tools own the data while they run.
_BUSY = (
    "TRANSFORM_OT",
    "MESH_OT",
    "UV_OT",
    "CURVE_OT",
    "POSE_OT",
    "EXACT_ROTATE_OT_drag",
    "EXACT_ROTATE_OT_turn",
    "EXACT_ROTATE_OT_hinge",
)


@dataclass
class Snapshot:
    key: tuple[object, ...]
    center: Array | None = None
    frame: Array | None = None
    outline: Outline | None = None
    middle: Array | None = None  # of the outline
    moves_more: bool = False  # whether editing options are on that the outline does not show
    # If so, the outlines of all that moves. They take time, so they are made only for a ghost.
    moving: list[Outline] | None = None
    editing: Editing | None = None  # which those are for
    shape: int = 0  # a hash that tells one selection of points or bones from another
    seconds: float = 0.0
    changed_at: float | None = None  # when the scene last changed, if it has since the snapshot
    values: str = ""  # the panel's, as last seen


# By scene and view layer, which windows can differ in.
_snapshots: dict[tuple[int, str], Snapshot] = {}
_requests: set[tuple[int, str]] = set()


class Landmarks:
    """The pivot and the local axes according to the last snapshot."""

    def __init__(self, context: Context) -> None:
        self._context = context

    def center(self, pivot_mode: str) -> Array:
        return _known(snapshot_of(self._context).center)

    def local_frame(self) -> Array:
        return _known(snapshot_of(self._context).frame)


def current_turn(context: Context) -> Turn | None:
    """The turn that is being made, or else the dial's line, if there is a valid one."""
    if live.turn:
        return live.turn
    settings = settings_of(context)
    focus = focus_of(context)
    try:
        if focus is Focus.TYPED:
            return resolve(context, settings, Landmarks(context))
        if hinge := dial_hinge(context):
            return hinge_turn(hinge, 0.0)
        if focus is Focus.CLICKED or shown_hinge(context):
            return None
        return replace(resolve(context, settings, Landmarks(context)), degrees=0.0)
    except RotationError:
        return None


def shown_hinge(context: Context) -> Object | None:
    """The active object's nearest hinge, unless the typed turn is being made."""
    active = context.view_layer.objects.active
    if context.mode != "OBJECT" or active is None or focus_of(context) is Focus.TYPED:
        return None
    if not active.select_get():
        return dial_hinge(context)
    return nearest_hinge(active)


def hinge_turn(hinge: Object, degrees: float) -> Turn:
    axis, pivot = line_of(hinge)
    return checked_turn(axis, degrees, pivot, degrees=True)


def snapshot_of(context: Context) -> Snapshot:
    """The last snapshot, if it was made with the present settings. Asks for a new one if due."""
    register()  # Scripts often clear Blender's lists of handlers.
    snapshot = _snapshots.get(_place(context))
    key = _key(context)
    if snapshot is None or snapshot.key != key or _is_behind(context, snapshot):
        _requests.add(_place(context))
        if not bpy.app.timers.is_registered(_serve_requests):
            bpy.app.timers.register(_serve_requests)
    if snapshot is None or snapshot.key != key:
        return Snapshot(key)
    if snapshot.changed_at is not None and _is_playing(context):
        return Snapshot(key)  # No new one is coming, and this would show where things used to be.
    snapshot.values = typed_values(context.scene)  # A script can change them without an update.
    if snapshot.changed_at is None:
        notice_shape(context, snapshot.shape)
    return snapshot


def _is_behind(context: Context, snapshot: Snapshot) -> bool:
    if snapshot.changed_at is not None:
        return True
    return snapshot.moves_more and has_ghost(context) and snapshot.editing != _editing(context)


def _editing(context: Context) -> Editing:
    """As a button of the sidebar would have it."""
    values = editing_in_scene(context)
    is_projected = values["use_proportional_edit"] and values["use_proportional_projected"]
    return editing_from(values, sight_of(context, is_from_panel=True) if is_projected else None)


def take_snapshot(context: Context) -> None:
    began = time.perf_counter()
    settings = settings_of(context)
    is_individual = settings.pivot_mode == "INDIVIDUAL_ORIGINS"
    snapshot = Snapshot(_key(context), values=typed_values(context.scene))
    try:
        editing = _editing(context)
        options = replace(AS_TOOL, read_only=True, editing=editing, **affected_in_scene(context))
        selection = read_selection(context, options)
        snapshot.frame = selection.local_frame()
        if settings.pivot_mode not in ("POINT", "CURSOR"):
            snapshot.center = selection.center(settings.pivot_mode)
        if settings.show_overlay:
            snapshot.outline = selection.outline(_SEGMENTS, is_individual)
            snapshot.middle = snapshot.outline.segments.mean(axis=(0, 1))
            snapshot.moves_more = moves_more(selection)
        if context.mode != "OBJECT":
            points = snapshot.outline.segments if snapshot.outline else selection.median()
            snapshot.shape = hash(points.tobytes())
        if snapshot.moves_more and has_ghost(context):
            snapshot.editing = editing
            snapshot.moving = outlines_of(selection, _SEGMENTS, is_individual)
    except RotationError:
        pass  # There is nothing to show, and the operators say why.
    update()  # Reading can tag data, and that must not count as a change.
    snapshot.seconds = time.perf_counter() - began
    _snapshots[_place(context)] = snapshot


def _serve_requests() -> float | None:
    for window in bpy.context.window_manager.windows:
        place = _place(window)
        if place not in _requests:
            continue
        snapshot = _snapshots.get(place)
        # The more a snapshot costs, the longer the scene must rest before the next.
        changed_at = snapshot.changed_at if snapshot else None
        if changed_at and time.perf_counter() - changed_at < 2 * snapshot.seconds:
            return 0.02
        running = filter(None, window.modal_operators)  # One whose add-on was disabled is None.
        if any(operator.bl_idname.startswith(_BUSY) for operator in running):
            return 0.1
        if _is_playing(window):  # One for each frame would be to draw it twice.
            return 0.1
        _requests.remove(place)
        with bpy.context.temp_override(window=window):
            take_snapshot(bpy.context)
    _requests.clear()
    redraw_viewports(bpy.context)
    return None


def _is_playing(where: Context | Window) -> bool:
    return where.screen is not None and where.screen.is_animation_playing


@persistent
def _on_update(scene: Scene, depsgraph: Depsgraph) -> None:
    notice_update(scene, depsgraph.view_layer.name)
    snapshot = _snapshots.get((scene.session_uid, depsgraph.view_layer.name))
    if snapshot is None:
        return
    values = snapshot.values
    snapshot.values = typed_values(scene)
    # Editing the panel's numbers updates the scene, but leaves the selection as it is.
    if values == snapshot.values or any(map(_moves_something, depsgraph.updates)):
        snapshot.changed_at = time.perf_counter()


def _moves_something(change: DepsgraphUpdate) -> bool:
    is_moved = change.is_updated_transform or change.is_updated_geometry
    return is_moved and isinstance(change.id, Object)


@persistent
def _on_frame(*args: object) -> None:
    for snapshot in _snapshots.values():
        snapshot.changed_at = time.perf_counter()


def forget() -> None:
    _snapshots.clear()
    _requests.clear()


@persistent
def _on_undo(*args: object) -> None:
    forget()
    accept_values()


@persistent
def _on_load(*args: object) -> None:
    forget_focus()
    forget_values()
    _on_undo()


def _place(where: Context | Window) -> tuple[int, str]:
    return where.scene.session_uid, where.view_layer.name


def _key(context: Context) -> tuple[object, ...]:
    settings = settings_of(context)
    options = affected_in_scene(context), editing_in_scene(context)["use_proportional_edit"]
    return context.mode, settings.pivot_mode, settings.show_overlay, options


def _known(value: Array | None) -> Array:
    if value is None:
        raise RotationError("Nothing is selected")
    return value


def _handlers() -> list[tuple[list, Callable]]:
    handlers = bpy.app.handlers
    return [
        (handlers.depsgraph_update_post, _on_update),
        (handlers.frame_change_post, _on_frame),
        (handlers.undo_post, _on_undo),
        (handlers.redo_post, _on_undo),
        (handlers.load_post, _on_load),
    ]


def register() -> None:
    for event, handler in _handlers():
        if handler not in event:
            event.append(handler)
            _snapshots.clear()  # They may have missed a change.


def unregister() -> None:
    for event, handler in _handlers():
        if handler in event:
            event.remove(handler)
    if bpy.app.timers.is_registered(_serve_requests):
        bpy.app.timers.unregister(_serve_requests)
    forget()
    forget_focus()
