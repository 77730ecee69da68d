"""Sets of duplicates in place, made by Blender's own operator.

It knows how to point hooks, drivers, layers and node inputs at the matching duplicates, and which
data the preferences share.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from operator import attrgetter

import bpy
from bpy.types import Collection, Object

from ...core.checks import RotationError
from ..data.collections import home_collections
from ..data.evaluation import update, visiting_collection
from ..data.new_data import NewData
from ..data.progress import progress


class _NewObjects(Sequence[Object]):
    """The view layer's new objects, oldest first, as they are whenever Blender or we look."""

    def __init__(self) -> None:
        self._new = NewData()

    def __iter__(self) -> Iterator[Object]:
        found = [obj for obj in bpy.context.view_layer.objects if obj in self._new]
        return iter(sorted(found, key=attrgetter("session_uid")))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __getitem__(self, index):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN204
        return [*self][index]


def duplicate(
    originals: Sequence[Object], count: int, linked: bool, prepare: Callable[[list[Object]], None]
) -> list[Object]:
    """`count` sets in the order of `originals`. The first is prepared, and the rest follow it."""
    update()
    unseen = {row: obj for row, obj in enumerate(originals) if not obj.visible_get()}
    homes = home_collections(list(unseen.values()))
    with _selection_kept(), _in_view_layer(list(homes)):
        copies = _duplicate_once(originals, linked)
        prepare(copies)
        # Each call rebuilds the scene's relations, so the sets are doubled rather than added.
        while missing := count * len(originals) - len(copies):
            progress(len(copies) / (len(copies) + missing))
            copies += _duplicate_once(copies[:missing], linked)
        for row, original in unseen.items():  # Blender has put these into the active collection
            _move(copies[row :: len(originals)], homes[original])
    return copies


def _duplicate_once(sources: Sequence[Object], linked: bool) -> list[Object]:
    # The operator copies `selected_objects` in order, and then relinks `selected_editable_objects`.
    made = _NewObjects()
    with bpy.context.temp_override(
        selected_objects=list(sources),
        selected_editable_objects=made,
        active_object=None,  # so that it runs in any mode
        edit_object=None,
    ):
        bpy.ops.object.duplicate(linked=linked)
    if len(copies := [*iter(made)]) != len(sources):
        raise RotationError("Blender could not duplicate all of the objects")
    return copies


def _move(copies: list[Object], homes: list[Collection]) -> None:
    active = bpy.context.view_layer.active_layer_collection.collection
    for collection in homes:
        members = set(collection.objects)
        for obj in copies:
            if obj not in members:
                collection.objects.link(obj)
    if active not in homes:
        for obj in set(active.objects).intersection(copies):
            active.objects.unlink(obj)


@contextmanager
def _selection_kept() -> Iterator[None]:
    objects = bpy.context.view_layer.objects
    selected, active = set(objects.selected), objects.active
    try:
        yield
    finally:
        for obj in selected.symmetric_difference(objects.selected):
            obj.select_set(obj in selected)
        if objects.active != active:
            objects.active = active


@contextmanager
def _in_view_layer(objects: Sequence[Object]) -> Iterator[None]:
    if not objects:
        yield
        return
    with visiting_collection() as collection:
        for obj in objects:
            collection.objects.link(obj)
        update()
        yield
