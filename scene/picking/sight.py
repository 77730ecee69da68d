"""The faces that a viewport shows along a ray: of any object or instance, after modifiers.

Blender's own `Scene.ray_cast` also hits what the viewport leaves out or draws as wires, cannot go
on to a face that coincides with such a one, and does not say which instance it has hit.
"""

from itertools import islice
from typing import NamedTuple

import numpy as np
from bpy.types import Depsgraph, Mesh, Object

from ...core.checks import Array
from ...core.meshes import cleaned
from ...core.rays import Crossings, Target, entries
from ...core.vectors import is_flat, times, transformed
from ..data.geometry.arrays import get, matrices_of
from ..data.geometry.shown import (
    is_solid,
    mesh_key,
    mesh_shown_by,
    owner_shown_by,
    points_of,
    polygons_of,
    triangles_of,
)
from .visibility import Visibility


class Instance(NamedTuple):
    number: int  # its place in Blender's list
    owner: Object  # what a click on it would select
    mesh_key: int  # the same for all instances of one mesh
    is_in_front: bool


class MeshFaces:
    """The faces of a mesh, in its own coordinates."""

    def __init__(self, points: Array, triangles: Array) -> None:
        # Rays meet all the triangles, since a face that is there twice may show from both sides.
        self.target = Target(points, triangles)
        self.triangles, self.rows = cleaned(points, triangles)
        self.is_one_sided = np.zeros(len(triangles), bool)  # by its material
        self.polygons = np.arange(len(triangles))  # the face that each is part of

    def corners_of_face(self, triangle: int) -> Array:
        """The corners (n, 3) of the mesh's own face that a triangle is part of."""
        polygon = self.polygons[(self.rows == triangle).argmax()]
        return self.target.points[np.unique(self.target.triangles[self.polygons == polygon])]


class Hit(NamedTuple):
    instance: Instance
    matrix: Array
    faces: MeshFaces
    triangle: int
    distance: float
    is_in_front: bool

    @property
    def depth(self) -> tuple[bool, float]:
        """What has less is drawn over what has more."""
        return not self.is_in_front, self.distance


class Sight:
    """Reads each mesh when a ray first comes near it, so the scene must not change meanwhile."""

    def __init__(self, depsgraph: Depsgraph, earlier: "Sight | None" = None) -> None:
        """A mesh that is as an `earlier` sight has read it gets the very same faces."""
        self._depsgraph = depsgraph
        self._faces_by_mesh = dict[int, MeshFaces | None]()
        self._earlier: dict[int, MeshFaces | None] = earlier._faces_by_mesh if earlier else {}
        instances = []
        matrices = []
        boxes = {}
        for number, one in enumerate(depsgraph.object_instances):
            if is_solid(one):
                key = mesh_key(one)
                is_in_front = one.object.show_in_front
                instances.append(Instance(number, owner_shown_by(one), key, is_in_front))
                matrices.append(one.matrix_world.copy())
                if key not in boxes:
                    boxes[key] = np.sort(np.array(one.object.bound_box), axis=0)[[0, -1]]
        worlds = matrices_of(matrices)
        rows = np.flatnonzero(~is_flat(worlds[:, :3, :3]))
        self._instances = [instances[row] for row in rows.tolist()]
        self._worlds = worlds[rows]
        self._inverses = np.linalg.inv(self._worlds)
        self._boxes = np.reshape([boxes[one.mesh_key] for one in self._instances], (-1, 2, 3))
        self._are_in_front = np.array([one.is_in_front for one in self._instances], bool)

    def hits(self, origin: Array, direction: Array, view: Visibility, most: int = 1) -> list[Hit]:
        """The faces along a ray, each drawn over the next."""
        origins = transformed(self._inverses, origin)
        directions = times(self._inverses[:, :3, :3], direction)
        near = entries(origins, directions, self._boxes)
        are_in_front = self._are_in_front & view.heeds_in_front
        rows = np.flatnonzero(near < np.inf)
        found: list[Hit] = []
        for row in rows[np.lexsort((near[rows], ~are_in_front[rows]))].tolist():
            is_in_front = bool(are_in_front[row])
            if len(found) == most and (not is_in_front, near[row]) >= found[-1].depth:
                break
            instance = self._instances[row]
            if not view.shows(instance.owner) or (faces := self._faces_of(instance)) is None:
                continue
            crossings = faces.target.crossings(origins[row], directions[row])
            places = origin + crossings.distances[:, None] * direction
            found += [
                Hit(instance, self._worlds[row], faces, triangle, distance, is_in_front)
                for triangle, distance in _drawn(faces, crossings, places, view).items()
            ]
            found = sorted(found, key=lambda hit: hit.depth)[:most]
        return found

    def _faces_of(self, instance: Instance) -> MeshFaces | None:
        key = instance.mesh_key
        if key not in self._faces_by_mesh:
            # An instance lasts only while Blender's list is being walked.
            for one in islice(
                self._depsgraph.object_instances, instance.number, instance.number + 1
            ):
                self._faces_by_mesh[key] = _read(one.object, self._earlier.get(key))
        return self._faces_by_mesh.get(key)


def _drawn(
    faces: MeshFaces, crossings: Crossings, places: Array, view: Visibility
) -> dict[int, float]:
    """The distances of the crossed triangles that are neither culled, clipped nor collapsed."""
    is_one_sided = view.culls_all | (faces.is_one_sided[crossings.rows] & view.culls_by_material)
    is_culled = crossings.are_from_behind & is_one_sided
    triangles = faces.rows[crossings.rows]
    is_drawn = ~is_culled & view.are_unclipped(places) & (triangles >= 0)
    distances = crossings.distances[is_drawn].tolist()
    return dict(zip(triangles[is_drawn].tolist(), distances, strict=True))


def _read(obj: Object, earlier: MeshFaces | None) -> MeshFaces | None:
    with mesh_shown_by(obj) as mesh:
        if mesh is None or not len(triangles := triangles_of(mesh)):
            return None
        points = points_of(mesh)
        polygons = polygons_of(mesh)
        is_one_sided = _are_one_sided(obj, mesh)
        if obj.original.mode == "EDIT":
            is_shown = ~_by_triangle(mesh, "hide", bool)
            triangles = triangles[is_shown]
            polygons = polygons[is_shown]
            is_one_sided = is_one_sided[is_shown]
    if not len(triangles):
        return None
    is_same = earlier and earlier.target.is_made_of(points, triangles)
    faces = earlier if is_same else MeshFaces(points, triangles)
    faces.polygons = polygons
    faces.is_one_sided = is_one_sided
    return faces


def _are_one_sided(obj: Object, mesh: Mesh) -> Array:
    """For each triangle, whether its material has Backface Culling."""
    materials = [slot.material for slot in obj.material_slots]
    culls = np.array([bool(one and one.use_backface_culling) for one in materials])
    if not culls.any():
        return np.zeros(len(mesh.loop_triangles), bool)
    return culls[_by_triangle(mesh, "material_index", np.int32).clip(0, len(culls) - 1)]


def _by_triangle(mesh: Mesh, name: str, dtype: type) -> Array:
    """A property of the face that each triangle is part of."""
    return get(mesh.polygons, name, dtype=dtype)[polygons_of(mesh)]
