"""Bringing world matrices up to date."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import bpy
import numpy as np
from bpy.types import ID, Collection, Object

from ....core.checks import Array
from ..geometry.arrays import matrix_of
from .missed_keys import keys_played, waking
from .relations import follows_parent_matrix, moved_by


def update() -> None:
    bpy.context.view_layer.update()


@contextmanager
def evaluated(objects: Sequence[Object]) -> Iterator[None]:
    """Have Blender evaluate `objects`, even disabled ones and those outside the scene.

    It evaluates whatever a visible object depends on, so each of those gets a child for a while.
    They, and all that they depend on, are then brought to the present frame.
    """
    update()
    unevaluated = [obj for obj in objects if not obj.visible_get()]
    if not unevaluated:
        yield
        return
    awake = _evaluated_data()
    helpers = []
    try:
        with visiting_collection() as collection:
            for obj in unevaluated:
                child = bpy.data.objects.new("Exact Rotate", None)
                helpers.append(child)
                child.parent = obj
                collection.objects.link(child)
            with waking(awake):
                update()
            with keys_played(list(_evaluated_data() - awake)):
                yield
    finally:
        update()  # Until then the view layer still lists the helpers, and reading it would crash.
        for child in helpers:
            bpy.data.objects.remove(child, do_unlink=False)


def _evaluated_data() -> set[ID]:
    return {data.original for data in bpy.context.view_layer.depsgraph.ids}


def update_followers(objects: Sequence[Object]) -> set[Object]:
    """Update the scene, and the unseen objects that `objects` can move. Returns all the unseen."""
    unseen = [obj for obj in bpy.data.objects if not obj.visible_get()]
    with evaluated(moved_by(objects, unseen)):
        return set(unseen)


@contextmanager
def visiting_collection() -> Iterator[Collection]:
    """A collection that is in the scene for a while.

    When Blender has to unlink an object or a collection to remove it, it discards the rigid body
    cache. So this is unlinked first, and its objects can then be removed with no unlinking either.
    """
    collection = bpy.data.collections.new("Exact Rotate")
    parent = bpy.context.scene.collection
    try:
        parent.children.link(collection)
        yield collection
    finally:
        if collection.users:
            parent.children.unlink(collection)
        bpy.data.collections.remove(collection, do_unlink=False)


def mounting(child: Object) -> Array:
    """The world matrix of what the child hangs from: its parent, a bone, vertices or a path."""
    if follows_parent_matrix(child):
        return matrix_of(child.parent.matrix_world)
    local = matrix_of(child.matrix_parent_inverse) @ matrix_of(child.matrix_basis)
    return matrix_of(child.matrix_world) @ np.linalg.pinv(local)
