"""How much one call may make. Past these, Blender would stall for minutes or run out of memory."""

from ...core.checks import RotationError

MOST_COPIES = 10_000
MOST_OBJECTS = 50_000
MOST_VERTICES = 5_000_000
MOST_FRAMES = 10_000
MOST_POSES = 200_000  # objects times frames in one bake


def check_limit(count: int, limit: int, things: str, advice: str = "") -> None:
    if count > limit:
        raise RotationError(
            f"That would make {count:,} {things}, but the limit is {limit:,}{advice}"
        )
