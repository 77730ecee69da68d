"""Telling new data-blocks from old ones, making ones that do not last, and deleting."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import bpy
from bpy.types import ID, Mesh


class NewData:
    """Tells what has been made since it was. As a context manager, it removes that on failure."""

    def __init__(self) -> None:
        marker = bpy.data.texts.new("Exact Rotate")
        try:
            self._newest = marker.session_uid  # These numbers only ever grow.
        finally:
            bpy.data.texts.remove(marker, do_unlink=False)

    def __contains__(self, data: ID) -> bool:
        return data.session_uid > self._newest

    def __enter__(self) -> "NewData":
        return self

    def __exit__(self, error: object, *details: object) -> None:
        if error is not None:
            delete([data for data in bpy.data.user_map() if data in self])


def delete(blocks: Sequence[ID]) -> None:
    """Remove data-blocks for good, along with every reference to them."""
    if blocks:
        bpy.data.batch_remove(blocks)
        bpy.context.view_layer.update()  # Until then it lists None in place of each object.


@contextmanager
def scratch_mesh() -> Iterator[Mesh]:
    mesh = bpy.data.meshes.new("Exact Rotate")
    try:
        yield mesh
    finally:
        bpy.data.meshes.remove(mesh, do_unlink=False)
