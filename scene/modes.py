"""The table of Blender's modes, and what the add-on can do in each."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import bpy

from ..core.checks import RotationError
from .animate.methods import animate_objects
from .copy.mesh import copy_mesh
from .copy.objects import copy_objects
from .points import bones, curves, grease_pencil, hair, lattice, point_cloud
from .points.base import Points
from .points.mesh import edit_mode
from .selection import Note, Selection
from .transforms import objects, pose


@dataclass(frozen=True)
class Mode:
    # Takes the context and whether shape keys turn along. Raises if nothing is selected.
    read: Callable[[bpy.types.Context, bool], Selection]
    # A test that is quick enough to gray out a button by, where Blender offers one.
    has_selection: Callable[[bpy.types.Context], bool] = lambda context: True
    # Takes the selection, the turn, the degrees of each copy, and whether copies share data.
    copy: Callable[[Any, Any, Any, bool], list[Note]] | None = None
    # Takes the selection, the turn, the first and last frame, the method, and whether to ease.
    animate: Callable[[Any, Any, int, int, str, bool], list[Note]] | None = None
    has_shape_keys: bool = False


_CURVE = Mode(partial(curves.CurvePoints.read, curves.parts))
_POINT_CLOUD = Mode(partial(Points.read, point_cloud.parts))

MODES = {
    "OBJECT": Mode(
        objects.read, lambda context: bool(context.selected_objects), copy_objects, animate_objects
    ),
    "POSE": Mode(pose.read, lambda context: bool(context.selected_pose_bones)),
    "EDIT_MESH": Mode(
        partial(Points.read, edit_mode.parts),
        edit_mode.has_selection,
        copy_mesh,
        has_shape_keys=True,
    ),
    "EDIT_CURVE": _CURVE,
    "EDIT_SURFACE": _CURVE,
    "EDIT_LATTICE": Mode(partial(curves.CurvePoints.read, lattice.parts)),
    "EDIT_CURVES": Mode(partial(Points.read, hair.parts)),
    "EDIT_POINT_CLOUD": _POINT_CLOUD,  # its name in Blender 4.2
    "EDIT_POINTCLOUD": _POINT_CLOUD,
    "EDIT_GREASE_PENCIL": Mode(partial(grease_pencil.GreasePencilPoints.read, grease_pencil.parts)),
    "EDIT_ARMATURE": Mode(partial(Points.read, bones.parts)),
}


def mode_of(context: bpy.types.Context) -> Mode:
    if context.mode in MODES:
        return MODES[context.mode]
    if context.mode == "EDIT_GPENCIL":
        raise RotationError("Turning Grease Pencil points needs Blender 4.3 or later")
    name = bpy.types.UILayout.enum_item_name(context, "mode", context.mode)
    raise RotationError(f"Exact Rotate does not work in {name} mode")
