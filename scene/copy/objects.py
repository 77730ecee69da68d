"""What goes into a set of copies, and how that is cut loose from its originals."""

from collections.abc import Sequence
from itertools import cycle

from bpy.types import ID, Object

from ...core.checks import RotationError
from ...core.turn import Turns
from ..data.actions.curves import moves
from ..data.evaluation.relations import CHANNELS, ancestors, children_by_parent, transform_drivers
from ..data.notes import MOST_COPIES, MOST_OBJECTS, MOST_VERTICES, check_limit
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


def detach(originals: Sequence[Object], carried: set[Object], copies: list[Object]) -> None:
    """Rid the copies of what would pull them back to the originals, now or after a reload.

    What is only `carried` by its parent keeps its drivers, and so does a hinge's angle.
    """
    overrides = [twin for twin in copies if twin.override_library]
    # Parents go first. Otherwise Blender logs errors about the overrides that are left.
    for twin in sorted(overrides, key=lambda twin: len(list(ancestors(twin)))):
        twin.make_local(clear_liboverride=True)
    for original, twin in zip(originals, copies, strict=True):
        if original in carried or not moves(twin):
            continue
        twin.animation_data.use_tweak_mode = False
        for curve in transform_drivers(twin):
            if not (is_hinge(twin) and (curve.data_path, curve.array_index) == ANGLE):
                twin.animation_data.drivers.remove(curve)


def take_over_poses(originals: Sequence[Object], copies: Sequence[Object]) -> None:
    """Blender plays the keys of a new copy, which drops any pose that is not keyed yet."""
    moving = set(filter(moves, originals))
    for original, twin in zip(cycle(originals), copies):
        for name in CHANNELS if original in moving else ():
            setattr(twin, name, getattr(original, name))


def _point_count(data: ID) -> int:
    """Vertices or points, counted again for each shape key."""
    count = len(getattr(data, "vertices", getattr(data, "points", ())))
    count += sum(len(s.points) + len(s.bezier_points) for s in getattr(data, "splines", ()))
    keys = getattr(data, "shape_keys", None)
    return count * (len(keys.key_blocks) if keys else 1)
