"""Exact Rotate: turn the selection by an exact angle about any axis.

The imports sit inside the functions so that `exact_rotate.core` loads without Blender.
"""


def register() -> None:
    from . import operators, ui

    operators.register()
    ui.register()


def unregister() -> None:
    from . import operators, ui

    ui.unregister()
    operators.unregister()
