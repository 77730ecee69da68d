"""Points, lines and triangles of one color, on the graphics card."""

from typing import Any, Literal

import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader
from mathutils import Color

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
