"""The mathematics of Blender's editing options: proportional editing, mirroring and clipping."""
