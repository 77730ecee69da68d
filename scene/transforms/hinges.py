"""A selection that turns by the angle of its hinges."""

import numpy as np
from bpy.types import Context, Object

from ...core.checks import RotationError, storable
from ...core.turn import Turn, channel_degrees, is_same_line, triple
from ..data.evaluation import update
from ..data.hinges import ANGLE, hinge_of, limit_of, line_of, shown_angle
from ..data.relations import transform_drivers
from ..selection import Note, Selection, Turnable, is_editable
from . import auto_keying
from .objects import Objects


class Hinges(Turnable):
    """Turned within their limits, which leaves what hangs from them as it is."""

    def __init__(self, hinges: list[Object]) -> None:
        for hinge in hinges:
            if not is_editable(hinge):
                raise RotationError(f'"{hinge.name}" is linked, and cannot be edited')
            if any((c.data_path, c.array_index) == ANGLE for c in transform_drivers(hinge)):
                raise RotationError(f'A driver sets the angle of "{hinge.name}"')
        self.hinges = hinges
        self._starts = {hinge: hinge.rotation_euler.z for hinge in hinges}
        self._shown = {hinge: np.float32(shown_angle(hinge)) for hinge in hinges}

    @classmethod
    def on_line(cls, selection: Selection, turn: Turn) -> "Hinges | None":
        """The selection's hinges, if all of it hangs from some on the line of `turn`."""
        if not isinstance(selection, Objects):
            return None
        turns, found = selection.turns(turn), dict[Object, None]()
        for row in set(selection.relations.leaders):
            hinge = hinge_of(selection.items[row])
            own = Turn(triple(turns.axes[row]), triple(turns.pivots[row]), 0.0)
            if hinge is None or not is_same_line(own, *line_of(hinge)):
                return None
            found[hinge] = None
        return cls(list(found))

    def degrees_for(self, hinge: Object, turn: Turn) -> float:
        """What `turn` adds to the hinge's angle."""
        return turn.degrees if line_of(hinge)[0] @ turn.axis > 0 else 0.0 - turn.degrees

    def apply(self, turn: Turn, *, final: bool = False) -> list[Note]:
        notes = []
        for hinge, start in self._shown.items():
            degrees = channel_degrees(np.array([start]))[0] + self.degrees_for(hinge, turn)
            wanted, limit = float(storable(np.radians(degrees))), limit_of(hinge)
            angle = min(max(wanted, limit.min_z), limit.max_z) if limit else wanted
            hinge.rotation_euler.z = angle
            if angle != wanted:
                notes.append(Note(hinge.name, "stopped at its limit"))
        update()
        return notes

    def restore(self) -> None:
        for hinge, start in self._starts.items():
            hinge.rotation_euler.z = start
        update()

    def auto_key(self, context: Context) -> list[Note]:
        return auto_keying.auto_key(context, dict.fromkeys(self.hinges, False), only=ANGLE)
