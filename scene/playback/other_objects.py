"""Whether anything has moved that should not have, when a hinge came or went."""

from collections.abc import Sequence
from itertools import compress, islice

import bpy
import numpy as np
from bpy.types import ID, Object, PoseBone, Scene

from ...core.checks import Array
from ..data.evaluation.relations import (
    DEPENDENT_TYPES,
    Node,
    inherited_magnitude,
    is_plainly_parented,
    moved_by,
    owner_of,
    sources_of,
    target_fields,
)
from ..data.evaluation.updates import evaluated
from ..data.geometry.arrays import matrix_of
from ..data.geometry.columns import Columns
from .hidden_scene import differing, world_of

_MOST_INSTANCES = 20_000  # more would take too long to compare


class OtherObjects:
    """Notes where the objects stand now, apart from those that are `leaving` their place.

    It also watches the bones and the disabled objects that the `changing` objects can move.
    """

    def __init__(self, changing: Sequence[Object], leaving: Sequence[Object] = ()) -> None:
        followers = moved_by(changing, bpy.context.scene.objects[:])
        seen = [obj for obj in bpy.context.view_layer.objects if obj.visible_get()]
        movable = [obj for obj in seen if obj.parent or obj.constraints or obj.animation_data]
        gone = set(leaving)
        # Evaluating a disabled object is slow, and a plain child jumps only if its parent does.
        steered = [obj for obj in followers if not (is_plainly_parented(obj) or obj in gone)]
        self._unseen = [obj for obj in steered if not obj.visible_get()]
        self._objects = [obj for obj in (*movable, *self._unseen) if obj not in gone]
        self._bones = _steered_bones([*changing, *followers])
        self._unseen += [rig for rig in set(map(owner_of, self._bones)) if not rig.visible_get()]
        self._worlds = self._present_worlds()
        self._instances = _instances()
        self._magnitude = inherited_magnitude(changing)

    def jumped(self, magnitude: float = 0.0) -> list[Node]:
        """Those that now stand or are instanced elsewhere."""
        magnitude = max(magnitude, self._magnitude)
        is_off = differing(self._present_worlds(), self._worlds, magnitude)
        watched: list[Node] = [*self._objects, *self._bones]
        found = list(compress(watched, is_off))
        if self._instances:
            instances = _instances()
            lost = np.zeros((4, 4))
            now = np.array([[instances.get(key, lost) for key in self._instances]])
            is_off = differing(now, np.array([list(self._instances.values())]), magnitude)
            found += [key[0] for key in compress(self._instances, is_off)]
        return list(dict.fromkeys(found))

    def _present_worlds(self) -> Array:
        with evaluated(self._unseen):
            rows = np.arange(len(self._objects))
            objects = Columns(self._objects).matrices("matrix_world", rows)
            bones = np.reshape(list(map(world_of, self._bones)), (-1, 4, 4))
        return np.concatenate([objects, bones])[None]


def with_dependents(objects: Sequence[Object]) -> list[Node]:
    """The objects, and what they move in this scene by a constraint or a driver."""
    in_scene = set(bpy.context.scene.objects)
    users = [obj for obj in users_of(objects) if obj in in_scene]
    followers = [obj for obj in users if not is_plainly_parented(obj)]
    return list(dict.fromkeys([*objects, *followers, *_steered_bones(objects)]))


def users_of(objects: Sequence[Object]) -> list[Object]:
    """The objects that refer to any of these."""
    return [user for user in dependents_of(objects) if isinstance(user, Object)]


def dependents_of(objects: Sequence[Object]) -> list[ID]:
    """The data-blocks of any kind that refer to these, apart from those that only hold them."""
    users = set().union(*bpy.data.user_map(subset=objects, value_types=DEPENDENT_TYPES).values())
    users.update(scene for scene in bpy.data.scenes if _has_driver_on(scene, objects))
    return sorted(users, key=lambda user: user.name)


def _has_driver_on(scene: Scene, objects: Sequence[Object]) -> bool:
    return any(getattr(link, name) in objects for link, name in target_fields(scene))


def _steered_bones(objects: Sequence[Object]) -> list[PoseBone]:
    """The bones in this scene that have a constraint or a driver that reads one of the objects."""
    in_scene = set(bpy.context.scene.objects)
    steering = set(objects)
    rigs = [obj for obj in users_of(objects) if obj.pose and obj in in_scene]
    return [
        bone
        for rig in rigs
        for bone in rig.pose.bones
        if any(source in steering and source != rig for source in sources_of(bone))
    ]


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
