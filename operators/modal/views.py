"""The 3D views of a window, and where the pointer is in them."""

from typing import NamedTuple, cast

import numpy as np
from bpy.types import Area, Context, Event, Region, SpaceView3D

from ...core.checks import Array, RotationError


class View(NamedTuple):
    """A viewport's main region, or one of the four of Quad View."""

    area: Area
    region: Region

    @property
    def space(self) -> SpaceView3D:
        return cast(SpaceView3D, self.area.spaces.active)


def pointer_of(event: Event) -> Array:
    """Where the pointer is, in the pixels of the window."""
    return np.array([event.mouse_x, event.mouse_y], float)


def view_of(context: Context) -> View:
    """The view in which a command was started, or else the main one of that viewport."""
    if context.area is None or context.area.type != "VIEW_3D":
        raise RotationError("This needs the pointer in a 3D Viewport")
    regions = [region for region in context.area.regions if region.type == "WINDOW"]
    return View(context.area, context.region if context.region in regions else regions[-1])


def views_in_window(context: Context) -> list[View]:
    viewports = [area for area in context.screen.areas if area.type == "VIEW_3D"]
    views = [View(area, region) for area in viewports for region in area.regions]
    return [view for view in views if view.region.type == "WINDOW"]


def view_under(context: Context, pointer: Array) -> View | None:
    """The view that the pointer is over, in any viewport of the window."""
    for view in views_in_window(context):
        x, y = pointer - (view.region.x, view.region.y)
        if 0 <= x < view.region.width and 0 <= y < view.region.height:
            return view
    return None
