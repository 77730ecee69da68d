"""When a turn plays."""

from dataclasses import dataclass

from ...core.checks import RotationError

_LAST_FRAME = 1_048_574  # Blender's own limit


@dataclass(frozen=True)
class Timing:
    start: int
    end: int
    is_smooth: bool = False

    def __post_init__(self) -> None:
        if self.end <= self.start:
            raise RotationError(
                f"The end frame ({self.end}) must come after the start frame ({self.start})"
            )
        if max(abs(self.start), abs(self.end)) > _LAST_FRAME:
            raise RotationError(f"Blender's frames end at ±{_LAST_FRAME:,}")

    @property
    def frames(self) -> range:
        return range(self.start, self.end + 1)
