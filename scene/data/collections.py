"""The collections that new objects join."""

from collections.abc import Sequence

import bpy
from bpy.types import Collection, Object, Scene


def home_collections(objects: Sequence[Object]) -> dict[Object, list[Collection]]:
    """Each object's editable collections in the first scene that has it, this one before all.

    A collection outside the scenes is there for a purpose, such as light linking or a simulation,
    which a new object must not upset.
    """
    homes: dict[Object, list[Collection]] = {}
    for scene in dict.fromkeys((bpy.context.scene, *bpy.data.scenes)):
        if scene.library or len(homes) == len(objects):
            continue
        found: dict[Object, list[Collection]] = {
            obj: [] for obj in set(objects).intersection(scene.objects)
        }
        for collection in _editable_collections(scene):
            for obj in found.keys() & set(collection.objects):
                found[obj].append(collection)
        homes = {obj: places or [scene.collection] for obj, places in found.items()} | homes
    return {obj: homes.get(obj, [bpy.context.scene.collection]) for obj in objects}


def link_beside(new: Object, neighbor: Object, collections: list[Collection]) -> None:
    """Link `new`, lit as its `neighbor` is if one of the collections serves for light linking."""
    for collection in collections:
        collection.objects.link(new)
        members = dict(zip(collection.objects, collection.collection_objects, strict=True))
        if neighbor in members:
            members[new].light_linking.link_state = members[neighbor].light_linking.link_state


def _editable_collections(scene: Scene) -> list[Collection]:
    every = dict.fromkeys((scene.collection, *scene.collection.children_recursive))
    return [c for c in every if c.library is None and c.override_library is None]
