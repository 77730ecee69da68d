"""Whether the face or edge of an arm has ended at the angle that a turn was to give it.

An object can turn exactly and its face still miss, if a hook or a rig that stays behind holds
that. So this counts the vertices that show in the arm's plane or line, before and afterward.
"""

from collections.abc import Iterable
from typing import NamedTuple

import bpy
import numpy as np
from bpy.types import Object

from ...core.checks import Array, RotationError
from ...core.fit.angles.edge_faces import Faces
from ...core.fit.result import MOST_TILT, Precision
from ...core.matrix import rotation_matrix
from ...core.turn import Turn
from ...core.vectors import across, length, transformed
from ..data.evaluation.updates import update
from ..data.geometry.shown import solids_of


class Flat(NamedTuple):
    """The plane or the line that an arm lies in."""

    point: Array
    normals: Array  # the unit directions across it, one (1, 3) or two (2, 3)


class ArmCheck:
    """It is made before a turn about the `line` (2, 3), which is a pivot and a unit axis."""

    def __init__(self, objects: Iterable[Object], flat: Flat, line: Array) -> None:
        self._objects = list(objects)
        self._flat = flat
        self._line = line
        points = self._shown()
        self._total = len(points)
        self._noise = Precision.of(points).loose if len(points) else 0.0
        gaps, reaches = self._gaps(points, 0.0)
        own = gaps[gaps <= self._noise + 2 * MOST_TILT * reaches]  # A face may be a little warped.
        self._count = len(own)
        self._slack = own.max(initial=0) + self._noise

    def has_turned_by(self, degrees: float) -> bool:
        update()
        points = self._shown()
        gaps, _ = self._gaps(points, degrees)
        # A Boolean that stays behind may cut the face anew, which leaves its angle as it is.
        needed = self._count if len(points) == self._total else min(self._count, 1)
        return bool(np.count_nonzero(gaps <= self._slack) >= needed)

    def _shown(self) -> Array:
        (solid,) = solids_of([self._objects])
        return np.vstack([np.empty((0, 3)), *(one.placed().reshape(-1, 3) for one in solid.shapes)])

    def _gaps(self, points: Array, degrees: float) -> tuple[Array, Array]:
        """How far those off the axis are from the turned arm, and from its point."""
        pivot, axis = self._line
        offsets = points[length(across(points - pivot, axis)) > self._noise] - pivot
        offsets = offsets @ rotation_matrix(axis, degrees, degrees=True) + pivot - self._flat.point
        return np.linalg.norm(offsets @ self._flat.normals.T, axis=1), length(offsets)


def have_kept_to_turn(before: Faces, now: Faces, rows: Array, turn: Turn) -> bool:
    """For an edited mesh: whether those `rows` that were to turn have, and the rest have stayed."""
    start = before.points[rows]
    expected = np.where(before.are_turning[rows, None], transformed(turn.matrix(), start), start)
    return bool((length(now.points[rows] - expected) <= before.precision.loose).all())


def missed_angle(name: str) -> RotationError:
    """The refusal, for the protractor of this name."""
    cause = "something holds the face back; select its hook or rig too"
    if bpy.context.mode == "EDIT_MESH":
        cause = "mirroring, Clipping or Proportional Editing bends a face; switch that off"
    return RotationError(f"The {name.lower()} would not end as asked, because {cause}, or use By")
