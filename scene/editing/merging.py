"""Auto Merge, by Blender's own operators."""

from collections.abc import Sequence
from contextlib import ExitStack, suppress

import bpy
import bmesh
from bmesh.types import BMesh, BMVert
from bpy.types import Object

from ..data.rollback.ways_back import change
from ..points.mesh.edit_mode import MeshPart
from ..points.shape_keys import is_shape_locked
from ..selection import Editing


def merge(part: MeshPart, images: Sequence[BMVert]) -> None:
    """Weld the selected vertices and their mirror `images` to those that they have landed on."""
    bm = part.bm
    moved = {*part.verts, *images}
    shown = [vert for vert in bm.verts if not vert.hide]
    kept = [vert for vert in shown if vert not in moved]
    reach = bpy.context.scene.tool_settings.double_threshold
    doubles = bmesh.ops.find_doubles(bm, verts=shown, keep_verts=kept, dist=reach)["targetmap"]
    if not doubles:
        return
    had_faces = part.mesh.total_face_sel > 0
    bmesh.ops.weld_verts(bm, targetmap=doubles)
    if had_faces and bm.select_mode == {"FACE"}:
        _select_faces_again(bm)
    bmesh.update_edit_mesh(part.mesh)


def _select_faces_again(bm: BMesh) -> None:
    """Welding builds faces anew, and only their edges tell that they were selected."""
    bm.select_mode = {"EDGE"}
    bm.select_flush_mode()
    bm.select_mode = {"FACE"}


def merge_and_split(objects: Sequence[Object], editing: Editing) -> None:
    """Add-ons reach Split Edges & Faces only through a transform, so this makes a move by nothing.

    What else that would apply has been applied already, and rests meanwhile.
    """
    with ExitStack() as afterward:
        tools = bpy.context.scene.tool_settings
        change(tools, "use_transform_correct_face_attributes", False, afterward)
        for modifier in (one for obj in objects for one in obj.modifiers if one.type == "MIRROR"):
            change(modifier, "use_clip", False, afterward)
        # In a viewport that has never been drawn, Blender 4.2's transform would crash.
        afterward.enter_context(bpy.context.temp_override(area=None, region=None))
        if any(map(is_shape_locked, bpy.context.objects_in_mode)):
            # It reports such a mesh as an error, and goes on with the others.
            afterward.enter_context(suppress(RuntimeError))
        bpy.ops.transform.translate(
            value=(0, 0, 0),
            snap=False,
            mirror=editing.mirror,
            use_proportional_edit=editing.proportion is not None,
        )
