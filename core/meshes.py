"""How points and triangles hang together, and which way they face."""

import numpy as np

from .checks import Array
from .vectors import cross, length

# Any large odd numbers serve to mix the bits of three coordinates.
_MIXERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0xD6E8FEB86659FD93], np.uint64)
_HALF_THE_BITS = np.uint64(32)


def group_means(values: Array, groups: Array, count: int = 0) -> Array:
    """The mean of the `values` (n, 3) in each group, for group numbers from 0."""
    sums = [np.bincount(groups, values[:, column], count) for column in range(3)]
    return np.stack(sums, axis=1) / np.maximum(np.bincount(groups, None, count), 1)[:, None]


def sides_of(triangles: Array) -> Array:
    """The pairs of corners (3n, 2) that make the sides of triangles (n, 3), in their order."""
    return np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2).reshape(-1, 2)


def pair_keys(pairs: Array, count: int) -> Array:
    """One number for each of the `pairs` (n, 2) of numbers below `count`, which sorts far faster.

    It has 64 bits even where numpy's `int` has 32, as with numpy 1.x on Windows.
    """
    return pairs[:, 0].astype(np.int64) * count + pairs[:, 1]


def lowest_linked(links: Array, count: int) -> Array:
    """For each number below `count`, the lowest that a chain of `links` (2, n) joins it to."""
    lowest = np.arange(count)
    while True:
        links = lowest[links]
        links = links[:, links[0] != links[1]]
        if not links.size:
            return lowest
        lowest[links.max(axis=0)] = links.min(axis=0)
        while (lowest[lowest] != lowest).any():
            lowest = lowest[lowest]


def distinct_pairs(pairs: Array, count: int) -> tuple[Array, Array]:
    """The distinct `pairs` (n, 2) of numbers below `count`, in order, and how often each occurs."""
    keys, times_seen = np.unique(pair_keys(pairs, count), return_counts=True)
    return np.column_stack(np.divmod(keys, count)), times_seen


def center_of_area(a: Array, b: Array, c: Array) -> Array:
    """The center of the triangles with these corners (n, 3)."""
    return np.average(a + b + c, axis=0, weights=length(cross(b - a, c - a))) / 3


def facings_of(points: Array, triangles: Array) -> Array:
    """The normal of each triangle, times twice its area."""
    a, b, c = points[triangles.T]
    return cross(b - a, c - a)


def one_sidedness(facings: Array) -> float:
    """The share of a surface that faces one way on balance: 1 for a sheet, and 0 if closed."""
    total = length(facings).sum()
    return float(length(facings.sum(axis=0)) / total) if total else 0.0


def cleaned(points: Array, triangles: Array) -> tuple[Array, Array]:
    """The triangles that count, and for each given one its row among those, or −1 if collapsed.

    Published meshes often hold a face twice, or once for each side, or with its corners collapsed.
    Such faces would cut a surface off from its neighbors, and count double in its area.
    """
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
    # Adding zero makes −0 into 0.
    bits = (np.ascontiguousarray(points, np.float64) + 0.0).view(np.uint64)
    result = np.zeros(len(points), np.uint64)
    for column, mixer in zip(bits.T, _MIXERS, strict=True):
        result = (result ^ column ^ (column >> _HALF_THE_BITS)) * mixer
        result ^= result >> _HALF_THE_BITS
    return result
