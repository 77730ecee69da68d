"""Taking back the changes of a command that fails half way."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from copy import copy

from bpy.types import Object, bpy_struct

from ...core.checks import Array
from .arrays import as_matrix
from .new_data import NewData


@contextmanager
def all_or_nothing() -> Iterator[ExitStack]:
    """Gives a stack for the ways back. On an error they are run, and all new data is removed."""
    with ExitStack() as undo:
        undo.enter_context(NewData())
        yield undo
        undo.pop_all()


def change(owner: bpy_struct, name: str, value: object, undo: ExitStack) -> None:
    undo.callback(setattr, owner, name, copy(getattr(owner, name)))
    setattr(owner, name, value)


def set_parent(obj: Object, parent: Object, inverse: Array, undo: ExitStack) -> None:
    # Setting the parent or its type clears the inverse, so that is put back last.
    undo.callback(setattr, obj, "matrix_parent_inverse", obj.matrix_parent_inverse.copy())
    undo.callback(setattr, obj, "parent_type", obj.parent_type)
    undo.callback(setattr, obj, "parent", obj.parent)
    obj.parent = parent
    obj.parent_type = "OBJECT"
    obj.matrix_parent_inverse = as_matrix(inverse)
