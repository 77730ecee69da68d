"""Plain access to Blender's data, which knows nothing of turns."""
