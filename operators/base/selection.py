"""The base of the operators that work on the selection."""

from collections.abc import Sequence
from dataclasses import replace

from bpy.types import Context, UILayout

from ...core.checks import RotationError
from ...core.turn import Triple
from ...scene.data.notes import Note
from ...scene.modes import Mode, affected_in_scene, mode_of, read_selection
from ...scene.selection import AS_TOOL, Selection
from . import editing
from .reporting import ReportingOperator

_OPTIONS = ("use_shape_keys", "use_keys", "use_hinge", "use_chain")  # which hold in every mode


class SelectionOperator(ReportingOperator):
    """One that needs a selection. If it changes that, it answers the Affect Only options too."""

    bl_options = {"REGISTER", "UNDO"}

    # These are for the editing options.
    is_aligning = False
    sight: Triple | None = None  # the view's direction, once Projected from View has asked for it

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

    def read(self, context: Context, **overrides: bool) -> Selection:
        """The selection, ready to turn as the operator's properties say."""
        names = (*_OPTIONS, *affected_in_scene(context))
        values = {name: getattr(self, name) for name in names if hasattr(self, name)}
        heeded = editing.read(self, context) if editing.is_heeded_by(self) else None
        return read_selection(context, replace(AS_TOOL, editing=heeded, **values | overrides))

    def conclude(self, context: Context, notes: list[Note], lead: str = "") -> None:
        """Warn of a job's notes, and of the scene's options that it has not heeded."""
        self.warn(notes + self._ignored_options(context), lead)
        if editing.is_heeded_by(self):
            editing.keep_adjusted_size(self, context)

    def affect_from_scene(self, context: Context) -> dict[str, bool]:
        return {name: on for name, on in affected_in_scene(context).items() if hasattr(self, name)}

    def values_from_scene(self, context: Context) -> dict[str, object]:
        """What a button fills in. With Affect Only Parents, copies leave the children behind."""
        values: dict[str, object] = {**self.affect_from_scene(context)}
        if hasattr(self, "children") and affected_in_scene(context).get("only_parents"):
            values["children"] = False
        if editing.is_heeded_by(self):
            values |= editing.values_for_button(self, context)
        return values

    def _ignored_options(self, context: Context) -> list[Note]:
        """A note for each Affect Only option that is on, and that no property answers."""
        notes = []
        for name, is_on in affected_in_scene(context).items():
            if not is_on or (name == "only_parents" and hasattr(self, "children")):
                continue
            label = affect_only_text([name])
            if not hasattr(self, name):
                notes.append(Note(label, "does not apply here"))
            elif not self.properties.is_property_set(name):
                notes.append(Note(label, f"was not applied, because the call leaves out {name}"))
        return notes

    def draw_options(self, context: Context, layout: UILayout) -> None:
        in_scene = self.affect_from_scene(context)
        if any(is_on or getattr(self, name) for name, is_on in in_scene.items()):
            column = layout.column(heading="Affect Only")
            for name in in_scene:
                column.prop(self, name)
        if editing.is_heeded_by(self):
            editing.draw(context, layout, self)


def affect_only_text(names: Sequence[str]) -> str:
    """Such as "Affect Only Origins" for "only_origins". It is empty for no names."""
    words = ", ".join(name.removeprefix("only_").title() for name in names)
    return words and f"Affect Only {words}"
