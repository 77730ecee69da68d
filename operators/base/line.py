"""The base of the commands that are a click on a line, and then perhaps one number."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, cast

import numpy as np
from bpy.types import Context, UILayout

from ...core.checks import EPS32, LETTERS, Array, RotationError, storable
from ...core.fit.click.wanted import Wanted
from ...core.fit.result import Fit
from ...core.turn import Turn, checked_turn
from ...scene.data.evaluation.relations import ancestors
from ...scene.hinge.parts import line_of
from ...scene.jobs.move import Move
from ...scene.picking.arms import Arms
from ...scene.picking.clicked_line import hinge_on, opening_axis
from ...scene.picking.each_line import line_on_each
from ...scene.picking.middle_line import line_through_middle
from ...scene.picking.own_axles import have_own_axles, own_axles
from ...scene.picking.picker import Reading
from ...scene.resolve import within_float32
from ...scene.selection import Selection
from ...scene.transforms.objects import Objects
from ...settings import properties
from ..modal.eyedropper import Click, Eyedropper
from ..modal.interaction import Interaction, Result
from ..modal.protractor_question import ProtractorQuestion
from ..modal.viewport import live
from . import by_and_to
from .click import ClickOperator
from .fit_reports import doubt_about

_KEYS = "X", "Y", "Z"
_HINT = "NONE", "X  Y  Z  Axis Through the Middle"


class LineOperator(ClickOperator):
    """Nothing lasts until the last stage is confirmed. Then `finish` does all of the work."""

    bl_options = {"REGISTER", "UNDO", "BLOCKING"}

    axis: properties.with_update(properties.AXIS, by_and_to.forget)
    pivot: properties.with_update(properties.PIVOT, by_and_to.forget)

    if TYPE_CHECKING:
        use_each: bool  # All but Ring declare these two.
        use_middle: bool

    filled_by_click = "axis"
    is_spin = False  # whether the line is meant as an axle

    def turn_by(self, degrees: float) -> Turn:
        axis = within_float32(self.axis, "axis")
        pivot = within_float32(self.pivot, "pivot")
        return checked_turn(axis, degrees, pivot, degrees=True)

    def turn_for(self, context: Context, selection: Selection, degrees: float) -> Turn:
        """The turn of a command that has `use_each`."""
        turn = self.turn_by(degrees)
        if self.use_each and not isinstance(selection, Objects):
            raise RotationError("The line is put on each object in Object Mode only")
        if self.use_middle:
            return line_through_middle(selection, turn, self.use_each, self.is_spin)
        if self.use_each:
            return line_on_each(cast(Objects, selection), turn, self.clicked_object(context))
        return turn

    def read(self, context: Context, **overrides: bool) -> Selection:
        """What was clicked counts as the active object, which a new hinge is named after."""
        selection = super().read(context, **overrides)
        clicked = self.clicked_object(context) if self.clicked else None
        if clicked and isinstance(selection, Objects):
            selected = (obj for obj in (clicked, *ancestors(clicked)) if obj in selection.items)
            selection.active = next(selected, selection.active)
        return selection

    def ask_line(
        self, context: Context, pointer: Array, prompt: str, wanted: Wanted, opens: bool = False
    ) -> Interaction[Click]:
        """Fill in the line of a command that has `use_each`, from a click or from X, Y or Z."""
        is_undecided = context.mode == "OBJECT" and not self.properties.is_property_set("use_each")
        if (
            is_undecided
            and context.scene.tool_settings.transform_pivot_point == "INDIVIDUAL_ORIGINS"
        ):
            self.use_each = True
        asides = self.aside(context), "Line on Each" if self.use_each else ""
        aside = ", ".join(filter(None, asides))
        eyedropper = Eyedropper(context, pointer, aside=aside, wanted=wanted)
        answer = yield from eyedropper.click_or_key(f"{prompt}, or press X, Y or Z", _KEYS, [_HINT])
        if isinstance(answer, str):
            answer = eyedropper.click_on(self._take_world_axis(context, answer))
        else:
            self.take_line(context, answer.reading, opens)
        if is_undecided and not self.use_each and len(context.selected_objects) > 1:
            self.use_each = self._is_for_each(cast(Objects, self.read(context)))
        return answer

    def _take_world_axis(self, context: Context, letter: str) -> Reading:
        """Gives a reading of the line, as a click on a face in the selection's middle would."""
        if context.mode == "OBJECT" and not context.selected_objects:
            raise RotationError(f"Nothing is selected for {letter} to go through; select it first")
        selection = self.read(context)
        self.axis = LETTERS[letter]
        self.use_middle = True
        turn = line_through_middle(selection, self.turn_by(0.0), is_each=False, is_spin=False)
        live.middle = np.array(turn.pivot)
        self.pivot = storable(live.middle).tolist()
        owner = context.active_object
        if context.mode == "OBJECT" and owner not in context.selected_objects:
            owner = context.selected_objects[0]
        self.clicked = owner.name_full
        axis = np.array(self.axis, float)
        return Reading(Fit("PLANE", live.middle, axis), owner=owner, sight=-axis)

    def _is_for_each(self, selection: Objects) -> bool:
        """Whether it is several wheels, which would make no sense about the one line."""
        turn = self.turn_by(0.0)
        if self.use_middle and have_own_axles(selection):
            return True
        axles = own_axles(selection, turn, is_on_one=not self.use_middle)
        # A propeller is not round, but it too spins in its place.
        return bool(axles) and (self.is_spin or all(axle.is_round for axle in axles.values()))

    def take_line(self, context: Context, reading: Reading, opens: bool = False) -> None:
        """Fill in the line that a click means. A hinge of the selection that lies on it wins.

        With `opens`, the axis points as the view suggests, and otherwise as the model does.
        """
        self.clicked = reading.owner.name_full
        with self.trying_selection(context):
            live.middle = self.read(context).middle()
            objects = context.selected_objects if context.mode == "OBJECT" else []
            if hinge := hinge_on(reading.fit, objects):
                axis, pivot = line_of(hinge)
            else:
                axis = opening_axis(reading, live.middle) if opens else reading.fit.axis
                pivot = reading.fit.pivot
        self.axis = axis.tolist()
        self.pivot = storable(pivot).tolist()

    @contextmanager
    def trying_selection(self, context: Context) -> Iterator[None]:
        """Within the block, the selection is the one that the command will act on."""
        with ExitStack() as undo:
            self.select_clicked(context, undo)
            yield

    def ask_angle(self, context: Context, click: Click) -> Interaction[None]:
        """Fill in the angle. The turn shows until it is confirmed, but not after."""
        with self.trying_selection(context):
            selection = self.read(context)
            turn = self.turn_for(context, selection, 0.0)
            move = Move.about(selection, turn)
            arms = Arms(context, selection, turn, move.hinges.rates if move.hinges else {})
            yield from self.take_angle(ProtractorQuestion(context, move, turn, arms, click))

    def take_angle(self, question: ProtractorQuestion) -> Interaction[None]:
        with question:
            self.angle = yield from question.ask_by_or_to()
        if question.protractor:
            by_and_to.remember(self, question.protractor)

    def finish(self, context: Context, reading: Reading) -> Result:
        fit = reading.fit
        result = self.execute(context)
        if "FINISHED" in result and (doubt := doubt_about(context.scene, fit, EPS32 * fit.size)):
            self.report({"WARNING"}, doubt)
        return result

    def draw_each(self, context: Context, layout: UILayout) -> None:
        if context.mode == "OBJECT" and (self.use_each or len(context.selected_objects) > 1):
            layout.prop(self, "use_each")

    def draw_numbers(self, layout: UILayout) -> None:
        layout.prop(self, "axis")
        if hasattr(self, "use_middle"):
            layout.prop(self, "use_middle")
        if not getattr(self, "use_middle", False):
            layout.prop(self, "pivot")
