"""Dropping the triangles that add nothing to a surface, before any fit sees them.

Published meshes often hold a face twice, or once for each side, or with its corners collapsed. Such
faces would cut a surface off from its neighbors, and count double in its area.
"""

import numpy as np

from ..checks import Array

# Any large odd numbers serve to mix the bits of three coordinates.
_MIXERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0xD6E8FEB86659FD93], np.uint64)
_HALF_THE_BITS = np.uint64(32)


def cleaned(points: Array, triangles: Array) -> tuple[Array, Array]:
    """The triangles that count, and for each given one its row among those, or −1 if collapsed."""
    a, b, c = _fingerprints(points)[triangles.T]
    is_whole = (a != b) & (b != c) & (c != a)
    keys = a + b + c  # A sum is the same in whatever order the corners come.
    if is_whole.all() and np.diff(np.sort(keys)).all():
        return triangles, np.arange(len(triangles))
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    is_kept = np.zeros(len(triangles), bool)
    is_kept[firsts] = is_whole[firsts]
    rows = np.where(is_kept, np.cumsum(is_kept) - 1, -1)
    return triangles[is_kept], rows[firsts[groups]]


def _fingerprints(points: Array) -> Array:
    """A number of 64 bits for each point. Those that coincide share it, and others do not."""
    bits = (np.ascontiguousarray(points, np.float64) + 0.0).view(
        np.uint64
    )  # Adding zero makes −0 into 0.
    result = np.zeros(len(points), np.uint64)
    for column, mixer in zip(bits.T, _MIXERS, strict=True):
        result = (result ^ column ^ (column >> _HALF_THE_BITS)) * mixer
        result ^= result >> _HALF_THE_BITS
    return result
