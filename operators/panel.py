"""The sidebar's values, and the hinge that stands in for its axis while that is active."""

from collections.abc import Callable

import bpy
from bpy.props import BoolProperty
from bpy.types import Context, Object

from ..core.checks import Array
from ..scene.data.hinges import hinge_of, is_all_on, line_of
from ..scene.resolve import world_axis
from .properties import (
    AnimateProperties,
    CopyProperties,
    RotateProperties,
    TurnProperties,
    pivot_mode_property,
)

# By the hinge's `session_uid`, the panel's line when the hinge was first seen active, or None once
# its Hinge's Axis box has been cleared.
_line_seen: dict[int, tuple | None] = {}


class PanelProperties(TurnProperties, RotateProperties, CopyProperties, AnimateProperties):
    is_from_panel = True

    pivot_mode: pivot_mode_property("MEDIAN_POINT")
    use_custom_range: BoolProperty(
        name="Custom Range",
        description="Animate over these frames instead of the scene's range",
        options=set(),
    )
    show_overlay: BoolProperty(
        name="Preview",
        description="Draw the axis, the turn and where the selection will land",
        default=True,
        options=set(),
    )
    show_dial: BoolProperty(
        name="Dial",
        description="Show a dial on the axis that turns the selection when dragged",
        default=True,
        options=set(),
    )


def hinge_axis_property() -> object:
    """Kept out of the class, where its functions would make Blender 4.2 crash at exit."""
    return BoolProperty(  # type: ignore[func-returns-value]
        name="Hinge's Axis",
        description="Rotate, copy and animate about the hinge instead of the axis below",
        get=lambda self: panel_hinge(bpy.context) is not None,
        set=lambda self, value: set_hinge_aside(bpy.context, not value),
        options=set(),
    )


def settings_of(context: Context) -> PanelProperties:
    return context.scene.exact_rotate  # type: ignore[attr-defined]


def active_hinge(context: Context) -> Object | None:
    """The active object's hinge, if that takes all of the selection along."""
    hinge = hinge_of(context.view_layer.objects.active) if context.mode == "OBJECT" else None
    selected = context.selected_objects if hinge else None
    return hinge if selected and is_all_on(hinge, selected) else None


def panel_hinge(context: Context) -> Object | None:
    """The active hinge, unless the panel has been given another line since it became active."""
    hinge = active_hinge(context)
    if hinge is None or hinge.session_uid not in _line_seen:
        _line_seen.clear()
    if hinge is None:
        return None
    line = _line(context)
    return hinge if _line_seen.setdefault(hinge.session_uid, line) == line else None


def panel_axis(context: Context, local_frame: Callable[[], Array]) -> Array:
    """The world-space axis that Rotate would turn about."""
    hinge = panel_hinge(context)
    return line_of(hinge)[0] if hinge else world_axis(context, settings_of(context), local_frame)


def set_hinge_aside(context: Context, is_aside: bool) -> None:
    if hinge := active_hinge(context):
        _line_seen[hinge.session_uid] = None if is_aside else _line(context)


def line_values(hinge: Object) -> dict[str, object]:
    """The properties that put a turn on the hinge's line."""
    axis, pivot = (vector.tolist() for vector in line_of(hinge))
    return {"axis": axis, "orientation": "GLOBAL", "pivot_mode": "POINT", "pivot": pivot}


def _line(context: Context) -> tuple:
    settings = settings_of(context)
    return settings.axis[:], settings.orientation, settings.pivot_mode, settings.pivot[:]
