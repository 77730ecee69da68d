"""Turned copies of objects."""

from collections.abc import Sequence

import bpy
import numpy as np
from bpy.types import ID, Action, Object

from ...core.checks import Array
from ...core.turn import Turn
from ..data.actions import action_users, assign, curves_of, slot_name, transform_curves
from ..data.collections import home_collections
from ..data.evaluation import evaluated, update
from ..data.limits import MOST_OBJECTS, MOST_VERTICES, check_limit
from ..data.relations import transform_drivers
from ..selection import Note
from ..transforms.objects import Objects
from .references import references


def copy_objects(selection: Objects, turn: Turn, degrees: Array, *, linked: bool) -> list[Note]:
    """Add one copy of the selection for each of `degrees`."""
    originals = selection.items
    data = [] if linked else list(dict.fromkeys(obj.data for obj in originals if obj.data))
    check_limit(len(originals) * len(degrees), MOST_OBJECTS, "objects")
    size = sum(map(_point_count, data))
    check_limit(size * len(degrees), MOST_VERTICES, "vertices", "; use fewer, or linked copies")
    axes, pivots = selection.lines(turn)

    made: list[ID] = []
    try:
        copies = _duplicate(originals, data, len(degrees), made)
        with evaluated(copies):
            # A lock guards the original. A copy that it held in place would be of no use.
            notes = Objects(copies, use_locks=False).move(
                np.tile(axes, (len(degrees), 1)),
                np.tile(pivots, (len(degrees), 1)),
                np.repeat(degrees, len(originals)),
            )
    except BaseException:
        bpy.data.batch_remove(made)
        raise
    return notes


def _duplicate(
    originals: Sequence[Object], data: Sequence[ID], count: int, made: list[ID]
) -> list[Object]:
    """`count` sets of copies in place, each pointing within itself. What is new joins `made`."""
    sources = [*data, *originals]
    members = set(sources)
    links = [(source, link) for source in sources for link in references(source, members)]
    homes = home_collections(originals)
    actions: dict[tuple[Action, str | None], Action] = {}
    copies = []
    for _ in range(count):
        twins: dict = {}
        for source in sources:
            twins[source] = source.copy()
            made.append(twins[source])
        for source, link in links:
            link.redirect(twins[source], twins[link.target])
        for obj in originals:
            twin = twins[obj]
            if obj.data in twins:
                twin.data = twins[obj.data]
            if twin.animation_data:
                _hold_still(twin, actions, made)
            copies.append(twin)
    # Linked last, because Blender goes over the view layer at many of the steps above.
    for index, twin in enumerate(copies):
        for collection in homes[originals[index % len(originals)]]:
            collection.objects.link(twin)
    update()
    for twin in copies:
        if twin.select_get():
            twin.select_set(False)
    return copies


def _hold_still(
    obj: Object, actions: dict[tuple[Action, str | None], Action], made: list[ID]
) -> None:
    """Take the transform out of a copy's animation, which would pull it back to the original."""
    animation = obj.animation_data
    for curve in transform_drivers(obj):
        animation.drivers.remove(curve)
    animation.use_tweak_mode = False
    for user in action_users(animation):
        moving = transform_curves(obj, user)
        if not moving:
            continue
        if user == animation and len(moving) == len(curves_of(user)):
            user.action = None
            continue
        key = action, slot = user.action, slot_name(user)
        if key not in actions:
            actions[key] = action.copy()
            made.append(actions[key])
        assign(user, actions[key], slot)
        for curve in transform_curves(obj, user):
            curves_of(user).remove(curve)


def _point_count(data: ID) -> int:
    """Vertices or points, counted again for each shape key."""
    count = len(getattr(data, "vertices", getattr(data, "points", ())))
    count += sum(len(s.points) + len(s.bezier_points) for s in getattr(data, "splines", ()))
    keys = getattr(data, "shape_keys", None)
    return count * (len(keys.key_blocks) if keys else 1)
