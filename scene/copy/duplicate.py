"""Sets of duplicates in place, made by Blender's own operator.

It knows how to point hooks, drivers, layers and node inputs at the matching duplicates, and which
data the preferences share.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import cycle
from operator import attrgetter

import bpy
from bpy.types import Collection, LayerCollection, Object

from ...core.checks import RotationError
from ..data.collections import HomeCollections
from ..data.evaluation.updates import update, visiting_collection
from ..data.progress import progress
from ..data.rollback.new_data import NewData
from ..data.rollback.ways_back import remember_selection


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
    homes = dict(
        zip(originals, map(HomeCollections(originals).in_first_scene, originals), strict=True)
    )
    active = bpy.context.view_layer.active_layer_collection
    in_scene = {active.collection, *(home for found in homes.values() for home in found)}
    with ExitStack() as afterward:
        remember_selection(afterward)
        scratch = afterward.enter_context(_active_scratch_collection())
        unseen = [obj for obj in originals if not obj.visible_get()]
        for obj in unseen:  # The operator takes only what is in the view layer.
            scratch.objects.link(obj)
        copies = _duplicate_once(originals, linked)
        for obj in unseen:
            scratch.objects.unlink(obj)
        prepare(copies)
        # After each call Blender evaluates all duplicates anew, unless they are disabled.
        _move({twin: [scratch] for twin in copies}, out_of=in_scene)
        _disable(scratch, dict.fromkeys(copies, True))
        # It also goes over the whole scene, so the sets are doubled rather than added.
        while missing := count * len(originals) - len(copies):
            progress(len(copies) / (len(copies) + missing))
            copies += _duplicate_once(copies[:missing], linked)
        pairs = list(zip(copies, cycle(originals)))
        _disable(scratch, {twin: obj.hide_viewport for twin, obj in pairs})
        _move({twin: homes[obj] for twin, obj in pairs}, out_of=set())
    return copies


def _disable(collection: Collection, flags: dict[Object, bool]) -> None:
    """Write a flag for each object in the collection, which holds only our own local duplicates.

    It is done in bulk, because each single assignment goes over the whole view layer.
    """
    collection.objects.foreach_set("hide_viewport", [flags[obj] for obj in collection.objects])


def _duplicate_once(sources: Sequence[Object], linked: bool) -> list[Object]:
    # The operator copies `selected_objects` in order, and then relinks `selected_editable_objects`.
    made = _NewObjects()
    with bpy.context.temp_override(
        selected_objects=list(sources),
        selected_editable_objects=made,
        active_object=None,  # With none, it runs in any mode.
        edit_object=None,
    ):
        bpy.ops.object.duplicate(linked=linked)
    if len(copies := [*iter(made)]) != len(sources):
        raise RotationError("Blender could not duplicate all of the objects")
    return copies


def _move(places: dict[Object, list[Collection]], out_of: set[Collection]) -> None:
    members = {home: set(home.objects) for home in set().union(*places.values())}
    for obj, homes in places.items():
        for home in homes:
            if obj not in members[home]:
                home.objects.link(obj)
    for collection in out_of:
        for obj in places.keys() & set(collection.objects):
            collection.objects.unlink(obj)


@contextmanager
def _active_scratch_collection() -> Iterator[Collection]:
    """A collection that is active for a while. Blender puts duplicates of unseen objects there."""
    layer = bpy.context.view_layer
    active = layer.active_layer_collection.collection
    try:
        with visiting_collection() as collection:
            update()
            layer.active_layer_collection = _layer_of(collection, layer.layer_collection)
            yield collection
    finally:
        update()
        layer.active_layer_collection = _layer_of(active, layer.layer_collection)


def _layer_of(collection: Collection, root: LayerCollection) -> LayerCollection | None:
    if root.collection == collection and not root.exclude:
        return root
    return next(filter(None, (_layer_of(collection, child) for child in root.children)), None)
