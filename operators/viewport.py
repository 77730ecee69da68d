"""What the operators tell the viewport."""

from dataclasses import dataclass

from bpy.types import Context

from ..core.turn import Turn


@dataclass
class Live:
    """What a running modal operator wants the overlay to show in place of the panel's values."""

    turn: Turn | None = None


live = Live()


def redraw_viewports(context: Context) -> None:
    for window in context.window_manager.windows:
        for area in window.screen.areas:
            if area.type == "VIEW_3D":
                area.tag_redraw()
