"""Animating a turn: by typed numbers, as a hinge's opening, or as a loop about a clicked line."""

import math
from operator import attrgetter
from typing import cast

from bpy.props import FloatProperty
from bpy.types import Context, Event, Object, UILayout

from ..core.checks import Array, RotationError
from ..core.fit.click.wanted import Wanted
from ..core.keys.easing import LOOPING
from ..core.turn import WHOLE_TURN, Turn
from ..scene.animate.opening import next_move
from ..scene.animate.timing import Timing
from ..scene.data.rollback.ways_back import remember_selection, undoable
from ..scene.hinge.links import driver_of
from ..scene.hinge.parts import hinge_of, hinges_of, shown_degrees
from ..scene.hinge.wheels import axles_among
from ..scene.jobs.animate import animate, animate_opening, is_traveling, roll, roll_about
from ..scene.modes import MODES, Mode
from ..scene.picking.own_axles import have_own_axles, own_axles
from ..scene.resolve import resolve, typed_angle, typed_length
from ..scene.transforms.base import Transforms
from ..scene.transforms.objects import Objects
from ..settings import properties
from ..settings.focus import Focus, set_focus
from ..settings.sidebar import settings_of
from .base.line import LineOperator
from .base.panel import PanelOperator
from .hinge_buttons import HingeOperator, hinges_text
from .modal.interaction import Interaction, Result

_FRAME_NAMES = ("frame_start", "frame_end")


class EXACT_ROTATE_OT_animate(PanelOperator):
    bl_idname = "exact_rotate.animate"
    bl_label = "Exact Rotate Animation"
    bl_description = "Animate the selection turning about the axis"

    frame_start: properties.FRAME_START
    frame_end: properties.FRAME_END
    method: properties.METHOD
    easing: properties.EASING
    loop: properties.LOOP
    use_hinge: properties.USE_HINGE
    use_chain: properties.USE_CHAIN
    only_locations: properties.ONLY_LOCATIONS

    own_names = ("method", "easing", "loop")

    @classmethod
    def require(cls, mode: Mode) -> None:
        if not mode.can_animate:
            raise RotationError("Turns are animated in Object Mode or Pose Mode")

    def values_from_panel(self, context: Context) -> dict[str, object]:
        settings = settings_of(context)
        source = settings if settings.use_custom_range else context.scene
        values = super().values_from_panel(context) | _frames_of(source)
        if settings.loop and settings.easing not in LOOPING:
            values["easing"] = "LINEAR"
        return values | {"method": "BAKE"} if context.mode == "POSE" else values

    def update_panel(self, context: Context) -> None:
        super().update_panel(context)
        settings = settings_of(context)
        shown = self.values_from_panel(context)
        if any(getattr(self, name) != shown[name] for name in _FRAME_NAMES):
            settings.frame_start = self.frame_start
            settings.frame_end = self.frame_end
            settings.use_custom_range = True

    def run(self, context: Context) -> None:
        self.fill_in_unset(_frames_of(context.scene))
        if context.mode == "POSE" and not self.properties.is_property_set("method"):
            self.method = "BAKE"
        selection = cast(Transforms, self.read(context))
        turn = resolve(context, self, selection)
        if not turn.degrees:
            advice = "type one, or to open a hinge, press its own Animate"
            raise RotationError(f"The angle is 0°, so there is nothing to animate; {advice}")
        timing = Timing(self.frame_start, self.frame_end, self.easing, self.loop)
        before = set(context.scene.objects)
        made = animate(selection, turn, timing, self.method)
        if self.is_from_panel:
            baked = f"Baked a key on each frame from {timing.start} to {timing.arrival}"
            keyed = made.objects and _show_keys(context, made.objects, timing, before)
            self.report({"INFO"}, keyed or baked)
        self.conclude(context, made.notes)

    def draw_own(self, context: Context, layout: UILayout) -> None:
        properties.draw_method(layout, self, context.mode == "OBJECT")
        properties.draw_frames(layout, self)


class EXACT_ROTATE_OT_animate_hinge(HingeOperator):
    bl_idname = "exact_rotate.animate_hinge"
    bl_label = "Animate Hinge"
    bl_description = "Key the hinge to an angle, going on from the keys that it has"
    bl_options = {"REGISTER", "UNDO"}

    angle: properties.fresh(
        FloatProperty, "Angle", "Set the angle to end at", subtype="ANGLE", step=100, precision=6
    )
    frame_start: properties.FRAME_START
    frame_end: properties.FRAME_END
    easing: properties.EASING
    loop: properties.LOOP

    def invoke(self, context: Context, event: Event) -> Result:
        move = next_move(hinge_of(context.active_object))
        self.fill_in_unset({"angle": math.radians(move.degrees), **_frames_of(move)})
        return context.window_manager.invoke_props_dialog(self, confirm_text="Animate")

    def run(self, context: Context) -> None:
        hinge = hinge_of(context.active_object)
        self.fill_in_unset(_frames_of(context.scene))
        if not self.properties.is_property_set("angle"):
            self.angle = math.radians(shown_degrees(hinge))
        timing = Timing(self.frame_start, self.frame_end, self.easing, self.loop)
        notes = animate_opening(hinge, typed_angle(self), timing)
        self.report({"INFO"}, _show_keys(context, [hinge], timing, {hinge}))
        self.warn(notes)

    def draw(self, context: Context) -> None:
        layout = self.layout
        layout.use_property_split = True
        layout.use_property_decorate = False
        layout.prop(self, "angle", text="To Angle", text_ctxt=properties.OUR_WORDS)
        properties.draw_frames(layout, self)
        properties.draw_easing(layout, self)


