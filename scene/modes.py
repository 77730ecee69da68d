"""The table of Blender's modes, and what the add-on can do in each."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from bpy.types import Context, Mesh, Object, UILayout

from ..core.checks import RotationError
from .data.progress import progress
from .points import bones, curves, grease_pencil, hair, lattice, point_cloud
from .points.base import Points
from .points.kept_geometry import KeptGeometry
from .points.mesh import edit_mode
from .selection import AS_TOOL, Options, Selection
from .transforms import objects, pose


@dataclass(frozen=True)
class Mode:
    read: Callable[[Context, Options], Selection]  # raises if nothing is selected
    # A test that is quick enough to gray out a button by, where Blender offers one.
    has_selection: Callable[[Context], bool] = lambda context: True
    can_copy: bool = False
    can_animate: bool = False
    has_shape_keys: bool = False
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
        affect_only=("only_origins", "only_locations", "only_parents"),
    ),
    "POSE": Mode(
        pose.read,
        lambda context: bool(context.selected_pose_bones),
        can_animate=True,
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
    "EDIT_ARMATURE": Mode(partial(Points.read, bones.parts)),
}

# Each Affect Only option, by its name in `Options` and in the scene's tool settings.
AFFECT_ONLY = {
    "only_origins": "use_transform_data_origin",
    "only_locations": "use_transform_pivot_point_align",
    "only_parents": "use_transform_skip_children",
}


def affected_in_scene(context: Context) -> dict[str, bool]:
    """The scene's Affect Only options that count in this mode, by their names in `Options`."""
    tools = context.scene.tool_settings
    mode = MODES.get(context.mode)
    return {name: getattr(tools, AFFECT_ONLY[name]) for name in (mode.affect_only if mode else ())}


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


_CURVE_MODES = {"EDIT_CURVE", "EDIT_SURFACE"}
_POINT_MODES = {
    *("EDIT_MESH", *_CURVE_MODES, "EDIT_LATTICE", "EDIT_CURVES", "EDIT_GREASE_PENCIL"),
    *("EDIT_POINT_CLOUD", "EDIT_POINTCLOUD"),
}
Test = Callable[[Context], bool]


def _tool_setting(name: str) -> Test:
    return lambda context: getattr(context.scene.tool_settings, name)


def _any_object(test: Callable[[Object], bool]) -> Test:
    return lambda context: any(map(test, context.objects_in_mode))


def _mirrors(obj: Object) -> bool:
    return any(getattr(obj.data, f"use_mirror_{letter}", False) for letter in "xyz")


def _clips(obj: Object) -> bool:
    return any(m.show_viewport and getattr(m, "use_clip", False) for m in obj.modifiers)


# Each row has an option's label, the modes in which it counts, and a test of whether it is on.
_OPTIONS: list[tuple[str, set[str], Test]] = [
    ("Proportional Editing", {"OBJECT"}, _tool_setting("use_proportional_edit_objects")),
    ("Proportional Editing", _POINT_MODES, _tool_setting("use_proportional_edit")),
    ("Mirror Editing", {"EDIT_MESH", "EDIT_ARMATURE"}, _any_object(_mirrors)),
    ("Mirror Editing", {"POSE"}, _any_object(lambda obj: obj.pose.use_mirror_x)),
    ("Mirror Clipping", {"EDIT_MESH", *_CURVE_MODES}, _any_object(_clips)),
    ("Auto Merge", {"EDIT_MESH"}, _tool_setting("use_mesh_automerge")),
    (
        "Correct Face Attributes",
        {"EDIT_MESH"},
        _tool_setting("use_transform_correct_face_attributes"),
    ),
]


def unheeded_options(context: Context) -> list[str]:
    """The labels of the options that are on, which the R key heeds and a turn here does not."""
    return [label for label, modes, is_on in _OPTIONS if context.mode in modes and is_on(context)]
