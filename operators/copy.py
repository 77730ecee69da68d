"""Repeating a turn as copies: by typed numbers, or in a ring round a line that is clicked."""

from bpy.props import IntProperty
from bpy.types import Context, UILayout

from ..core.checks import Array, RotationError
from ..core.fit.click.wanted import Wanted
from ..core.steps import Steps, even_steps
from ..core.turn import WHOLE_TURN, Turn
from ..scene.data.notes import MOST_COPIES, check_limit
from ..scene.jobs.copy import copy
from ..scene.modes import Mode
from ..scene.resolve import resolve, typed_length
from ..settings import properties
from .base.line import LineOperator
from .base.panel import PanelOperator
from .modal.count_question import CountQuestion
from .modal.eyedropper import Eyedropper
from .modal.interaction import Interaction, Result


class EXACT_ROTATE_OT_copy(PanelOperator):
    bl_idname = "exact_rotate.copy"
    bl_label = "Exact Rotate Copies"
    bl_description = "Add turned copies of the selection"

    count: properties.COUNT
    distance: properties.DISTANCE
    spacing: properties.SPACING
    linked: properties.LINKED
    children: properties.CHILDREN
    only_locations: properties.ONLY_LOCATIONS

    own_names = ("count", "distance", "spacing", "linked")

    @classmethod
    def require(cls, mode: Mode) -> None:
        _require_copies(mode)

    def run(self, context: Context) -> None:
        if self.count < 1:
            raise RotationError(f"The count must be at least 1, got {self.count}")
        check_limit(self.count, MOST_COPIES, "copies")
        selection = self.read(context)
        turn = resolve(context, self, selection)
        made = copy(selection, turn, steps_of(self, turn), self.linked, self.children)
        self.conclude(context, made.notes)

    def draw_own(self, context: Context, layout: UILayout) -> None:
        properties.draw_copy(layout, self, context.mode == "OBJECT")
        if context.mode == "OBJECT":
            layout.prop(self, "children")


class EXACT_ROTATE_OT_ring(LineOperator):
    bl_idname = "exact_rotate.ring"
    bl_label = "Ring"
    bl_description = "Click a rim or hole, then type or scroll how many are to stand round it"
    icon = "PIVOT_INDIVIDUAL"

    count: properties.fresh(
        IntProperty,
        "Count",
        "Set how many there are in all, with the original",
        default=6,
        soft_min=2,
        soft_max=100,
    )
    linked: properties.LINKED
    children: properties.CHILDREN
    only_locations: properties.ONLY_LOCATIONS

    takes_clicked = False  # The click is on what the ring goes round.

    @classmethod
    def require(cls, mode: Mode) -> None:
        _require_copies(mode)

    def interact(self, context: Context, pointer: Array) -> Interaction[Result]:
        eyedropper = Eyedropper(context, pointer, aside=self.aside(context), wanted=Wanted.AXIS)
        click = yield from eyedropper.click(
            "Click the rim, hole or face that the ring is to go round"
        )
        self.take_line(context, click.reading)
        self.count = yield from CountQuestion(context, click.view, self.count, self.ring_of).ask()
        return self.finish(context, click.reading)

    def ring_of(self, count: int) -> tuple[Turn, Steps]:
        """The turn from one to the next, and the steps of all the copies."""
        if count < 2:
            raise RotationError(f"A ring needs a count of at least 2, got {count}")
        check_limit(count - 1, MOST_COPIES, "copies")
        steps = even_steps(WHOLE_TURN, 0.0, count - 1, spread=True)
        return self.turn_by(WHOLE_TURN / count), steps

    def run(self, context: Context) -> None:
        turn, steps = self.ring_of(self.count)
        made = copy(self.read(context), turn, steps, self.linked, self.children)
        self.conclude(context, made.notes)

    def draw_own(self, context: Context, layout: UILayout) -> None:
        layout.prop(self, "count")
        if context.mode == "OBJECT":
            layout.prop(self, "linked")
            layout.prop(self, "children")


def _require_copies(mode: Mode) -> None:
    if not mode.can_copy:
        raise RotationError("Copies are made in Object Mode or mesh Edit Mode")


def steps_of(settings: properties.Owner, turn: Turn) -> Steps:
    distance = typed_length(settings.distance, "distance")
    return even_steps(turn.degrees, distance, settings.count, settings.spacing == "TOTAL")
