"""Small linear algebra on stacks of vectors (..., 3) and matrices."""

import numpy as np

from .checks import EPS32, Array, is_all, is_any

# What a unit-sized number picks up on its way through a float32 matrix.
RESIDUE = 2.5 * EPS32
IDENTITY = np.eye(3)
_NEXT = np.array([1, 2, 0])
_LAST = np.array([2, 0, 1])


def identities(count: int) -> Array:
    return IDENTITY[None].repeat(count, axis=0)


def dot(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


def cross(a: Array, b: Array) -> Array:
    """numpy's own spends ten times as long on its arguments as on a few vectors."""
    return a.take(_NEXT, -1) * b.take(_LAST, -1) - a.take(_LAST, -1) * b.take(_NEXT, -1)


def largest(values: Array) -> Array:
    """The largest magnitude along the last dimension. numpy's own is slow on many short rows."""
    if values.size < 200:
        return np.maximum.reduce(np.abs(values), axis=-1)
    result = np.abs(values[..., 0])
    for column in range(1, values.shape[-1]):
        result = np.maximum(result, np.abs(values[..., column]))
    return result


def length(vectors: Array) -> Array:
    """Euclidean lengths, safe from overflow and underflow."""
    return dot(vectors, unit(vectors))


def unit(vectors: Array) -> Array:
    """Vectors of length one. Zero stays zero."""
    size = largest(vectors)[..., None]
    scaled = vectors / np.where(size, size, 1.0)
    return scaled / np.sqrt(np.maximum(dot(scaled, scaled), 1.0))[..., None]


def across(vectors: Array, direction: Array) -> Array:
    """The part of `vectors` at right angles to the unit `direction`."""
    return vectors - dot(vectors, direction)[..., None] * direction


def toward(axis: Array, way: Array) -> Array:
    """One `axis` or its opposite, whichever is nearer to `way`."""
    return 0.0 - axis if axis @ way < 0 else axis


def are_same_lines(first: Array, second: Array, tilt: float, shift: float) -> bool:
    """Whether two lines (2, 3), each a point and a unit direction, agree either way round.

    They may differ by `tilt` radians, and the first one's point may be `shift` off the second.
    """
    direction, offset = length(across(np.array([first[1], first[0] - second[0]]), second[1]))
    return bool(first[1].any() and direction < tilt and offset < shift)


def plane_across(axis: Array) -> Array:
    """Two unit rows that make a right-handed frame with one unit `axis` as the third."""
    first = unit(np.cross(axis, np.eye(3)[np.abs(axis).argmin()]))
    return np.array([first, np.cross(axis, first)])


def spoke_toward(offset: Array, axis: Array) -> Array:
    """The unit direction across `axis` toward one `offset`, or any if that is too near to tell."""
    spoke = across(offset, axis)
    return unit(spoke) if length(spoke) > 1e-3 * length(offset) + 1e-5 else plane_across(axis)[0]


def times(matrix: Array, vectors: Array) -> Array:
    """One matrix, or one for each vector, times column vectors."""
    if matrix.ndim == 2:
        return vectors @ matrix.T
    return np.einsum("...ij,...j->...i", matrix, vectors)


def transformed(matrix: Array, points: Array) -> Array:
    """Points under 4×4 matrices."""
    return times(matrix[..., :3, :3], points) + matrix[..., :3, 3]


def transposed(matrices: Array) -> Array:
    return matrices.swapaxes(-1, -2)


def is_identity(matrices: Array) -> bool:
    return is_all(matrices == IDENTITY)


def is_flat(matrices: Array) -> Array:
    """Whether 3×3 matrices collapse space, as far as float32 entries can tell."""
    axes = unit(transposed(matrices))
    return np.abs(dot(axes[..., 0, :], cross(axes[..., 1, :], axes[..., 2, :]))) < RESIDUE


def is_even(matrices: Array) -> Array:
    """Whether 3×3 matrices scale all directions alike, and not to zero."""
    gram = (transposed(matrices) @ matrices).reshape(*matrices.shape[:-2], 9)
    size = gram[..., 0]
    return largest(gram - size[..., None] * IDENTITY.ravel()) < 8 * RESIDUE * size


def is_sheared(matrices: Array) -> Array:
    """Whether the columns of 3×3 matrices are off square, which no rotation and scale can be."""
    columns = unit(transposed(matrices))
    return largest(dot(columns, np.roll(columns, 1, axis=-2))) > 1e-4


def rotation_part(matrices: Array) -> Array:
    """The rotations nearest to 3×3 matrices (n, 3, 3), or to their negatives if they mirror."""
    result = transposed(unit(transposed(matrices)))
    uneven = ~is_even(matrices)
    if uneven.any():
        left, sizes, right = np.linalg.svd(matrices[uneven])
        # A direction of zero scale has no sign, so it gets the one that avoids a mirror.
        flip = (sizes[:, 2] <= RESIDUE * sizes[:, 0]) & (np.linalg.det(left @ right) < 0)
        left[flip, :, 2] *= -1
        result[uneven] = left @ right
    mirrored = dot(result[:, 0], cross(result[:, 1], result[:, 2])) < 0
    result[mirrored] *= -1
    return result


def directions_of(matrices: Array) -> Array:
    """The unit columns of 3×3 matrices, with the residue of float32 right angles cleared."""
    columns = transposed(unit(transposed(matrices)))
    return np.where(np.abs(columns) < RESIDUE, 0.0, columns)


def distances_to_segments(point: Array, segments: Array) -> Array:
    """From one point to each of the `segments` (n, 2, d)."""
    offsets = point - segments[:, 0]
    spans = segments[:, 1] - segments[:, 0]
    shares = np.clip(dot(offsets, spans) / np.maximum(dot(spans, spans), 1e-300), 0, 1)
    return length(offsets - shares[:, None] * spans)


def grouped(numbers: Array) -> list[Array]:
    """For 0, 1, 2 and so on, the rows that hold that number."""
    order = numbers.argsort(kind="stable")
    return np.split(order, np.bincount(numbers).cumsum()[:-1]) if is_any(numbers) else [order]


def last_known(is_known: Array) -> Array:
    """For each row, the latest one up to it that is known, or else the first that is."""
    return np.maximum.accumulate(np.where(is_known, np.arange(len(is_known)), is_known.argmax()))
