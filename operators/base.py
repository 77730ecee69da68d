"""What the operators share: polling, the dialog, and turning errors and notes into reports."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal

from bpy.types import Context, Event, Operator, UILayout

from ..core.checks import RotationError
from ..scene.modes import Mode, mode_of
from ..scene.resolve import TURN_NAMES
from ..scene.selection import Note
from .properties import TurnProperties, draw_line, settings_of

Result = set[Literal["RUNNING_MODAL", "CANCELLED", "FINISHED", "PASS_THROUGH", "INTERFACE"]]

_NAMES_IN_A_LINE = 12


class ReportingOperator(Operator):
    """Subclasses do their work in `run`, and raise `RotationError` to refuse."""

    def run(self, context: Context) -> None:
        raise NotImplementedError

    def execute(self, context: Context) -> Result:
        try:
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


class TurnOperator(TurnProperties, SelectionOperator):
    """Runs from its properties alone. Only `invoke` looks at the panel."""

    own_names: tuple[str, ...] = ()  # the properties that it has beyond the common five

    @classmethod
    def values_from_panel(cls, context: Context) -> dict[str, object]:
        return {name: getattr(settings_of(context), name) for name in (*TURN_NAMES, *cls.own_names)}

    def take_unset_from_panel(self, context: Context) -> None:
        for name, value in self.values_from_panel(context).items():
            if not self.properties.is_property_set(name):
                setattr(self, name, value)

    def invoke(self, context: Context, event: Event) -> Result:
        self.take_unset_from_panel(context)
        return context.window_manager.invoke_props_dialog(self)

    def draw(self, context: Context) -> None:
        layout = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.prop(self, "axis")
        draw_line(layout, self)
        layout.prop(self, "angle")
        self.draw_own(context, layout)

    def draw_own(self, context: Context, layout: UILayout) -> None:
        raise NotImplementedError
