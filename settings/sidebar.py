"""The sidebar's values, and the hinge that the dial shows in place of its axis."""

from contextlib import ExitStack
from typing import Any

from bpy.props import BoolProperty
from bpy.types import Context, Object, PropertyGroup

from ..scene.data.rollback.ways_back import remember
from ..scene.hinge.links import left_behind
from ..scene.hinge.machines import machine_hinges
from ..scene.hinge.parts import hinge_of, line_of
from . import properties
from .focus import Focus, focus_of
from .properties import OUR_WORDS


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


def settings_of(context: Context) -> ExactRotateSettings:
    return context.scene.exact_rotate  # type: ignore[attr-defined]


def remember_panel(context: Context, undo: ExitStack) -> None:
    """Add the way back for all of the sidebar's values."""
    remember(settings_of(context), ExactRotateSettings.__annotations__, undo)


def active_hinge(context: Context) -> Object | None:
    """The active object's hinge, if that moves all of the selection."""
    hinge = hinge_of(context.view_layer.objects.active) if context.mode == "OBJECT" else None
    selected = context.selected_objects if hinge else None
    return hinge if selected and not any(left_behind([hinge], selected)) else None


def dial_hinge(context: Context) -> Object | None:
    """The active hinge, if the viewport shows that and not the typed turn."""
    return None if focus_of(context) is Focus.TYPED else active_hinge(context)


def listed_hinges(context: Context) -> dict[Object, int]:
    """Those of the machines that the selection belongs to, and how many hinges carry each."""
    if context.mode != "OBJECT":
        return {}
    return machine_hinges(filter(None, context.view_layer.objects.selected))


def line_values(hinge: Object) -> dict[str, object]:
    """The properties that put a turn on the hinge's line."""
    axis, pivot = (vector.tolist() for vector in line_of(hinge))
    return {"axis": axis, "orientation": "GLOBAL", "pivot_mode": "POINT", "pivot": pivot}
