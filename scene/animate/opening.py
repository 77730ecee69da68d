"""A hinge's own Animate, which goes on from the keys that it has."""

import numpy as np
from bpy.types import Object

from ...core.checks import RotationError
from ...core.turn import channel_degrees
from ..data.notes import Note
from ..hinge.parts import limit_of
from ..hinge.turning import Hinges
from .hinge_keys import animate_hinges
from .timing import Timing


def animate_opening(hinge: Object, degrees: float, timing: Timing) -> list[Note]:
    """Key it from closed to that angle. Limits that leave out 0° close it as far as they can."""
    hinges = Hinges({hinge: 1.0}, [])
    limit = limit_of(hinge)
    closed = min(max(0.0, limit.min_z), limit.max_z) if limit else 0.0
    further = degrees - float(channel_degrees(np.array(closed, np.float32)))
    if not further:
        advice = "give it the angle that it is to open to"
        raise RotationError(f'"{hinge.name}" is closed, so there is nothing to animate; {advice}')
    return animate_hinges(hinges, further, timing, closed - hinge.delta_rotation_euler.z)
