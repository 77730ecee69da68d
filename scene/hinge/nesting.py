"""Where a new hinge goes among those that the objects already hang from."""

from collections.abc import Mapping, Sequence
from functools import cache, partial

import bpy
from bpy.types import Object

from ...core.turn import Turn
from ..data.evaluation.relations import ancestors
from ..data.notes import Note, is_editable
from ..transforms.objects import Objects
from .parts import (
    hinge_above,
    hinges_above,
    is_hinge,
    is_on_line,
    is_part,
    line_of,
    parts_above,
    shared_parts,
    top_of,
)
from .wheels import axles_among


def rows_to_hinge(selection: Objects, turn: Turn) -> list[int]:
    """The objects that need a hinge, since no other carries them with the very same turn."""
    leaders = selection.relations.leaders
    if turn.each is None:
        return sorted(set(leaders))
    row_of = {obj: row for row, obj in enumerate(selection.items)}
    carriers = [
        next((row_of[above] for above in ancestors(obj) if above in row_of), leaders[row])
        for obj, row in row_of.items()
    ]
    is_carried = turn.each.agree(selection.everything, carriers)
    return [row for row in row_of.values() if leaders[row] == row or not is_carried[row]]


def whole_joints(objects: Sequence[Object]) -> dict[Object, Object]:
    """Each thing that is to go under the new hinge, with one of the `objects` that it stands for.

    A hinge that all of them are on stays above the new one, as a shoulder does when an elbow is
    added. A hinge that only some are on goes under it whole, as an elbow does under a shoulder.
    So does an axle that holds nothing else.
    """
    wheels = with_axles(objects)
    above = [hinges_above(wheels[obj]) for obj in objects]
    shared = [hinge for hinge in above[0] if all(_is_among(hinge, others) for others in above)]
    joints: dict[Object, Object] = {}
    for obj in objects:
        joint = wheels[obj]
        while hinge := _next_hinge(joint):
            if _is_among(hinge, shared):
                break
            joint = hinge
        joints.setdefault(joint, obj)
    return {
        joint: obj for joint, obj in joints.items() if joints.keys().isdisjoint(ancestors(joint))
    }


def with_axles(objects: Sequence[Object]) -> dict[Object, Object]:
    """For each, itself or else the outermost of its axles that hold nothing but the `objects`."""
    joints = {obj: obj for obj in objects}
    shared = cache(partial(shared_parts, objects))  # Most selections never need these.
    climbing = list(objects)
    while climbing:
        hinges = {obj: hinge for obj in climbing if (hinge := _next_hinge(joints[obj]))}
        axles = axles_among(set(hinges.values()))
        climbing = [
            obj for obj, hinge in hinges.items() if hinge in axles and hinge not in shared()
        ]
        joints |= {obj: hinges[obj] for obj in climbing}
    return joints


def _next_hinge(joint: Object) -> Object | None:
    """The hinge that an object or a hinge hangs from, if that can be given another parent."""
    hinge = hinge_above(top_of(joint) if is_hinge(joint) else joint)
    return hinge if hinge and is_editable(top_of(hinge)) else None


def riders(tops: Mapping[Object, int], selected: Sequence[Object]) -> list[Note]:
    """Name what is not `selected`, and still goes along with a hinge that is among the `tops`.

    Each of those comes with the row of the selected object that it stands for.
    """
    lifted = {top: selected[row] for top, row in tops.items() if not is_part(selected[row])}
    if not any(map(is_part, lifted)):
        return []
    wanted = set(selected)
    notes = []
    for obj in bpy.data.objects:
        parts = () if obj in wanted or is_part(obj) else parts_above(obj)
        if other := next((lifted[part] for part in parts if part in lifted), None):
            notes.append(
                Note(obj.name, f'goes along, because it shares a hinge with "{other.name}"')
            )
    return notes


def _is_among(hinge: Object, others: Sequence[Object]) -> bool:
    """Hinges on one line count as one, since objects with different parents get one each."""
    return hinge in others or any(is_on_line(other, *line_of(hinge)) for other in others)
