"""The operators: properties, context and reports. Their work is done in `scene` and `core`."""

import bpy

from ..scene.points.mesh import edit_mode
from . import align, animate, buttons, copy, hinge, hinge_buttons, machine, pick, rotate
from .modal.viewport import live

# The commands that start with a click on the model, in the order in which they are offered.
COMMANDS = (
    rotate.EXACT_ROTATE_OT_turn,
    hinge.EXACT_ROTATE_OT_hinge,
    copy.EXACT_ROTATE_OT_ring,
    animate.EXACT_ROTATE_OT_spin,
    align.EXACT_ROTATE_OT_align,
    align.EXACT_ROTATE_OT_lay_flat,
)

classes = [
    cls
    for module in (rotate, copy, animate, hinge, hinge_buttons, machine, align, pick, buttons)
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
