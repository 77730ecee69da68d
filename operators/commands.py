"""Turn, Hinge, Ring and Spin: a click on the model, and then the work of another command."""

from typing import cast

from bpy.props import FloatProperty, IntProperty
from bpy.types import Context, Event, Region, UILayout

from ..core.checks import Array, RotationError
from ..core.steps import Steps, even_steps
from ..core.turn import Turn
from ..scene.animate.methods import animate_selection
from ..scene.animate.timing import Timing
from ..scene.data.limits import MOST_COPIES, check_limit
from ..scene.hinge.joint import swing
from ..scene.modes import MODES, Mode
from ..scene.picking.clicked_line import opening_axis
from ..scene.picking.picker import Reading
from ..scene.resolve import typed_angle, typed_length
from ..scene.selection import Selection
from ..scene.transforms.objects import Objects
from .animate import show_keys
from .base import properties
from .base.line import LineCommand
from .base.reporting import Result
from .base.settings import settings_of
from .copy import Copying
from .hinge import require_object_mode
from .modal.angle_question import AngleQuestion
from .modal.count_question import CountQuestion
from .modal.question import Question
from .rotate import Rotating, has_shape_keys

_WHOLE_TURN = 360.0


class AngleCommand(LineCommand, Rotating):
    """What Turn and Hinge share. While the angle is asked for, both show a plain turn."""

    angle: properties.ANGLE
    use_hinge = True

    def turn_for(self, context: Context, selection: Selection) -> Turn:
        return self.turn_by(typed_angle(self))

    def ask(self, context: Context, event: Event, region: Region) -> Question:
        return AngleQuestion(self, context, event, region)

    def draw_own(self, context: Context, layout: UILayout) -> None:
        layout.prop(self, "angle")


class EXACT_ROTATE_OT_turn(AngleCommand):
    bl_idname = "exact_rotate.turn"
    bl_label = "Turn"
    bl_description = "Click an edge, rim or face, then drag or type how far to turn about it"

    use_shape_keys: properties.USE_SHAPE_KEYS
    only_origins: properties.ONLY_ORIGINS
    only_locations: properties.ONLY_LOCATIONS
    only_parents: properties.ONLY_PARENTS

    @classmethod
    def require(cls, mode: Mode) -> None:
        if mode not in (MODES["OBJECT"], MODES["EDIT_MESH"]):
            raise RotationError("Clicking works in Object Mode and mesh Edit Mode")

    def prompt(self) -> str:
        return "Click the edge, rim or face to turn about"

    def begin(self, context: Context) -> Result:
        if not self.properties.is_property_set("use_shape_keys"):
            self.use_shape_keys = settings_of(context).use_shape_keys
        return super().begin(context)

    def draw_own(self, context: Context, layout: UILayout) -> None:
        super().draw_own(context, layout)
        if has_shape_keys(context):
            layout.prop(self, "use_shape_keys")


class EXACT_ROTATE_OT_hinge(AngleCommand):
    bl_idname = "exact_rotate.hinge"
    bl_label = "Hinge"
    bl_description = "Click an edge to put a hinge on, then drag or type how far it opens"

    @classmethod
    def require(cls, mode: Mode) -> None:
        require_object_mode(mode)

    def prompt(self) -> str:
        return "Click the edge or rim that the hinge is to lie on"

    def clicked_axis(self, reading: Reading, middle: Array) -> Array:
        return opening_axis(reading, middle)

    def run(self, context: Context) -> None:
        selection = cast(Objects, self.read(context))
        hinges, notes = swing(selection, self.turn_for(context, selection))
        self.conclude(context, hinges, notes)
        settings_of(context).use_hinge_axis = True


class EXACT_ROTATE_OT_ring(LineCommand, Copying):
    bl_idname = "exact_rotate.ring"
    bl_label = "Ring"
    bl_description = "Click a rim or hole, then type or scroll how many are to stand round it"

    count: properties.fresh(
        IntProperty,
        "Count",
        "Set how many there are in all, with the original",
        default=6,
        soft_min=2,
        soft_max=100,
    )
    linked: properties.LINKED
    only_locations: properties.ONLY_LOCATIONS

    takes_clicked = False  # The click is on what the ring goes round.

    def prompt(self) -> str:
        return "Click the rim, hole or face that the ring is to go round"

    def ask(self, context: Context, event: Event, region: Region) -> Question:
        return CountQuestion(self, context)

    def ring(self) -> tuple[Turn, Steps]:
        """The turn from one to the next, and the steps of all the copies."""
        if self.count < 2:
            raise RotationError(f"A ring needs a count of at least 2, got {self.count}")
        check_limit(self.count - 1, MOST_COPIES, "copies")
        steps = even_steps(_WHOLE_TURN, 0.0, self.count - 1, spread=True)
        return self.turn_by(_WHOLE_TURN / self.count), steps

    def run(self, context: Context) -> None:
        turn, steps = self.ring()
        self.add_copies(context, self.read(context), turn, steps)

    def draw_own(self, context: Context, layout: UILayout) -> None:
        layout.prop(self, "count")
        if context.mode == "OBJECT":
            layout.prop(self, "linked")


class EXACT_ROTATE_OT_spin(LineCommand):
    bl_idname = "exact_rotate.spin"
    bl_label = "Spin"
    bl_description = "Click a rim, hole or face, and loop a whole turn about it over the frames"

    turns: properties.fresh(
        FloatProperty,
        "Speed",
        "Set how many turns it makes over the scene's frames; a minus reverses it",
        default=1.0,
        step=100,
    )

    @classmethod
    def require(cls, mode: Mode) -> None:
        if mode is not MODES["OBJECT"]:
            raise RotationError("Spin works in Object Mode")

    def prompt(self) -> str:
        return "Click the rim, hole or face to spin about"

    def run(self, context: Context) -> None:
        turn = self.turn_by(_WHOLE_TURN * typed_length(self.turns, "speed"))
        timing = Timing(context.scene.frame_start, context.scene.frame_end, is_loop=True)
        selection = cast(Objects, self.read(context))
        made = animate_selection(selection, turn, timing, method="HINGE", use_hinge=True)
        settings_of(context).use_hinge_axis = True
        self.report({"INFO"}, show_keys(context, made.objects, timing))
        self.warn(made.notes + self.ignored_options(context))

    def draw_own(self, context: Context, layout: UILayout) -> None:
        frames = context.scene.frame_end - context.scene.frame_start + 1
        column = layout.column(align=True)
        column.prop(self, "turns")
        properties.draw_remark(column, f"turns in {frames:,} frames")
