"""What the modifiers and the extrapolation of F-curves allow, when those are shifted or mixed."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import cast

from bpy.types import FCurve, FModifier, FModifierNoise

from ...core.keys.curve import can_be_summed
from ..data.actions.editing import Shape

_SIDES = ("mode_before", "mode_after")  # the settings of a Cycles modifier for how it repeats


def can_be_shifted(modifier: FModifier) -> bool:
    if modifier.type == "NOISE":
        return cast(FModifierNoise, modifier).blend_type != "MULTIPLY"
    return modifier.type in ("CYCLES", "STEPPED")


def are_alike(shapes: Sequence[Shape | None]) -> bool:
    """Whether the curves differ only in their values, so that any sum of them is such a curve."""
    if not all(shapes):
        return False
    first = shapes[0]
    return len(first.modifiers) == len(first.cycles) and all(
        (shape.extrapolation, shape.modifiers) == (first.extrapolation, first.modifiers)
        and can_be_summed(shape.keys, first.keys)
        for shape in shapes
    )


def way_of_going_on(shape: Shape) -> tuple[int, bool]:
    """The greatest is handed on. A cycle that ends where it began is the same with an offset."""
    modes = [settings[side] for settings in shape.cycles for side in _SIDES]
    return modes.count("REPEAT_OFFSET"), bool(modes) or shape.extrapolation != "CONSTANT"


def repeat_without_offset(curves: Iterable[FCurve]) -> None:
    """A whole turn may end in the other angles for the same pose, which is no offset to add."""
    modifiers = (modifier for curve in curves for modifier in curve.modifiers)
    for modifier, side in product(modifiers, _SIDES):
        if getattr(modifier, side, None) == "REPEAT_OFFSET":
            setattr(modifier, side, "REPEAT")
