"""Six bolts, 60° apart, about a tilted axis through the origin."""

import math

import bpy

bpy.ops.mesh.primitive_cylinder_add(radius=0.1, location=(2, 0, 0), rotation=(-math.pi / 4, 0, 0))
bolt = bpy.context.object
bpy.ops.exact_rotate.copy(axis=(0, 1, 1), angle=math.tau, count=5, spacing="TOTAL", linked=True)
