"""The sidebar's values, and the hinge that can stand in for its axis."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty
from bpy.types import Context, Object, PropertyGroup

from ..core.checks import Array
from ..operators.modal.viewport import redraw_viewports
from ..scene.data.rollback.ways_back import remember
from ..scene.hinge.links import are_moved_by
from ..scene.hinge.parts import checked_line_of, hinge_of, line_of
from ..scene.resolve import world_axis
from . import properties
from .focus import Focus, focus_of, set_focus
from .properties import OUR_WORDS

_SWITCH = "use_hinge_axis"  # It is for scripts, and has no button.


def _saved(name: str, description: str, default: bool = False) -> Any:
    return BoolProperty(
        name=name,
        description=description,
        default=default,
        options=set(),
        translation_context=OUR_WORDS,
    )


class ExactRotateSettings(PropertyGroup):
    """These are saved with each scene, as `scene.exact_rotate`."""

    axis: properties.AXIS
    angle: properties.ANGLE
    orientation: properties.ORIENTATION
    pivot_mode: properties.pivot_mode("MEDIAN_POINT")
    pivot: properties.PIVOT
    use_shape_keys: properties.USE_SHAPE_KEYS
    use_keys: properties.USE_KEYS
    count: properties.COUNT
    distance: properties.DISTANCE
    spacing: properties.SPACING
    linked: properties.LINKED
    frame_start: properties.FRAME_START
    frame_end: properties.FRAME_END
    method: properties.METHOD
    easing: properties.EASING
    loop: properties.LOOP
    use_custom_range: _saved("Custom Range", "Animate over these frames, not the scene's range")
    show_overlay: _saved("Preview", "Draw the axis, the turn and where the selection lands", True)
    show_dial: _saved("Dial", "Show a dial on the axis that turns the selection when dragged", True)

    is_from_panel = True
    if TYPE_CHECKING:
        use_hinge_axis: bool  # `hinge_axis_property` adds it.


def hinge_axis_property() -> Any:
    """The stored switch, which sets the focus.

    It is kept out of the class, where its functions would make Blender 4.2 crash at exit.
    """
    return BoolProperty(
        name="Hinge's Axis",
        description="Choose between the selection's hinge and another axis",
        get=_read_switch,
        set=lambda self, value: self.__setitem__(_SWITCH, value),
        update=_on_switch,
        options=set(),
    )


def _read_switch(settings: PropertyGroup) -> bool:
    """Until it is first set, it is on whenever there is a hinge to use."""
    if (stored := settings.get(_SWITCH)) is not None:
        return bool(stored)
    return settings.id_data == bpy.context.scene and active_hinge(bpy.context) is not None


def _on_switch(settings: PropertyGroup, context: Context) -> None:
    if settings.id_data == context.scene:
        set_focus(context, Focus.HINGE if settings[_SWITCH] else Focus.TYPED)
        redraw_viewports(context)


def show_hinge(context: Context) -> None:
    """After a command has made or used a hinge, draw that in place of the typed turn."""
    settings_of(context).use_hinge_axis = True
    set_focus(context, Focus.NONE)


def settings_of(context: Context) -> ExactRotateSettings:
    return context.scene.exact_rotate  # type: ignore[attr-defined]


def remember_panel(context: Context, undo: ExitStack) -> None:
    """Add the way back for all of the sidebar's values."""
    remember(settings_of(context), [*ExactRotateSettings.__annotations__, _SWITCH], undo)


def active_hinge(context: Context) -> Object | None:
    """The active object's hinge, if that moves all of the selection."""
    hinge = hinge_of(context.view_layer.objects.active) if context.mode == "OBJECT" else None
    selected = context.selected_objects if hinge else None
    return hinge if selected and are_moved_by([hinge], selected) else None


def dial_hinge(context: Context) -> Object | None:
    """The active hinge, if the viewport shows that and not the typed turn."""
    return None if focus_of(context) is Focus.TYPED else active_hinge(context)


def panel_hinge(context: Context) -> Object | None:
    """The active hinge, if a script has switched the sidebar's buttons over to it."""
    return active_hinge(context) if focus_of(context) is Focus.HINGE else None


def panel_axis(context: Context, local_frame: Callable[[], Array]) -> Array:
    """The world-space axis that Rotate would turn about."""
    hinge = panel_hinge(context)
    if hinge:
        return checked_line_of(hinge)[0]
    return world_axis(context, settings_of(context), local_frame)


def line_values(hinge: Object) -> dict[str, object]:
    """The properties that put a turn on the hinge's line."""
    axis, pivot = (vector.tolist() for vector in line_of(hinge))
    return {"axis": axis, "orientation": "GLOBAL", "pivot_mode": "POINT", "pivot": pivot}
