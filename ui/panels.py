"""The sidebar tab."""

from bpy.types import Context, Panel, UILayout

from ..core.checks import LETTERS, RotationError
from ..core.matrix import rotation_matrix
from ..operators import COMMANDS
from ..operators.base.keys import keys_checkbox
from ..operators.base.selection import affect_only_text
from ..operators.modal.eyedropper import can_point
from ..scene.modes import AFFECT_ONLY, affected_in_scene
from ..scene.resolve import typed_angle, world_axis
from ..settings.properties import OUR_WORDS, draw_copy, draw_frames, draw_method, under_fields
from ..settings.sidebar import ExactRotateSettings as Settings, listed_hinges, settings_of
from . import preview
from .hinge_rows import draw_hinges
from .showing import TAB, is_tab_showing, note_copy_open

_LARGE_BUTTON = 1.3  # The commands that are used most are so many rows high.


class _Panel(Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = TAB
    bl_translation_context = OUR_WORDS

    def draw(self, context: Context) -> None:
        self.layout.use_property_split = True
        self.layout.use_property_decorate = False
        self.draw_body(context, self.layout, settings_of(context))

    def draw_body(self, context: Context, layout: UILayout, settings: Settings) -> None:
        raise NotImplementedError


class _SubPanel(_Panel):
    bl_parent_id = "EXACT_ROTATE_PT_turn"
    bl_options = {"DEFAULT_CLOSED"}


class EXACT_ROTATE_PT_main(_Panel):
    bl_label = "Exact Rotate"

    def draw_header_preset(self, context: Context) -> None:
        note_copy_open(context, False)  # An open Copy panel is drawn later, and corrects this.

    def draw_body(self, context: Context, layout: UILayout, settings: Settings) -> None:
        grid = layout.grid_flow(row_major=True, columns=3, even_columns=True, align=True)
        grid.scale_y = _LARGE_BUTTON
        for command in COMMANDS:
            grid.operator(command.bl_idname, icon=command.icon)  # type: ignore[arg-type]
        hint = layout.row()
        hint.active = False
        hint.alignment = "CENTER"
        hint.label(text="Press one, then click the model", text_ctxt=OUR_WORDS)


class EXACT_ROTATE_PT_turn(_Panel):
    bl_label = "Axis and Angle"
    bl_parent_id = "EXACT_ROTATE_PT_main"

    def draw_body(self, context: Context, layout: UILayout, settings: Settings) -> None:
        _draw_turn(context, layout, settings)
        _draw_affect_only(context, layout)
        if name := keys_checkbox(context):
            layout.prop(settings, name)
        else:
            layout.label()  # This keeps the buttons below in place when the selection changes.
        row = layout.row(align=True)
        row.scale_y = _LARGE_BUTTON
        _button(row, "rotate", "Rotate")
        _button(row, "rotate", "Rotate Back", "PANEL_BACK")


class EXACT_ROTATE_PT_copy(_SubPanel):
    bl_label = "Copy"

    def draw_body(self, context: Context, layout: UILayout, settings: Settings) -> None:
        note_copy_open(context, True)
        draw_copy(layout, settings, context.mode == "OBJECT")
        _button(layout, "copy", "Add Copies")


class EXACT_ROTATE_PT_animate(_SubPanel):
    bl_label = "Animate"

    def draw_body(self, context: Context, layout: UILayout, settings: Settings) -> None:
        draw_method(layout, settings, context.mode != "POSE")
        layout.prop(settings, "use_custom_range")
        if settings.use_custom_range:
            draw_frames(layout, settings)
        _button(layout, "animate", "Animate")


class EXACT_ROTATE_PT_more(_SubPanel):
    bl_label = "More"

    def draw_body(self, context: Context, layout: UILayout, settings: Settings) -> None:
        row = layout.row(align=True)
        _button(row, "drag", "Drag")
        if context.mode == "OBJECT":
            _button(row, "add_hinge", "Add Hinge")


class EXACT_ROTATE_PT_matrix(_SubPanel):
    bl_label = "Matrix"
    bl_parent_id = "EXACT_ROTATE_PT_more"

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
    bl_parent_id = "EXACT_ROTATE_PT_more"

    def draw_body(self, context: Context, layout: UILayout, settings: Settings) -> None:
        column = layout.column(heading="Show")
        column.prop(settings, "show_overlay")
        column.prop(settings, "show_dial")


class EXACT_ROTATE_PT_hinges(_Panel):
    bl_label = "Hinges"

    @classmethod
    def poll(cls, context: Context) -> bool:
        # Blender asks this whichever tab is open, and it takes a pass over the whole file.
        return is_tab_showing(context) and bool(listed_hinges(context))

    def draw_body(self, context: Context, layout: UILayout, settings: Settings) -> None:
        draw_hinges(context, layout)


def _draw_turn(context: Context, layout: UILayout, settings: Settings) -> None:
    """The angle follows the axis at once, so that Tab leads from one to the other."""
    column = layout.column(align=True)
    column.prop(settings, "axis")
    row = under_fields(column)
    for letter in "XYZ":
        is_current = tuple(settings.axis) == LETTERS[letter]
        row.operator("exact_rotate.set_axis", text=letter, depress=is_current).direction = letter
    row.operator("exact_rotate.flip_axis", text="", icon="ARROW_LEFTRIGHT")

    row = layout.row(align=True)
    row.prop(settings, "angle")
    row.operator("exact_rotate.measure_angle", text="", icon="DRIVER_ROTATIONAL_DIFFERENCE")

    layout.prop(settings, "orientation")
    row = layout.row(align=True)
    row.prop(settings, "pivot_mode")
    if settings.pivot_mode == "POINT":
        row.operator("exact_rotate.reset_pivot", text="", icon="X")
        layout.prop(settings, "pivot")

    row = layout.row(align=True)
    if can_point(context):
        row.operator("exact_rotate.click_axis", icon="EYEDROPPER")
    row.operator("exact_rotate.pick_axis", text="From Selection")
    row.operator_menu_enum("exact_rotate.pick_axis", "fit", text="", icon="DOWNARROW_HLT")


def _draw_affect_only(context: Context, layout: UILayout) -> None:
    """Blender keeps these options in a closed menu, where one that is left on is forgotten."""
    for name, is_on in affected_in_scene(context).items():
        if is_on:
            row = layout.box().row()
            row.use_property_split = False
            row.label(text=affect_only_text([name]), icon="ERROR")
            tools = context.scene.tool_settings
            row.prop(tools, AFFECT_ONLY[name], text="", icon="X", emboss=False)


def _button(layout: UILayout, name: str, text: str, source: str = "PANEL") -> None:
    layout.operator_context = "INVOKE_REGION_WIN"
    layout.operator(f"exact_rotate.{name}", text=text).source = source


panels = (
    EXACT_ROTATE_PT_main,
    EXACT_ROTATE_PT_turn,
    EXACT_ROTATE_PT_copy,
    EXACT_ROTATE_PT_animate,
    EXACT_ROTATE_PT_more,
    EXACT_ROTATE_PT_matrix,
    EXACT_ROTATE_PT_display,
    EXACT_ROTATE_PT_hinges,
)