class EXACT_ROTATE_OT_roll_hinge(HingeOperator):
    bl_idname = "exact_rotate.roll_hinge"
    bl_label = "Roll Hinge"
    bl_description = (
        "Key the hinge, and those of the other selected wheels, from how far they travel"
    )
    bl_options = {"REGISTER", "UNDO"}

    radius: properties.fresh(
        FloatProperty,
        "Radius",
        "Set the radius of the wheels, or leave it at 0 to have each measured",
        subtype="DISTANCE",
        soft_min=0.0,
        precision=4,
    )
    frame_start: properties.FRAME_START
    frame_end: properties.FRAME_END

    def run(self, context: Context) -> None:
        self.fill_in_unset(_frames_of(context.scene))
        timing = Timing(self.frame_start, self.frame_end)
        radius = typed_length(self.radius, "radius")
        if radius < 0:
            raise RotationError(f"The radius cannot be less than 0, got {radius:g}")
        axles = axles_among(hinges_of(context.selected_objects))
        others = sorted((one for one in axles if not driver_of(one)), key=attrgetter("name"))
        radii = dict.fromkeys([hinge_of(context.active_object), *others], radius or None)
        notes = roll(radii, timing)
        self.report({"INFO"}, _show_keys(context, list(radii), timing, set(radii)))
        self.warn(notes)


class EXACT_ROTATE_OT_spin(LineOperator):
    bl_idname = "exact_rotate.spin"
    bl_label = "Spin"
    bl_description = "Click a rim, hole or face, and loop a whole turn about it over the frames"
    icon = "FORCE_VORTEX"

    turns: properties.fresh(
        FloatProperty,
        "Speed",
        "Set how many turns it makes over the scene's frames; a minus reverses it",
        default=1.0,
        step=100,
    )
    use_each: properties.USE_EACH
    use_middle: properties.USE_MIDDLE
    use_roll: properties.switch("Roll", "Turn each wheel by how far it travels, not at one speed")

    is_spin = True

    @classmethod
    def require(cls, mode: Mode) -> None:
        if mode is not MODES["OBJECT"]:
            raise RotationError("Spin works in Object Mode")

    def interact(self, context: Context, pointer: Array) -> Interaction[Result]:
        prompt = "Click the rim, hole or face to spin about"
        click = yield from self.ask_line(context, pointer, prompt, Wanted.AXIS)
        return self.finish(context, click.reading)

    def run(self, context: Context) -> None:
        selection = cast(Objects, self.read(context))
        if not self.properties.is_property_set("use_each") and self._spin_already(selection):
            self.use_each = True
        scene = context.scene
        timing = Timing(scene.frame_start, scene.frame_end, is_loop=not self.use_roll)
        before = set(scene.objects)
        if self.use_roll:
            made = roll_about(selection, self.turn_for(context, selection, 0.0), timing)
        else:
            made = animate(selection, self._whole_turns(context, selection), timing, "HINGE")
        report = _show_keys(context, made.objects, timing, before)
        if not self.use_roll and is_traveling(made.objects, timing):
            self.use_roll = False  # Once it is set, it shows.
            report += "; tick Roll to match the travel"
        self.report({"INFO"}, report)
        self.conclude(context, made.notes)

    def _spin_already(self, selection: Objects) -> bool:
        """Whether each has a hinge of its own that spins, and one of those lies on the line."""
        if not have_own_axles(selection):
            return False
        axles = own_axles(selection, self.turn_by(0.0), is_on_one=not self.use_middle)
        return bool(axles) and all(axle.hinge for axle in axles.values())

    def _whole_turns(self, context: Context, selection: Objects) -> Turn:
        turn = self.turn_for(context, selection, WHOLE_TURN * typed_length(self.turns, "speed"))
        if not turn.degrees:
            raise RotationError("The speed is 0, so there is nothing to animate")
        return turn

    def draw_own(self, context: Context, layout: UILayout) -> None:
        frames = context.scene.frame_end - context.scene.frame_start + 1
        column = layout.column(align=True)
        column.active = not self.use_roll
        column.prop(self, "turns")
        properties.draw_remark(column, f"turns in {frames:,} frames")
        self.draw_each(context, layout)
        if self.properties.is_property_set("use_roll"):
            layout.prop(self, "use_roll")


def _frames_of(source: object) -> dict[str, object]:
    """The first and the last frame of the scene, the sidebar or a move."""
    return {name: getattr(source, name) for name in _FRAME_NAMES}


def _show_keys(context: Context, hinges: list[Object], timing: Timing, old: set[Object]) -> str:
    """Give the report, and select the hinges too, so that the timeline shows their keys."""
    with undoable() as undo:
        remember_selection(undo)
        for hinge in hinges:
            if hinge.visible_get():
                hinge.select_set(True)
    set_focus(context, Focus.NONE)  # They show in place of the typed turn.
    done = "Keyed" if old.issuperset(hinges) else "Added and keyed"
    return f"{done} {hinges_text(hinges)} from frame {timing.start} to {timing.arrival}"
