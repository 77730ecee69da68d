"""Blender's editing options as properties, with the names and the defaults of its R key.

An operator that declares the six heeds Clipping, Auto Merge and Correct Face Attributes too.
"""

from dataclasses import replace

from bpy.props import FloatProperty
from bpy.types import Context, UILayout

from ...core.turn import Triple
from ...scene.modes import editing_from, editing_in_scene, has_proportional_editing
from ...scene.resolve import sight_of
from ...scene.selection import Editing
from ...settings.properties import Owner, choice, fresh, switch

MIRROR = switch("Mirror Editing", "Mirror the turn on the axes that the mesh is symmetric on")
PROPORTIONAL = switch(
    "Proportional Editing", "Turn what is near the selection by a share of the angle"
)
FALLOFF = choice(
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
SIZE = fresh(
    FloatProperty,
    "Proportional Size",
    "Set how far from the selection the turn reaches",
    default=1.0,
    soft_min=0.001,
    soft_max=100.0,
    precision=3,
)
CONNECTED = switch("Connected", "Measure distances along the mesh or curve")
PROJECTED = switch("Projected (2D)", "Measure distances as the view shows them")


_FROM_THE_SCENE = "proportional_size", "proportional_edit_falloff"


def is_heeded_by(operator: Owner) -> bool:
    """Copying, keying and hinging leave them aside, as Blender's own commands do."""
    return hasattr(operator, "mirror")


def values_for_button(operator: Owner, context: Context) -> dict[str, object]:
    values = editing_in_scene(context)
    values["use_proportional_edit"] &= _may_be_proportional(operator, context)
    return values


def _may_be_proportional(operator: Owner, context: Context) -> bool:
    is_one_piece = operator.is_aligning and context.mode == "OBJECT"
    return has_proportional_editing(context) and not is_one_piece


def read(operator: Owner, context: Context) -> Editing:
    """What a call leaves out is taken as `transform.rotate` takes it."""
    in_scene = editing_in_scene(context)
    is_on = operator.use_proportional_edit and _may_be_proportional(operator, context)
    if context.area and context.area.type == "VIEW_3D":
        operator.fill_in_unset({"mirror": in_scene["mirror"]})
    if is_on:
        operator.fill_in_unset({name: in_scene[name] for name in _FROM_THE_SCENE})
    values = {name: getattr(operator, name) for name in in_scene} | {"use_proportional_edit": is_on}
    sight = _sight(operator, context) if is_on and operator.use_proportional_projected else None
    return replace(editing_from(values, sight), is_aligning=operator.is_aligning)


def _sight(operator: Owner, context: Context) -> Triple:
    """A command keeps the one that it began with, since the view may move while it waits."""
    if operator.sight is None or operator.options.is_repeat or operator.options.is_repeat_last:
        operator.sight = sight_of(context, getattr(operator, "is_from_panel", False))
    return operator.sight


def keep_size(operator: Owner, context: Context, size: float) -> None:
    """As with the R key, a size that was changed by hand is the scene's from then on."""
    operator.proportional_size = size
    tools = context.scene.tool_settings
    if tools.proportional_size != operator.proportional_size:
        tools.proportional_size = operator.proportional_size


def keep_adjusted_size(operator: Owner, context: Context) -> None:
    if operator.options.is_repeat and operator.use_proportional_edit:
        keep_size(operator, context, operator.proportional_size)


def draw(context: Context, layout: UILayout, operator: Owner) -> None:
    if context.mode == "EDIT_MESH":
        layout.prop(operator, "mirror")
    if not _may_be_proportional(operator, context):
        return
    layout.prop(operator, "use_proportional_edit")
    if operator.use_proportional_edit:
        layout.prop(operator, "proportional_edit_falloff")
        layout.prop(operator, "proportional_size")
        layout.prop(operator, "use_proportional_connected")
        layout.prop(operator, "use_proportional_projected")
