"""Where a new hinge goes among those that the objects already hang from."""

from collections.abc import Mapping, Sequence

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
    top_of,
)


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
    """
    above = list(map(hinges_above, objects))
    shared = [hinge for hinge in above[0] if all(_is_among(hinge, others) for others in above)]
    joints: dict[Object, Object] = {}
    for obj in objects:
        joint = obj
        while hinge := hinge_above(top_of(joint) if is_hinge(joint) else joint):
            if _is_among(hinge, shared) or not is_editable(top_of(hinge)):
                break
            joint = hinge
        joints.setdefault(joint, obj)
    return {
        joint: obj for joint, obj in joints.items() if joints.keys().isdisjoint(ancestors(joint))
    }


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
