"""Reads and writes Blender data. Only the names below are public."""

from ..core.checks import RotationError
from .api.functions import (
    aim_objects,
    align_objects,
    animate_objects,
    copy_objects,
    lay_flat_objects,
    rotate_objects,
    rotate_vertices,
    turn_between,
)
from .api.hinge_functions import (
    add_hinge,
    flip_hinge,
    follow_hinge,
    move_hinge,
    remove_hinge,
    roll_hinge,
)
from .data.notes import Made, Note

__all__ = [
    "Made",
    "Note",
    "RotationError",
    "add_hinge",
    "aim_objects",
    "align_objects",
    "animate_objects",
    "copy_objects",
    "flip_hinge",
    "follow_hinge",
    "lay_flat_objects",
    "move_hinge",
    "remove_hinge",
    "roll_hinge",
    "rotate_objects",
    "rotate_vertices",
    "turn_between",
]
