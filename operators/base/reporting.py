"""What the operators share: reporting errors and notes, polling, and reading the selection."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal

from bpy.types import Context, Operator, UILayout

from ...core.checks import RotationError
from ...scene.data.progress import showing_progress
from ...scene.data.rollback import undoable
from ...scene.data.tool_options import unheeded_options
from ...scene.modes import Mode, affected_in_scene, mode_of, read_selection
from ...scene.selection import Note, Options, Selection
from .settings import remember_panel

Result = set[Literal["RUNNING_MODAL", "CANCELLED", "FINISHED", "PASS_THROUGH", "INTERFACE"]]

_NAMES_IN_A_LINE = 12
_LONGEST_REPORT = 500  # Blender cuts short a report that has more characters.


class ReportingOperator(Operator):
    """Subclasses do their work in `run`, and raise `RotationError` to refuse.

    If that fails in any way, what it has written is taken back.
    """

    def run(self, context: Context) -> None:
        raise NotImplementedError

    def execute(self, context: Context) -> Result:
        try:
            with showing_progress(), undoable() as undo:
                remember_panel(context, undo)
                self.run(context)
        except RotationError as error:
            return self.refuse(error)
        return {"FINISHED"}

    def refuse(self, error: RotationError) -> Result:
        self.report({"ERROR"}, str(error))
        return {"CANCELLED"}

    def warn(self, notes: Sequence[Note]) -> None:
        names = defaultdict(list)
        for note in dict.fromkeys(notes):
            names[note.reason].append(note.name)
        lines = [
            f"{', '.join(group[start : start + _NAMES_IN_A_LINE])}: {reason}"
            for reason, group in names.items()
            for start in range(0, len(group), _NAMES_IN_A_LINE)
        ]
        # The status bar shows only the last report, so all go into one if they fit.
        together = "; ".join(lines)
        if 0 < len(together) < _LONGEST_REPORT:
            lines = [together]
        for text in lines:
            self.report({"WARNING"}, text)


class SelectionOperator(ReportingOperator):
    """One that needs a selection. If it changes that, it answers the Affect Only options too."""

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

    def read(self, context: Context) -> Selection:
        """The selection, ready to turn as the operator's properties say."""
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
            label = affect_only_text([name])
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


def affect_only_text(names: Sequence[str]) -> str:
    """Such as "Affect Only Origins" for "only_origins". It is empty for no names."""
    words = ", ".join(name.removeprefix("only_").title() for name in names)
    return words and f"Affect Only {words}"
