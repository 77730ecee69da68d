"""The sidebar, menus, overlay and dial."""

import bpy
from bpy.types import Scene

from ..operators.panel import hinge_axis_property
from . import menus, overlay, preview
from .dial import EXACT_ROTATE_GGT_dial, EXACT_ROTATE_GT_ring
from .panels import panels
from .settings import ExactRotateSettings

classes: tuple[type, ...] = (
    ExactRotateSettings,
    *panels,
    EXACT_ROTATE_GT_ring,
    EXACT_ROTATE_GGT_dial,
)


def register() -> None:
    for cls in classes:
        bpy.utils.register_class(cls)
    ExactRotateSettings.use_hinge_axis = hinge_axis_property()
    Scene.exact_rotate = bpy.props.PointerProperty(type=ExactRotateSettings)  # type: ignore[attr-defined]
    menus.register()
    preview.register()
    overlay.register()


def unregister() -> None:
    overlay.unregister()
    preview.unregister()
    menus.unregister()
    del Scene.exact_rotate  # type: ignore[attr-defined]
    del ExactRotateSettings.use_hinge_axis
    for cls in reversed(classes):
        bpy.utils.unregister_class(cls)
