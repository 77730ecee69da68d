"""Axes and directions that are given by letter."""

import numpy as np

from .checks import Numbers, RotationError

LETTERS = {
    "X": (1.0, 0.0, 0.0),
    "Y": (0.0, 1.0, 0.0),
    "Z": (0.0, 0.0, 1.0),
    "-X": (-1.0, 0.0, 0.0),
    "-Y": (0.0, -1.0, 0.0),
    "-Z": (0.0, 0.0, -1.0),
}


def spelled_out(value: Numbers, name: str) -> Numbers:
    """`value`, with a vector in place of a letter, or of each letter in a list."""
    if isinstance(value, str):
        if value not in LETTERS:
            choices = ", ".join(f'"{letter}"' for letter in LETTERS)
            raise RotationError(f'Expected {choices} or a vector for the {name}, got "{value}"')
        return LETTERS[value]
    if isinstance(value, np.ndarray) and value.dtype.kind == "U":
        return spelled_out(value.tolist(), name)
    if isinstance(value, list | tuple) and any(isinstance(one, str) for one in value):
        return [spelled_out(one, name) for one in value]
    return value
