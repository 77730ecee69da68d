"""What the operators share: polling, the dialog, and turning errors and notes into reports."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import bpy

from ..core.checks import RotationError
from ..scene.modes import Mode, mode_of
from ..scene.selection import Note, Selection
from .properties import TURN_NAMES, TurnProperties, draw_line

_NAMES_IN_A_LINE = 12


class ReportingOperator(bpy.types.Operator):
    """Subclasses do their work in `run`, and raise `RotationError` to refuse."""

    def run(self, context: bpy.types.Context) -> None:
        raise NotImplementedError

    def execute(self, context: bpy.types.Context) -> set[Any]:
        try:
            self.run(context)
        except RotationError as error:
            return self.refuse(error)
        return {"FINISHED"}

    def refuse(self, error: RotationError) -> set[Any]:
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
    def poll(cls, context: bpy.types.Context) -> bool:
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
    def values_from_panel(cls, scene: Any) -> dict[str, Any]:
        return {name: getattr(scene.exact_rotate, name) for name in (*TURN_NAMES, *cls.own_names)}

    def take_unset_from_panel(self, context: bpy.types.Context) -> None:
        for name, value in self.values_from_panel(context.scene).items():
            if not self.properties.is_property_set(name):
                setattr(self, name, value)

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[Any]:
        self.take_unset_from_panel(context)
        return context.window_manager.invoke_props_dialog(self)

    def draw(self, context: bpy.types.Context) -> None:
        layout = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.prop(self, "axis")
        draw_line(layout, self)
        layout.prop(self, "angle")
        self.draw_own(context, layout)

    def draw_own(self, context: bpy.types.Context, layout: bpy.types.UILayout) -> None:
        raise NotImplementedError


def read_selection(context: bpy.types.Context, use_shape_keys: bool = True) -> Selection:
    return mode_of(context).read(context, use_shape_keys)
