"""Hanging objects from hinges, without moving them.

Take a door whose parent is a wall.

1. A trial turn shows whether a lock or a library keeps the door from turning. If so, it is skipped.
2. Objects that have the same parent and the same line are grouped, and each group gets a hinge.
3. A mount is made under the wall, and the hinge is seated under that, closed and on the line.
4. The door gets the hinge for its parent, with a parent inverse that takes the hinge back out and
   puts the wall back in. So its own channels and keys mean what they meant before.
5. Some frames are played, to check that neither the door nor anything else has moved.
"""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import ExitStack
from typing import NamedTuple, cast

import numpy as np
from bpy.types import Object

from ...core.align import axis_angle_between
from ...core.checks import Array, RotationError, storable
from ...core.matrix import rotation_matrix
from ...core.turn import Triple, Turn, Turns, triple
from ...core.vectors import is_even, is_flat, is_sheared, largest, length
from ..data.actions.curves import is_animated, moves
from ..data.collections import HomeCollections
from ..data.evaluation.relations import acts_like_parent, ancestors, parent_like_constraints
from ..data.evaluation.updates import evaluated, update
from ..data.geometry.arrays import matrix_of
from ..data.notes import NOT_EDITABLE, Made, Note, WrongMethod
from ..data.rollback.ways_back import change, set_parent, undoable
from ..playback.hidden_scene import HiddenScene, Paths
from ..playback.other_objects import OtherObjects, with_dependents
from ..transforms.locks import LOCKED
from ..transforms.objects import Objects
from .mounts import give_mounts, new_mount, seat, unsheared
from .nesting import riders, rows_to_hinge, whole_joints, with_axles
from .parts import Rates, is_hinge, new_helper, new_hinge, top_of
from .upsets import mark

JUMPED = "has jumped, or its instances have, because of the new parent"
_TRIAL_DEGREES = 50.0  # The turn's own angle may be 0° or 360°, which no lock would stop.
# The arrow is this share of the objects' size, so that the mount shows beside a door.
_ARROW_SHARE = 1 / 12


class _Place(NamedTuple):
    attachment: tuple[object, ...]
    axis: Triple
    pivot: Triple
    rate: float


def hang(
    selection: Objects, turn: Turn, hidden: HiddenScene, frames: list[int], undo: ExitStack
) -> tuple[Rates, list[Note]]:
    """Put closed hinges on the line of `turn`, and check on `frames` that nothing has moved."""
    turns = selection.turns(turn)
    arms = length(selection.start[:, :3, 3] - turns.pivots)
    reach = float(storable(largest(turns.pivots) + arms).max())  # of any origin, at any angle
    others = OtherObjects(selection.items)
    paths = Paths(with_dependents(selection.items), hidden, frames)

    rows, notes = rows_to_hang(selection, turn)
    own_lines = None if turn.has_one_line else turns
    tops = tops_for({selection.items[row]: row for row in rows}, own_lines, undo)
    groups: dict[_Place, dict[Object, Object]] = defaultdict(dict)
    rates = turn.factors(len(selection.items)).tolist()
    for top, row in tops.items():
        line = triple(turns.axes[row]), triple(turns.pivots[row])
        groups[_Place(attachment_of(top), *line, rates[row])][top] = selection.items[row]
    notes += riders(tops, selection.items)
    made = _hang_groups(groups, cast(Object | None, selection.active), undo)

    magnitude = reach + selection.start_frames.magnitude.max()
    for obj in dict.fromkeys([*others.jumped(magnitude), *paths.strayed(magnitude)]):
        if isinstance(obj, Object) and obj in tops and not _is_instanced(obj):
            raise WrongMethod(f'A hinge would move "{obj.name}" off its place')
        made.notes.append(Note(obj.name, JUMPED))
    hinges = zip(made.objects, groups, strict=True)
    return {hinge: place.rate for hinge, place in hinges}, notes + made.notes


def _hang_groups(
    groups: dict[_Place, dict[Object, Object]], active: Object | None, undo: ExitStack
) -> Made:
    """Each group maps what is to hang from a hinge to the selected object that it stands for."""
    homes = HomeCollections([top for group in groups.values() for top in group], for_helpers=True)
    made = Made([], [])
    mounts = []
    for group in groups.values():
        tops = list(group)
        hinge = _new_hinge(tops, list(group.values()), active)
        made.objects.append(hinge)
        mounts.append(new_mount(hinge, like=tops[0]))
        for part in (hinge, mounts[-1]):
            homes.link_in_all_scenes(part, tops, undo)
    with evaluated(mounts):  # A new mount stands where the old parent does.
        for hinge, mount, (place, group) in zip(made.objects, mounts, groups.items(), strict=True):
            attachment = matrix_of(mount.matrix_world)
            closed = closed_matrix(hinge, place.axis, place.pivot)
            seat(mount, hinge, closed, undo)
            mark(hinge, undo)
            made.notes.extend(put_under(hinge, closed, list(group), attachment, homes, undo))
    update()
    return made


