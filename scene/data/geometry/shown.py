"""Geometry as the viewport shows it: after modifiers, and with instances."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import cast

import bpy
import bmesh
import numpy as np
from bpy.types import (
    DepsgraphObjectInstance,
    GeometryNodeObjectInfo,
    Mesh,
    NodesModifier,
    NodeTree,
    Object,
)
from mathutils import Vector

from ....core.checks import Array
from ....core.solid import Shape, Solid
from ....core.vectors import transformed
from ..evaluation.updates import update, visiting_collection
from ..progress import progress
from ..rollback.new_data import scratch_mesh
from .arrays import get, matrices_of, matrix_of

HAS_MESH = {"MESH", "CURVE", "SURFACE", "FONT", "META"}
_OPPOSITE_CORNERS = (0, 6)  # of a `bound_box`


@contextmanager
def mesh_shown_by(obj: Object) -> Iterator[Mesh | None]:
    """The mesh of an evaluated object or an instance."""
    if obj.type == "MESH" and not _is_edited(obj):
        yield cast(Mesh, obj.data)
    elif obj.type not in HAS_MESH:
        yield None
    else:
        try:
            yield obj.to_mesh()
        finally:
            obj.to_mesh_clear()


def _is_edited(obj: Object) -> bool:
    return getattr(obj.original.data, "is_editmode", False)


def points_of(mesh: Mesh) -> Array:
    if not len(mesh.vertices):
        return np.empty((0, 3), np.float32)
    return get(cast(bpy.types.FloatVectorAttribute, mesh.attributes["position"]).data, "vector", 3)


def triangles_of(mesh: Mesh) -> Array:
    if not len(mesh.loops):
        return np.empty((0, 3), np.int32)
    return corner_vertices_of(mesh).take(get(mesh.loop_triangles, "loops", 3, dtype=np.uint32))


def polygons_of(mesh: Mesh) -> Array:
    """The number of the face that each triangle is part of."""
    return get(mesh.loop_triangle_polygons, "value", dtype=np.int32)


def corner_vertices_of(mesh: Mesh) -> Array:
    """The vertex at each corner of a face. `loops` gives the same, a hundred times as slowly."""
    if not len(mesh.loops):
        return np.empty(0, np.int32)
    attribute = cast(bpy.types.IntAttribute, mesh.attributes[".corner_vert"])
    return get(attribute.data, "value", dtype=np.int32)


def is_solid(instance: DepsgraphObjectInstance) -> bool:
    """Whether the viewport shows its faces. Only such a one can be clicked, or bears on a floor."""
    obj = instance.object
    is_wire = obj.display_type in ("WIRE", "BOUNDS") and obj.original.mode != "EDIT"
    return obj.type in HAS_MESH and instance.show_self and not is_wire


def owner_shown_by(instance: DepsgraphObjectInstance) -> Object:
    """The object that a click on it would select."""
    return (instance.parent if instance.is_instance else instance.object).original


def mesh_key(instance: DepsgraphObjectInstance) -> int:
    """A number that is the same for all instances of one mesh."""
    return (instance.object.data if instance.is_instance else instance.object).as_pointer()


def solids_of(groups: Sequence[Iterable[Object]]) -> list[Solid]:
    """What is solid of each group and its instances, or their wires if that is all there is."""
    rows = {obj: row for row, group in enumerate(groups) for obj in group}
    shapes = _shapes(rows, is_solid)
    if wired := {obj: row for obj, row in rows.items() if row not in shapes}:
        shapes |= _shapes(wired, lambda one: one.object.data)
    return [Solid(shapes.get(row, [])) for row in range(len(groups))]


def _shapes(
    rows: dict[Object, int], counts: Callable[[DepsgraphObjectInstance], object]
) -> dict[int, list[Shape]]:
    meshes: dict[int, tuple[Array, Array]] = {}
    matrices = defaultdict(list)
    count = 0
    for instance in bpy.context.view_layer.depsgraph.object_instances:
        row = rows.get(owner_shown_by(instance))
        if row is None or not counts(instance):
            continue
        key = mesh_key(instance)
        # Linked duplicates are read once too, or many of them would fill the memory.
        source = instance.object.data.as_pointer() if instance.object.type == "MESH" else key
        matrices[row, key, source].append(instance.matrix_world.copy())
        if source not in meshes:
            with mesh_shown_by(instance.object) as mesh:
                if mesh is not None and len(mesh.vertices):
                    meshes[source] = points_of(mesh).astype(float), triangles_of(mesh)
                    count += len(mesh.vertices)
            progress(0, is_long=count > 100_000)
    shapes = defaultdict(list)
    for (row, _, source), places in matrices.items():
        if source in meshes:
            shapes[row].append(Shape(*meshes[source], matrices_of(places)))
    return shapes


def meshes_near(objects: Collection[Object], line: Array) -> Iterator[tuple[Mesh, Array]]:
    """The solid meshes of some objects and their instances that a line (2, 3) may touch.

    Each comes with its world matrix, and lasts only until the next.
    """
    if not objects:
        return
    pivot, axis = map(Vector, line.tolist())
    for instance in bpy.context.view_layer.depsgraph.object_instances:
        if owner_shown_by(instance) not in objects or not is_solid(instance):
            continue
        box = instance.object.bound_box
        low, high = (instance.matrix_world @ Vector(box[corner]) for corner in _OPPOSITE_CORNERS)
        offset = (low + high) / 2 - pivot
        if (offset - offset.project(axis)).length > (high - low).length:
            continue
        with mesh_shown_by(instance.object) as mesh:
            if mesh is not None and len(mesh.polygons):
                yield mesh, matrix_of(instance.matrix_world)


@contextmanager
def cage_of(obj: Object) -> Iterator[Mesh]:
    """A copy of a mesh in Edit Mode, as it is before its modifiers."""
    with scratch_mesh() as scratch:
        # Writing out the live mesh would renumber the vertices that hooks, vertex parents and
        # shape keys are found by when Edit Mode ends.
        duplicate = bmesh.from_edit_mesh(cast(Mesh, obj.data)).copy()
        duplicate.to_mesh(scratch)
        duplicate.free()
        yield scratch


def edges_in_edit_mode(obj: Object) -> Array:
    """The world-space ends (n, 2, 3) of the edges that Edit Mode draws for a mesh."""
    with cage_of(obj) as cage:
        ends = get(cage.edges, "vertices", 2, dtype=np.int32)
        points = transformed(matrix_of(obj.matrix_world), points_of(cage).astype(float))
        return points[ends[~get(cage.edges, "hide", dtype=bool)]]


@contextmanager
def shown_by(objects: Sequence[Object]) -> Iterator[dict[Object, Object]]:
    """For each, a visible object that shows its geometry and instances: itself, or a stand-in."""
    seen = {obj: obj for obj in objects if obj.visible_get()}
    if len(seen) == len(objects):
        yield seen
        return
    with ExitStack() as afterward:
        mesh = afterward.enter_context(scratch_mesh())
        made = {obj: _stand_in(obj, mesh, afterward) for obj in objects if obj not in seen}
        afterward.callback(update)  # The view layer must not list what is removed next.
        collection = afterward.enter_context(visiting_collection())
        for stand_in in made.values():
            collection.objects.link(stand_in)
        update()
        yield seen | made


def _stand_in(obj: Object, mesh: bpy.types.Mesh, afterward: ExitStack) -> Object:
    """Nothing is unlinked on removal, since that would discard the rigid body cache."""
    tree = bpy.data.node_groups.new("Exact Rotate", "GeometryNodeTree")
    afterward.callback(bpy.data.node_groups.remove, tree, do_unlink=False)
    _show_in(tree, obj)
    stand_in = bpy.data.objects.new("Exact Rotate", mesh)
    afterward.callback(bpy.data.objects.remove, stand_in, do_unlink=False)
    stand_in.display_type = obj.display_type
    cast(NodesModifier, stand_in.modifiers.new("Geometry", "NODES")).node_group = tree
    return stand_in


def _show_in(tree: NodeTree, obj: Object) -> None:
    tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    source = cast(GeometryNodeObjectInfo, tree.nodes.new("GeometryNodeObjectInfo"))
    source.transform_space = "RELATIVE"
    source.inputs[0].default_value = obj
    geometry = next(socket for socket in source.outputs if socket.type == "GEOMETRY")
    tree.links.new(geometry, tree.nodes.new("NodeGroupOutput").inputs[0])
