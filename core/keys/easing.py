"""The ways in which the speed of a turn can change from its first key to its last."""

from typing import Literal

Easing = Literal["LINEAR", "SMOOTH", "SPEED_UP", "SLOW_DOWN"]

# The speeds at the start and at the end, as multiples of the mean. Bézier handles with these
# slopes, a third of the way along, give 3t² − 2t³, t² and 2t − t².
END_SPEEDS: dict[Easing, tuple[float, float]] = {
    "SMOOTH": (0.0, 0.0),
    "SPEED_UP": (0.0, 2.0),
    "SLOW_DOWN": (2.0, 0.0),
}
LOOPING = ("LINEAR", "SPEED_UP")  # These end at a speed, which a loop can go on with.
