"""The options that Blender's R key honors, and that a turn here does not."""

from collections.abc import Callable

from bpy.types import Context, Object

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
    """The labels of those that are on."""
    return [label for label, modes, is_on in _OPTIONS if context.mode in modes and is_on(context)]
