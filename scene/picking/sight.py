"""The first face that a viewport shows along a ray: of any object or instance, after modifiers.

Blender's own `Scene.ray_cast` also hits what the viewport leaves out or draws as wires, cannot go
on to a face that coincides with such a one, and does not say which instance it has hit.
"""

from itertools import islice
from typing import NamedTuple

import numpy as np
from bpy.types import Depsgraph, Object, SpaceView3D

from ...core.checks import Array
from ...core.fit.cleaning import cleaned
from ...core.rays import Target, entries
from ...core.vectors import is_flat, times, transformed
from ..data.arrays import get, matrices_of
from ..data.shown import is_solid, mesh_key, mesh_shown_by, owner_shown_by, points_of, triangles_of


class Instance(NamedTuple):
    number: int  # its place in Blender's list
    owner: Object  # what a click on it would select
    mesh_key: int  # the same for all instances of one mesh


class Hit(NamedTuple):
    instance: Instance
    matrix: Array
    target: Target  # the instance's mesh, in its own coordinates
    triangle: int
    distance: float


class Sight:
    """Reads each mesh when a ray first comes near it, so the scene must not change meanwhile."""

    def __init__(self, depsgraph: Depsgraph, earlier: "Sight | None" = None) -> None:
        """A mesh that is as an `earlier` sight has read it gets the very same target."""
        self._depsgraph = depsgraph
        self._targets = dict[int, Target | None]()
        self._earlier: dict[int, Target | None] = earlier._targets if earlier else {}
        instances = []
        matrices = []
        boxes = {}
        for number, one in enumerate(depsgraph.object_instances):
            if is_solid(one):
                key = mesh_key(one)
                instances.append(Instance(number, owner_shown_by(one), key))
                matrices.append(one.matrix_world.copy())
                if key not in boxes:
                    boxes[key] = np.sort(np.array(one.object.bound_box), axis=0)[[0, -1]]
        worlds = matrices_of(matrices)
        rows = np.flatnonzero(~is_flat(worlds[:, :3, :3]))
        self._instances = [instances[row] for row in rows.tolist()]
        self._worlds = worlds[rows]
        self._inverses = np.linalg.inv(self._worlds)
        self._boxes = np.reshape([boxes[one.mesh_key] for one in self._instances], (-1, 2, 3))

    def first_hit(self, origin: Array, direction: Array, space: SpaceView3D | None) -> Hit | None:
        origins = transformed(self._inverses, origin)
        directions = times(self._inverses[:, :3, :3], direction)
        near = entries(origins, directions, self._boxes)
        best = None
        for row in np.argsort(near).tolist():
            if near[row] >= (farthest := best.distance if best else np.inf):
                break
            instance = self._instances[row]
            if instance.owner.visible_get(viewport=space) and (target := self._target(instance)):
                distance, triangle = target.first_hit(origins[row], directions[row])
                if distance < farthest:
                    best = Hit(instance, self._worlds[row], target, triangle, distance)
        return best

    def _target(self, instance: Instance) -> Target | None:
        if instance.mesh_key not in self._targets:
            # An instance lasts only while Blender's list is being walked.
            for one in islice(
                self._depsgraph.object_instances, instance.number, instance.number + 1
            ):
                self._targets[instance.mesh_key] = _read(
                    one.object, self._earlier.get(instance.mesh_key)
                )
        return self._targets.get(instance.mesh_key)


def _read(obj: Object, earlier: Target | None) -> Target | None:
    with mesh_shown_by(obj) as mesh:
        if mesh is None:
            return None
        triangles = triangles_of(mesh)
        if obj.original.mode == "EDIT" and len(triangles):
            polygons = get(mesh.loop_triangle_polygons, "value", dtype=np.int32)
            triangles = triangles[~get(mesh.polygons, "hide", dtype=bool)[polygons]]
        points = points_of(mesh)
        triangles, _ = cleaned(points, triangles)
        if earlier and earlier.is_made_of(points, triangles):
            return earlier
        return Target(points, triangles) if len(triangles) else None
