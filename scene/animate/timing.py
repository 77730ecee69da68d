"""When a turn plays, in the scene's frames. `key_time` says where its keys go for those."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.checks import Array, RotationError
from ...core.keys.easing import END_SPEEDS, LOOPING, Easing
from ..data.actions.curves import key_time

_LAST_FRAME = 1_048_574  # Blender's own limit


@dataclass(frozen=True)
class Timing:
    start: int
    end: int
    easing: Easing = "LINEAR"
    is_loop: bool = False

    def __post_init__(self) -> None:
        if self.end <= self.start:
            raise RotationError(
                f"The end frame ({self.end}) must come after the start frame ({self.start})"
            )
        if self.is_loop and self.easing not in LOOPING:
            advice = "its easing must be Linear or Speed Up"
            raise RotationError(f"A loop goes on at the speed that it ends with, so {advice}")
        if max(abs(self.start), abs(self.end)) > _LAST_FRAME:
            raise RotationError(f"Blender's frames end at ±{_LAST_FRAME:,}")

    @property
    def arrival(self) -> int:
        """The frame with the whole angle. In a loop that is the first one of the next round."""
        return self.end + self.is_loop

    @property
    def frames(self) -> range:
        return range(self.start, self.arrival + 1)

    @property
    def end_times(self) -> tuple[float, float]:
        """Where the first and the last key go."""
        return key_time(self.start), key_time(self.arrival)

    @cached_property
    def key_times(self) -> list[float]:
        """Where the key for each of the `frames` goes."""
        return list(map(key_time, self.frames))

    def shares(self) -> Array:
        """How much of the turn is made on each of the `frames`."""
        time = np.linspace(0.0, 1.0, len(self.frames))
        if self.easing == "LINEAR":
            return time
        first, last = END_SPEEDS[self.easing]
        # This is the cubic that goes from 0 to 1, and starts and ends at those speeds.
        return time**2 * (3 - 2 * time) + time * (1 - time) * (first * (1 - time) - last * time)

    def some_frames(self) -> list[int]:
        """A few of the `frames`, unevenly spaced so that whole turns cannot hide between them."""
        length = self.arrival - self.start
        return sorted({self.start + round(share * length) for share in (0, 0.13, 0.41, 0.77, 1)})
