"""What the viewport's header and the status bar say while a command waits."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import bpy
from bpy.types import Context, Header

Hint = tuple[str, str]  # an icon and its text
# From Blender 4.3 on, these icons are wider than the place that they get.
_WIDE_ICONS = {"EVENT_ESC", "EVENT_CTRL", "EVENT_TAB"}


@contextmanager
def header_and_hints(context: Context, hints: Sequence[Hint]) -> Iterator[Callable[[str], None]]:
    """Show the `hints` in the status bar, and give a function that sets the header's text."""
    window = context.window
    area = context.area
    workspace = context.workspace

    def set_header(text: str | None) -> None:
        if area in window.screen.areas[:]:
            area.header_text_set(text)
            area.tag_redraw()

    workspace.status_text_set(lambda header, context: _draw_hints(header, hints))
    try:
        yield set_header
    finally:
        workspace.status_text_set(None)
        set_header(None)


def _draw_hints(header: Header, hints: Sequence[Hint]) -> None:
    for icon, text in hints:
        row = header.layout.row(align=True)
        row.label(icon=icon)  # type: ignore[arg-type]
        if icon in _WIDE_ICONS and bpy.app.version >= (4, 3):
            row.separator(factor=1.5)
        row.label(text=text)
