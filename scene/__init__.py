"""Reads and writes Blender data. Only the names below are public."""

from .api import rotate_objects, rotate_vertices
from .selection import Note

__all__ = ["Note", "rotate_objects", "rotate_vertices"]
