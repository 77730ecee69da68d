"""Reads and writes Blender data. Only the names below are public."""

from .api import animate_objects, copy_objects, rotate_objects, rotate_vertices
from .selection import Made, Note

__all__ = ["Made", "Note", "animate_objects", "copy_objects", "rotate_objects", "rotate_vertices"]
