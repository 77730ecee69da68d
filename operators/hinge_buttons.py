"""The operators that act on the active object's hinge."""

from bpy.props import FloatProperty
from bpy.types import Context, Object

from ..core.checks import RotationError
from ..scene.data.evaluation.relations import ancestors
from ..scene.data.notes import Note
from ..scene.data.rollback.ways_back import remember_selection, undoable
from ..scene.hinge.links import link_of
from ..scene.hinge.machines import machine_hinges
from ..scene.hinge.parts import hanging_from, hinge_above, hinge_of, is_hinge, top_of
from ..scene.hinge.wheels import followers_for
from ..scene.jobs.hinge import flip, follow, set_free, toggle_limits, unhang
from ..scene.resolve import within_float32
from ..settings import properties
from ..settings.focus import Focus, set_focus
from .base.reporting import ReportingOperator


class HingeOperator(ReportingOperator):
    """Acts on the hinge of the active object."""

    bl_options = {"UNDO", "INTERNAL"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select a hinge, or an object that hangs from one, in Object Mode")
        return context.mode == "OBJECT" and hinge_of(context.active_object) is not None


def hinges_text(hinges: list[Object]) -> str:
    """For a report: the name of one, or how many there are."""
    return f'"{hinges[0].name}"' if len(hinges) == 1 else f"{len(hinges)} hinges"


class EXACT_ROTATE_OT_remove_hinge(HingeOperator):
    bl_idname = "exact_rotate.remove_hinge"
    bl_label = "Remove Hinge"
    bl_description = "Remove the hinge and its keys, and leave its objects as they stand"
    bl_options = {"REGISTER", "UNDO"}

    def run(self, context: Context) -> None:
        hinge = hinge_of(context.active_object)
        hanging = hanging_from(hinge)
        if context.active_object not in hanging:
            _select_only(context, hanging)
        self.warn(unhang(hinge))


class EXACT_ROTATE_OT_flip_hinge(HingeOperator):
    bl_idname = "exact_rotate.flip_hinge"
    bl_label = "Flip Hinge"
    bl_description = "Make the same angle, limits and keys open the hinge the other way"
    bl_options = {"REGISTER", "UNDO"}

    def run(self, context: Context) -> None:
        hinge = hinge_of(context.active_object)
        notes = flip(hinge)
        if link_of(hinge):
            advice = "to reverse it, change the sign of its ratio"
            self.report({"INFO"}, f'"{hinge.name}" follows as it did; {advice}')
        self.warn(notes)


class EXACT_ROTATE_OT_select_hinge(HingeOperator):
    bl_idname = "exact_rotate.select_hinge"
    bl_label = "Select Hinge"
    bl_description = "Select the hinge with all that belongs to it, to see its keys or duplicate it"

    use_whole: properties.switch(
        "Whole", "Also select the hinge's mount and all that hangs from it", hidden=True
    )

    def run(self, context: Context) -> None:
        hinge = hinge_of(context.active_object)
        if not hinge.visible_get():
            raise RotationError(f'"{hinge.name}" is hidden')
        parts = [top_of(hinge), *hinge.children_recursive] if self.use_whole else []
        _select_only(context, [*parts, hinge])
        missed = [obj for obj in parts if not (obj.visible_get() and obj.select_get())]
        self.warn([Note(obj.name, "is hidden or cannot be selected") for obj in missed])


class EXACT_ROTATE_OT_limit_hinge(HingeOperator):
    bl_idname = "exact_rotate.limit_hinge"
    bl_label = "Limit Hinge"
    bl_description = "Keep the hinge between two angles, or set it free again"

    def run(self, context: Context) -> None:
        self.warn(toggle_limits(hinge_of(context.active_object)))


def _select_only(context: Context, objects: list[Object]) -> None:
    with undoable() as undo:
        remember_selection(undo)
        for obj in context.selected_objects:
            obj.select_set(False)
        for obj in objects:
            if obj.visible_get():
                obj.select_set(True)
                context.view_layer.objects.active = obj


def activate(context: Context, hinge: Object) -> None:
    """Make it the active object and the only selected hinge, with the same machines listed.

    What hangs from a hinge stays selected, so that it can be made to follow this one.
    """
    objects = context.view_layer.objects
    if hinge not in objects[:]:
        return
    objects.active = hinge
    if hinge.visible_get():
        hinge.select_set(True)
    if not (hinge.visible_get() and hinge.select_get()):
        return
    roots = set(map(_root_of, machine_hinges([hinge])))
    for obj in context.selected_objects:
        if obj == hinge or not (is_hinge(obj) or hinge_above(obj) is None):
            continue
        if _root_of(obj) in roots:
            obj.select_set(False)
        elif is_hinge(obj) and top_of(obj) != obj and top_of(obj).visible_get():
            obj.select_set(False)
            top_of(obj).select_set(True)  # This has no keys, and keeps its machine in the list.


def _root_of(obj: Object) -> Object:
    return [obj, *ancestors(obj)][-1]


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
        hinges = followers_for(context.selected_objects, leader)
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
