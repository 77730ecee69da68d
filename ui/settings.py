"""The panel's settings, which are saved with each scene as `scene.exact_rotate`."""

from typing import cast

from bpy.types import Context, PropertyGroup, SpaceView3D

from ..operators.properties import PanelProperties

TAB = "Exact Rotate"


class ExactRotateSettings(PanelProperties, PropertyGroup):
    pass


def is_tab_showing(context: Context) -> bool:
    if not cast(SpaceView3D, context.space_data).show_region_ui:
        return False
    regions = context.area.regions
    return any(region.type == "UI" and region.active_panel_category == TAB for region in regions)
