"""Reading one property of many objects or pose bones at a time."""

from collections.abc import Sequence
from typing import cast

import bpy
import numpy as np
from bpy.types import Object
from numpy.typing import DTypeLike

from ....core.checks import Array
from ..evaluation.relations import Node
from .arrays import get, matrices_of

_MANY = 100  # Fewer objects than this are quicker to read one by one than in bulk.
# A bulk read covers every object, so it pays only when more than this share of the items is wanted.
_LEAST_SHARE = 0.05


class Columns:
    """Many objects are read in bulk, through the list of all the objects in the file.

    Nothing may be written that way. It would write every object, and Blender loses its place in
    the values at one that cannot be edited, so that all later ones get their neighbor's.
    """

    def __init__(self, items: Sequence[Node]) -> None:
        self.items = items
        self._places: Array | None = None  # in the list of all objects
        if len(items) >= _MANY and isinstance(items[0], Object):
            numbers = get(bpy.data.objects, "session_uid", dtype=np.int32)
            order = numbers.argsort()
            own = [obj.session_uid for obj in cast(Sequence[Object], items)]
            self._places = order[np.searchsorted(numbers[order], own)]

    def read(self, name: str, rows: Array, *shape: int, dtype: DTypeLike = np.float32) -> Array:
        if self._places is not None and len(rows) > _LEAST_SHARE * len(self.items):
            values = get(bpy.data.objects, name, *shape, dtype=dtype)[self._places[rows]]
            return values.swapaxes(1, 2) if len(shape) == 2 else values
        each = [getattr(self.items[row], name) for row in rows.tolist()]
        if len(shape) == 2:
            return matrices_of(each)
        return np.array([value[:] for value in each] if shape else each, dtype).reshape(-1, *shape)

    def matrices(self, name: str, rows: Array) -> Array:
        return self.read(name, rows, 4, 4).astype(np.float64, order="C", copy=False)
