"""An angle that is typed during a drag, read as Blender's Angle field would read it."""

import io
import math
import re
from contextlib import redirect_stderr

import bpy
from bpy.types import Event

from ...core.checks import MAX32

_DIGITS = ("ZERO", "ONE", "TWO", "THREE", "FOUR", "FIVE", "SIX", "SEVEN", "EIGHT", "NINE")
# For events that come without a character.
_KEYS = {
    **{name: str(digit) for digit, name in enumerate(_DIGITS)},
    **{f"NUMPAD_{digit}": str(digit) for digit in range(10)},
    **{"PERIOD": ".", "COMMA": ",", "NUMPAD_PERIOD": ".", "MINUS": "-", "NUMPAD_MINUS": "-"},
    **{"SLASH": "/", "NUMPAD_SLASH": "/", "NUMPAD_ASTERIX": "*", "NUMPAD_PLUS": "+"},
}


class TypedAngle:
    """As with the R key, a minus after a plain number reverses it, unless more follows."""

    def __init__(self, in_radians: bool) -> None:
        self._keys = ""
        self._in_radians = in_radians

    @property
    def text(self) -> str:
        if number := re.fullmatch(r"(-?)([\d.]*)(-+)", self._keys):
            return "-" * ((len(number[1]) + len(number[3])) % 2) + number[2]
        return self._keys

    def press(self, event: Event) -> None:
        if event.type == "BACK_SPACE":
            self._keys = "" if event.ctrl else self.text[:-1]
        elif event.type == "V" and (event.ctrl or event.oskey):
            self._add(bpy.context.window_manager.clipboard.strip().partition("\n")[0])
        elif event.type == "NUMPAD_PERIOD":  # Many layouts have their decimal comma there.
            self._add(".")
        else:
            # The character comes first, because keyboard layouts put digits on different keys.
            self._add(event.unicode or _KEYS.get(event.type, ""))

    def _add(self, text: str) -> None:
        """A comma is a decimal one, except between the arguments of a function."""
        for char in text:
            self._keys += "." if char == "," and not _ends_in_call(self._keys) else char

    def clear(self) -> None:
        self._keys = ""

    def number(self) -> float | None:
        """None while the text is no number or sum without units."""
        return self._evaluate("NONE", "NONE") if self.text else None

    def radians(self) -> float | None:
        """None while the text is no angle."""
        if self.text in ("-", ".", "-."):
            return 0.0
        if (number := self.number()) is not None:
            return number if self._in_radians else math.radians(number)
        return self._evaluate("METRIC", "ROTATION")  # It may have a unit.

    def _evaluate(self, system: str, category: str) -> float | None:
        text = re.sub(r"(?<![\w.])0+(?=\d)", "", self.text)  # Python refuses 090
        try:
            with redirect_stderr(io.StringIO()):  # Blender prints why half a sum is not one
                value = bpy.utils.units.to_value(system, category, text)
        except ValueError:
            return None
        return value if abs(value) < MAX32 else None


def _ends_in_call(text: str) -> bool:
    """Whether the last bracket that is still open follows a name."""
    are_calls: list[bool] = []
    for bracket in re.finditer(r"([a-zA-Z]\w*\s*)?\(|\)", text):
        if bracket[0] == ")":
            are_calls = are_calls[:-1]
        else:
            are_calls.append(bool(bracket[1]))
    return any(are_calls[-1:])
