"""Keying the pose of a whole machine."""

from collections.abc import Sequence

from bpy.types import Object

from ...core.checks import RotationError
from ..data.actions.curves import TRANSFORM_GROUP
from ..data.notes import Note
from ..data.rollback.ways_back import all_or_nothing
from ..hinge.parts import ANGLE
from ..hinge.upsets import check_not_upset
from .hinge_keys import changing_angle_keys


def key_angles(hinges: Sequence[Object]) -> list[Note]:
    """Key each on the present frame, as the I key does over its angle."""
    check_not_upset(hinges)
    with all_or_nothing() as undo, changing_angle_keys(hinges, undo) as notes:
        for hinge in hinges:
            if not hinge.keyframe_insert(ANGLE[0], index=ANGLE[1], group=TRANSFORM_GROUP):
                raise RotationError(f'"{hinge.name}" has a locked or sampled F-curve in the way')
    return notes
