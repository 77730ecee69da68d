"""Where a new hinge goes among those that the objects already hang from."""

from collections.abc import Sequence

from bpy.types import Object

from ..data.relations import ancestors
from ..selection import is_editable
from .parts import hinge_above, is_hinge, is_on_line, line_of, top_of


def whole_joints(objects: Sequence[Object]) -> dict[Object, Object]:
    """Each thing that is to go under the new hinge, with one of the `objects` that it stands for.

    A hinge that all of them are on stays above the new one, as a shoulder does when an elbow is
    added. A hinge that only some are on goes under it whole, as an elbow does under a shoulder.
    """
    above = [list(filter(is_hinge, ancestors(obj))) for obj in objects]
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


def _is_among(hinge: Object, others: Sequence[Object]) -> bool:
    """Hinges on one line count as one, since objects with different parents get one each."""
    return hinge in others or any(is_on_line(other, *line_of(hinge)) for other in others)
