"""Playing a few frames out of sight, to see what the user will get."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import compress
from typing import cast

import bpy
import numpy as np
from bpy.types import Depsgraph, FCurve, Object, Scene

from ...core.channels.frames import agreement
from ...core.checks import Array
from ...core.vectors import dot, largest
from ..data.evaluation.handlers import without_frame_handlers
from ..data.evaluation.relations import Node, ancestors, inherited_magnitude, owner_of
from ..data.geometry.arrays import matrix_of
from ..data.notes import Note
from ..transforms.simulations import baked_notes, is_free_body, may_be_simulated

# The scene's settings that decide the shape of what an object may hang from, or when it moves.
_RENDER_SETTINGS = (
    *("use_simplify", "simplify_subdivision"),
    *("fps", "fps_base", "frame_map_old", "frame_map_new"),
)
# Keys, drivers and helpers each add their own rounding, so the usual allowance grows so many times.
_SLACK = 10.0
_UNMOVED = np.eye(4)
_NO_SLIDE = np.zeros(3)


class HiddenScene:
    """A scene of its own, which evaluates the places of the watched nodes and nothing more.

    Changing the real scene's frame would discard every pose that is not keyed, and evaluate all.
    The watched objects are not in this one, or Blender would evaluate their geometry too. It holds
    only the `watcher`, an Empty whose driver has a variable that reads each node's transform.
    """

    def __init__(self, scene: Scene, watcher: Object) -> None:
        self._scene = scene
        self._watched = set[Node]()
        for name in _RENDER_SETTINGS:
            setattr(scene.render, name, getattr(bpy.context.scene.render, name))
        scene.collection.objects.link(watcher)
        self._driver = cast(FCurve, watcher.driver_add("location", 0)).driver
        self._driver.type = "SUM"

    def play(self, nodes: Sequence[Node], frames: Iterable[float]) -> Iterator[list[Node]]:
        """On each frame in turn, the nodes as they are evaluated there."""
        for node in set(nodes) - self._watched:
            self._watch(node)
        for frame in frames:
            with without_frame_handlers():
                self._scene.frame_set(math.floor(frame), subframe=frame % 1)
            depsgraph = self._scene.view_layers[0].depsgraph
            yield [_evaluated(node, depsgraph) for node in nodes]

    def worlds(self, nodes: Sequence[Node], frames: Iterable[float]) -> Array:
        """World matrices (frames, nodes, 4, 4)."""
        return np.array([list(map(world_of, found)) for found in self.play(nodes, frames)])

    def _watch(self, node: Node) -> None:
        self._watched.add(node)
        variable = self._driver.variables.new()
        variable.name = f"node_{len(self._watched)}"
        variable.type = "TRANSFORMS"
        variable.targets[0].id = owner_of(node)
        variable.targets[0].bone_target = "" if isinstance(node, Object) else node.name


@contextmanager
def hidden_scene() -> Iterator[HiddenScene]:
    with ExitStack() as afterward:
        watcher = bpy.data.objects.new("Exact Rotate", None)
        # Unlinking would discard simulation caches.
        afterward.callback(bpy.data.objects.remove, watcher, do_unlink=False)
        scene = bpy.data.scenes.new("Exact Rotate")
        afterward.callback(bpy.data.batch_remove, [scene])
        yield HiddenScene(scene, watcher)


def world_of(node: Node) -> Array:
    world = matrix_of(owner_of(node).matrix_world)
    return world if isinstance(node, Object) else world @ matrix_of(node.matrix)


def differing(actual: Array, expected: Array, magnitude: float = 0.0) -> Array:
    """For each node of world matrices (frames, nodes, 4, 4), whether it is off on any frame."""
    flat = actual.reshape(-1, 4, 4)
    wanted = expected.reshape(-1, 4, 4)
    size = largest(wanted[:, :3].reshape(-1, 12)) + magnitude
    agrees = np.logical_and(*agreement(flat, wanted, size, _SLACK))
    return np.asarray(~agrees.reshape(actual.shape[:2]).all(axis=0))


def simulated(objects: Iterable[Object]) -> list[Note]:
    """The hidden scene has no simulation, so what that would overrule is told from the settings."""
    turning = set(objects)
    found = [
        obj
        for obj in filter(may_be_simulated, bpy.context.scene.objects)
        if not turning.isdisjoint((obj, *ancestors(obj)))
    ]
    reason = "will not play the turn as an active rigid body; switch on its Animated"
    return [Note(obj.name, reason) for obj in found if is_free_body(obj)] + baked_notes(found)


def _evaluated(node: Node, depsgraph: Depsgraph) -> Node:
    obj = owner_of(node).evaluated_get(depsgraph)
    return obj if isinstance(node, Object) else obj.pose.bones[node.name]


class Paths:
    """Notes a matrix of each of the `nodes` on some frames, to judge a later change by."""

    def __init__(
        self,
        nodes: Sequence[Node],
        hidden: HiddenScene,
        frames: Sequence[int],
        matrix: Callable[[Node], Array] = world_of,
    ) -> None:
        self._nodes = nodes
        self._hidden = hidden
        self._frames = frames
        self._matrix = matrix
        self._before = self._play()

    def strayed(
        self, magnitude: float = 0.0, motions: Array = _UNMOVED, slides: Array = _NO_SLIDE
    ) -> list[Node]:
        """The nodes that are not where `motions` (frames, nodes, 4, 4) take them from before.

        Each may be any distance along its unit direction in `slides` (frames, nodes, 3).
        """
        if not self._nodes:
            return []
        played = self._play()
        expected = motions @ self._before
        expected[..., :3, 3] += dot((played - expected)[..., :3, 3], slides)[..., None] * slides
        is_off = differing(played, expected, max(magnitude, inherited_magnitude(self._nodes)))
        return list(compress(self._nodes, is_off))

    def _play(self) -> Array:
        played = self._hidden.play(self._nodes, self._frames if self._nodes else ())
        return np.array([list(map(self._matrix, nodes)) for nodes in played])
