"""The table of Blender's modes, and what the add-on can do in each."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Protocol, TypeVar

from bpy.types import Context, UILayout

from ..core.checks import Array, RotationError
from ..core.turn import Turn
from .animate.methods import animate_objects
from .animate.timing import Timing
from .copy.mesh import copy_mesh
from .copy.objects import copy_objects
from .points import bones, curves, grease_pencil, hair, lattice, point_cloud
from .points.base import Points
from .points.mesh import edit_mode
from .selection import Note, Options, Selection
from .transforms import objects, pose

S = TypeVar("S", bound=Selection, contravariant=True)


class Copier(Protocol[S]):
    def __call__(self, selection: S, turn: Turn, degrees: Array, *, linked: bool) -> list[Note]:
        """Add a copy of the selection for each of `degrees`."""


class Animator(Protocol[S]):
    def __call__(self, selection: S, turn: Turn, timing: Timing, *, method: str) -> list[Note]: ...


@dataclass(frozen=True)
class Mode:
    read: Callable[[Context, Options], Selection]  # raises if nothing is selected
    # A test that is quick enough to gray out a button by, where Blender offers one.
    has_selection: Callable[[Context], bool] = lambda context: True
    copy: Copier | None = None  # this and the next take what `read` gives
    animate: Animator | None = None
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


def mode_of(context: Context) -> Mode:
    if context.mode in MODES:
        return MODES[context.mode]
    if context.mode == "EDIT_GPENCIL":
        raise RotationError("Turning Grease Pencil points needs Blender 4.3 or later")
    name = UILayout.enum_item_name(context, "mode", context.mode)
    raise RotationError(f"Exact Rotate does not work in {name} mode")


def read_selection(context: Context, options: Options | None = None) -> Selection:
    return mode_of(context).read(context, options or Options())
