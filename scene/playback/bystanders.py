"""Whether anything has moved that should not have, when a hinge came or went."""

from collections.abc import Sequence
from itertools import compress, islice
from typing import cast

import bpy
import numpy as np
from bpy.types import Object

from ...core.checks import Array
from ..data.arrays import matrix_of
from ..data.columns import Columns
from ..data.relations import is_plainly_parented
from .rehearsal import Rehearsal, differing

_MOST_INSTANCES = 20_000  # more would take too long to compare


class Bystanders:
    """Notes where everything stands now, apart from what is `leaving` the file."""

    def __init__(self, leaving: Sequence[Object] = ()) -> None:
        objects = [obj for obj in bpy.context.view_layer.objects if obj not in leaving]
        self._movable = [o for o in objects if o.parent or o.constraints or o.animation_data]
        self._worlds, self._instances = self._present_worlds(), _instances()

    def jumped(self, magnitude: float = 0.0) -> list[Object]:
        """Those that now stand or are instanced elsewhere."""
        is_off = differing(self._present_worlds(), self._worlds, magnitude)
        found = list(compress(self._movable, is_off))
        if self._instances:
            instances, lost = _instances(), np.zeros((4, 4))
            now = np.array([[instances.get(key, lost) for key in self._instances]])
            is_off = differing(now, np.array([list(self._instances.values())]), magnitude)
            found += [key[0] for key in compress(self._instances, is_off)]
        return list(dict.fromkeys(found))

    def _present_worlds(self) -> Array:
        return Columns(self._movable).matrices("matrix_world", np.arange(len(self._movable)))[None]


class Paths:
    """Notes where the `objects`, and what is constrained or driven by them, are on some frames."""

    def __init__(self, objects: Sequence[Object], rehearsal: Rehearsal, frames: list[int]) -> None:
        self._rehearsal, self._frames = rehearsal, frames
        in_scene = set(bpy.context.scene.objects)
        followers = [o for o in users_of(objects) if o in in_scene and not is_plainly_parented(o)]
        self._watched = list(dict.fromkeys([*objects, *followers]))
        self._before = rehearsal.worlds(self._watched, frames)

    def changed(self, magnitude: float) -> list[Object]:
        now = self._rehearsal.worlds(self._watched, self._frames)
        return list(compress(self._watched, differing(now, self._before, magnitude)))


def users_of(objects: Sequence[Object]) -> list[Object]:
    """The objects that refer to any of these."""
    users = set().union(*bpy.data.user_map(subset=objects, value_types={"OBJECT"}).values())
    return cast(list[Object], sorted(users, key=lambda obj: obj.name))


def _instances() -> dict[tuple[Object, Object, tuple], Array]:
    """The matrices of instances on vertices and faces, which depend on who is whose child."""
    if all(obj.instance_type not in ("VERTS", "FACES") for obj in bpy.context.view_layer.objects):
        return {}
    return {
        (one.object.original, one.parent.original, tuple(one.persistent_id)): matrix_of(
            one.matrix_world
        )
        for one in islice(bpy.context.view_layer.depsgraph.object_instances, _MOST_INSTANCES)
        if one.is_instance
    }
