"""What the operators share: polling, the dialog, and turning errors and notes into reports."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal

from bpy.types import Context, Event, Object, Operator, UILayout

from ..core.checks import RotationError
from ..scene.data.progress import showing_progress
from ..scene.data.tool_options import unheeded_options
from ..scene.modes import Mode, affected_in_scene, mode_of, read_selection
from ..scene.resolve import TURN_NAMES
from ..scene.selection import Note, Options, Selection
from .panel import line_values, panel_hinge, settings_of
from .properties import SourceProperties, TurnProperties, draw_line
from .viewport import redraw_viewports

Result = set[Literal["RUNNING_MODAL", "CANCELLED", "FINISHED", "PASS_THROUGH", "INTERFACE"]]

_NAMES_IN_A_LINE = 12


class ReportingOperator(Operator):
    """Subclasses do their work in `run`, and raise `RotationError` to refuse."""

    def run(self, context: Context) -> None:
        raise NotImplementedError

    def execute(self, context: Context) -> Result:
        try:
            with showing_progress():
                self.run(context)
        except RotationError as error:
            return self.refuse(error)
        return {"FINISHED"}

    def refuse(self, error: RotationError) -> Result:
        self.report({"ERROR"}, str(error))
        return {"CANCELLED"}

    def warn(self, notes: Sequence[Note]) -> None:
        names = defaultdict(list)
        for note in notes:
            names[note.reason].append(note.name)
        lines = [
            f"{', '.join(group[start : start + _NAMES_IN_A_LINE])}: {reason}"
            for reason, group in names.items()
            for start in range(0, len(group), _NAMES_IN_A_LINE)
        ]
        # The status bar shows only the last report, and Blender cuts a long one short.
        together = "; ".join(lines)
        for text in [together] if 0 < len(together) < 500 else lines:
            self.report({"WARNING"}, text)


class SelectionOperator(ReportingOperator):
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def require(cls, mode: Mode) -> None:
        """Raise if the operator has nothing to offer in this mode."""

    @classmethod
    def poll(cls, context: Context) -> bool:
        try:
            mode = mode_of(context)
            cls.require(mode)
            if not mode.has_selection(context):
                raise RotationError("Nothing is selected")
        except RotationError as error:
            cls.poll_message_set(str(error))
            return False
        return True


class ChangingOperator(SelectionOperator):
    """One that changes the selection, and so has to answer Blender's Affect Only options."""

    def read(self, context: Context) -> Selection:
        names = ["use_shape_keys", *affected_in_scene(context)]
        values = {name: getattr(self, name) for name in names if hasattr(self, name)}
        return read_selection(context, Options(**values))

    def affect_from_scene(self, context: Context) -> dict[str, bool]:
        return {name: on for name, on in affected_in_scene(context).items() if hasattr(self, name)}

    def ignored_options(self, context: Context) -> list[Note]:
        """A note for each option that is on in the scene, and that no property answers."""
        reason = "ignored, because only Blender's own tools can apply that"
        notes = [Note(label, reason) for label in unheeded_options(context)]
        for name in (name for name, is_on in affected_in_scene(context).items() if is_on):
            label = f"Affect Only {name.removeprefix('only_').title()}"
            if not hasattr(self, name):
                notes.append(Note(label, "does not apply here"))
            elif not self.properties.is_property_set(name):
                notes.append(Note(label, f"was not applied, because the call leaves out {name}"))
        return notes

    def draw_affect(self, context: Context, layout: UILayout) -> None:
        in_scene = self.affect_from_scene(context)
        if any(is_on or getattr(self, name) for name, is_on in in_scene.items()):
            column = layout.column(heading="Affect Only")
            for name in in_scene:
                column.prop(self, name)


class TurnOperator(TurnProperties, SourceProperties, ChangingOperator):
    """Runs from its properties alone. Only `invoke` reads the panel, and fills them from it.

    A button cannot hand the values over, because it keeps those that it was drawn with.
    """

    own_names: tuple[str, ...] = ()  # the properties that it shares with the panel, beyond the five

    @property
    def is_from_panel(self) -> bool:
        return self.source != "ARGUMENTS"

    def hinge_to_follow(self, context: Context) -> Object | None:
        """The hinge whose line takes the place of the panel's."""
        return panel_hinge(context) if self.is_from_panel else None

    def values_from_panel(self, context: Context) -> dict[str, object]:
        settings = settings_of(context)
        values = {name: getattr(settings, name) for name in (*TURN_NAMES, *self.own_names)}
        hinge = self.hinge_to_follow(context)
        if hinge and not any(map(self.properties.is_property_set, line_values(hinge))):
            values |= line_values(hinge)
        if hasattr(self, "use_hinge"):
            values["use_hinge"] = True
        if self.source == "PANEL_BACK":
            values["angle"] = 0.0 - settings.angle
        return values | self.affect_from_scene(context)

    def take_unset_from_panel(self, context: Context) -> None:
        for name, value in self.values_from_panel(context).items():
            if not self.properties.is_property_set(name):
                setattr(self, name, value)

    def update_panel(self, context: Context) -> None:
        """Have the panel show the turn that was made, so that Rotate Back takes back just that."""
        settings = settings_of(context)
        shared = ("angle",) if self.hinge_to_follow(context) else TURN_NAMES
        for name in (*shared, *self.own_names):
            setattr(settings, name, getattr(self, name))
        if self.source == "PANEL_BACK":
            settings.angle = 0.0 - self.angle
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
        if self.options.is_repeat_last and (hinge := self.hinge_to_follow(context)):
            for name, value in line_values(hinge).items():
                setattr(self, name, value)
        result = super().execute(context)
        if "FINISHED" in result and self.options.is_repeat and self.source.startswith("PANEL"):
            self.update_panel(context)
        return result

    def draw(self, context: Context) -> None:
        layout = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.prop(self, "axis")
        draw_line(layout, self)
        layout.prop(self, "angle")
        self.draw_own(context, layout)
        self.draw_affect(context, layout)

    def draw_own(self, context: Context, layout: UILayout) -> None:
        raise NotImplementedError
