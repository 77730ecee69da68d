"""Whether anything has moved that should not have, when objects were given a new parent."""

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

_MOST_INSTANCES = 20_000  # that are compared


class Bystanders:
    """Notes where everything stands now, and where the `objects` and their followers will."""

    def __init__(self, objects: Sequence[Object], rehearsal: Rehearsal, frames: list[int]) -> None:
        self._rehearsal, self._frames = rehearsal, frames
        self._all = Columns(
            [
                obj
                for obj in bpy.context.view_layer.objects
                if obj.parent or obj.constraints or obj.animation_data
            ]
        )
        self._worlds, self._instances = self._present_worlds(), _instances()
        users = set().union(*bpy.data.user_map(subset=objects, value_types={"OBJECT"}).values())
        followers = [
            obj for obj in self._all.items if obj in users and not is_plainly_parented(obj)
        ]
        self._watched = list(dict.fromkeys([*objects, *followers]))
        self._paths = rehearsal.worlds(self._watched, frames)

    def jumped(self, magnitude: float) -> list[Object]:
        """Those that now stand, play or are instanced elsewhere."""
        now = differing(self._present_worlds(), self._worlds, magnitude)
        later = differing(
            self._rehearsal.worlds(self._watched, self._frames), self._paths, magnitude
        )
        found = [*compress(self._all.items, now), *compress(self._watched, later)]
        if self._instances:
            instances, lost = _instances(), np.zeros((4, 4))
            moved = differing(
                np.array([[instances.get(key, lost) for key in self._instances]]),
                np.array([list(self._instances.values())]),
                magnitude,
            )
            found += [key[0] for key in compress(self._instances, moved)]
        return cast(list[Object], list(dict.fromkeys(found)))

    def _present_worlds(self) -> Array:
        return self._all.matrices("matrix_world", np.arange(len(self._all.items)))[None]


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
