"""The collections that new objects join."""

from collections.abc import Sequence

import bpy
from bpy.types import Collection, Object


def home_collections(objects: Sequence[Object]) -> dict[Object, list[Collection]]:
    """Where each object's copies or hinge go. `users_collection` searches the file each time."""
    homes: dict[Object, list[Collection]] = {obj: [] for obj in objects}
    for collection in (*bpy.data.collections, *(scene.collection for scene in bpy.data.scenes)):
        if collection.library is None and collection.override_library is None:
            for obj in collection.objects:
                if obj in homes and not _joins_by_itself(obj, collection):
                    homes[obj].append(collection)
    fallback = [bpy.context.scene.collection]  # for an object whose collections are all linked
    return {obj: found or fallback for obj, found in homes.items()}


def _joins_by_itself(obj: Object, collection: Collection) -> bool:
    """Blender puts the copy of a simulated object into the simulation's collection unasked."""
    worlds = [scene.rigidbody_world for scene in bpy.data.scenes if scene.rigidbody_world]
    return any(
        (obj.rigid_body and collection == world.collection)
        or (obj.rigid_body_constraint and collection == world.constraints)
        for world in worlds
    )
