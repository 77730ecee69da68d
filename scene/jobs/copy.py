"""Turned copies of objects, or of the selected geometry in mesh Edit Mode."""

from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from itertools import compress, cycle
from typing import cast

import bpy
import numpy as np
from bpy.types import Object

from ...core.checks import RotationError
from ...core.steps import Steps
from ...core.turn import Turn, Turns
from ..copy.duplicate import duplicate
from ..copy.mesh import copy_mesh
from ..copy.objects import check_can_copy, detach, take_over_poses, with_hinges
from ..data.actions.clips import are_keyed
from ..data.evaluation.relations import descendants
from ..data.evaluation.updates import evaluated
from ..data.notes import MOST_OBJECTS, Made, Note, check_limit, misses_among
from ..data.rollback.new_data import NewData, delete
from ..data.rollback.ways_back import undoable
from ..hinge.mounts import give_mounts
from ..hinge.parts import is_hinge
from ..hinge.sharing import rejoin
from ..points.base import Points
from ..points.mesh.edit_mode import MeshPart
from ..selection import PLAIN, Options, Selection
from ..transforms.objects import Objects, objects_for_script
from .move import Move


def copy(selection: Selection, turn: Turn, steps: Steps, linked: bool, children: bool) -> Made:
    """Add one copy of the selection for each of the `steps`. The two options are for objects."""
    if isinstance(selection, Objects):
        carried = descendants(selection.items) if children else []
        return _copy_objects(selection, carried, turn, steps, linked)
    points = cast(Points, selection)
    parts = cast(list[MeshPart], points.unlocked())
    copy_mesh(parts, turn, steps)
    # Points on the axis stay where they are at any angle, so a trial angle tells.
    is_on_axis = all((p.motion(turn, 90.0).points(p.points) == p.points).all() for p in parts)
    return Made([], points.notes + _overlaps(parts[0].name, steps, is_on_axis))


def _copy_objects(
    selection: Objects, carried: list[Object], turn: Turn, steps: Steps, linked: bool
) -> Made:
    originals = [*selection.items, *carried]
    count = len(steps.degrees)
    is_shown = not any(obj.hide_get() for obj in selection.items)
    check_can_copy(originals, count, linked)
    with evaluated(originals):
        if carried:
            selection = Objects(originals, None, selection.options)
        turns = selection.turns(turn, steps)
        rows = with_hinges(selection, turns)
    sources = list(rows)
    check_limit(len(sources) * count, MOST_OBJECTS, "objects with their hinges")
    with undoable() as undo:
        new = undo.enter_context(NewData())
        unconstrained = {obj for obj in carried if not obj.constraints}
        made = duplicate(sources, count, linked, partial(detach, sources, unconstrained))
        take_over_poses(sources, made)
        places = [set_ * len(originals) + row for set_ in range(count) for row in rows.values()]
        notes = _put_in_place(dict(zip(made, places, strict=True)), turns, are_keyed(sources))
        # What is hidden on a model stays so. Copies of a hidden model are there to be seen.
        for twin in compress(made, cycle([is_shown and obj.hide_get() for obj in sources])):
            twin.hide_set(True)
        sets = (made[start : start + len(sources)] for start in range(0, len(made), len(sources)))
        rejoin((filter(is_hinge, objects) for objects in sets), undo)
        delete([action for action in bpy.data.actions if action in new and not action.users])
    copies = [obj for place, obj in enumerate(made) if place % len(sources) < len(originals)]
    trial = selection.turns(replace(turn, degrees=90.0))  # With Only Locations it may do nothing.
    is_on_axis = not (trial.degrees.any() or np.any(trial.shifts))
    return Made(copies, notes + _overlaps(originals[0].name, steps, is_on_axis))


def _put_in_place(rows: dict[Object, int], turns: Turns, has_keys: bool) -> list[Note]:
    """Give each copy the turn in its row. A hinge's goes into a mount, which spares its angle."""
    bare = [obj for obj in rows if is_hinge(obj) and obj.parent not in rows]
    give_mounts(bare, ExitStack())  # On a failure the copies are removed whole.
    rows |= {hinge.parent: rows[hinge] for hinge in bare}
    turn = Turn.for_each(turns[list(rows.values())])
    if not has_keys:
        return _turn_copies(list(rows), turn, PLAIN)
    try:
        return _turn_copies(list(rows), turn, Options(use_keys=True))
    except RotationError:  # A path that cannot be turned, as one with Noise, can still be copied.
        return _turn_copies(list(rows), turn, Options(use_keys=True, spares_keys=True))


def _turn_copies(copies: list[Object], turn: Turn, options: Options) -> list[Note]:
    """Locks are ignored, because a copy that stayed on its original would be of no use.

    The keys are new too, so there is nothing to remark on what becomes of them.
    """
    with objects_for_script(copies, options) as selection:
        return misses_among(Move(selection).make(turn))


def _overlaps(name: str, steps: Steps, is_on_axis: bool) -> list[Note]:
    """What `is_on_axis` looks the same at any angle, so only a distance sets its copies apart."""
    count = (steps._replace(degrees=0 * steps.degrees) if is_on_axis else steps).coinciding()
    subject = "1 copy coincides" if count == 1 else f"{count} copies coincide"
    return [Note(name, f"{subject} with the original or with another copy")] if count else []
