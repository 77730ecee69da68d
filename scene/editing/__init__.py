"""Blender's editing options, by which a turn moves more than the selection, or holds it back."""
