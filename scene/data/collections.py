"""The collections that new objects join."""

from collections.abc import Sequence
from contextlib import ExitStack

import bpy
from bpy.types import ID, Collection, Object, Scene

from .evaluation.relations import DEPENDENT_TYPES


class HomeCollections:
    """The editable collections that some objects are in, scene by scene, this scene first.

    A collection outside the scenes is there for a purpose, such as light linking or a simulation,
    which a new object must not upset.
    """

    def __init__(self, objects: Sequence[Object], *, for_helpers: bool = False) -> None:
        """Helpers also stay out of a collection whose members count, such as a scattered one."""
        scenes = [s for s in dict.fromkeys((bpy.context.scene, *bpy.data.scenes)) if not s.library]
        barred = _counted_collections() if for_helpers else set()
        self._by_scene = {scene: _homes_in(scene, set(objects), barred) for scene in scenes}
        self._link_states: dict[Collection, dict[Object, str]] = {}

    def in_first_scene(self, obj: Object) -> list[Collection]:
        found = (homes[obj] for homes in self._by_scene.values() if obj in homes)
        return next(found, [bpy.context.scene.collection])

    def link_in_all_scenes(self, new: Object, neighbors: Sequence[Object], undo: ExitStack) -> None:
        """In each scene that has any of the `neighbors`, link `new` beside the first of those."""
        for scene, homes in self._by_scene.items():
            if new.users and scene.objects.get(new.name) == new:
                continue
            neighbor = next((obj for obj in neighbors if obj in homes), None)
            for collection in homes.get(neighbor, ()):
                self._link_beside(new, neighbor, collection, undo)
        if not new.users:
            bpy.context.scene.collection.objects.link(new)

    def _link_beside(
        self, new: Object, neighbor: Object, collection: Collection, undo: ExitStack
    ) -> None:
        """Link `new`, lit as its `neighbor` is if the collection serves for light linking."""
        if collection not in self._link_states:  # Reading them for each object would be quadratic.
            states = (member.light_linking.link_state for member in collection.collection_objects)
            self._link_states[collection] = dict(zip(collection.objects, states, strict=True))
        collection.objects.link(new)
        undo.callback(collection.objects.unlink, new)
        if self._link_states[collection].get(neighbor) == "EXCLUDE":
            collection.collection_objects[-1].light_linking.link_state = "EXCLUDE"


def _homes_in(
    scene: Scene, objects: set[Object], barred: set[Collection]
) -> dict[Object, list[Collection]]:
    found: dict[Object, list[Collection]] = {obj: [] for obj in objects.intersection(scene.objects)}
    editable = _editable_collections(scene) if found else []
    for collection in (one for one in editable if one not in barred):
        for obj in found.keys() & set(collection.objects):
            found[obj].append(collection)
    return {obj: places or [scene.collection] for obj, places in found.items()}


def _counted_collections() -> set[Collection]:
    """Those that particles, nodes or modifiers take objects from, with the ones inside them.

    One that is only instanced whole is not among them, since an Empty does no harm there.
    """
    if not bpy.data.collections:
        return set()
    found: set[Collection] = set()
    users = bpy.data.user_map(subset=bpy.data.collections[:], value_types=DEPENDENT_TYPES)
    for collection in bpy.data.collections:
        if any(_takes_members(user, collection) for user in users[collection]):
            found.update((collection, *collection.children_recursive))
    return found


def _takes_members(user: ID, collection: Collection) -> bool:
    if not isinstance(user, Object):
        return True
    return bool(user.modifiers) and user.instance_collection != collection


def _editable_collections(scene: Scene) -> list[Collection]:
    every = dict.fromkeys((scene.collection, *scene.collection.children_recursive))
    return [c for c in every if c.library is None and c.override_library is None]
