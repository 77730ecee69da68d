"""A turn that follows an earlier one on a hinge, asked for while the playhead is elsewhere."""

from dataclasses import replace

import bpy
import numpy as np
from bpy.types import Object

from ...core.checks import Array
from ...core.turn import Turn, is_same_line, triple
from ...core.vectors import across, length, transformed, unit
from ..data.actions.curves import moves
from ..data.evaluation.relations import ancestors
from ..data.notes import Note
from ..hinge.nesting import whole_joints
from ..hinge.parts import hinge_of, is_hinge
from ..playback.hidden_scene import HiddenScene
from ..transforms.objects import Objects
from .timing import Timing


def line_on_present_frame(
    selection: Objects, turn: Turn, timing: Timing, hidden: HiddenScene
) -> tuple[Turn, list[Note]]:
    """`turn`, with its line as it lies on the present frame.

    An elbow is picked where the arm stands now, but the next edge of a tumbling box is typed where
    the box will be when its turn starts. So the line is measured against the object on both
    frames, and is taken to be meant for the frame on which it lies nearer to the object.
    """
    obj = selection.items[selection.relations.leaders[0]]
    now = bpy.context.scene.frame_float
    hinge = hinge_of(obj)
    if hinge in (None, obj) or not turn.has_one_line or timing.start <= now <= timing.end:
        return turn, []
    if obj not in whole_joints([selection.items[row] for row in selection.relations.leaders]):
        return turn, []  # Its hinge goes under the new one, whose line it therefore does not move.
    (here, hinge_here), (there, hinge_there) = hidden.worlds([obj, hinge], [now, timing.start])
    back = hinge_here @ np.linalg.pinv(hinge_there)
    axis = np.array(turn.axis)
    pivot = np.array(turn.pivot)
    later = replace(turn, axis=triple(back[:3, :3] @ axis), pivot=triple(transformed(back, pivot)))
    if is_same_line(turn, np.array(later.axis), np.array(later.pivot)) and axis @ later.axis > 0:
        return turn, []
    if not any(moves(other) for other in ancestors(obj) if is_hinge(other)):
        return turn, []

    (line_now, point_now), (line_then, point_then) = (_gaps(obj, at, turn) for at in (here, there))
    margin = 1e-3 * (max(obj.dimensions[:]) + point_now + point_then)
    if line_now < line_then - margin:
        return turn, []
    if point_then < point_now - margin:
        return later, []
    reason = (
        f"its axis was taken on this frame; if it is meant on frame {timing.start}, go there first"
    )
    return turn, [Note(obj.name, reason)]


def _gaps(obj: Object, world: Array, turn: Turn) -> tuple[float, float]:
    """How far the line is from the object's nearest corner, and the pivot from its box."""
    corners = np.array(obj.bound_box)
    pivot = np.array(turn.pivot)
    spokes = across(transformed(world, corners) - pivot, unit(np.array(turn.axis)))
    nearest = transformed(np.linalg.pinv(world), pivot).clip(
        corners.min(axis=0), corners.max(axis=0)
    )
    return length(spokes).min(), float(length(transformed(world, nearest) - pivot))
