"""Bones in Pose Mode."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import cast

import numpy as np
from bpy.types import Armature, Context, Object, PoseBone
from mathutils import Matrix

from ...core.channels.frames import Frames
from ...core.checks import Array, RotationError
from ...core.fit.sample import Pick, Sample
from ...core.outline import Outline
from ...core.turn import Turns
from ...core.vectors import IDENTITY, transformed, transposed
from ..data.evaluation.relations import (
    Node,
    Relations,
    active_constraints,
    owner_of,
    parent_like_constraints,
)
from ..data.evaluation.updates import evaluated, update, update_followers
from ..data.geometry.arrays import matrix_of
from ..data.notes import Note
from ..selection import Options
from .base import Transforms
from .channel_table import ChannelTable
from .simulations import restart, simulations_deformed_by, simulations_moved_by
from .solver import solve


def read(context: Context, options: Options) -> "Pose":
    bones = context.selected_pose_bones
    if not bones:
        raise RotationError("Nothing is selected")
    _posed_armatures(bones)
    update()
    return Pose(bones, context.active_pose_bone, options)


@contextmanager
def bones_for_script(bones: Sequence[PoseBone], options: Options) -> Iterator["Pose"]:
    """Any pose bones, as they stand this instant."""
    armatures = _posed_armatures(bones)
    with evaluated(armatures):
        yield Pose(bones, None, options)
    update_followers(armatures)


def _posed_armatures(bones: Sequence[PoseBone]) -> list[Object]:
    """The objects that the bones belong to. It refuses one that does not show its pose."""
    armatures = list(dict.fromkeys(map(owner_of, bones)))
    for obj in armatures:
        data = cast(Armature, obj.data)
        if data.is_editmode:
            raise RotationError(f'"{obj.name}" is in Edit Mode; leave that to pose its bones')
        if data.pose_position == "REST":
            raise RotationError(f'"{obj.name}" is in Rest Position; switch it to Pose Position')
    return armatures


class Pose(Transforms):
    items: Sequence[PoseBone]
    has_joints = True

    def __init__(
        self, bones: Sequence[PoseBone], active: PoseBone | None, options: Options
    ) -> None:
        super().__init__(ChannelTable(bones), Relations(bones), active, options)
        self.is_connected = np.array(
            [bone.bone.use_connect and bool(bone.parent) for bone in bones]
        )

    def alone(self, item: Node) -> "Pose":
        return Pose([cast(PoseBone, item)], None, self.options)

    def move(self, turns: Turns) -> list[Note]:
        return solve(self, turns)

    def worlds(self, rows: Array) -> Array:
        bones = [self.items[row] for row in rows.tolist()]
        armatures = matrix_of([owner_of(bone).matrix_world for bone in bones])
        return armatures @ matrix_of([bone.matrix for bone in bones])

    def frames(self, rows: Array) -> Frames:
        rotation, location = np.empty((2, len(rows), 3, 3))
        magnitude = np.empty(len(rows))
        for place, row in enumerate(rows.tolist()):
            bone = self.items[row]
            outer = matrix_of(owner_of(bone).matrix_world)
            magnitude[place] = np.abs(outer[:3]).max() * (1 + bone.head.length + bone.bone.length)
            if parent_like_constraints(bone):
                free = _posed(bone, bone.matrix_basis)
                outer = outer @ matrix_of(bone.matrix) @ np.linalg.pinv(free)
            rest = _posed(bone, Matrix.Identity(4))
            # What a bone inherits, and Local Location, give its location a frame of its own. Long
            # steps keep the rounding of the bone's position out of the difference.
            step = 1024 * (1 + np.abs(rest[:3, 3]).max())
            ends = [_posed(bone, Matrix.Translation(step * axis))[:3, 3] for axis in np.eye(3)]
            rotation[place] = outer[:3, :3] @ rest[:3, :3]
            location[place] = outer[:3, :3] @ (np.array(ends) - rest[:3, 3]).T / step
        return Frames(rotation, location, magnitude)

    def skew(self, rows: Array) -> float:
        """The rest matrix of a bone that points nearly along −Y is off by up to about 3e-5."""
        own = [self.items[row].bone for row in rows.tolist()]
        bones = {above for bone in own for above in (bone, *bone.parent_recursive)}
        rests = matrix_of([bone.matrix_local for bone in bones])[:, :3, :3]
        return float(np.abs(transposed(rests) @ rests - IDENTITY).max())

    def is_constrained(self, row: int) -> bool:
        return super().is_constrained(row) or self.items[row] in self._chained

    @cached_property
    def _chained(self) -> set[PoseBone]:
        """The bones that an IK constraint further down moves."""
        return {
            ancestor
            for obj in {owner_of(bone) for bone in self.items}
            for bone in obj.pose.bones
            for constraint in active_constraints(bone)
            if constraint.type in ("IK", "SPLINE_IK")
            for ancestor in bone.parent_recursive[: getattr(constraint, "chain_count", 0) or None]
        }

    def settle(self) -> list[Note]:
        moved = [self.items[row] for row in self.table.changed()]
        return restart(simulations_moved_by(moved) + simulations_deformed_by(moved))

    def sample(self) -> Sample:
        ends = self._ends()
        if len(ends) == 1:
            return Sample(ends[0], [Pick(end) for end in ends[0]], True)
        return self.sample_of(ends[:, 0], ends.mean(axis=1))

    def outline(self, budget: int, individual: bool) -> Outline:
        is_chain = individual and self.options.use_chain
        leaders = self.everything if is_chain else self.relations.leaders
        origins = self.start[leaders, None, :3, 3]
        frames = self.own_frames[leaders, None]
        is_connected = self.is_connected[leaders, None]
        only_locations = self.options.only_locations
        parents = self._parent_rows() if is_chain and not only_locations else None
        return Outline(self._ends(), origins, frames, is_connected, only_locations, parents)

    def _parent_rows(self) -> Array:
        """For each bone, the nearest of the others above it, or −1."""
        rows = {bone: row for row, bone in enumerate(self.items)}
        lines = ((rows[up] for up in bone.parent_recursive if up in rows) for bone in self.items)
        return np.array([next(line, -1) for line in lines])

    def _ends(self) -> Array:
        """Heads and tails (n, 2, 3)."""
        local = np.array([((0, 0, 0), (0, bone.bone.length, 0)) for bone in self.items])
        return transformed(self.start[:, None], local)


def _posed(bone: PoseBone, basis: Matrix) -> Array:
    """The bone's matrix in its armature if it had this basis and no constraints."""
    parent = bone.parent
    above: dict = {}
    if parent:
        above = {"parent_matrix": parent.matrix, "parent_matrix_local": parent.bone.matrix_local}
    return matrix_of(bone.bone.convert_local_to_pose(basis, bone.bone.matrix_local, **above))
