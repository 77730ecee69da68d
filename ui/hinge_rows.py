"""The Hinges panel: the list of a machine's hinges, and the buttons for the active one."""

import textwrap
from itertools import islice

from bpy.types import Context, Object, UILayout

from ..scene.hinge.links import Link, generator_of, leaders_of, link_of
from ..scene.hinge.our_actions import is_split_off
from ..scene.hinge.parts import hinge_of, hinges_above, limit_of, nearest_hinge, top_of
from ..scene.hinge.upsets import upset_of
from ..scene.hinge.wheels import followers_for
from ..settings.sidebar import line_values, listed_hinges
from .hinge_list import draw_list, label_of, letters_in_a_line

_MOST_SEARCHED = 200  # Each redraw looks through so many selected objects for what to offer.
_LEADER_SHARE = 0.52  # of the width of a link's row, which leaves room for a ratio and its sign
_LEAST_LETTERS = 10  # in a line of a warning, however narrow the sidebar is


def draw_hinges(context: Context, layout: UILayout) -> None:
    layout.use_property_split = False
    hinges = listed_hinges(context)
    draw_list(context, layout, hinges)
    if len(hinges) > 1:
        row = layout.row(align=True)
        row.operator("exact_rotate.key_hinges", text="Key All", icon="KEY_HLT")
        row.operator("exact_rotate.close_hinges", text="Close All", icon="LOOP_BACK")
    if any(is_split_off(one) and (len(hinges) > 1 or top_of(one).parent) for one in hinges):
        _draw_warning(context, layout, "Duplicating has split their clip for exports.")
        layout.operator("exact_rotate.join_clips", icon="ACTION")
    active = hinge_of(context.active_object)
    if active in hinges:
        _draw_active(context, layout, active)
    _draw_offers(context, layout, active if active in hinges else None)


def _draw_active(context: Context, layout: UILayout, hinge: Object) -> None:
    limit = limit_of(hinge)
    column = layout.column()
    if upset := upset_of(hinge):
        _draw_warning(context, column, f"Upset, because {upset.cause}; {upset.advice}.")
    row = column.row(align=True)
    row.operator("exact_rotate.select_hinge", text="", icon="RESTRICT_SELECT_OFF").use_whole = True
    row.operator("exact_rotate.flip_hinge", text="", icon="ARROW_LEFTRIGHT")
    row.operator("exact_rotate.limit_hinge", text="Limits", depress=bool(limit))
    row.operator("exact_rotate.animate_hinge", text="Animate")
    row.operator("exact_rotate.roll_hinge", text="Roll")
    row.operator("exact_rotate.remove_hinge", text="", icon="X")
    if limit:
        ends = column.column(align=True)
        ends.prop(limit, "min_z", text="Minimum")
        ends.prop(limit, "max_z", text="Maximum")
    if link := link_of(hinge):
        _draw_link(column, hinge, link)


def _draw_link(layout: UILayout, hinge: Object, link: Link) -> None:
    leader = label_of(link.leader).replace(" Hinge", "") if link.leader else "Nothing"
    split = layout.split(factor=_LEADER_SHARE, align=True)
    split.label(text=f"Follows {leader}", translate=False)
    row = split.row(align=True)
    row.prop(generator_of(hinge), "coefficients", index=1, text="×")
    row.operator("exact_rotate.free_hinge", text="", icon="UNLINKED")


def _draw_warning(context: Context, layout: UILayout, text: str) -> None:
    """Blender cuts a long label short, so the text is wrapped to the sidebar's width."""
    lines = textwrap.wrap(text, max(int(letters_in_a_line(context)), _LEAST_LETTERS))
    column = layout.box().column(align=True)
    for number, line in enumerate(lines):
        column.label(text=line, icon="BLANK1" if number else "ERROR")


def _draw_offers(context: Context, layout: UILayout, active: Object | None) -> None:
    searched = list(islice(filter(None, context.view_layer.objects.selected), _MOST_SEARCHED))
    if active and context.active_object.select_get():
        _offer_to_follow(layout, active, set(followers_for(searched, active).values()))
    selected = set(map(nearest_hinge, searched))
    if len(selected) == 2 and None in selected:
        (hinge,) = selected - {None}
        if hinge in map(hinge_of, searched):
            _offer_to_join(layout, hinge)


def _offer_to_follow(layout: UILayout, leader: Object, selected: set[Object | None]) -> None:
    """A button for a selection that has other hinges, unless they move the leader or follow it."""
    others = selected - {None, leader, *hinges_above(leader), *leaders_of(leader)}
    if any(leader not in leaders_of(hinge) for hinge in others):
        text = f"Follow {label_of(leader)}"
        layout.operator("exact_rotate.follow_hinge", text=text, icon="LINKED", translate=False)


def _offer_to_join(layout: UILayout, hinge: Object) -> None:
    """A button for a selection of which only a part is on a hinge, whatever the typed axis is."""
    row = layout.row()
    row.operator_context = "EXEC_REGION_WIN"
    text = f"Add to {hinge.name}"
    button = row.operator("exact_rotate.add_hinge", text=text, icon="ADD", translate=False)
    for name, value in line_values(hinge).items():
        setattr(button, name, value)
