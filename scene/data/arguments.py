"""Checks of the Blender data that scripts pass."""

from collections.abc import Iterable
from numbers import Real
from typing import cast

import numpy as np
from bpy.types import Mesh, Object, ShapeKey
from numpy.typing import ArrayLike

from ...core.checks import Array, RotationError


def checked_objects(objects: Iterable[Object]) -> list[Object]:
    if isinstance(objects, Object | str) or not isinstance(objects, Iterable):
        raise RotationError(f"Expected a list of objects, got {type(objects).__name__}")
    return [checked_object(obj) for obj in objects]


def checked_object(obj: object) -> Object:
    if not isinstance(obj, Object):
        raise RotationError(f"Expected an object, got {type(obj).__name__}")
    try:
        return obj.original if obj.is_evaluated else obj
    except ReferenceError:
        raise RotationError("One of the objects has been deleted") from None


def checked_indices(indices: ArrayLike, count: int) -> Array:
    """Sorted indices without repeats."""
    try:
        rows = np.asarray(indices if isinstance(indices, np.ndarray) else list(indices))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise RotationError("Expected the indices as a flat list of whole numbers") from None
    if rows.ndim != 1 or (rows.size and rows.dtype.kind not in "iu"):
        raise RotationError("Expected the indices as a flat list of whole numbers")
    if (outside := rows[(rows < 0) | (rows >= count)]).size:
        raise RotationError(f"Index {outside[0]} is out of range for {count} vertices")
    return np.unique(rows).astype(np.int64)


def checked_shape_key(mesh: Mesh, name: object) -> ShapeKey:
    if not isinstance(name, str):
        raise RotationError(f"Expected the name of a shape key, got {type(name).__name__}")
    for key in mesh.shape_keys.key_blocks if mesh.shape_keys else ():
        if key.name == name:
            return key
    raise RotationError(f'The mesh "{mesh.name}" has no shape key "{name}"')


def checked_choice(value: object, name: str, *choices: str) -> None:
    if value not in choices:
        raise RotationError(f"Expected {' or '.join(choices)} for the {name}, got {value!r}")


def checked_frame(value: object, default: int) -> int:
    if value is None:
        return default
    if isinstance(value, bool) or not (isinstance(value, Real) and value % 1 == 0):
        raise RotationError(f"Expected a whole number for a frame, got {value!r}")
    return int(cast(float, value))
