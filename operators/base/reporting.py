"""What every operator shares: an error becomes one report, and notes become warnings."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from bpy.types import Context, Event, Operator

from ...core.checks import RotationError
from ...scene.data.notes import Note, Remark, misses_among
from ...scene.data.progress import showing_progress
from ...scene.data.rollback.ways_back import undoable
from ...settings.properties import OUR_WORDS
from ...settings.sidebar import remember_panel
from ..modal.interaction import Interaction, Result
from ..modal.loop import EventLoop

_NAMES_IN_A_LINE = 12
_LONGEST_REPORT = 500  # Blender cuts short a report that has more characters.


class ReportingOperator(Operator):
    """Subclasses do their work in `run`, and raise `RotationError` to refuse.

    If that fails in any way, what it has written is taken back.
    """

    bl_translation_context = OUR_WORDS

    _loop: EventLoop | None = None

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

    def fill_in_unset(self, values: Mapping[str, object]) -> None:
        """Give these values to the properties that the call has left out."""
        for name, value in values.items():
            if not self.properties.is_property_set(name):
                setattr(self, name, value)

    def follow_events(self, context: Context, interaction: Interaction[Result]) -> Result:
        """Start the interaction, and have Blender hand it the window's events until it ends."""
        self._loop = EventLoop(context, interaction)
        try:
            result = self._loop.start()
        except RotationError as error:
            return self.refuse(error)
        if "RUNNING_MODAL" not in result:
            return result
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> Result:
        try:
            return self._loop.handle(event)
        except RotationError as error:
            return self.refuse(error)

    def cancel(self, context: Context) -> None:
        if self._loop:  # Blender also calls this when a dialog is dismissed.
            self._loop.close()

    def refuse(self, error: RotationError) -> Result:
        self.report({"ERROR"}, str(error))
        return {"CANCELLED"}

    def warn(self, notes: Sequence[Note], lead: str = "") -> None:
        """The status bar shows only the last report, so the `lead` and the remarks come first."""
        remarks = [note for note in notes if isinstance(note, Remark)]
        for text in _reports(remarks, lead):
            self.report({"INFO"}, text)
        for text in _reports(misses_among(notes)):
            self.report({"WARNING"}, text)


def _reports(notes: Sequence[Note], lead: str = "") -> list[str]:
    """All go into one if they fit."""
    names = defaultdict(list)
    for note in dict.fromkeys(notes):
        names[note.reason].append(note.name)
    lines = [lead] if lead else []
    lines += [
        f"{', '.join(group[start : start + _NAMES_IN_A_LINE])}: {reason}"
        for reason, group in names.items()
        for start in range(0, len(group), _NAMES_IN_A_LINE)
    ]
    together = "; ".join(lines)
    return [together] if 0 < len(together) < _LONGEST_REPORT else lines
