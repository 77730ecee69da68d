"""Lattices in Edit Mode."""

from collections.abc import Iterator
from typing import cast

import numpy as np
from bpy.types import Context, Lattice, Object

from ...core.checks import Array
from ..data.geometry.arrays import get, put
from ..selection import Options
from .part import PlainPart, PointList, SelectionPart
from .shape_keys import honor_lock, warn_of_unreachable_keys


def parts(context: Context, obj: Object, options: Options) -> Iterator[SelectionPart]:
    lattice = cast(Lattice, obj.data)
    selected = np.flatnonzero(get(lattice.points, "select", dtype=bool))

    def store(rows: Array, points: Array) -> None:
        put(lattice.points, "co_deform", rows, points)
        lattice.update_tag()

    grid = np.arange(len(lattice.points)).reshape(lattice.points_w, lattice.points_v, -1)
    lines = [np.moveaxis(grid, direction, 0) for direction in range(3)]
    pairs = np.concatenate([np.column_stack([a[:-1].ravel(), a[1:].ravel()]) for a in lines])
    every = PointList(get(lattice.points, "co_deform", 3), pairs=pairs)
    part = PlainPart(obj, every, store, selected)
    if options.use_shape_keys:
        warn_of_unreachable_keys(part, obj)
    honor_lock(part, obj)
    yield part
