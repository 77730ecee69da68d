"""A world-space turn as the points of one object see it, rounded once to float32."""

from dataclasses import dataclass, replace

import numpy as np

from .checks import EPS64, MAX32, Array, storable
from .vectors import RESIDUE, largest, length, times, transposed, unit

_BLOCK = 8192  # points at a time, which stay in the processor's cache
_BESIDE_ZERO = 16 * EPS64 * 2**26  # Below this share, float32 would show float64's error.


@dataclass(frozen=True)
class Motion:
    """The map q ↦ pivot + linear·(q − pivot). Each array may have one entry for each point."""

    linear: Array  # (3, 3) or (n, 3, 3); not a rotation if the object is scaled unevenly
    pivot: Array  # (3,) or (n, 3)
    pivot_magnitude: float = 0.0  # the size of the numbers that the pivot came from
    shift: Array | None = None  # (3,) or (n, 3), added last

    @property
    def is_uniform(self) -> bool:
        return self.linear.ndim == 2 and self.pivot.ndim == 1

    @property
    def is_rigid(self) -> bool:
        return bool((np.abs(transposed(self.linear) @ self.linear - np.eye(3)) < 1e-5).all())

    def of(self, rows: Array) -> "Motion":
        """The motion of some of the points."""
        linear = self.linear if self.linear.ndim == 2 else self.linear[rows]
        pivot = self.pivot if self.pivot.ndim == 1 else self.pivot[rows]
        shift = self.shift if self.shift is None or self.shift.ndim == 1 else self.shift[rows]
        return replace(self, linear=linear, pivot=pivot, shift=shift)

    def points(self, points: Array) -> Array:
        """Moved points (n, 3) as float32. Those on the axis keep their bits."""
        if not self.is_uniform:
            return storable(self.exact_points(points.astype(np.float64)))
        matrix = self.matrix()
        result = np.empty(points.shape, np.float32)
        only_swaps = _permutes(self.linear) and not matrix[:3, 3].any()
        # The shift is repeated, because numpy is slow to broadcast rows of three.
        shifts = np.tile(matrix[:3, 3], (min(len(points), _BLOCK), 1))
        for start in range(0, len(points), _BLOCK):
            old = points[start : start + _BLOCK]
            new = result[start : start + _BLOCK]
            if only_swaps:
                self._swap(old, new)
            else:
                self._move(old, new, shifts[: len(old)])
        return result

    def _swap(self, old: Array, new: Array) -> None:
        """A quarter turn as a swap of columns, so that four give back even the sign of zero."""
        stays = np.ones(len(old), bool)
        for column, source in enumerate(np.abs(self.linear).argmax(axis=1)):
            np.multiply(old[:, source], np.float32(self.linear[column, source]), out=new[:, column])
            stays &= new[:, column] == old[:, column]
        new[stays] = old[stays]
        if not np.isfinite(new).all():
            storable(new)

    def _move(self, old: Array, new: Array, shifts: Array) -> None:
        """Float32 hides float64's error except beside zero, so only those rows get more care."""
        with np.errstate(over="ignore", invalid="ignore"):
            moved = old.astype(np.float64) @ np.ascontiguousarray(self.linear.T)
            moved += shifts
            new[:] = moved
            sizes = np.abs(new)
            magnitude = (
                float(np.abs(old).max()) + 2 * np.abs(self.pivot).max() + self.pivot_magnitude
            )
            is_small = sizes <= np.float32(_BESIDE_ZERO * magnitude * np.abs(self.linear).max())
        if not sizes.max() <= MAX32:
            storable(moved)
        if is_small.any():
            rows = np.unique(np.flatnonzero(is_small & (new != old)) // 3)
            new[rows] = self.exact_points(old[rows].astype(np.float64))

    def exact_points(self, points: Array) -> Array:
        """Moved points in float64."""
        with np.errstate(over="ignore", invalid="ignore"):  # `storable` reports these
            offsets = points - self.pivot
            new = self.pivot + times(self.linear, offsets)
            if self.shift is not None:
                new += self.shift
            magnitude = largest(offsets) + largest(self.pivot) + self.pivot_magnitude
            return without_noise(points, new, magnitude[..., None] * largest(self.linear))

    def normals(self, normals: Array) -> Array:
        """Normals (n, 3) of the moved surface as float32, at their old lengths."""
        old = normals.astype(np.float64)
        if self.is_rigid:
            return Motion(self.linear, np.zeros(3)).points(old)
        new = times(transposed(np.linalg.inv(self.linear)), old)
        return storable(unit(new) * length(old)[:, None])

    def matrix(self) -> Array:
        """A uniform motion as a 4×4 matrix."""
        matrix = np.eye(4)
        matrix[:3, :3] = self.linear
        matrix[:3, 3] = self.exact_points(np.zeros(3))
        return matrix


def motion_between(old: Array, new: Array) -> Motion:
    """What keeps an object's points in place as its world matrix goes from `old` to `new`."""
    inverse = np.linalg.inv(new[:3, :3])
    linear = inverse @ old[:3, :3]
    if (np.abs(linear - np.rint(linear)) < RESIDUE).all():  # It is a quarter turn, or none.
        linear = np.rint(linear) + 0.0
    return Motion(linear, np.zeros(3), shift=inverse @ (old[:3, 3] - new[:3, 3]))


def local_linear(frame: Array, rotation: Array) -> Array:
    """World-space rotations (..., 3, 3) in the coordinates of an invertible 3×3 `frame`."""
    linear = np.linalg.inv(frame) @ rotation @ frame
    # A frame is float32, so a quarter turn about one of its own axes arrives with residue. The
    # trace tells it from a small turn, which must not be rounded away.
    whole = np.rint(linear)
    trace = np.trace(rotation, axis1=-2, axis2=-1)
    quarter = (np.abs(trace - np.rint(trace)) < 8 * EPS64) & (trace < 2)
    clean = quarter & (np.abs(linear - whole) < RESIDUE).all(axis=(-2, -1))
    linear = np.where(clean[..., None, None], whole + 0.0, linear)
    return np.where((rotation == np.eye(3)).all(axis=(-2, -1), keepdims=True), np.eye(3), linear)


def without_noise(old: Array, new: Array, size: Array) -> Array:
    """`new`, but `old` or zero where it is either within the error of float64 sums of `size`.

    Rounding to float32 hides such errors everywhere except beside zero.
    """
    noise = 16 * EPS64 * size
    noise = np.where(np.isfinite(noise), noise, 0.0)
    return np.where(np.abs(new - old) <= noise, old, np.where(np.abs(new) <= noise, 0.0, new))


def _permutes(linear: Array) -> bool:
    return np.count_nonzero(linear) == 3 and bool((np.abs(linear.sum(axis=1)) == 1).all())
