"""Checks of the Blender data that scripts pass."""

from collections.abc import Iterable
from numbers import Real
from typing import cast, get_args

import numpy as np
from bpy.types import Bone, EditBone, Mesh, Object, PoseBone, ShapeKey, bpy_struct
from numpy.typing import ArrayLike

from ...core.checks import Array, Numbers, RotationError, apparent_shape, finite, storable
from ...core.turn import sizes_for
from ..data.evaluation.relations import Node, owner_of


def checked_objects(objects: Object | Iterable[Object]) -> list[Object]:
    """One object or many, as a list."""
    return [checked_object(obj) for obj in _as_list(objects)]


def checked_items(items: Node | Iterable[Node]) -> list[Node]:
    """One object or pose bone or many, as a list."""
    given = _as_list(items)
    bones = [item for item in given if isinstance(item, PoseBone)]
    if not bones:
        return [checked_object(obj) for obj in given]
    if len(bones) < len(given):
        other = next(item for item in given if not isinstance(item, PoseBone))
        raise RotationError(f"Expected only pose bones in one call, got {type(other).__name__} too")
    return [_checked_bone(bone) for bone in bones]


def _as_list(value: object) -> list[object]:
    # Blender's data can look iterable, because its custom properties are read by subscript.
    if isinstance(value, bpy_struct | str) or not isinstance(value, Iterable):
        return [value]
    if isinstance(value, range):  # It holds no objects, and may be too long to list.
        return list(value[:1])
    return list(value)


def checked_object(obj: object) -> Object:
    if isinstance(obj, Bone | EditBone):
        raise RotationError(f"Expected an object or one of pose.bones, got {type(obj).__name__}")
    if not isinstance(obj, Object):
        raise RotationError(f"Expected an object, got {type(obj).__name__}")
    try:
        return obj.original if obj.is_evaluated else obj
    except ReferenceError:
        raise RotationError("One of the objects has been deleted") from None


def _checked_bone(bone: PoseBone) -> PoseBone:
    try:
        owner = owner_of(bone)
        return owner.original.pose.bones[bone.name] if owner.is_evaluated else bone
    except ReferenceError:
        raise RotationError("One of the bones has been deleted") from None


def checked_indices(indices: ArrayLike, count: int) -> Array:
    """Sorted indices without repeats."""
    not_flat = RotationError("Expected the indices as a flat list of whole numbers")
    if len(apparent_shape(indices)) > 1:
        raise not_flat
    if isinstance(indices, range):  # A longer one is out of range within these already.
        indices = indices[: count + 1]
    try:
        rows = np.asarray(indices if isinstance(indices, np.ndarray) else list(indices))  # type: ignore[arg-type]
    except (TypeError, ValueError, LookupError, ReferenceError):
        raise not_flat from None
    if rows.ndim != 1 or (rows.size and rows.dtype.kind not in "iu"):
        raise not_flat
    if (outside := rows[(rows < 0) | (rows >= count)]).size:
        raise RotationError(f"Index {outside[0]} is out of range for {count} vertices")
    return np.unique(rows).astype(np.int64)


def checked_shape_key(mesh: Mesh, name: object) -> ShapeKey:
    if not isinstance(name, str):
        raise RotationError(f"Expected the name of a shape key, got {type(name).__name__}")
    keys = mesh.shape_keys.key_blocks if mesh.shape_keys else ()
    for key in keys:
        if key.name == name:
            return key
    raise RotationError(f'The mesh "{mesh.name}" has no shape key "{name}"')


def checked_choice(value: object, name: str, literal: object) -> None:
    """`literal` is the `Literal` type that lists the choices."""
    choices = get_args(literal)
    if not isinstance(value, str) or value not in choices:
        raise RotationError(f"Expected {' or '.join(choices)} for the {name}, got {value!r}")


def checked_frame(value: object, default: int) -> int:
    if value is None:
        return default
    if isinstance(value, bool) or not (isinstance(value, Real) and value % 1 == 0):
        raise RotationError(f"Expected a whole number for a frame, got {value!r}")
    return int(cast(float, value))


def checked_ratio(value: Numbers) -> float:
    if apparent_shape(value) or (ratio := finite(value, "ratio")).ndim:
        raise RotationError("Expected one number for the ratio")
    return float(storable(ratio))


def checked_radii(value: Numbers | None, count: int) -> list[float | None]:
    """One for each of `count` hinges, from one for all or one each."""
    if value is None:
        return [None] * count
    radii = storable(sizes_for(count, value, "radius"))
    if (radii <= 0).any():
        raise RotationError(f"The radius must be more than 0, got {radii.min():g}")
    return radii.tolist()
