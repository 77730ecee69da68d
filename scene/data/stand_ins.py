"""Getting at the geometry of objects that the viewport does not show, without changing them."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import cast

import bpy
from bpy.types import GeometryNodeObjectInfo, NodesModifier, NodeTree, Object

from .evaluation import update, visiting_collection
from .new_data import scratch_mesh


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
