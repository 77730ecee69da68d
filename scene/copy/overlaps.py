"""Copies that land on the original or on each other, where nobody would see them."""

import numpy as np

from ...core.checks import Array
from ..selection import Note

_SAME_DEGREES = 5e-4  # a whole turn made of steps that were typed to four decimals is this close


def overlaps(name: str, degrees: Array) -> list[Note]:
    places = np.sort(np.mod(np.append(degrees, 0.0), 360.0))
    count = int((np.diff(places, append=360.0) < _SAME_DEGREES).sum())
    subject = "1 copy coincides" if count == 1 else f"{count} copies coincide"
    return [Note(name, f"{subject} with the original or with another copy")] if count else []
