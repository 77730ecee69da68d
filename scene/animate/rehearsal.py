"""Playing a few frames out of sight, to see what the user will get."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import bpy
import numpy as np
from bpy.types import Depsgraph, Object, Scene

from ...core.channels.frames import agreement
from ...core.checks import Array
from ...core.vectors import largest
from ..data.arrays import matrix_of
from ..data.relations import Node, ancestors, owner_of
from ..selection import Note


class Rehearsal:
    """A scene of its own, with just the objects to watch and what they depend on.

    Changing the real scene's frame would discard every pose that is not keyed, and evaluate all.
    """

    def __init__(self, scene: Scene) -> None:
        self.scene, self._watched = scene, set[Object]()
        self.helpers: list[Object] = []

    def play(self, nodes: Sequence[Node], frames: Iterable[float]) -> Iterator[list[Node]]:
        """On each frame in turn, the nodes as they are evaluated there."""
        for obj in set(map(owner_of, nodes)) - self._watched:
            self._watch(obj)
        for frame in frames:
            with _without_frame_handlers():
                self.scene.frame_set(math.floor(frame), subframe=frame % 1)
            depsgraph = self.scene.view_layers[0].depsgraph
            yield [_evaluated(node, depsgraph) for node in nodes]

    def worlds(self, nodes: Sequence[Node], frames: Iterable[float]) -> Array:
        """World matrices (frames, nodes, 4, 4)."""
        return np.array([list(map(world_of, found)) for found in self.play(nodes, frames)])

    def _watch(self, obj: Object) -> None:
        self._watched.add(obj)
        if obj.hide_viewport:  # Blender evaluates it only for something that depends on it
            self.helpers.append(child := bpy.data.objects.new("Exact Rotate", None))
            child.parent = obj
            self.scene.collection.objects.link(child)
        self.scene.collection.objects.link(obj)


@contextmanager
def rehearsing() -> Iterator[Rehearsal]:
    rehearsal = Rehearsal(bpy.data.scenes.new("Exact Rotate"))
    try:
        yield rehearsal
    finally:
        bpy.data.batch_remove([rehearsal.scene, *rehearsal.helpers])


@contextmanager
def _without_frame_handlers() -> Iterator[None]:
    """They would be handed a scene that they do not know, and pose the real one for its frame."""
    events = bpy.app.handlers.frame_change_pre, bpy.app.handlers.frame_change_post
    saved = [handlers[:] for handlers in events]
    try:
        for handlers in events:
            handlers.clear()
        yield
    finally:
        for handlers, own in zip(events, saved, strict=True):
            handlers[:] = own


def world_of(node: Node) -> Array:
    world = matrix_of(owner_of(node).matrix_world)
    return world if isinstance(node, Object) else world @ matrix_of(node.matrix)


def differing(actual: Array, expected: Array, magnitude: float = 0.0) -> Array:
    """For each node of world matrices (frames, nodes, 4, 4), whether it is off on any frame."""
    flat, wanted = actual.reshape(-1, 4, 4), expected.reshape(-1, 4, 4)
    size = largest(wanted[:, :3].reshape(-1, 12)) + magnitude
    agrees = np.logical_and(*agreement(flat, wanted, size, depth=400))  # many float32 products
    return np.asarray(~agrees.reshape(actual.shape[:2]).all(axis=0))


def simulated(objects: Iterable[Object]) -> list[Note]:
    """The rehearsal has no simulation, so what that would overrule is told from the settings."""
    world = bpy.context.scene.rigidbody_world
    if world is None or not world.enabled:
        return []
    family = set(objects)
    bodies = [obj for obj in bpy.context.scene.objects if obj.rigid_body]
    return [
        Note(obj.name, "will not play the turn as an active rigid body; switch on its Animated")
        for obj in bodies
        if obj.rigid_body.type == "ACTIVE" and not obj.rigid_body.kinematic
        if not family.isdisjoint((obj, *ancestors(obj)))
    ]


def _evaluated(node: Node, depsgraph: Depsgraph) -> Node:
    obj = owner_of(node).evaluated_get(depsgraph)
    return obj if isinstance(node, Object) else obj.pose.bones[node.name]
