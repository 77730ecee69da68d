"""The Keys checkbox, which shows only for a selection that has any."""

from bpy.types import Context, Object

from ...scene.data.actions.clips import are_keyed
from ...scene.hinge.parts import hinges_of
from ...scene.modes import MODES
from ...scene.points.shape_keys import shape_keys_of


def keys_checkbox(context: Context) -> str | None:
    """The name of the property for the kind of keys that the selection has."""
    if has_keys(context):
        return "use_keys"
    return "use_shape_keys" if _has_shape_keys(context) else None


def has_keys(context: Context, clicked: Object | None = None) -> bool:
    """Whether the selection's transform has keys, or a hinge that it may turn by has."""
    if context.mode == "POSE":
        return are_keyed(context.selected_pose_bones or [])
    selected = context.selected_objects if context.mode == "OBJECT" else []
    objects = [clicked] if clicked else selected
    return are_keyed(obj for obj in (*objects, *hinges_of(objects)) if obj.animation_data)


def _has_shape_keys(context: Context) -> bool:
    mode = MODES.get(context.mode)
    if mode is None or not mode.has_shape_keys:
        return False
    return any(map(shape_keys_of, context.objects_in_mode))
