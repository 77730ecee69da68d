"""Simulations, which are kept in world space and so do not go along with their object."""

from collections.abc import Container, Iterable, Iterator

import bpy
from bpy.types import Object, PointCache

from ..data.evaluation import update
from ..selection import Note

_BAKED = "will not follow while its simulation is baked; delete the bake, and go to the first frame"
_RUNNING = "stayed where the simulation has it; go to the first frame"


def may_be_simulated(obj: Object) -> bool:
    return bool(obj.modifiers or obj.rigid_body)


def restart(objects: Iterable[Object], checked: Container[Object] = ()) -> list[Note]:
    """After objects have moved, start their simulations anew as the R key does, or name them.

    For those that are `checked`, a rigid body that has stayed behind is named already.
    """
    frame = bpy.context.scene.frame_current
    notes = []
    stale = []
    for obj in objects:
        caches = _own_caches(obj)
        world = _rigid_body_cache(obj)
        stale += [cache for cache in caches if frame > cache.frame_start and not _is_kept(cache)]
        notes += baked_notes([obj])
        if world and not world.is_baked and frame > world.frame_start and obj not in checked:
            notes.append(Note(obj.name, _RUNNING))
    if stale:
        _empty(stale, frame)
    return notes


def baked_notes(objects: Iterable[Object]) -> list[Note]:
    return [Note(obj.name, _BAKED) for obj in objects if any(map(_is_kept, _all_caches(obj)))]


def is_free_body(obj: Object) -> bool:
    """Whether the rigid body simulation says where it is."""
    body = obj.rigid_body
    world = bpy.context.scene.rigidbody_world
    return bool(body and world and world.enabled and body.type == "ACTIVE" and not body.kinematic)


def _empty(caches: list[PointCache], frame: int) -> None:
    """Python cannot clear a cache, but Blender does so itself on the cache's first frame."""
    starts = [cache.frame_start for cache in caches]
    try:
        _start_at(caches, [min(frame, cache.frame_end) for cache in caches])
    finally:
        _start_at(caches, starts)


def _start_at(caches: list[PointCache], frames: list[int]) -> None:
    for cache, frame in zip(caches, frames, strict=True):
        cache.frame_start = frame
        cache.id_data.update_tag(refresh={"OBJECT", "DATA"})
    update()


def _is_kept(cache: PointCache) -> bool:
    return cache.is_baked or cache.use_external


def _rigid_body_cache(obj: Object) -> PointCache | None:
    return bpy.context.scene.rigidbody_world.point_cache if is_free_body(obj) else None


def _own_caches(obj: Object) -> Iterator[PointCache]:
    """Those of cloth, soft bodies and hair dynamics, which Blender leaves stale after a move."""
    for modifier in obj.modifiers:
        if modifier.show_viewport and modifier.type in ("CLOTH", "SOFT_BODY"):
            yield modifier.point_cache  # type: ignore[attr-defined]
    yield from (system.point_cache for system in obj.particle_systems if system.use_hair_dynamics)


def _all_caches(obj: Object) -> list[PointCache]:
    particles = [system.point_cache for system in obj.particle_systems]
    return [*_own_caches(obj), *particles, *filter(None, [_rigid_body_cache(obj)])]
