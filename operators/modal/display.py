"""What the operators that follow the pointer share."""

from collections.abc import Callable, Sequence

import bpy
from bpy.types import Context, Event, Header, Region

from ...core.checks import RotationError
from .viewport import live

# From Blender 4.3 on, these icons are wider than the place that they get.
_WIDE_ICONS = {"EVENT_ESC", "EVENT_CTRL", "EVENT_TAB"}


class Session:
    """The header and status bar of a modal operator, and a way to end it from outside."""

    def __init__(self, context: Context, cancel: Callable[[], None]) -> None:
        self.window = context.window
        self.area = context.area
        self._workspace = context.workspace
        live.cancel = cancel

    def show_keys(self, keys: Sequence[tuple[str, str]]) -> None:
        """Each of `keys` is an icon and its text."""

        def draw(header: Header, context: Context) -> None:
            for icon, text in keys:
                row = header.layout.row(align=True)
                row.label(icon=icon)  # type: ignore[arg-type]
                if icon in _WIDE_ICONS and bpy.app.version >= (4, 3):
                    row.separator(factor=1.5)
                row.label(text=text)

        self._workspace.status_text_set(draw)

    def show(self, text: str) -> None:
        self.area.header_text_set(text)
        self.area.tag_redraw()

    def end(self) -> None:
        live.clear()
        self._workspace.status_text_set(None)
        if self.area in self.window.screen.areas[:]:
            self.area.header_text_set(None)
            self.area.tag_redraw()


def view_region(context: Context) -> Region:
    """The 3D view that the pointer is in, or the viewport's main one."""
    if context.area is None or context.area.type != "VIEW_3D":
        raise RotationError("This needs the pointer in a 3D Viewport")
    views = [region for region in context.area.regions if region.type == "WINDOW"]
    return context.region if context.region in views else views[-1]


def zoom(context: Context, region: Region, event: Event) -> None:
    """Passing the wheel on would scroll the sidebar, where the pointer often is."""
    is_in = (event.type == "WHEELUPMOUSE") != context.preferences.inputs.invert_zoom_wheel
    with context.temp_override(region=region):
        bpy.ops.view3d.zoom(delta=1 if is_in else -1)
