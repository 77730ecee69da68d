"""The operators: properties, context and reports. Their work is done in `scene` and `core`."""

import bpy

from ..scene.points.mesh import edit_mode
from . import align, animate, buttons, copy, drag, hinge, pick, rotate
from .viewport import live

classes = [
    cls
    for module in (rotate, drag, copy, animate, hinge, align, pick, buttons)
    for name, cls in vars(module).items()
    if name.startswith("EXACT_ROTATE_OT_")
]


def register() -> None:
    for cls in classes:
        bpy.utils.register_class(cls)


def unregister() -> None:
    if live.cancel:
        live.cancel()
    for cls in reversed(classes):
        bpy.utils.unregister_class(cls)
    edit_mode.release()
