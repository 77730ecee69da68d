"""The panel's settings, which are saved with each scene as `scene.exact_rotate`."""

from typing import Any

import bpy
from bpy.props import BoolProperty

from ..operators.properties import (
    AnimateProperties,
    CopyProperties,
    RotateProperties,
    TurnProperties,
    pivot_mode_property,
)

TAB = "Exact Rotate"


class ExactRotateSettings(
    TurnProperties, RotateProperties, CopyProperties, AnimateProperties, bpy.types.PropertyGroup
):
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


def settings_of(context: Any) -> Any:
    return context.scene.exact_rotate


def is_tab_showing(context: Any) -> bool:
    if not context.space_data.show_region_ui:
        return False
    regions = context.area.regions
    return any(region.type == "UI" and region.active_panel_category == TAB for region in regions)
