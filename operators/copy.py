"""Repeating a turn as copies."""

from typing import TYPE_CHECKING

from bpy.types import Context, UILayout

from ..core.checks import RotationError
from ..core.steps import Steps, even_steps
from ..core.turn import Turn
from ..scene.data.limits import MOST_COPIES, check_limit
from ..scene.modes import Mode, mode_of
from ..scene.resolve import resolve, typed_length
from ..scene.selection import Selection
from .base import properties
from .base.panel import TurnOperator
from .base.reporting import SelectionOperator


class Copying(SelectionOperator):
    """The work of Add Copies, for each operator that makes turned copies."""

    if TYPE_CHECKING:  # Subclasses declare this.
        linked: bool

    @classmethod
    def require(cls, mode: Mode) -> None:
        if mode.copy is None:
            raise RotationError("Copies are made in Object Mode or mesh Edit Mode")

    def add_copies(self, context: Context, selection: Selection, turn: Turn, steps: Steps) -> None:
        notes = mode_of(context).copy(selection, turn, steps, self.linked).notes
        # Children that are not selected are not copied, so they stay whatever the scene says.
        self.warn(notes + [n for n in self.ignored_options(context) if "Parents" not in n.name])


class EXACT_ROTATE_OT_copy(TurnOperator, Copying):
    bl_idname = "exact_rotate.copy"
    bl_label = "Exact Rotate Copies"
    bl_description = "Add turned copies of the selection"

    count: properties.COUNT
    distance: properties.DISTANCE
    spacing: properties.SPACING
    linked: properties.LINKED
    only_locations: properties.ONLY_LOCATIONS

    own_names = ("count", "distance", "spacing", "linked")

    def run(self, context: Context) -> None:
        if self.count < 1:
            raise RotationError(f"The count must be at least 1, got {self.count}")
        check_limit(self.count, MOST_COPIES, "copies")
        selection = self.read(context)
        turn = resolve(context, self, selection)
        self.add_copies(context, selection, turn, steps_of(self, turn))

    def draw_own(self, context: Context, layout: UILayout) -> None:
        properties.draw_copy(layout, self, context.mode == "OBJECT")


def steps_of(settings: properties.Owner, turn: Turn) -> Steps:
    distance = typed_length(settings.distance, "distance")
    return even_steps(turn.degrees, distance, settings.count, settings.spacing == "TOTAL")
