"""Turning the selection."""

from contextlib import suppress
from typing import TYPE_CHECKING

import bpy
from bpy.types import Context, UILayout

from ..core.checks import RotationError
from ..core.turn import Turn
from ..scene.data.rollback import all_or_nothing, undoable
from ..scene.hinge.mounts import give_mounts
from ..scene.hinge.turning import Hinges
from ..scene.modes import MODES
from ..scene.points.shape_keys import shape_keys_of
from ..scene.resolve import resolve
from ..scene.selection import Note, Selection, Turnable
from .base import properties
from .base.panel import TurnOperator
from .base.reporting import SelectionOperator


class Rotating(SelectionOperator):
    """The work of Rotate, for each operator that turns the selection by an angle."""

    if TYPE_CHECKING:  # Subclasses declare these.
        angle: float
        use_hinge: bool

    def turn_for(self, context: Context, selection: Selection) -> Turn:
        raise NotImplementedError

    def run(self, context: Context) -> None:
        selection, turn = self.read_turn(context)
        self.conclude(context, selection, selection.apply(turn, final=True))

    def conclude(self, context: Context, selection: Turnable, notes: list[Note]) -> None:
        """What follows a turn that is to stay."""
        with undoable() as undo:
            undo.callback(selection.restore)
            if isinstance(selection, Hinges):
                # Under a parent of zero scale a hinge can get no mount, and stays as it is.
                with suppress(RotationError), all_or_nothing() as mounting:
                    give_mounts(selection.hinges, mounting)
            notes = notes + selection.auto_key(context) + selection.settle()
            self.warn(notes + self.ignored_options(context))

    def read_turn(self, context: Context) -> tuple[Turnable, Turn]:
        selection = self.read(context)
        turn = self.turn_for(context, selection)
        is_plain = not any(getattr(self, name) for name in self.affect_from_scene(context))
        hinges = Hinges.on_line(selection, turn) if self.use_hinge and is_plain else None
        return hinges or selection, turn


class RotateOperator(TurnOperator, Rotating):
    """What Rotate and Drag share."""

    use_shape_keys: properties.USE_SHAPE_KEYS
    use_hinge: properties.USE_HINGE
    only_origins: properties.ONLY_ORIGINS
    only_locations: properties.ONLY_LOCATIONS
    only_parents: properties.ONLY_PARENTS

    own_names = ("use_shape_keys",)

    def turn_for(self, context: Context, selection: Selection) -> Turn:
        return resolve(context, self, selection)

    def draw_own(self, context: Context, layout: UILayout) -> None:
        if has_shape_keys(context):
            layout.prop(self, "use_shape_keys")


class EXACT_ROTATE_OT_rotate(RotateOperator):
    bl_idname = "exact_rotate.rotate"
    bl_label = "Exact Rotate"
    bl_description = "Turn the selection by an exact angle about any axis"

    @classmethod
    def description(cls, context: Context, properties: bpy.types.OperatorProperties) -> str:
        is_back = getattr(properties, "source", "") == "PANEL_BACK"
        return "Turn the selection by the angle the other way" if is_back else cls.bl_description


def has_shape_keys(context: Context) -> bool:
    mode = MODES.get(context.mode)
    if mode is None or not mode.has_shape_keys:
        return False
    return any(map(shape_keys_of, context.objects_in_mode))
