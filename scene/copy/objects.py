"""Turned copies of objects."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

import bpy
import numpy as np
from bpy.types import ID, FCurve, Object

from ...core.checks import RotationError
from ...core.steps import Steps
from ...core.turn import Turn, Turns
from ..data.actions.curves import (
    action_users,
    assign,
    curves_of,
    local_copy,
    moves,
    slot_name,
    transform_curves,
)
from ..data.evaluation.relations import CHANNELS, transform_drivers
from ..data.limits import MOST_COPIES, MOST_OBJECTS, MOST_VERTICES, check_limit
from ..data.notes import Made, Note, is_local
from ..data.rollback.new_data import NewData
from ..data.rollback.ways_back import undoable
from ..hinge.links import leaders_of, link_of
from ..hinge.mounts import give_mounts
from ..hinge.parts import (
    ANGLE,
    helpers_of,
    hinge_above,
    hinge_of,
    is_hinge,
    is_on_line,
    left_out,
    role_of,
)
from ..transforms.objects import Objects, objects_for_script
from .duplicate import duplicate
from .overlaps import overlaps


def copy_selection(
    selection: Objects, turn: Turn, steps: Steps, linked: bool, carried: Sequence[Object] = ()
) -> Made:
    """Add one copy of the selection for each of the `steps`.

    Those that are only `carried` by their parents keep their animation, as a lid does that opens.
    """
    originals = selection.items
    count = len(steps.degrees)
    check_limit(count, MOST_COPIES, "copies")
    data = [] if linked else list(dict.fromkeys(obj.data for obj in originals if obj.data))
    check_limit(len(originals) * count, MOST_OBJECTS, "objects")
    for obj in originals:
        if getattr(obj.data, "is_editmode", False):
            raise RotationError(f'"{obj.name}" is in Edit Mode; leave that to copy it')
    size = sum(map(_point_count, data))
    check_limit(size * count, MOST_VERTICES, "vertices", "; use fewer, or linked copies")
    turns = selection.turns(turn, steps)

    # A hinge and its helpers are copied together, and share one turn.
    rows = {obj: row for row, obj in enumerate(originals)}
    parts = [obj for obj in originals if is_hinge(obj) or role_of(obj) == "Mount"]
    for part in (*parts, *_geared(selection, turns)):
        if hinge := hinge_of(part):
            rows = dict.fromkeys([hinge, *helpers_of(hinge)], rows[part]) | rows
    sources = list(dict.fromkeys([*originals, *rows]))
    with undoable() as undo:
        new = undo.enter_context(NewData())
        animated = {obj for obj in carried if not obj.constraints}
        made = duplicate(sources, count, linked, partial(_detach, sources, animated, new))
        places = [set_ * len(originals) + rows[obj] for set_ in range(count) for obj in sources]
        notes = _turn(dict(zip(made, places, strict=True)), turns)
    copies = [obj for place, obj in enumerate(made) if place % len(sources) < len(originals)]
    trial = selection.turns(replace(turn, degrees=90.0))  # With Only Locations it may do nothing.
    is_on_axis = not (trial.degrees.any() or np.any(trial.shifts))
    return Made(copies, notes + overlaps(originals[0].name, steps, is_on_axis))


def _geared(selection: Objects, turns: Turns) -> list[Object]:
    """The objects whose copies need a hinge of their own to mesh as they do.

    Those are on a hinge that follows, or that leads another of them. Copies of only a part of what
    hangs from it stay on it, and so do copies round its own line, such as more teeth.
    """
    hinges = {row: hinge_above(selection.items[row]) for row in set(selection.relations.leaders)}
    if not any(hinge and link_of(hinge) for hinge in hinges.values()):
        return []
    leaving = {
        selection.items[row]: hinge
        for row, hinge in hinges.items()
        if hinge and not is_on_line(hinge, turns.axes[row], turns.pivots[row])
    }
    followers = set(filter(link_of, leaving.values()))
    geared = followers.union(*map(leaders_of, followers))
    geared -= set(map(hinge_above, left_out(geared, selection.items)))
    return [obj for obj, hinge in leaving.items() if hinge in geared]


def _turn(rows: dict[Object, int], turns: Turns) -> list[Note]:
    """Give each copy the turn in its row. A hinge's goes into a mount, which spares its angle."""
    bare = [obj for obj in rows if is_hinge(obj) and obj.parent not in rows]
    give_mounts(bare, ExitStack())  # On a failure the copies are removed whole.
    rows |= {hinge.parent: rows[hinge] for hinge in bare}
    # Locks are ignored, because a copy that stayed on its original would be of no use.
    with objects_for_script(list(rows)) as unlocked:
        return unlocked.move(turns[list(rows.values())]) + unlocked.settle()


def _detach(
    originals: Sequence[Object], animated: set[Object], new: NewData, copies: list[Object]
) -> None:
    """Rid the copies of what would pull them back to the originals, now or after a reload."""
    for original, twin in zip(originals, copies, strict=True):
        if twin.override_library:
            twin.make_local(clear_liboverride=True)
        if moves(twin) and original not in animated:
            _remove_transform_animation(twin, new)
            for name in CHANNELS:  # Its keys have already overruled any unkeyed change.
                setattr(twin, name, getattr(original, name))
    bpy.data.batch_remove([a for a in bpy.data.actions if a in new and not a.users])


def _remove_transform_animation(obj: Object, new: NewData) -> None:
    def placing(curves: list[FCurve]) -> list[FCurve]:  # A hinge keeps its angle's keys.
        return [c for c in curves if not (is_hinge(obj) and (c.data_path, c.array_index) == ANGLE)]

    animation = obj.animation_data
    for curve in placing(transform_drivers(obj)):
        animation.drivers.remove(curve)
    animation.use_tweak_mode = False
    for user in action_users(animation):
        moving = placing(transform_curves(obj, user))
        if moving and user == animation and len(moving) == len(curves_of(user)):
            user.action = None
        elif moving:
            if user.action not in new or not is_local(user.action):
                assign(user, local_copy(user.action), slot_name(user))
            for curve in placing(transform_curves(obj, user)):
                curves_of(user).remove(curve)


def _point_count(data: ID) -> int:
    """Vertices or points, counted again for each shape key."""
    count = len(getattr(data, "vertices", getattr(data, "points", ())))
    count += sum(len(s.points) + len(s.bezier_points) for s in getattr(data, "splines", ()))
    keys = getattr(data, "shape_keys", None)
    return count * (len(keys.key_blocks) if keys else 1)
