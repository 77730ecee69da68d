"""A tilted blade that spins twice about its own Z axis, at an even speed."""

import math

import bpy

bpy.ops.mesh.primitive_cube_add(scale=(2, 0.2, 0.02), rotation=(math.pi / 4, math.pi / 4, 0))
fan = bpy.context.object
bpy.ops.exact_rotate.animate(
    angle=2 * math.tau, orientation="LOCAL", pivot_mode="MEDIAN_POINT", frame_start=1, frame_end=49
)
