"""Adding a hinge, typed or clicked, and the buttons of the one that the sidebar shows."""

from typing import cast

from bpy.types import Context, Object, UILayout

from ..core.checks import Array, RotationError
from ..core.fit.wanted import Wanted
from ..scene.data.rollback import remember_selection, undoable
from ..scene.hinge.correcting import CorrectedHinges, Correction, corrections
from ..scene.hinge.joint import add_hinges, flip, swing
from ..scene.hinge.limits import toggle_limits
from ..scene.hinge.links import driver_of, link_of
from ..scene.hinge.moving import move
from ..scene.hinge.parts import hanging_from, hinge_of, top_of
from ..scene.hinge.turning import Hinges
from ..scene.hinge.unhang import unhang
from ..scene.modes import MODES, Mode
from ..scene.picking.arms import Arms
from ..scene.resolve import resolve
from ..scene.selection import Note
from ..scene.transforms.objects import Objects
from .base import by_and_to, properties
from .base.hinge import HingeOperator, hinges_text
from .base.line import LineOperator
from .base.panel import PanelOperator
from .base.settings import settings_of, show_hinge
from .modal.eyedropper import Click
from .modal.interaction import Interaction, Result
from .modal.protractor_question import MovedHingeQuestion
from .modal.viewport import live


def _require_object_mode(mode: Mode) -> None:
    """Refuse to add a hinge in any other mode."""
    if mode is MODES["EDIT_MESH"]:
        advice = "to hinge part of a mesh, separate it first with Mesh > Separate > Selection"
        raise RotationError(f"Hinges are added in Object Mode; {advice}")
    if mode is not MODES["OBJECT"]:
        raise RotationError("Hinges are added in Object Mode")


class EXACT_ROTATE_OT_add_hinge(PanelOperator):
    bl_idname = "exact_rotate.add_hinge"
    bl_label = "Add Hinge"
    bl_description = "Hang the selected objects from a hinge on the axis"

    use_hinge: properties.USE_HINGE

    @classmethod
    def require(cls, mode: Mode) -> None:
        _require_object_mode(mode)

    def hinge_to_follow(self, context: Context) -> None:
        """None, because a second hinge on the line of the first would be of no use."""

    def values_from_panel(self, context: Context) -> dict[str, object]:
        return super().values_from_panel(context) | {"angle": 0.0}

    def update_panel(self, context: Context) -> None:
        angle = settings_of(context).angle  # It is Rotate's angle, not the hinge's.
        super().update_panel(context)
        settings_of(context).angle = angle
        show_hinge(context)

    def run(self, context: Context) -> None:
        selection = cast(Objects, self.read(context))
        made = add_hinges(selection, resolve(context, self, selection), use_hinge=self.use_hinge)
        show_hinge(context)
        if not made.objects:
            self.report({"INFO"}, "The selection hangs from the hinge that was there, as it stood")
        self.warn(made.notes + self.ignored_options(context))


class EXACT_ROTATE_OT_hinge(LineOperator):
    bl_idname = "exact_rotate.hinge"
    bl_label = "Hinge"
    bl_description = "Click an edge to put a hinge on, then drag or type how far it opens"

    angle_name: by_and_to.NAME
    angle_from: by_and_to.FROM
    is_closing: by_and_to.IS_CLOSING
    angle_to: by_and_to.TO
    angle: properties.ANGLE
    use_each: properties.USE_EACH
    use_move: properties.switch(
        "Move Hinge",
        "Move the selection's hinge to this line; without this, a second one is added",
        update=by_and_to.forget,
    )

    joins_hinges = True

    @classmethod
    def require(cls, mode: Mode) -> None:
        _require_object_mode(mode)

    def interact(self, context: Context, pointer: Array) -> Interaction[Result]:
        prompt = "Click the edge or rim that the hinge is to lie on"
        click = yield from self.click_line(context, pointer, prompt, Wanted.LINE)
        self.take_line(context, click.reading, opens=True)
        with self.trying_selection(context):
            wanted = self._corrections(context)
        if wanted and not self.properties.is_property_set("use_move"):
            self.use_move = True
        if not (wanted and self.use_move):
            yield from self.ask_angle(context, click)
        elif not any(map(driver_of, wanted)):  # A follower has no angle to ask for.
            yield from self._ask_moved_angle(context, click, wanted)
        return self.finish(context, click.reading)

    def _corrections(self, context: Context) -> dict[Object, Correction]:
        selection = cast(Objects, self.read(context))
        turn = self.turn_for(context, selection, 0.0)
        return corrections(selection, turn, self.clicked_object(context))

    def _ask_moved_angle(
        self, context: Context, click: Click, wanted: dict[Object, Correction]
    ) -> Interaction[None]:
        line, live.middle = wanted.get(hinge_of(click.reading.owner)) or next(iter(wanted.values()))
        with self.trying_selection(context):
            hinges = CorrectedHinges(wanted, context.selected_objects)
            arms = Arms(context, self.read(context), line, hinges.rates)
            yield from self.take_angle(MovedHingeQuestion(context, hinges, line, arms, click))

    def run(self, context: Context) -> None:
        degrees = by_and_to.degrees_to_turn(self)
        if self.use_move and (wanted := self._corrections(context)):
            self._correct(context, wanted, degrees)
        else:
            selection = cast(Objects, self.read(context))
            self.conclude(context, *swing(selection, self.turn_for(context, selection, degrees)))
        show_hinge(context)

    def _correct(self, context: Context, wanted: dict[Object, Correction], degrees: float) -> None:
        notes = [note for hinge, new in wanted.items() for note in move(hinge, new.line)]
        self.report({"INFO"}, f"Moved {hinges_text(list(wanted))} to the new line")
        if not degrees:
            self.warn(notes)
            return
        hinges = Hinges(dict.fromkeys(wanted, 1.0), context.selected_objects)
        self.conclude(context, hinges, notes + hinges.apply(self.turn_by(degrees)))

    def draw_own(self, context: Context, layout: UILayout) -> None:
        by_and_to.draw(context, layout, self)
        self.draw_each(context, layout)
        if self.properties.is_property_set("use_move"):  # The click has found a hinge to move.
            layout.prop(self, "use_move")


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


class EXACT_ROTATE_OT_toggle_hinge_axis(HingeOperator):
    bl_idname = "exact_rotate.toggle_hinge_axis"
    bl_label = "Hinge's Axis"
    bl_description = "Switch between the selection's hinge and another axis"
    bl_options = {"INTERNAL"}

    def run(self, context: Context) -> None:
        settings_of(context).use_hinge_axis ^= True


def _select_only(context: Context, objects: list[Object]) -> None:
    with undoable() as undo:
        remember_selection(undo)
        for obj in context.selected_objects:
            obj.select_set(False)
        for obj in objects:
            if obj.visible_get():
                obj.select_set(True)
                context.view_layer.objects.active = obj
