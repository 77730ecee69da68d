"""What moves what, and having Blender work out where things are."""
