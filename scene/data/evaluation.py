"""Bringing world matrices up to date."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import bpy
from bpy.types import ID, Object


def update() -> None:
    bpy.context.view_layer.update()


@contextmanager
def evaluated(objects: Sequence[Object]) -> Iterator[None]:
    """Have Blender evaluate `objects`, even disabled ones and those outside the scene.

    It evaluates whatever a visible object depends on, so each of those gets a child for a while.
    """
    update()
    dormant = [obj for obj in objects if not obj.visible_get()]
    helpers: list[ID] = []
    try:
        if dormant:
            collection = bpy.data.collections.new("Exact Rotate")
            helpers.append(collection)
            for obj in dormant:
                child = bpy.data.objects.new("Exact Rotate", None)
                helpers.append(child)
                child.parent = obj
                collection.objects.link(child)
            bpy.context.scene.collection.children.link(collection)
            update()
        yield
    finally:
        if helpers:
            bpy.data.batch_remove(helpers)
