"""Which parts of the sidebar are on the screen."""

from typing import cast

from bpy.types import Context, SpaceView3D

TAB = "Exact Rotate"

_copy_open: dict[int, bool] = {}  # by area


def is_tab_showing(context: Context) -> bool:
    if not cast(SpaceView3D, context.space_data).show_region_ui:
        return False
    regions = context.area.regions
    return any(region.type == "UI" and region.active_panel_category == TAB for region in regions)


def note_copy_open(context: Context, is_open: bool) -> None:
    """Blender does not tell which panels are open, but it draws only those that are."""
    _copy_open[context.area.as_pointer()] = is_open


def is_copy_open(context: Context) -> bool:
    return _copy_open.get(context.area.as_pointer(), False)
