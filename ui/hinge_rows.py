"""The Hinges panel: a row for each hinge that carries the selection, and the buttons for those."""

import textwrap
from collections.abc import Iterator
from itertools import islice

from bpy.types import Context, Object, UILayout

from ..scene.hinge.links import Link, generator_of, leaders_of, link_of
from ..scene.hinge.parts import hinge_of, hinges_above, is_hinge, limit_of, nearest_hinge
from ..scene.hinge.upsets import upset_of
from ..settings.sidebar import line_values

_MOST_LISTED = 8  # More hinges would not fit under the other panels.
_MOST_SEARCHED = 200  # Each redraw looks through so many selected objects for hinges.
_NAME_SHARE = 0.5  # of a row's width
_WARNING_MARGIN = 100  # The tabs, the borders and an icon take so many pixels from a line.
_LETTER_WIDTH = 6.0  # A letter is so many pixels wide, on average.


def listed_hinges(context: Context) -> Iterator[Object]:
    """The hinges that carry the selection, each once, and the active object's first."""
    seen = set()
    for obj in _searched(context):
        if obj == context.active_object:
            obj = hinge_of(obj) or obj  # A mount lies above its hinge.
        while obj and obj not in seen:
            seen.add(obj)
            if is_hinge(obj):
                yield obj
            obj = obj.parent


def _searched(context: Context) -> list[Object]:
    if context.mode != "OBJECT":
        return []
    active = context.active_object
    first = [active] if active and active.select_get() else []
    return [*first, *islice(context.view_layer.objects.selected, _MOST_SEARCHED)]


def draw_hinges(context: Context, layout: UILayout) -> None:
    layout.use_property_split = False
    hinges = list(islice(listed_hinges(context), _MOST_LISTED + 1))
    own = hinge_of(context.active_object)
    for hinge in sorted(hinges[:_MOST_LISTED], key=_path_of):
        is_own = hinge == own
        _draw_hinge(context, (layout.box() if is_own else layout).column(), hinge, is_own)
    if len(hinges) > _MOST_LISTED:
        layout.label(text="Select less to see the other hinges", icon="INFO")
    searched = _searched(context)
    selected = set(map(nearest_hinge, searched))
    _offer_to_follow(layout, own, selected)
    if len(selected) == 2 and None in selected:
        (hinge,) = selected - {None}
        if hinge in map(hinge_of, searched):
            _offer_to_join(layout, hinge)


def _path_of(hinge: Object) -> list[str]:
    """Sorting by this puts a shoulder before its elbow, whichever object is active."""
    return [one.name for one in (*reversed(hinges_above(hinge)), hinge)]


def _draw_hinge(context: Context, layout: UILayout, hinge: Object, has_buttons: bool) -> None:
    row = _beside(layout, hinge.name)
    row.prop(hinge, "rotation_euler", index=2, text="")
    row.prop_decorator(hinge, "rotation_euler", index=2)
    if link := link_of(hinge):
        _draw_link(layout, hinge, link)
    upset = upset_of(hinge)
    if upset and has_buttons:
        _draw_warning(context, layout, f"Upset, because {upset.cause}; {upset.advice}.")
    elif upset:
        layout.label(text="Upset; select it to see why", icon="ERROR")
    if has_buttons:
        _draw_buttons(layout, hinge)


def _beside(layout: UILayout, text: str, is_dim: bool = False) -> UILayout:
    """The room to the right of a label."""
    split = layout.split(factor=_NAME_SHARE, align=True)
    label = split.row()
    label.active = not is_dim
    label.label(text=text, translate=False)
    return split.row(align=True)


def _draw_link(layout: UILayout, hinge: Object, link: Link) -> None:
    leader = link.leader.name.replace(" Hinge", "") if link.leader else "Nothing"
    row = _beside(layout, f"Follows {leader}", is_dim=True)
    row.prop(generator_of(hinge), "coefficients", index=1, text="×")
    row.context_pointer_set("active_object", hinge)
    row.operator("exact_rotate.free_hinge", text="", icon="UNLINKED")


def _draw_buttons(layout: UILayout, hinge: Object) -> None:
    limit = limit_of(hinge)
    row = layout.row(align=True)
    row.operator("exact_rotate.select_hinge", text="", icon="RESTRICT_SELECT_OFF").use_whole = True
    row.operator("exact_rotate.flip_hinge", text="", icon="ARROW_LEFTRIGHT")
    row.operator("exact_rotate.limit_hinge", text="Limits", depress=bool(limit))
    row.operator("exact_rotate.animate_hinge", text="Animate")
    row.operator("exact_rotate.remove_hinge", text="", icon="X")
    if limit:
        column = layout.column(align=True)
        column.prop(limit, "min_z", text="Minimum")
        column.prop(limit, "max_z", text="Maximum")


def _draw_warning(context: Context, layout: UILayout, text: str) -> None:
    """Blender cuts a long label short, so the text is wrapped to the sidebar's width."""
    room = context.region.width / context.preferences.system.ui_scale - _WARNING_MARGIN
    column = layout.box().column(align=True)
    for number, line in enumerate(textwrap.wrap(text, max(int(room / _LETTER_WIDTH), 10))):
        column.label(text=line, icon="BLANK1" if number else "ERROR")


def _offer_to_follow(layout: UILayout, leader: Object | None, selected: set[Object | None]) -> None:
    """A button for a selection that has other hinges, unless they move the leader or follow it."""
    if leader is None or leader not in selected:
        return
    others = selected - {None, leader, *hinges_above(leader), *leaders_of(leader)}
    if any(leader not in leaders_of(hinge) for hinge in others):
        text = f"Follow {leader.name}"
        layout.operator("exact_rotate.follow_hinge", text=text, icon="LINKED", translate=False)


def _offer_to_join(layout: UILayout, hinge: Object) -> None:
    """A button for a selection of which only a part is on a hinge, whatever the typed axis is."""
    row = layout.row()
    row.operator_context = "EXEC_REGION_WIN"
    text = f"Add to {hinge.name}"
    button = row.operator("exact_rotate.add_hinge", text=text, icon="ADD", translate=False)
    for name, value in line_values(hinge).items():
        setattr(button, name, value)
