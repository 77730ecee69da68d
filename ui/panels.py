"""The sidebar tab."""

from typing import Final

from bpy.types import Context, Object, Panel, UILayout

from ..core.checks import RotationError
from ..core.matrix import rotation_matrix
from ..operators.eyedropper import can_point
from ..operators.properties import draw_copy, draw_frames, draw_line, draw_method
from ..operators.rotate import has_shape_keys
from ..operators.settings import ExactRotateSettings as Settings
from ..operators.settings import (
    active_hinge,
    line_values,
    panel_hinge,
    settings_of,
)
from ..scene.hinge.parts import hinge_of, limit_of
from ..scene.resolve import typed_angle, world_axis
from . import preview
from .showing import TAB, note_copy_open

_MOST_JOINING = 200  # selected objects that each redraw looks through for a hinge


class _Panel(Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = TAB

    def draw(self, context: Context) -> None:
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        self.draw_body(context, self.layout, settings_of(context))

    def draw_body(self, context: Context, layout: UILayout, settings: Settings) -> None:
        raise NotImplementedError


class _SubPanel(_Panel):
    bl_parent_id = "EXACT_ROTATE_PT_main"
    bl_options = {"DEFAULT_CLOSED"}


class EXACT_ROTATE_PT_main(_Panel):
    bl_label = "Exact Rotate"

    def draw_header_preset(self, context: Context) -> None:
        note_copy_open(context, False)  # An open Copy panel is drawn next, and corrects this.

    def draw_body(self, context: Context, layout: UILayout, settings: Settings) -> None:
        if active_hinge(context):
            row = layout.row(align=True)
            row.use_property_split = False
            row.prop(settings, "use_hinge_axis", text="Hinge", toggle=True)
            row.prop(
                settings, "use_hinge_axis", text="Other Axis", toggle=True, invert_checkbox=True
            )
        else:
            _offer_to_join(context, layout)
        if hinge := panel_hinge(context):
            _draw_hinge(layout, hinge)
        else:
            _draw_turn(context, layout, settings)
            _draw_commands(context, layout)


class EXACT_ROTATE_PT_copy(_SubPanel):
    bl_label = "Copy"

    def draw_body(self, context: Context, layout: UILayout, settings: Settings) -> None:
        note_copy_open(context, True)
        _draw_added_angle(context, layout)
        draw_copy(layout, settings, context.mode == "OBJECT")
        _button(layout, "copy", "Add Copies")


class EXACT_ROTATE_PT_animate(_SubPanel):
    bl_label = "Animate"

    def draw_body(self, context: Context, layout: UILayout, settings: Settings) -> None:
        _draw_added_angle(context, layout)
        draw_method(layout, settings, context.mode != "POSE")
        layout.prop(settings, "use_custom_range")
        if settings.use_custom_range:
            draw_frames(layout, settings)
        _button(layout, "animate", "Animate")


class EXACT_ROTATE_PT_matrix(_SubPanel):
    bl_label = "Matrix"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return panel_hinge(context) is None

    def draw_body(self, context: Context, layout: UILayout, settings: Settings) -> None:
        try:
            axis = world_axis(context, settings, preview.Landmarks(context).local_frame)
            matrix = rotation_matrix(axis, typed_angle(settings), degrees=True)
        except RotationError as error:
            layout.label(text=str(error).partition(";")[0], icon="INFO")
        else:
            grid = layout.box().grid_flow(row_major=True, columns=3, even_columns=True, align=True)
            for value in matrix.ravel().tolist():
                cell = grid.row()
                cell.alignment = "RIGHT"
                cell.label(text=f"{value:.0f}" if value.is_integer() else f"{value:.4f}")
        layout.operator("exact_rotate.copy_matrix", icon="COPYDOWN")


class EXACT_ROTATE_PT_display(_SubPanel):
    bl_label = "Viewport Display"

    def draw_body(self, context: Context, layout: UILayout, settings: Settings) -> None:
        column = layout.column(heading="Show")
        column.prop(settings, "show_overlay")
        column.prop(settings, "show_dial")


def _draw_turn(context: Context, layout: UILayout, settings: Settings) -> None:
    row = layout.row(align=True)
    if can_point(context):
        row.operator("exact_rotate.click_axis", icon="EYEDROPPER")
    row.operator("exact_rotate.pick_axis", text="From Selection")
    row.operator_menu_enum("exact_rotate.pick_axis", "fit", text="", icon="DOWNARROW_HLT")

    column = layout.column(align=True)
    column.prop(settings, "axis")
    row = _under_fields(column)
    for letter in "XYZ":
        is_current = tuple(settings.axis) == tuple(other == letter for other in "XYZ")
        row.operator("exact_rotate.set_axis", text=letter, depress=is_current).direction = letter
    row.operator("exact_rotate.flip_axis", text="", icon="ARROW_LEFTRIGHT")
    draw_line(layout, settings)

    row = layout.row(align=True)
    row.prop(settings, "angle")
    icon: Final = "DRIVER_ROTATIONAL_DIFFERENCE"
    row.operator("exact_rotate.measure_angle", text="", icon=icon).use_directions = True
    if has_shape_keys(context):
        layout.prop(settings, "use_shape_keys")


def _draw_commands(context: Context, layout: UILayout) -> None:
    column = layout.column(align=True)
    row = column.row(align=True)
    row.scale_y = 1.4
    _button(row, "rotate", "Rotate")
    _button(row, "rotate", "Rotate Back", "PANEL_BACK")
    row = column.row(align=True)
    _button(row, "drag", "Drag")
    if context.mode == "OBJECT":
        _button(row, "add_hinge", "Add Hinge")
    row = column.row(align=True)
    row.operator("exact_rotate.align")
    row.operator("exact_rotate.lay_flat")


def _draw_hinge(layout: UILayout, hinge: Object) -> None:
    row = layout.row(align=True)
    row.label(text=hinge.name, icon="EMPTY_SINGLE_ARROW", translate=False)
    row.operator("exact_rotate.select_hinge", text="", icon="RESTRICT_SELECT_OFF")
    row.operator("exact_rotate.remove_hinge", text="", icon="X")
    row = layout.row(align=True)
    row.prop(hinge, "rotation_euler", index=2, text="Angle")
    row.operator("exact_rotate.flip_hinge", text="", icon="ARROW_LEFTRIGHT")
    row.prop_decorator(hinge, "rotation_euler", index=2)
    limit, column = limit_of(hinge), layout.column(align=True)
    _under_fields(column).operator(
        "exact_rotate.limit_hinge", text="Limits", icon="CON_ROTLIMIT", depress=bool(limit)
    )
    if limit:
        column.prop(limit, "min_z", text="Minimum")
        column.prop(limit, "max_z", text="Maximum")


def _offer_to_join(context: Context, layout: UILayout) -> None:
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


def _draw_added_angle(context: Context, layout: UILayout) -> None:
    """The main panel shows the hinge's own angle in place of this one."""
    if panel_hinge(context):
        layout.prop(settings_of(context), "angle", text="Turn By")


def _under_fields(layout: UILayout) -> UILayout:
    """A row that leaves free the room that Blender gives labels."""
    split = layout.split(factor=0.4, align=True)
    split.label()
    return split.row(align=True)


def _button(layout: UILayout, name: str, text: str, source: str = "PANEL") -> None:
    layout.operator_context = "INVOKE_REGION_WIN"
    layout.operator(f"exact_rotate.{name}", text=text).source = source


panels = (
    EXACT_ROTATE_PT_main,
    EXACT_ROTATE_PT_copy,
    EXACT_ROTATE_PT_animate,
    EXACT_ROTATE_PT_matrix,
    EXACT_ROTATE_PT_display,
)
