"""Simulations, which are kept in world space and so do not go along with their object."""

from collections.abc import Container, Iterable, Sequence
from contextlib import ExitStack
from typing import cast

import bpy
from bpy.types import (
    ArmatureModifier,
    ClothModifier,
    Object,
    PointCache,
    PoseBone,
    SoftBodyModifier,
)

from ..data.evaluation.relations import Node, moved_by
from ..data.evaluation.updates import evaluated, update
from ..data.notes import Note
from ..data.rollback.ways_back import change

_BAKED = "will not follow while its simulation is baked; delete the bake, and go to the first frame"
_RUNNING = "stayed where the simulation has it; go to the first frame"


def may_be_simulated(obj: Object) -> bool:
    return bool(obj.modifiers or obj.rigid_body)


def simulations_moved_by(movers: Sequence[Node]) -> list[Object]:
    """The objects that may be simulated, among the `movers` and all that those carry."""
    if not (movers and any(map(may_be_simulated, bpy.data.objects))):
        return []
    candidates = list(filter(may_be_simulated, bpy.context.scene.objects))
    own = [obj for obj in movers if isinstance(obj, Object) and may_be_simulated(obj)]
    return own + moved_by(movers, candidates)


def simulations_deformed_by(bones: Sequence[PoseBone]) -> list[Object]:
    """The simulated objects that have weights for one of the bones, or for one that those move."""
    found = []
    for obj in filter(_own_caches, bpy.context.scene.objects):
        rigs = [one.object for one in obj.modifiers if isinstance(one, ArmatureModifier)]
        every = [bone for rig in rigs if rig for bone in rig.pose.bones]
        weighted = [bone for bone in every if bone.name in obj.vertex_groups]
        if not set(bones).isdisjoint(weighted) or moved_by(bones, weighted):
            found.append(obj)
    return found


def restart(objects: Sequence[Object], checked: Container[Node] = ()) -> list[Note]:
    """After objects have moved, start their simulations anew as the R key does, or name them.

    For those that are `checked`, a rigid body that has stayed behind is named already.
    """
    objects = list(dict.fromkeys(objects))
    notes = baked_notes(objects)
    for obj in objects:
        world = _rigid_body_cache(obj)
        if world and not world.is_baked and _is_running(world) and obj not in checked:
            notes.append(Note(obj.name, _RUNNING))
    discard_caches(objects)
    return notes


def discard_caches(objects: Sequence[Object]) -> None:
    """Blender notices a move only in what it evaluates, and even there shows the old frames."""
    cached = [obj for obj in objects if _own_caches(obj) or obj.particle_systems]
    if not cached:
        return
    with evaluated(cached):
        _evaluate_anew(obj for obj in cached if not obj.visible_get())
        caches = [cache for obj in cached for cache in _own_caches(obj)]
        if stale := [cache for cache in caches if _is_running(cache) and not _is_kept(cache)]:
            _empty(stale)


def baked_notes(objects: Iterable[Object]) -> list[Note]:
    return [Note(obj.name, _BAKED) for obj in objects if any(map(_is_kept, _all_caches(obj)))]


def is_free_body(obj: Object) -> bool:
    """Whether the rigid body simulation says where it is."""
    body = obj.rigid_body
    world = bpy.context.scene.rigidbody_world
    return bool(body and world and world.enabled and body.type == "ACTIVE" and not body.kinematic)


def _empty(caches: list[PointCache]) -> None:
    """Python cannot clear a cache, but Blender does so itself on the cache's first frame."""
    owners = {cast(Object, cache.id_data) for cache in caches}
    with ExitStack() as afterward:
        afterward.callback(_evaluate_anew, owners)
        for cache in caches:
            change(cache, "frame_start", min(_present_frame(), cache.frame_end), afterward)
        for modifier in (one for obj in owners for one in _cached_modifiers(obj)):
            change(modifier, "show_viewport", True, afterward)
        _evaluate_anew(owners)


def _evaluate_anew(objects: Iterable[Object]) -> None:
    for obj in objects:
        obj.update_tag(refresh={"OBJECT", "DATA"})
    update()


def _present_frame() -> int:
    """As a simulation counts it, which under Time Stretching is not as the scene does."""
    return int(bpy.context.scene.frame_current_final)


def _is_running(cache: PointCache) -> bool:
    return _present_frame() > cache.frame_start


def _is_kept(cache: PointCache) -> bool:
    return cache.is_baked or cache.use_external


def _rigid_body_cache(obj: Object) -> PointCache | None:
    return bpy.context.scene.rigidbody_world.point_cache if is_free_body(obj) else None


def _cached_modifiers(obj: Object) -> list[ClothModifier | SoftBodyModifier]:
    """One that is off in the viewport counts too, if it shows in a render."""
    shown = [one for one in obj.modifiers if one.show_viewport or one.show_render]
    return [one for one in shown if isinstance(one, ClothModifier | SoftBodyModifier)]


def _own_caches(obj: Object) -> list[PointCache]:
    """Those of cloth, soft bodies and hair dynamics, which Blender leaves stale after a move."""
    hair = [system for system in obj.particle_systems if system.use_hair_dynamics]
    return [one.point_cache for one in _cached_modifiers(obj)] + [one.point_cache for one in hair]


def _all_caches(obj: Object) -> list[PointCache]:
    particles = [system.point_cache for system in obj.particle_systems]
    return [*_own_caches(obj), *particles, *filter(None, [_rigid_body_cache(obj)])]
