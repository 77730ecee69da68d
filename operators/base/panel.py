"""The base of the operators that take an axis and an angle, which the panel can fill in."""

from bpy.types import Context, Event, Object, UILayout

from ...scene.hinge.parts import hinge_of, line_of, zero_scale
from ...scene.resolve import TURN_NAMES
from ...settings import properties
from ...settings.focus import Focus, focus_of, set_focus
from ...settings.sidebar import active_hinge, line_values, settings_of
from ..modal.interaction import Result
from ..modal.viewport import redraw_viewports
from .selection import SelectionOperator


class PanelOperator(SelectionOperator):
    """Runs from its properties alone. Only `invoke` reads the panel, and fills them from it.

    A button cannot hand the values over, because it keeps those that it was drawn with.
    """

    axis: properties.AXIS
    angle: properties.ANGLE
    orientation: properties.ORIENTATION
    pivot_mode: properties.pivot_mode("POINT")
    pivot: properties.PIVOT
    source: properties.choice(
        "Source",
        "Say where an invoked operator takes its unset properties from",
        ("ARGUMENTS", "Arguments", "Use the arguments, and open a dialog if invoked"),
        ("DIALOG", "Dialog", "Start from the panel, and open a dialog"),
        ("PANEL", "Panel", "Read the panel at the click, and keep it up to date"),
        ("PANEL_BACK", "Panel, Back", "Read the panel at the click, with the angle reversed"),
        ("HINGE", "Hinge", "Take the line of the selection's hinge in place of the panel's"),
        hidden=True,
    )

    own_names: tuple[str, ...] = ()  # the other properties that it shares with the panel

    @property
    def is_from_panel(self) -> bool:
        return self.source != "ARGUMENTS"

    def values_from_panel(self, context: Context) -> dict[str, object]:
        settings = settings_of(context)
        values = {name: getattr(settings, name) for name in (*TURN_NAMES, *self.own_names)}
        if self.source == "PANEL_BACK":
            values["angle"] = 0.0 - settings.angle
        return values | self._hinge_values(context) | self.values_from_scene(context)

    def _hinge_values(self, context: Context) -> dict[str, object]:
        hinge = active_hinge(context) if self.source == "HINGE" else None
        return line_values(hinge) if hinge else {}

    def take_unset_from_panel(self, context: Context) -> None:
        self.fill_in_unset(self.values_from_panel(context))

    def update_panel(self, context: Context) -> None:
        """Have the panel show the turn that was made, so that Rotate Back takes back just that."""
        settings = settings_of(context)
        focus = focus_of(context)
        for name in (*TURN_NAMES, *self.own_names):
            setattr(settings, name, getattr(self, name))
        if self.source == "PANEL_BACK":
            settings.angle = 0.0 - self.angle
        set_focus(context, focus)  # This was no edit, so it brings no ghost.
        redraw_viewports(context)

    def invoke(self, context: Context, event: Event) -> Result:
        if not self.is_from_panel:
            self.source = "DIALOG"
        self.take_unset_from_panel(context)
        if self.source != "DIALOG":
            return self.execute(context)
        return context.window_manager.invoke_props_dialog(self)

    def execute(self, context: Context) -> Result:
        # Shift+R repeats the turn on another selection, which may have a hinge of its own.
        if self.options.is_repeat_last:
            for name, value in self._hinge_values(context).items():
                setattr(self, name, value)
        if not any(self.axis) and (hinge := _collapsed_hinge(context)):
            return self.refuse(zero_scale(hinge))
        result = super().execute(context)
        if "FINISHED" in result:
            if self.options.is_repeat and self.source.startswith("PANEL"):
                self.update_panel(context)
            self.keep_focus(context)
        return result

    def keep_focus(self, context: Context) -> None:
        """The turned selection is still the same one, and the typed axis is now the last used."""
        focus = focus_of(context)
        set_focus(context, Focus.NONE if focus is Focus.CLICKED else focus, is_made=True)

    def draw(self, context: Context) -> None:
        layout = self.layout
        layout.use_property_split = True
        layout.use_property_decorate = False
        layout.prop(self, "axis")
        layout.prop(self, "angle")
        layout.prop(self, "orientation")
        layout.prop(self, "pivot_mode")
        if self.pivot_mode == "POINT":
            layout.prop(self, "pivot")
        self.draw_own(context, layout)
        self.draw_options(context, layout)

    def draw_own(self, context: Context, layout: UILayout) -> None:
        """Draw the properties that the subclass adds."""


def _collapsed_hinge(context: Context) -> Object | None:
    """A hinge of the selection from which the sidebar would take an axis of no length."""
    hinges = filter(None, map(hinge_of, context.selected_objects))
    return next((hinge for hinge in hinges if not line_of(hinge)[0].any()), None)
