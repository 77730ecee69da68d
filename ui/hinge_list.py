"""The list in the Hinges panel. It is Blender's list of all objects, with the others filtered out.

The two properties here only get and set, so nothing of them is saved. They are on the window
manager, where no library override compares them, and so they push their own undo steps.
"""

from typing import NamedTuple

import bpy
from bpy.props import IntProperty, StringProperty
from bpy.types import Context, Object, UILayout, UIList, WindowManager

from ..core.labels import Label, labels_for
from ..operators.hinge_buttons import activate
from ..scene.data.notes import is_local
from ..scene.hinge.parts import hinge_of
from ..scene.hinge.upsets import upset_of

_MOST_ROWS = 6  # With more the list scrolls, so that the buttons below stay in sight.
_DEEPEST = 3  # The joints of a long arm are indented no further, to leave room for their names.
_NAME_SHARE = 0.58  # of a row's width
_MARGIN = 100  # The tabs, the borders and the indent or an icon take so many pixels from a line.
_LETTER_WIDTH = 6.0  # A letter is so many pixels wide, on average.


class _Row(NamedTuple):
    number: int
    depth: int
    label: Label


_rows: dict[int, _Row] = {}  # by each hinge's `session_uid`, as the list was last drawn


class EXACT_ROTATE_UL_hinges(UIList):
    def draw_item(  # type: ignore[override]
        self,
        context: Context,
        layout: UILayout,
        data: object,
        hinge: Object,
        icon: int,
        active_data: object,
        active_property: str,
    ) -> None:
        split = layout.split(factor=_NAME_SHARE)
        name = split.row(align=True)
        if depth := min(_rows[hinge.session_uid].depth, _DEEPEST):
            name.separator(factor=2 * depth)
        if upset_of(hinge):
            name.label(icon="ERROR")
        if hinge == hinge_of(context.active_object) and is_local(hinge):
            name.prop(context.window_manager, "exact_rotate_hinge_name", text="", emboss=False)
        else:
            name.label(text=label_of(hinge), translate=False)
        angle = split.row(align=True)
        angle.prop(hinge, "rotation_euler", index=2, text="")
        angle.prop_decorator(hinge, "rotation_euler", index=2)

    def draw_filter(self, context: Context, layout: UILayout) -> None:
        layout.prop(self, "filter_name", text="")

    def filter_items(  # type: ignore[override]
        self, context: Context, data: object, property_name: str
    ) -> tuple[list[int], list[int]]:
        flags = [0] * len(bpy.data.objects)
        order = flags.copy()
        wanted = self.filter_name.casefold()
        for index, obj in enumerate(bpy.data.objects):
            if (row := _rows.get(obj.session_uid)) and wanted in obj.name.casefold():
                flags[index] = self.bitflag_filter_item
                order[index] = row.number
        return flags, order


def draw_list(context: Context, layout: UILayout, depths: dict[Object, int]) -> None:
    room = int(letters_in_a_line(context) * _NAME_SHARE)
    labels = labels_for([hinge.name for hinge in depths], room, " Hinge")
    _rows.clear()
    for number, ((hinge, depth), label) in enumerate(zip(depths.items(), labels, strict=True)):
        _rows[hinge.session_uid] = _Row(number, depth, label)
    layout.template_list(
        EXACT_ROTATE_UL_hinges.__name__,
        "",
        bpy.data,
        "objects",
        context.window_manager,
        "exact_rotate_hinge_index",
        rows=min(len(depths), _MOST_ROWS),
        maxrows=_MOST_ROWS,
    )


def letters_in_a_line(context: Context) -> float:
    return (context.region.width / context.preferences.system.ui_scale - _MARGIN) / _LETTER_WIDTH


def label_of(hinge: Object) -> str:
    """Its name, as short as the list shows it."""
    row = _rows.get(hinge.session_uid)
    return row.label.text if row else hinge.name


def _active_name(manager: WindowManager) -> str:
    hinge = hinge_of(bpy.context.view_layer.objects.active)
    return label_of(hinge) if hinge else ""


def _rename(manager: WindowManager, text: str) -> None:
    hinge = hinge_of(bpy.context.view_layer.objects.active)
    if hinge and text != label_of(hinge):
        row = _rows.pop(hinge.session_uid, None)
        hinge.name = row.label.name_for(text) if row else text
        bpy.ops.ed.undo_push(message="Rename Hinge")


def _active_index(manager: WindowManager) -> int:
    hinge = hinge_of(bpy.context.view_layer.objects.active)
    return bpy.data.objects.find(hinge.name) if hinge else -1


def _activate(manager: WindowManager, index: int) -> None:
    activate(bpy.context, bpy.data.objects[index])
    bpy.ops.ed.undo_push(message="Select Hinge")


def register() -> None:
    WindowManager.exact_rotate_hinge_name = StringProperty(  # type: ignore[attr-defined, func-returns-value]
        name="Name", description="Double-click to rename the hinge", get=_active_name, set=_rename
    )
    WindowManager.exact_rotate_hinge_index = IntProperty(  # type: ignore[attr-defined, func-returns-value]
        name="Active Hinge",
        description="Make the hinge active, so that the timeline shows its keys",
        get=_active_index,
        set=_activate,
    )


def unregister() -> None:
    del WindowManager.exact_rotate_hinge_name  # type: ignore[attr-defined]
    del WindowManager.exact_rotate_hinge_index  # type: ignore[attr-defined]
    _rows.clear()