def rows_to_hang(selection: Objects, turn: Turn) -> tuple[list[int], list[Note]]:
    """The objects that need a hinge, without linked ones and those that a lock holds."""
    with undoable() as undo, selection.without_updates():
        undo.callback(selection.restore)
        selection.apply(turn.with_one_angle(_TRIAL_DEGREES))
        selection.restore()
    update()
    reasons = {LOCKED: "skipped, because a lock forbids this turn", NOT_EDITABLE: NOT_EDITABLE}
    skipped = {
        row: Note(selection.items[row].name, reasons[why])
        for row, why in selection.reasons.items()
        if why in reasons and not (why == LOCKED and is_hinge(selection.items[row]))
    }
    if not (rows := [row for row in rows_to_hinge(selection, turn) if row not in skipped]):
        raise RotationError(str(next(iter(skipped.values()))))
    return rows, list(skipped.values())


def tops_for(rows: dict[Object, int], turns: Turns | None, undo: ExitStack) -> dict[Object, int]:
    """What gets the new parent: each object, or the mount of a hinge that goes along whole.

    There are `turns` if the objects do not all share one line.
    """
    joints = whole_joints(list(rows)) if turns is None else _own_joints(rows, turns)
    give_mounts(list(filter(is_hinge, joints)), undo)
    return {top_of(one) if is_hinge(one) else one: rows[obj] for one, obj in joints.items()}


def _own_joints(rows: dict[Object, int], turns: Turns) -> dict[Object, Object]:
    """An axle goes along with its objects, unless they have different lines."""
    by_joint = defaultdict(list)
    for obj, joint in with_axles(list(rows)).items():
        by_joint[joint].append(obj)
    joints: dict[Object, Object] = {}
    for joint, objects in by_joint.items():
        own = [rows[obj] for obj in objects]
        is_whole = len(own) == 1 or turns.agree(own, own[:1]).all()
        joints |= {joint: objects[0]} if is_whole else {obj: obj for obj in objects}
    return joints


def attachment_of(obj: Object) -> tuple[object, ...]:
    """What an object hangs from. Objects that agree in this can share a hinge."""
    if parent_like_constraints(obj):
        return (obj,)
    if obj.parent is None:
        return ()
    return obj.parent, obj.parent_type, obj.parent_bone, tuple(obj.parent_vertices)


def put_under(
    hinge: Object,
    world: Array,
    objects: Sequence[Object],
    attachment: Array,
    homes: HomeCollections,
    undo: ExitStack,
) -> list[Note]:
    """Make the hinge the parent of `objects`, given its `world` matrix and their old parent's."""
    holder = hinge
    notes = []
    is_stretched = any(moves(o) or is_sheared(matrix_of(o.matrix_world)[:3, :3]) for o in objects)
    if is_stretched and objects[0].parent and not is_even(attachment[:3, :3]):
        # Exporters drop shear between an object and its parent, so the scale comes back first.
        holder = new_helper(hinge, "Scale")
        scaled = world.copy()
        scaled[:3, :3] = unsheared(attachment[:3, :3])
        homes.link_in_all_scenes(holder, objects, undo)
        set_parent(holder, hinge, np.linalg.inv(world) @ scaled, undo)
        world = scaled
    for obj in objects:
        own = matrix_of(obj.matrix_parent_inverse) if obj.parent else np.eye(4)
        for constraint in parent_like_constraints(obj):
            change(constraint, "enabled", False, undo)
            notes.append(Note(obj.name, f'its constraint "{constraint.name}" moved to the hinge'))
        set_parent(obj, holder, np.linalg.inv(world) @ attachment @ own, undo)
    return notes


def _is_instanced(obj: Object) -> bool:
    return any(other.instance_type in ("VERTS", "FACES") for other in ancestors(obj))


def check_can_hang(obj: Object) -> None:
    links = [link for link in obj.constraints if acts_like_parent(link)]
    if obj.parent and obj.parent_type in ("ARMATURE", "LATTICE"):
        raise WrongMethod(f'"{obj.name}" is deformed by its parent, which rules out a hinge')
    if obj.parent and is_flat(matrix_of(obj.parent.matrix_world)[:3, :3]):
        raise WrongMethod(f'The parent of "{obj.name}" has zero scale, which rules out a hinge')
    if any(map(is_animated, links)):
        raise WrongMethod(f'"{obj.name}" has an animated constraint, which rules out a hinge')
    if not obj.parent and any(c.type != "CHILD_OF" for c in parent_like_constraints(obj)[:1]):
        raise WrongMethod(f'A constraint on "{obj.name}" rules out a hinge')


def _new_hinge(
    objects: Sequence[Object], selected: Sequence[Object], active: Object | None
) -> Object:
    """A hinge for `objects`, named and sized after the `selected` ones that they stand for.

    The `active` object gives the name if it is one of those.
    """
    for obj in objects:
        check_can_hang(obj)
    first = next((obj for obj in selected if obj in objects), selected[0])
    namesake = active if active in selected else first
    hinge = new_hinge(namesake.name.removesuffix(" Hinge") if is_hinge(namesake) else namesake.name)
    hinge.empty_display_size = _ARROW_SHARE * (max(max(o.dimensions[:]) for o in selected) or 2.0)
    return hinge


def closed_matrix(hinge: Object, axis: Triple, pivot: Triple) -> Array:
    """Its world matrix at 0°. An upright hinge also gets the pivot as its own location."""
    tilt_axis, tilt = axis_angle_between((0, 0, 1), axis, degrees=True)
    closed = np.eye(4)
    closed[:3, :3] = rotation_matrix(tilt_axis, tilt, degrees=True)
    closed[:3, 3] = pivot
    if not tilt:
        hinge.location = pivot
    return closed
