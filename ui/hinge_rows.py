"""The rows of the sidebar that are about a hinge."""

import textwrap

from bpy.types import Context, Object, UILayout

from ..operators.base.properties import under_fields
from ..operators.base.settings import line_values
from ..scene.hinge.parts import hinge_of, limit_of
from ..scene.hinge.upsets import upset_of

_MOST_JOINING = 200  # Each redraw looks through so many selected objects for a hinge.
_WARNING_MARGIN = 100  # The tabs, the borders and an icon take so many pixels from a line.
_LETTER_WIDTH = 6.0  # A letter is so many pixels wide, on average.


def draw_hinge(context: Context, layout: UILayout, hinge: Object) -> None:
    row = layout.row(align=True)
    row.label(text=hinge.name, icon="EMPTY_SINGLE_ARROW", translate=False)
    row.operator("exact_rotate.select_hinge", text="", icon="RESTRICT_SELECT_OFF").use_whole = True
    row.operator("exact_rotate.remove_hinge", text="", icon="X")
    if upset := upset_of(hinge):
        _draw_warning(context, layout, f"Upset, because {upset.cause}; {upset.advice}.")
    row = layout.row(align=True)
    row.prop(hinge, "rotation_euler", index=2, text="Angle")
    row.operator("exact_rotate.flip_hinge", text="", icon="ARROW_LEFTRIGHT")
    row.prop_decorator(hinge, "rotation_euler", index=2)
    limit = limit_of(hinge)
    column = layout.column(align=True)
    under_fields(column).operator(
        "exact_rotate.limit_hinge", text="Limits", icon="CON_ROTLIMIT", depress=bool(limit)
    )
    if limit:
        column.prop(limit, "min_z", text="Minimum")
        column.prop(limit, "max_z", text="Maximum")


def _draw_warning(context: Context, layout: UILayout, text: str) -> None:
    """Blender cuts a long label short, so the text is wrapped to the sidebar's width."""
    room = context.region.width / context.preferences.system.ui_scale - _WARNING_MARGIN
    column = layout.box().column(align=True)
    for number, line in enumerate(textwrap.wrap(text, max(int(room / _LETTER_WIDTH), 10))):
        column.label(text=line, icon="BLANK1" if number else "ERROR")


def offer_to_join(context: Context, layout: UILayout) -> None:
    """A button for a selection of which only a part is on a hinge, whatever the axis below is."""
    selected = context.selected_objects[:_MOST_JOINING] if context.mode == "OBJECT" else []
    hinges = set(map(hinge_of, selected))
    if len(hinges) == 2 and None in hinges:
        (hinge,) = hinges - {None}
        row = layout.row()
        row.operator_context = "EXEC_REGION_WIN"
        text = f"Add to {hinge.name}"
        button = row.operator("exact_rotate.add_hinge", text=text, icon="ADD", translate=False)
        for name, value in (line_values(hinge) | {"use_hinge": True}).items():
            setattr(button, name, value)
