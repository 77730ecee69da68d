"""The location and rotation channels of many objects or pose bones, with a way back."""

from collections.abc import Iterator, Sequence

import numpy as np
from bpy.types import bpy_struct
from mathutils import Matrix

from ...core.channels.rotations import matrix_from_channels
from ...core.checks import Array, is_any
from ..data.evaluation.relations import Node
from ..data.geometry.arrays import tuples_of
from ..data.geometry.columns import Columns

MatrixWrite = tuple[bpy_struct, str, Array]  # an owner, the name of its property, and the value


def rotation_property(mode: str) -> tuple[str, slice]:
    """The property that a rotation mode uses, and its place in a row of four channels."""
    if mode in ("QUATERNION", "AXIS_ANGLE"):
        return f"rotation_{mode.lower()}", slice(0, 4)
    return "rotation_euler", slice(1, 4)


def channel_names(item: Node) -> tuple[str, str, str]:
    """The properties that place it, which assigning a matrix to it rewrites."""
    return "location", rotation_property(item.rotation_mode)[0], "scale"


class ChannelTable(Columns):
    """`locations` and `rotations` hold the values from before any write."""

    def __init__(self, items: Sequence[Node]) -> None:
        super().__init__(items)
        modes = [item.rotation_mode for item in items]
        self._modes = np.array(modes)
        self._distinct_modes = dict.fromkeys(modes)
        self._is_written = False
        everything = np.arange(len(items))
        self.locations = self.read("location", everything, 3)
        self.rotations = self.read_rotations(everything)
        self.current = self.locations.copy(), self.rotations.copy()
        self._matrices: list[tuple[bpy_struct, str, Matrix]] = []

    def read_rotations(self, rows: Array, prefix: str = "") -> Array:
        """The present channels (n, 4), or with the prefix "delta_" the delta channels."""
        result = np.zeros((len(rows), 4), np.float32)
        for mode, places in self.by_mode(rows):
            name, columns = rotation_property(mode)
            if not (prefix and mode == "AXIS_ANGLE"):  # That mode has no delta.
                width = columns.stop - columns.start
                result[places, columns] = self.read(prefix + name, rows[places], width)
        return result

    def rotation_matrices(self, rows: Array, channels: Array | None = None) -> Array:
        """The matrices of the given channels, or else of the starting ones."""
        channels = self.rotations[rows] if channels is None else channels
        result = np.empty((len(rows), 3, 3))
        for mode, places in self.by_mode(rows):
            result[places] = matrix_from_channels(mode, channels[places])
        return result

    def by_mode(self, rows: Array) -> Iterator[tuple[str, Array]]:
        """Each rotation mode among `rows`, with its places in `rows`."""
        if len(rows) and len(self._distinct_modes) == 1:
            yield next(iter(self._distinct_modes)), np.arange(len(rows))
            return
        modes = self._modes[rows]
        for mode in self._distinct_modes:
            if len(places := (modes == mode).nonzero()[0]):
                yield mode, places

    def moved(self) -> set[int]:
        """The rows whose location differs from the start."""
        return set(np.flatnonzero((self.current[0] != self.locations).any(axis=1)).tolist())

    def changed(self) -> list[int]:
        """The rows whose location or rotation differs from the start."""
        turned = np.flatnonzero((self.current[1] != self.rotations).any(axis=1))
        return sorted(self.moved().union(turned.tolist()))

    def write(
        self, rows: Array, locations: Array, rotations: Array, matrices: Sequence[MatrixWrite] = ()
    ) -> None:
        self._is_written = True
        for owner, name, matrix in matrices:
            self._matrices.append((owner, name, getattr(owner, name).copy()))
            setattr(owner, name, Matrix(matrix.tolist()))
        self._assign("location", rows, locations, self.current[0])
        for mode, places in self.by_mode(rows):
            name, columns = rotation_property(mode)
            current = self.current[1][:, columns]
            self._assign(name, rows[places], rotations[places, columns], current)

    def restore(self, rows: Array | None = None) -> None:
        """Put back all the matrices, and the channels of these rows or else of all."""
        while self._matrices:
            setattr(*self._matrices[-1])
            self._matrices.pop()
        if self._is_written:
            rows = np.arange(len(self.items)) if rows is None else rows
            self.write(rows, self.locations[rows], self.rotations[rows])

    def _assign(self, name: str, rows: Array, values: Array, current: Array) -> None:
        """Set the values that differ from the `current` ones."""
        differs = values.view(np.int32) != current[rows].view(np.int32)
        if not is_any(differs):
            return
        changed = differs.any(axis=1)
        rows = rows[changed]
        values = values[changed]
        current[rows] = np.nan  # After a failure half way, the next write then sets them all.
        for row, value in zip(rows.tolist(), tuples_of(values), strict=True):
            try:
                setattr(self.items[row], name, value)
            except ReferenceError:  # It was deleted during a drag. The others are still restored.
                continue
        current[rows] = values
