"""What goes into a set of copies, and how that is cut loose from its originals."""

from collections.abc import Sequence

import bpy
from bpy.types import ID, FCurve, Object

from ...core.checks import RotationError
from ...core.turn import Turns
from ..data.actions.curves import assign, curves_of, local_copy, moves, slot_name, transform_curves
from ..data.actions.nla import action_users
from ..data.evaluation.relations import CHANNELS, ancestors, children_by_parent, transform_drivers
from ..data.notes import MOST_COPIES, MOST_OBJECTS, MOST_VERTICES, check_limit, is_local
from ..data.rollback.new_data import NewData
from ..hinge.parts import (
    ANGLE,
    helpers_of,
    hinges_of,
    is_hinge,
    is_on_line,
    parts_above,
    role_of,
    shared_parts,
)
from ..transforms.objects import Objects


def check_can_copy(originals: Sequence[Object], count: int, linked: bool) -> None:
    check_limit(count, MOST_COPIES, "copies")
    check_limit(len(originals) * count, MOST_OBJECTS, "objects")
    for obj in originals:
        if getattr(obj.data, "is_editmode", False):
            raise RotationError(f'"{obj.name}" is in Edit Mode; leave that to copy it')
    data = set() if linked else {obj.data for obj in originals if obj.data}
    size = sum(map(_point_count, data))
    check_limit(size * count, MOST_VERTICES, "vertices", "; use fewer, or linked copies")


def with_hinges(selection: Objects, turns: Turns) -> dict[Object, int]:
    """The objects and the hinges that are copied with them, each with the row of its turn.

    A copy of all that a hinge holds gets its own. Copies of only a part of that stay on the
    original's hinge, and so do copies round its own line, such as more teeth.
    """
    rows = {obj: row for row, obj in enumerate(selection.items)}
    if not hinges_of(selection.items):
        return rows
    children = children_by_parent()
    for obj, row in list(rows.items()):
        if is_hinge(obj) or role_of(obj) == "Mount":  # A hinge and its helpers go together.
            for hinge in filter(is_hinge, [obj] if is_hinge(obj) else children[obj]):
                for part in (hinge, *helpers_of(hinge, children[hinge])):
                    rows.setdefault(part, row)
    shared = shared_parts(rows)
    for row, obj in enumerate(selection.items):
        line = turns.axes[row], turns.pivots[row]
        is_topmost = selection.relations.leaders[row] == row  # Others go along with their carrier.
        for part in parts_above(obj):
            holder = part.parent if role_of(part) == "Scale" else part
            if holder in shared or (is_topmost and is_hinge(holder) and is_on_line(holder, *line)):
                break
            rows.setdefault(part, row)
    return rows


def detach(
    originals: Sequence[Object], animated: set[Object], new: NewData, copies: list[Object]
) -> None:
    """Rid the copies of what would pull them back to the originals, now or after a reload."""
    overrides = [twin for twin in copies if twin.override_library]
    # Parents go first. Otherwise Blender logs errors about the overrides that are left.
    for twin in sorted(overrides, key=lambda twin: len(list(ancestors(twin)))):
        twin.make_local(clear_liboverride=True)
    for original, twin in zip(originals, copies, strict=True):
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
