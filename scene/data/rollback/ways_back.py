"""Taking back the changes of a command that fails half way.

Each write is preceded by its *way back*, a callback on the `undo` stack of the block that it is in.
A block that ends well inside another hands its ways back on, so a later failure takes back the
whole command. A write that has no way back, such as a deletion, must be the command's last step.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager

import bpy
from bpy.types import Object, bpy_prop_array, bpy_struct
from mathutils import Color, Euler, Matrix, Quaternion, Vector

from ....core.checks import Array
from ..geometry.arrays import as_matrix
from .new_data import NewData

# Setting any of the others clears the inverse, so that comes last.
PARENTING = ("parent", "parent_type", "parent_bone", "parent_vertices", "matrix_parent_inverse")

_open_blocks: list[ExitStack] = []  # of the command that is running, the outermost first
_last_steps: list[Callable[[], None]] = []  # of that command


@contextmanager
def undoable() -> Iterator[ExitStack]:
    """Gives a stack for the ways back, which are run on an error."""
    with ExitStack() as undo:
        _open_blocks.append(undo)
        try:
            yield undo
        finally:
            _open_blocks.pop()
        ways_back = undo.pop_all()
        if _open_blocks:
            _open_blocks[-1].push(ways_back)
        while _last_steps and not _open_blocks:
            _last_steps.pop(0)()


@contextmanager
def all_or_nothing() -> Iterator[ExitStack]:
    """An `undoable` block in which an error also removes new data-blocks. It takes longer."""
    with undoable() as undo:
        undo.enter_context(NewData())
        yield undo


def at_the_end(step: Callable[[], None], undo: ExitStack) -> None:
    """Put off some clearing away, which has no way back, until the whole command has ended well."""
    _last_steps.append(step)
    undo.callback(_last_steps.remove, step)


def remember(owner: bpy_struct, names: Iterable[str], undo: ExitStack) -> None:
    """Add the way back for these properties, which sets them in this order."""
    undo.callback(_put_back, owner, {name: value_of(owner, name) for name in names})


def change(owner: bpy_struct, name: str, value: object, undo: ExitStack) -> None:
    remember(owner, [name], undo)
    setattr(owner, name, value)


def set_parent(obj: Object, parent: Object, inverse: Array, undo: ExitStack) -> None:
    remember(obj, PARENTING, undo)
    obj.parent = parent
    obj.parent_type = "OBJECT"
    obj.matrix_parent_inverse = as_matrix(inverse)


def remember_selection(undo: ExitStack) -> None:
    """Add the way back for which objects are selected, and which is active."""
    objects = bpy.context.view_layer.objects
    undo.callback(_select_again, set(objects.selected), objects.active)


def _select_again(selected: set[Object], active: Object | None) -> None:
    objects = bpy.context.view_layer.objects
    for obj in selected.symmetric_difference(objects.selected):
        obj.select_set(obj in selected)
    if objects.active != active:
        objects.active = active


def _put_back(owner: bpy_struct, values: dict[str, object]) -> None:
    for name, value in values.items():
        # As text, −0.0 differs from 0.0, so that even the bits come back.
        if repr(value_of(owner, name)) != repr(value):
            setattr(owner, name, value)


def value_of(owner: bpy_struct, name: str) -> object:
    """Arrays come as plain numbers, which do not change along with the property."""
    value = getattr(owner, name)
    if isinstance(value, Matrix):
        return [column[:] for column in value.col]  # Blender reads nested lists by columns.
    is_array = isinstance(value, Vector | Color | Euler | Quaternion | bpy_prop_array)
    return value[:] if is_array else value
