"""Changing a hinge that is there: having more objects join it, and flipping it."""

from collections.abc import Collection
from contextlib import ExitStack
from typing import cast

import bpy
import numpy as np
from bpy.types import Object

from ...core.checks import RotationError
from ...core.turn import Turn
from ..data.actions.curves import moves, moving_curves
from ..data.collections import HomeCollections
from ..data.evaluation.relations import ancestors, children_by_parent
from ..data.evaluation.updates import evaluated, mounting, update
from ..data.geometry.arrays import as_matrix, matrix_of
from ..data.notes import Note
from ..data.rollback.ways_back import change, undoable
from ..playback.other_objects import OtherObjects
from ..transforms.objects import Objects
from ..transforms.simulations import restart, simulations_moved_by
from .following import reverse_links
from .hang import JUMPED, attachment_of, put_under, rows_to_hang, tops_for
from .links import followers_of, leaders_of
from .mounts import give_mounts
from .nesting import riders
from .parts import HALF_TURN, half_turn_at, is_all_on, shown_degrees, top_of
from .turning import HangingObjects, check_editable
from .upsets import check_not_upset


def join(selection: Objects, turn: Turn, hinges: list[Object], undo: ExitStack) -> list[Note]:
    """Hang what is not yet on one of the `hinges` from the first that fits, where it stands now."""
    for hinge in hinges:
        check_editable(hinge)
    give_mounts(hinges, undo)
    others = OtherObjects(selection.items)
    rows, notes = rows_to_hang(selection, turn)
    tops = tops_for({selection.items[row]: row for row in rows}, None, undo)
    loose = [top for top in tops if not any(is_all_on(hinge, [top]) for hinge in hinges)]
    notes += riders({top: tops[top] for top in loose}, selection.items)
    homes = HomeCollections(loose, for_helpers=True)
    with evaluated([*loose, *hinges]):
        for obj in loose:
            fitting = [h for h in hinges if attachment_of(obj) in ((), attachment_of(top_of(h)))]
            if not fitting or obj in ancestors(fitting[0]):
                cause = f'"{obj.name}" does not hang beside "{hinges[0].name}"'
                raise RotationError(f"{cause}; clear its parent to have it join, or hinge it alone")
            hinge = fitting[0]
            if any(obj in ancestors(leader) for leader in leaders_of(hinge)):
                cause = f'"{hinge.name}" follows a hinge that would join it'
                raise RotationError(f"{cause}, which would make a circle")
            attachment = mounting(obj) if obj.parent else np.eye(4)
            notes += put_under(hinge, matrix_of(hinge.matrix_world), [obj], attachment, homes, undo)
            for part in (hinge, top_of(hinge)):
                homes.link_in_all_scenes(part, [obj], undo)
    update()
    return notes + [Note(obj.name, JUMPED) for obj in others.jumped()]


def flip(hinge: Object) -> list[Note]:
    """Turn the hinge end over end, and its children back, so that only its axis is reversed."""
    children = hinge.children
    check_reseatable([hinge])
    with undoable() as undo:
        give_mounts([hinge], undo)
        hanging = HangingObjects([hinge])
        before = shown_degrees(hinge)
        inverses = {obj: HALF_TURN @ matrix_of(obj.matrix_parent_inverse) for obj in children}
        inverses[hinge] = matrix_of(hinge.matrix_parent_inverse) @ half_turn_at(hinge)
        for obj, inverse in inverses.items():
            change(obj, "matrix_parent_inverse", as_matrix(inverse + 0.0), undo)
        reverse_links(hinge, undo)
        with evaluated([hinge]):
            turned = -shown_degrees(hinge) - before
        notes = hanging.misses({hinge: turned})
        if before or moves(hinge):
            notes += restart(simulations_moved_by([hinge]), hanging.hinge_for)
    return notes + referring_notes([hinge])


def check_reseatable(hinges: Collection[Object]) -> None:
    """Refuse to give hinges another axis if that would not last."""
    check_not_upset(hinges)
    children = children_by_parent()
    for hinge in hinges:
        for obj in (hinge, *children[hinge]):
            check_editable(obj)
        if any("location" in curve.data_path for curve in moving_curves(hinge)):
            advice = "delete those keys, and key its mount instead"
            raise RotationError(f'The location of "{hinge.name}" is animated; {advice}')


def referring_notes(hinges: list[Object]) -> list[Note]:
    """Name the objects whose constraints may read a hinge's axes. A link reads only its angle."""
    followers = set(followers_of(hinges))
    users = bpy.data.user_map(subset=hinges, value_types={"OBJECT"})
    names = {
        obj.name
        for hinge in hinges
        for obj in cast(set[Object], users[hinge] - followers)
        if obj.constraints and hinge not in (obj, obj.parent)
    }
    return [Note(name, "refers to the hinge, whose axes have changed") for name in sorted(names)]
