"""Reads and writes Blender data. Only the names below are public."""

from ._api import rotate_objects, rotate_vertices
from ._selection import Note

__all__ = ["Note", "rotate_objects", "rotate_vertices"]
