"""Reads and writes Blender data. Only the names below are public."""

from .api.functions import (
    add_hinge,
    aim_objects,
    align_objects,
    animate_objects,
    copy_objects,
    flip_hinge,
    follow_hinge,
    move_hinge,
    remove_hinge,
    rotate_objects,
    rotate_vertices,
)
from .selection import Made, Note

__all__ = [
    "Made",
    "Note",
    "add_hinge",
    "aim_objects",
    "align_objects",
    "animate_objects",
    "copy_objects",
    "flip_hinge",
    "follow_hinge",
    "move_hinge",
    "remove_hinge",
    "rotate_objects",
    "rotate_vertices",
]
