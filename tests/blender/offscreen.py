"""Drawing the overlay without a window: with OpenGL on 5.2, and with Vulkan on 5.3."""

import functools

import bpy
import gpu
import numpy as np
from mathutils import Matrix
from scenery import addon

AVAILABLE = hasattr(gpu, "init")
SIZE = 400


@functools.cache
def start():
    gpu.init()


def picture(view=None, pixels_per_unit=40):
    """The overlay on black as (row, column, RGB), seen along −Z with the origin in the middle."""
    start()
    preview, surface = addon("ui.preview"), gpu.types.GPUOffScreen(SIZE, SIZE)
    zoom = 2 * pixels_per_unit / SIZE
    with surface.bind(), gpu.matrix.push_pop(), gpu.matrix.push_pop_projection():
        buffer = gpu.state.active_framebuffer_get()
        buffer.clear(color=(0, 0, 0, 1))
        gpu.matrix.load_matrix(view or Matrix.Identity(4))
        gpu.matrix.load_projection_matrix(Matrix.Diagonal((zoom, zoom, -0.01, 1)))
        addon("ui.overlay").paint(
            preview.current_turn(bpy.context), preview.snapshot_of(bpy.context), True
        )
        pixels = np.array(buffer.read_color(0, 0, SIZE, SIZE, 4, 0, "UBYTE"))
    surface.free()
    return pixels.reshape(SIZE, SIZE, 4)[..., :3]
