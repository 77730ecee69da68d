"""Points, lines and triangles of one color, on the graphics card."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Literal

import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader
from mathutils import Color, Matrix

from ..core.checks import Array

Primitive = Literal["POINTS", "LINES", "TRIS"]
Drawable = tuple[gpu.types.GPUBatch, gpu.types.GPUShader, Primitive]


def drawable(kind: Primitive, points: Array) -> Drawable:
    names: dict[str, Any] = {"LINES": "POLYLINE_UNIFORM_COLOR"}
    if bpy.app.version >= (4, 5):
        names["POINTS"] = "POINT_UNIFORM_COLOR"
    shader = gpu.shader.from_builtin(names.get(kind, "UNIFORM_COLOR"))
    with np.errstate(over="ignore"):
        positions: Any = np.ascontiguousarray(points.reshape(-1, 3), np.float32)
    return batch_for_shader(shader, kind, {"pos": positions}), shader, kind


def draw(thing: Drawable, color: Color, alpha: float, width: float = 1.0) -> None:
    batch, shader, kind = thing
    shader.bind()
    shader.uniform_float("color", (*color[:3], alpha))
    if kind == "LINES":
        shader.uniform_float("viewportSize", viewport_size())
        shader.uniform_float("lineWidth", width)
    batch.draw(shader)


def viewport_size() -> tuple[int, int]:
    box: Any = gpu.state.viewport_get()
    return box[2], box[3]


@contextmanager
def overlaid() -> Iterator[tuple[bpy.types.ThemeUserInterface, float]]:
    """Draw over everything. Gives the theme's colors and the size of a pixel of the interface."""
    preferences = bpy.context.preferences
    blend = gpu.state.blend_get()
    gpu.state.blend_set("ALPHA")
    gpu.state.depth_test_set("NONE")
    try:
        yield preferences.themes[0].user_interface, preferences.system.ui_scale or 1.0
    finally:
        gpu.state.blend_set(blend)


@contextmanager
def in_pixels(axes: Array, origin: Sequence[float]) -> Iterator[bool]:
    """Draw along these rows at `origin`, at a steady size. Gives whether that is in front."""
    projection = np.array(gpu.matrix.get_projection_matrix())
    depth = (projection @ np.array(gpu.matrix.get_model_view_matrix()) @ (*origin, 1))[3]
    pixel = (
        2
        * depth
        * (bpy.context.preferences.system.ui_scale or 1.0)
        / (projection[0, 0] * viewport_size()[0])
    )
    placement = np.eye(4)
    placement[:3, :3] = axes.T * pixel
    placement[:3, 3] = origin
    with gpu.matrix.push_pop():  # type: ignore[attr-defined]
        gpu.matrix.multiply_matrix(Matrix(placement.tolist()))
        yield depth > 0
