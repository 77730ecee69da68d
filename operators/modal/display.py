"""What the viewport's header and the status bar say while a command waits."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import bpy
from bpy.types import Context, Header, KeyMapItem, UILayout

from ...settings.properties import OUR_WORDS
from .keymap import orbit_item
from .viewport import redraw_viewports

# A key and its text. The key is an icon, or a function that finds it in the user's keymap.
Hint = tuple[str | Callable[[], KeyMapItem | None], str]
MOVE_VIEW: Hint = (orbit_item, "Move View")
# From Blender 4.3 on, these icons are wider than the place that they get.
_WIDE_ICONS = {"EVENT_ESC", "EVENT_CTRL", "EVENT_TAB"}


@contextmanager
def header_and_hints(context: Context, hints: Sequence[Hint]) -> Iterator[Callable[[str], None]]:
    """Show the `hints` in the status bar, and give a function that sets the header's text.

    That also redraws every viewport, since the pointer can be in any of them.
    """
    window = context.window
    area = context.area
    workspace = context.workspace

    def set_header(text: str | None) -> None:
        if area in window.screen.areas[:]:
            area.header_text_set(text)
        redraw_viewports(context)

    workspace.status_text_set(lambda header, context: _draw_hints(header, hints))
    try:
        yield set_header
    finally:
        workspace.status_text_set(None)
        set_header(None)


def _draw_hints(header: Header, hints: Sequence[Hint]) -> None:
    for key, text in hints:
        if isinstance(key, str):
            _draw_hint(header.layout.row(align=True), key, text)
        elif item := key():
            row = header.layout.row(align=True)
            row.template_event_from_keymap_item(item, text=text, text_ctxt=OUR_WORDS)


def _draw_hint(row: UILayout, icon: str, text: str) -> None:
    row.label(icon=icon)  # type: ignore[arg-type]
    if icon in _WIDE_ICONS and bpy.app.version >= (4, 3):
        row.separator(factor=1.5)
    row.label(text=text, text_ctxt=OUR_WORDS)
