"""Blender's editing options as properties, which have the names and the defaults of its R key."""

from dataclasses import replace

from bpy.props import FloatProperty
from bpy.types import Context, UILayout

from ...core.turn import Triple
from ...scene.data.notes import Note
from ...scene.modes import editing_from, editing_in_scene, has_proportional_editing
from ...scene.resolve import sight_of
from ...scene.selection import Editing
from ...settings.properties import choice, fresh, switch
from .selection import SelectionOperator

_FROM_THE_SCENE = "proportional_size", "proportional_edit_falloff"


class EditingOperator(SelectionOperator):
    """One that heeds them. Clipping, Auto Merge and Correct Face Attributes need no property."""

    mirror: switch("Mirror Editing", "Mirror the turn on the axes that the mesh is symmetric on")
    use_proportional_edit: switch(
        "Proportional Editing", "Turn what is near the selection by a share of the angle"
    )
    proportional_edit_falloff: choice(
        "Proportional Falloff",
        "Choose how the share falls with the distance",
        ("SMOOTH", "Smooth", "Fall gently at both ends", "SMOOTHCURVE"),
        ("SPHERE", "Sphere", "Fall as the side of a ball does", "SPHERECURVE"),
        ("ROOT", "Root", "Fall slowly, and steeply at the circle", "ROOTCURVE"),
        ("INVERSE_SQUARE", "Inverse Square", "Fall ever faster", "INVERSESQUARECURVE"),
        ("SHARP", "Sharp", "Fall steeply, and slowly at the circle", "SHARPCURVE"),
        ("LINEAR", "Linear", "Fall evenly", "LINCURVE"),
        ("CONSTANT", "Constant", "Give the whole angle to all within the circle", "NOCURVE"),
        ("RANDOM", "Random", "Fall by random amounts", "RNDCURVE"),
    )
    proportional_size: fresh(
        FloatProperty,
        "Proportional Size",
        "Set how far from the selection the turn reaches",
        default=1.0,
        soft_min=0.001,
        soft_max=100.0,
        precision=3,
    )
    use_proportional_connected: switch("Connected", "Measure distances along the mesh or curve")
    use_proportional_projected: switch("Projected (2D)", "Measure distances as the view shows them")

    is_aligning = False
    _sight: Triple | None = None  # It is found once, since the view may move during a command.

    def values_from_scene(self, context: Context) -> dict[str, object]:
        values = editing_in_scene(context)
        values["use_proportional_edit"] &= self._may_be_proportional(context)
        return super().values_from_scene(context) | values

    def conclude(self, context: Context, notes: list[Note], lead: str = "") -> None:
        super().conclude(context, notes, lead)
        if self.options.is_repeat and self.use_proportional_edit:
            self.keep_size(context, self.proportional_size)

    def _may_be_proportional(self, context: Context) -> bool:
        is_one_piece = self.is_aligning and context.mode == "OBJECT"
        return has_proportional_editing(context) and not is_one_piece

    def editing(self, context: Context) -> Editing:
        """What a call leaves out is taken as `transform.rotate` takes it."""
        in_scene = editing_in_scene(context)
        is_on = self.use_proportional_edit and self._may_be_proportional(context)
        if context.area and context.area.type == "VIEW_3D":
            self.fill_in_unset({"mirror": in_scene["mirror"]})
        if is_on:
            self.fill_in_unset({name: in_scene[name] for name in _FROM_THE_SCENE})
        values = {name: getattr(self, name) for name in in_scene} | {"use_proportional_edit": is_on}
        sight = self._sight_in(context) if is_on and self.use_proportional_projected else None
        return replace(editing_from(values, sight), is_aligning=self.is_aligning)

    def _sight_in(self, context: Context) -> Triple:
        if self._sight is None or self.options.is_repeat or self.options.is_repeat_last:
            self._sight = sight_of(context, getattr(self, "is_from_panel", False))
        return self._sight

    def keep_size(self, context: Context, size: float) -> None:
        """As with the R key, a size that was changed by hand is the scene's from then on."""
        self.proportional_size = size
        tools = context.scene.tool_settings
        if tools.proportional_size != self.proportional_size:
            tools.proportional_size = self.proportional_size

    def draw_options(self, context: Context, layout: UILayout) -> None:
        super().draw_options(context, layout)
        if context.mode == "EDIT_MESH":
            layout.prop(self, "mirror")
        if not self._may_be_proportional(context):
            return
        layout.prop(self, "use_proportional_edit")
        if self.use_proportional_edit:
            layout.prop(self, "proportional_edit_falloff")
            layout.prop(self, "proportional_size")
            layout.prop(self, "use_proportional_connected")
            layout.prop(self, "use_proportional_projected")
