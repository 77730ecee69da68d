"""Hinges that go round and round, and the wheels on them."""

import math

from bpy.types import FCurve

_MUCH_LATER = 100_000  # In so many frames, even a slow loop makes a whole turn.


def keeps_turning(curve: FCurve) -> bool:
    """Whether its keys loop, and so get a whole turn further in the end."""
    last = curve.range()[1]
    further = curve.evaluate(last + _MUCH_LATER) - curve.evaluate(last)
    return curve.driver is None and abs(further) > math.tau
