"""X-Axis Mirror in Pose Mode. A bone's *twin* is the one that has its name on the other side."""

from dataclasses import replace

import numpy as np
from bpy.types import PoseBone

from ...core.channels.rotations import nearest_channels
from ...core.checks import Array, storable
from ...core.steps import Steps
from ...core.turn import Turn, Turns
from ...core.vectors import rotation_part, times
from ..data.actions.clips import are_keyed
from ..data.evaluation.relations import owner_of
from ..data.evaluation.updates import update
from ..data.notes import Note, is_editable
from ..transforms.channel_table import ChannelTable
from ..transforms.pose import Pose
from .edit_bones import twin_name

FLIP = np.array([-1.0, 1.0, 1.0])
# In every rotation mode, mirroring on X negates the last two of the four channels.
_FLIP_CHANNELS = np.array([1, 1, -1, -1], np.float32)


def twin_of(bone: PoseBone) -> PoseBone | None:
    obj = owner_of(bone)
    is_mirrored = obj.pose.use_mirror_x and is_editable(obj)
    return obj.pose.bones.get(twin_name(bone.name)) if is_mirrored else None


def twins_for(selection: Pose, is_individual: bool) -> "Twins | None":
    """Of the bones that turn by their own channels. Where both are selected, the first leads."""
    owners = set(map(owner_of, selection.items))
    if selection.options.editing is None or not any(obj.pose.use_mirror_x for obj in owners):
        return None
    deciding = [selection.items[row] for row in selection.deciding_rows(is_individual).tolist()]
    sources: dict[PoseBone, PoseBone] = {}
    for bone, decider in zip(selection.items, deciding, strict=True):
        if bone == decider and bone not in sources and (twin := twin_of(bone)):
            sources[twin] = bone
    if not sources:
        return None
    pairs = zip(selection.items, deciding, strict=True)
    leading = [bone for bone, decider in pairs if decider not in sources]
    return Twins(sources, Pose(leading, None, selection.options))


class Twins(Pose):
    """Each takes the pose of its source, once the `leading` bones have turned.

    If keys are to turn, each makes its source's turn in the mirror instead. To take the pose on
    just this frame would throw a walk out of step.
    """

    def __init__(self, sources: dict[PoseBone, PoseBone], leading: Pose) -> None:
        use_keys = leading.options.use_keys and are_keyed([*sources, *leading.items])
        super().__init__(list(sources), None, replace(leading.options, use_keys=use_keys))
        self.leading = leading
        row_of = {bone: row for row, bone in enumerate(leading.items)}
        self.source_rows = np.array([row_of[source] for source in sources.values()])
        self._sources = list(sources.values())
        self._scales = [bone.scale[:] for bone in self.items]
        self._frames = leading.start_frames[self.source_rows], self.start_frames

    def turns(self, turn: Turn, steps: Steps | None = None) -> Turns:
        """Those of the sources, taken into their channels' space and out of that of the twins."""
        turns = self.leading.turns(turn)[self.source_rows]
        theirs, own = self._frames
        across = own.rotation * FLIP @ np.linalg.pinv(theirs.rotation)
        axes = times(across, turns.axes) * np.sign(np.linalg.det(across))[:, None]
        carry = own.location * FLIP @ np.linalg.pinv(theirs.location)
        arms = turns.pivots - self.leading.start[self.source_rows, :3, 3]
        unlike = self.leading.table.locations[self.source_rows] * FLIP - self.table.locations
        offsets = times(carry, arms) + times(own.location, unlike)
        pivots = self.start[:, :3, 3] + (0.0 if turns.about_origins else offsets)
        shifts = None if turns.shifts is None else times(carry, turns.shifts)
        return replace(turns, axes=axes, pivots=pivots, shifts=shifts)

    def move(self, turns: Turns) -> list[Note]:
        if self.options.use_keys:
            return super().move(turns)
        now = ChannelTable(self._sources)
        poses = [self._pose_for(row, now) for row in self.everything.tolist()]
        locations, rotations = (storable(np.array(part)) for part in zip(*poses, strict=True))
        self.table.write(self.everything, locations + 0.0, rotations + 0.0)
        for twin, source in zip(self.items, self._sources, strict=True):
            if not is_relative(twin) and twin.scale[:] != source.scale[:]:
                twin.scale = source.scale
        self.solved = self.everything.tolist()
        update()
        return []

    def _pose_for(self, row: int, now: ChannelTable) -> tuple[Array, Array]:
        """A twin's location and its rotation channels."""
        twin = self.items[row]
        if is_relative(twin):
            location, rotation = self._changed_alike(row, now)
        elif twin.rotation_mode == self._sources[row].rotation_mode:
            return now.locations[row] * FLIP, now.rotations[row] * _FLIP_CHANNELS
        else:
            location = now.locations[row] * FLIP
            rotation = now.rotation_matrices(np.array([row])) * np.outer(FLIP, FLIP)
        return location, nearest_channels(
            twin.rotation_mode, rotation, self.table.rotations[[row]]
        )[0]

    def _changed_alike(self, row: int, now: ChannelTable) -> tuple[Array, Array]:
        """For Relative Mirror, the twin's own pose with its source's change in the mirror."""
        here = np.array([row])
        there = self.source_rows[here]
        before = self.leading.table
        scale = np.diag(self._sources[row].scale[:])
        own_scale = np.diag(self._scales[row])
        own = self.table.rotation_matrices(here) @ own_scale
        carry = own * FLIP @ np.linalg.pinv(before.rotation_matrices(there) @ scale)
        step = now.locations[row].astype(np.float64) - before.locations[there[0]]
        linear = carry @ now.rotation_matrices(here) @ scale * FLIP
        rotation = rotation_part(linear @ np.linalg.pinv(own_scale))
        return self.table.locations[row] + carry[0] @ step, rotation

    def restore(self) -> None:
        for twin, scale in zip(self.items, self._scales, strict=True):
            if twin.scale[:] != scale:
                twin.scale = scale
        super().restore()


def is_relative(bone: PoseBone) -> bool:
    return owner_of(bone).pose.use_mirror_relative
