"""The table of Blender's modes, and what the add-on can do in each."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from bpy.types import Context, Mesh, UILayout

from ..core.checks import MAX32, RotationError
from ..core.editing.proportion import Proportion
from ..core.turn import Triple
from .data.progress import progress
from .points import bones, curves, grease_pencil, hair, lattice, point_cloud
from .points.base import Points
from .points.kept_geometry import KeptGeometry
from .points.mesh import edit_mode
from .selection import AS_TOOL, Editing, Options, Selection
from .transforms import objects, pose


@dataclass(frozen=True)
class Mode:
    read: Callable[[Context, Options], Selection]  # raises if nothing is selected
    # A test that is quick enough to gray out a button by, where Blender offers one.
    has_selection: Callable[[Context], bool] = lambda context: True
    can_copy: bool = False
    can_animate: bool = False
    has_shape_keys: bool = False
    proportional: str = "use_proportional_edit"  # its switch in the tool settings, if it has one
    affect_only: tuple[str, ...] = ()  # which of Blender's options of that name it has


def _read_objects(context: Context, options: Options) -> Selection:
    selection = objects.read(context, options)
    if options.only_origins and not options.read_only:
        selection.geometry = KeptGeometry(selection.items, selection.active)
    return selection


_CURVE = Mode(partial(curves.CurvePoints.read, curves.parts))
_POINT_CLOUD = Mode(partial(Points.read, point_cloud.parts))

MODES = {
    "OBJECT": Mode(
        _read_objects,
        lambda context: bool(context.selected_objects),
        can_copy=True,
        can_animate=True,
        proportional="use_proportional_edit_objects",
        affect_only=("only_origins", "only_locations", "only_parents"),
    ),
    "POSE": Mode(
        pose.read,
        lambda context: bool(context.selected_pose_bones),
        can_animate=True,
        proportional="",
        affect_only=("only_locations",),
    ),
    "EDIT_MESH": Mode(
        partial(Points.read, edit_mode.parts),
        edit_mode.has_selection,
        can_copy=True,
        has_shape_keys=True,
    ),
    "EDIT_CURVE": _CURVE,
    "EDIT_SURFACE": _CURVE,
    "EDIT_LATTICE": Mode(partial(curves.CurvePoints.read, lattice.parts)),
    "EDIT_CURVES": Mode(partial(Points.read, hair.parts)),
    "EDIT_POINT_CLOUD": _POINT_CLOUD,  # its name in Blender 4.2
    "EDIT_POINTCLOUD": _POINT_CLOUD,
    "EDIT_GREASE_PENCIL": Mode(partial(grease_pencil.GreasePencilPoints.read, grease_pencil.parts)),
    "EDIT_ARMATURE": Mode(partial(Points.read, bones.parts), proportional=""),
}

# Each Affect Only option, by its name in `Options` and in the scene's tool settings.
AFFECT_ONLY = {
    "only_origins": "use_transform_data_origin",
    "only_locations": "use_transform_pivot_point_align",
    "only_parents": "use_transform_skip_children",
}


# The tool settings and the operators have these under the same names.
_PROPORTIONAL = (
    "proportional_edit_falloff",
    "proportional_size",
    "use_proportional_connected",
    "use_proportional_projected",
)


def affected_in_scene(context: Context) -> dict[str, bool]:
    """The scene's Affect Only options that count in this mode, by their names in `Options`."""
    tools = context.scene.tool_settings
    mode = MODES.get(context.mode)
    return {name: getattr(tools, AFFECT_ONLY[name]) for name in (mode.affect_only if mode else ())}


def has_proportional_editing(context: Context) -> bool:
    return context.mode in MODES and bool(MODES[context.mode].proportional)


def editing_in_scene(context: Context) -> dict[str, Any]:
    """The editing options as the R key would take them, by the names of its properties."""
    tools = context.scene.tool_settings
    is_on = has_proportional_editing(context) and getattr(tools, MODES[context.mode].proportional)
    values = {name: getattr(tools, name) for name in _PROPORTIONAL}
    return values | {"use_proportional_edit": is_on, "mirror": context.mode == "EDIT_MESH"}


def editing_from(values: Mapping[str, Any], sight: Triple | None) -> Editing:
    """From values like those above. `sight` is the view's direction, for Projected from View."""
    if not values["use_proportional_edit"]:
        return Editing(values["mirror"])
    if not 0 < values["proportional_size"] < MAX32:
        raise RotationError("The proportional size must be more than zero, and finite")
    proportion = Proportion(
        values["proportional_size"],
        values["proportional_edit_falloff"],
        values["use_proportional_connected"],
        sight,
    )
    return Editing(values["mirror"], proportion)


def mode_of(context: Context) -> Mode:
    if context.mode in MODES:
        return MODES[context.mode]
    if context.mode == "EDIT_GPENCIL":
        raise RotationError("Turning Grease Pencil points needs Blender 4.3 or later")
    name = UILayout.enum_item_name(context, "mode", context.mode)
    raise RotationError(f"Exact Rotate does not work in {name} mode")


def read_selection(context: Context, options: Options = AS_TOOL) -> Selection:
    meshes = (obj.data for obj in context.objects_in_mode if isinstance(obj.data, Mesh))
    count = sum(mesh.total_vert_sel for mesh in meshes) + 10 * len(context.selected_objects)
    progress(0, is_long=count > 100_000)
    return mode_of(context).read(context, options)
