"""Heads and tails in armature Edit Mode."""

import math
from collections.abc import Iterator
from typing import cast

import bpy
import numpy as np
from bpy.types import Armature, Context, EditBone, Object

from ...core.checks import Array, RotationError
from ...core.fit.sample import Pick, Sample
from ...core.motion import Motion
from ...core.vectors import directions_of, dot, length, times, transposed, unit
from ..data.geometry.arrays import get, places_in, put
from ..data.notes import Note
from ..selection import Options
from .part import SelectionPart, Write, edges_among

_SHORTEST = 1e-6  # Blender deletes shorter bones on leaving Edit Mode


def parts(context: Context, obj: Object, options: Options) -> Iterator[SelectionPart]:
    yield BonesPart(obj)


class BonesPart(SelectionPart):
    """Ends are numbered 2·bone for a head and 2·bone + 1 for a tail. A joint is one end that stands
    for all that meet there: a connected bone's head is its parent's tail.
    """

    def __init__(self, obj: Object) -> None:
        super().__init__(obj)
        self._armature = cast(Armature, obj.data)
        self._bones = self._armature.edit_bones
        bones = list(self._bones)
        number = {bone: row for row, bone in enumerate(bones)}
        self._active = number.get(self._bones.active)
        self._ends = np.stack([get(self._bones, end, 3) for end in ("head", "tail")], axis=1)
        self._rolls = get(self._bones, "roll")
        self._axes = transposed(get(self._bones, "matrix", 4, 4))[:, :3, :3].astype(np.float64)
        self._joints = np.arange(2 * len(bones)).reshape(-1, 2)
        selected, locked = np.zeros((2, 2 * len(bones)), bool)
        shown = set(bpy.context.visible_bones or ())
        for row, bone in enumerate(bones):
            if bone.use_connect and bone.parent:
                self._joints[row, 0] = 2 * number[bone.parent] + 1
            if _is_visible(bone, shown):
                selected[self._joints[row]] |= (bone.select_head, bone.select_tail)
            locked[self._joints[row]] |= bone.lock
        self._selected = selected
        self._rows = np.flatnonzero(selected & ~locked)
        self.points = self._ends.reshape(-1, 3)[self._rows]
        for row in np.flatnonzero(selected[self._joints].any(axis=1)).tolist():
            if bones[row].lock:
                self.notes.append(Note(bones[row].name, "skipped, because the bone is locked"))

    def plan(self, motion: Motion, final: bool) -> Write:
        places = places_in(self._rows, self._joints.size)[self._joints]
        moved = places >= 0
        points = self.rules.points(motion, self.points)
        ends = np.where(moved[..., None], points[places], self._ends)
        rows = np.flatnonzero(moved.any(axis=1))
        spans = ends[rows, 1].astype(np.float64) - ends[rows, 0]
        if (short := rows[length(spans) <= _SHORTEST]).size:
            name = self._bones[int(short[0])].name
            raise RotationError(
                f'The bone "{name}" would have no length, and Blender would delete it'
            )

        # A whole bone's Z axis turns with it. One that only swings takes the shortest way.
        old_y = self._axes[rows, :, 1]
        old_z = self._axes[rows, :, 2]
        new_y = unit(spans)
        lean = dot(old_z, new_y) / np.maximum(1 + dot(old_y, new_y), 1e-6)
        swung = old_z - lean[:, None] * (old_y + new_y)
        turned = times(motion.of(places[rows, 1]).linear, old_z)
        ups = np.where(moved[rows].all(axis=1, keepdims=True), turned, swung)

        def write() -> None:
            self._store(ends)
            bones = list(self._bones)
            for row, up in zip(rows.tolist(), unit(ups).tolist(), strict=True):
                bones[row].align_roll(up)
            self._store_rolls(rows)

        return write

    def restore(self) -> None:
        self._store(self._ends)
        self._bones.foreach_set("roll", self._rolls)

    def anchors(self) -> Array:
        """As in Blender, a joint counts once for each bone that meets there."""
        return self._ends[np.isin(self._joints, self._rows)]

    def origins(self) -> Array:
        return self._ends[self._rows // 2, 0]

    def own_frames(self) -> Array:
        return directions_of(self.matrix[:3, :3] @ self._axes[self._rows // 2])

    def active_frame(self) -> Array | None:
        if self._active is None:
            return None
        return directions_of(self.matrix[:3, :3] @ self._axes[self._active])

    def active_point(self) -> Array | None:
        return None if self._active is None else self._ends[self._active, 0]

    def edges(self) -> Array:
        return edges_among(self._rows, self._joints.size, self._joints)

    def sample(self) -> Sample:
        points = self.world(self._ends.reshape(-1, 3)[self._selected])
        whole = np.flatnonzero(self._selected[self._joints].all(axis=1)).tolist()
        if len(whole) == 1 and len(points) == 2:
            return Sample(points, [Pick(end) for end in self.world(self._ends[whole[0]])], True)
        if len(whole) == 2:
            whole.sort(key=lambda row: row == self._active)
            picks = [Pick(self.world(self._ends[row]).mean(axis=0)) for row in whole]
            return Sample(points, picks, self._active in whole)
        return Sample.unordered(points)

    def _store(self, ends: Array) -> None:
        # Setting one bone's end would also move its neighbors and its mirror image.
        for column, name in enumerate(("head", "tail")):
            put(self._bones, name, np.arange(len(ends)), ends[:, column])
        self._armature.update_tag()

    def _store_rolls(self, rows: Array) -> None:
        """Clear the aligned rolls of float32 residue, and keep them near their old values."""
        rolls = self._rolls.copy()
        change = get(self._bones, "roll")[rows].astype(np.float64) - rolls[rows]
        change -= math.tau * np.rint(change / math.tau)
        new = rolls[rows] + change
        square = np.rint(new / (math.pi / 2)) * (math.pi / 2) + 0.0
        new = np.where(np.abs(new - square) < 1e-6, square, new)
        rolls[rows] = np.where(np.abs(change) < 1e-6, rolls[rows], new)
        self._bones.foreach_set("roll", rolls)


def _is_visible(bone: EditBone, shown: set[EditBone]) -> bool:
    """Whether Solo hides a bone of no collection depends on the version, so Blender is asked."""
    if groups := bone.collections:
        return not bone.hide and any(group.is_visible_effectively for group in groups)
    return not bone.hide and (
        bone in shown or not cast(Armature, bone.id_data).collections.is_solo_active
    )
