"""The sidebar, menus, overlay and dial."""

import bpy
from bpy.types import Scene

from ..settings.sidebar import ExactRotateSettings
from . import hinge_list, menus, overlay, preview
from .dial import gizmos
from .menus import launchers
from .panels import panels

classes: tuple[type, ...] = (
    ExactRotateSettings,
    hinge_list.EXACT_ROTATE_UL_hinges,
    *panels,
    *gizmos,
    *launchers,
    menus.EXACT_ROTATE_MT_commands,
)


def register() -> None:
    for cls in classes:
        bpy.utils.register_class(cls)
    Scene.exact_rotate = bpy.props.PointerProperty(type=ExactRotateSettings)  # type: ignore[attr-defined]
    hinge_list.register()
    menus.register()
    preview.register()
    overlay.register()


def unregister() -> None:
    overlay.unregister()
    preview.unregister()
    menus.unregister()
    hinge_list.unregister()
    del Scene.exact_rotate  # type: ignore[attr-defined]
    for cls in reversed(classes):
        bpy.utils.unregister_class(cls)
