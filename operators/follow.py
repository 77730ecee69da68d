"""Having hinges follow another, and setting one free again."""

from bpy.props import FloatProperty
from bpy.types import Context

from ..core.checks import RotationError
from ..scene.data.notes import Note
from ..scene.hinge.following import follow, set_free
from ..scene.hinge.links import link_of
from ..scene.hinge.parts import hinge_of, nearest_hinge
from ..scene.resolve import within_float32
from .base import properties
from .base.focus import Focus, set_focus
from .base.hinge import HingeOperator


class EXACT_ROTATE_OT_follow_hinge(HingeOperator):
    bl_idname = "exact_rotate.follow_hinge"
    bl_label = "Follow Hinge"
    bl_description = "Have the other selected objects' hinges turn along with the active one's"
    bl_options = {"REGISTER", "UNDO"}

    ratio: properties.fresh(
        FloatProperty,
        "Ratio",
        "Set how far the followers turn for each turn of the leader; a minus reverses them",
        default=1.0,
        precision=4,
    )

    def run(self, context: Context) -> None:
        leader = hinge_of(context.active_object)
        hinges = {obj: nearest_hinge(obj) for obj in context.selected_objects}
        followers = [one for one in dict.fromkeys(hinges.values()) if one not in (None, leader)]
        if not followers:
            raise RotationError("Select what is to follow too; it needs a hinge of its own")
        notes = follow(followers, leader, float(within_float32(self.ratio, "ratio")))
        set_focus(context, Focus.NONE)
        loose = [obj for obj, hinge in hinges.items() if hinge is None]
        self.warn(notes + [Note(obj.name, "skipped, because it has no hinge") for obj in loose])


class EXACT_ROTATE_OT_free_hinge(HingeOperator):
    bl_idname = "exact_rotate.free_hinge"
    bl_label = "Free Hinge"
    bl_description = "Stop the hinge from following, and leave it at the angle that it has"

    def run(self, context: Context) -> None:
        hinge = hinge_of(context.active_object)
        if link_of(hinge) is None:
            raise RotationError(f'"{hinge.name}" follows no hinge')
        self.warn(set_free([hinge]))
