"""Animating a turn."""

from bpy.types import Context, UILayout

from ..core.checks import RotationError
from ..scene.animate.timing import Timing
from ..scene.modes import Mode, mode_of
from ..scene.resolve import resolve
from .base import TurnOperator
from .properties import AnimateProperties, LevelProperties, draw_frames, draw_method, settings_of

_FRAME_NAMES = ("frame_start", "frame_end")


class EXACT_ROTATE_OT_animate(AnimateProperties, LevelProperties, TurnOperator):
    bl_idname = "exact_rotate.animate"
    bl_label = "Exact Rotate Animation"
    bl_description = "Animate the selected objects turning about the axis"
    own_names = ("method", "easing")

    @classmethod
    def require(cls, mode: Mode) -> None:
        if mode.animate is None:
            raise RotationError("Turns are animated in Object Mode")

    def values_from_panel(self, context: Context) -> dict[str, object]:
        settings = settings_of(context)
        source = settings if settings.use_custom_range else context.scene
        frames = {name: getattr(source, name) for name in _FRAME_NAMES}
        return super().values_from_panel(context) | frames

    def update_panel(self, context: Context) -> None:
        super().update_panel(context)
        settings, shown = settings_of(context), self.values_from_panel(context)
        if any(getattr(self, name) != shown[name] for name in _FRAME_NAMES):
            settings.frame_start, settings.frame_end = self.frame_start, self.frame_end
            settings.use_custom_range = True

    def run(self, context: Context) -> None:
        for name in _FRAME_NAMES:
            if not self.properties.is_property_set(name):
                setattr(self, name, getattr(context.scene, name))
        selection = self.read(context)
        turn = resolve(context, self, selection)
        timing = Timing(self.frame_start, self.frame_end, is_smooth=self.easing == "SMOOTH")
        notes = mode_of(context).animate(selection, turn, timing, method=self.method).notes
        self.warn(notes + self.ignored_options(context))

    def draw_own(self, context: Context, layout: UILayout) -> None:
        draw_method(layout, self)
        draw_frames(layout, self)
