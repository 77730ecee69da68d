"""Moving Blender's values to and from numpy in bulk."""

import struct
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import numpy as np
from bpy.types import bpy_prop_collection
from mathutils import Matrix, Vector
from numpy.typing import DTypeLike

from ....core.checks import Array, storable


def get(
    collection: bpy_prop_collection, name: str, *shape: int, dtype: DTypeLike = np.float32
) -> Array:
    values = np.empty((len(collection), *shape), dtype)
    collection.foreach_get(name, values.ravel())
    return values


def put(
    collection: bpy_prop_collection, name: str, rows: Array | None, values: Array, width: int = 3
) -> None:
    """Set the leading components in some rows and leave the rest, or with None set everything."""
    if rows is None:
        collection.foreach_set(name, values.ravel())
        return
    is_whole = values.shape == (len(rows), width) and len(rows) == len(collection)
    current = np.empty(values.shape, np.float32) if is_whole else get(collection, name, width)
    current[rows, : values.shape[1]] = values
    collection.foreach_set(name, current.ravel())


def matrix_of(matrix: Matrix | Sequence[Matrix] | Array) -> Array:
    """A mathutils matrix as float64."""
    return np.array(matrix, np.float64)


def matrices_of(matrices: Iterable[Matrix]) -> Array:
    """4×4 mathutils matrices as float64 (n, 4, 4), several times as fast as numpy reads them."""
    numbers = (row[:] for matrix in matrices for row in matrix.copy()[:])
    return np.fromiter(chain.from_iterable(numbers), np.float64).reshape(-1, 4, 4)


def as_matrix(values: Array) -> Matrix:
    return Matrix(storable(values).tolist())


def rows_of(vectors: Iterable[Vector]) -> Array:
    """mathutils vectors as float32 rows (n, 3)."""
    return np.fromiter(chain.from_iterable(v[:] for v in vectors), np.float32).reshape(-1, 3)


def tuples_of(rows: Array) -> Iterator[tuple[float, ...]]:
    """Rows (n, k) as tuples, made one at a time, which is quicker than numpy's own lists."""
    return struct.iter_unpack(f"{rows.shape[1]}d", rows.astype(np.float64).tobytes())


def places_in(rows: Array, count: int) -> Array:
    """For each index below `count` its place in `rows`, or −1. The index −1 gives −1 too."""
    places = np.full(count + 1, -1)
    places[rows] = np.arange(len(rows))
    return places
