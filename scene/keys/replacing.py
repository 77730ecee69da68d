"""Which keys a command may put its own in place of.

Those are keys that were sampled, which have Blender's type Generated, and a plain move of two keys.
Any others are someone's work.
"""

from collections.abc import Iterable

import numpy as np
from bpy.types import FCurve, Keyframe

from ...core.checks import EPS32
from ...core.keys.easing import END_SPEEDS
from ..data.actions.curves import SAMPLED

_MOST_NAMED = 8  # A report with more frames would not fit into the status bar.
_SET_BY_HAND = ("FREE", "ALIGNED")  # Blender itself places a handle of any other type.


def protected_keys(curve: FCurve, start: float, end: float) -> list[Keyframe]:
    """The keys of a hinge that must outlast a new move between these times."""
    keys = curve.keyframe_points[:]
    if len(keys) < 2 or (len(keys) == 2 and _is_plain(*keys)):
        return []
    move = [key for key in keys if start <= key.co.x <= end]
    if [key.co.x for key in move] == [start, end] and _is_like_ours(*move):
        keys = [key for key in keys if key not in move]
    return [key for key in keys if key.type != SAMPLED]


def _is_plain(first: Keyframe, last: Keyframe) -> bool:
    """Whether nobody has shaped the way from one key to the next."""
    if first.interpolation != "BEZIER":
        return first.interpolation in ("CONSTANT", "LINEAR")
    return _is_eased(first, last) or not _has_set_handles(first, last)


def _is_like_ours(first: Keyframe, last: Keyframe) -> bool:
    """Among other keys, our moves are straight, or eased by handles that are not automatic."""
    if first.interpolation != "BEZIER":
        return first.interpolation == "LINEAR"
    return _is_eased(first, last) and _has_set_handles(first, last)


def _is_eased(first: Keyframe, last: Keyframe) -> bool:
    """Whether the handles between them rise as those of one of our easings do."""
    third = (last.co.y - first.co.y) / 3
    rises = first.handle_right.y - first.co.y, last.co.y - last.handle_left.y
    rounding = 2 * EPS32 * max(abs(first.co.y), abs(last.co.y))
    return any(
        np.allclose(rises, np.multiply(speeds, third), rtol=0, atol=rounding)
        for speeds in END_SPEEDS.values()
    )


def _has_set_handles(first: Keyframe, last: Keyframe) -> bool:
    return first.handle_right_type in _SET_BY_HAND or last.handle_left_type in _SET_BY_HAND


def in_the_way(name: str, times: Iterable[float]) -> str:
    """The text of a refusal that names the frames of these keys."""
    frames = [f"{time:g}" for time in sorted(set(times))]
    if len(frames) == 1:
        cause = f'"{name}" already has a key on frame {frames[0]}, which would be lost'
        return f"{cause}; delete it, or choose other frames"
    if len(frames) > _MOST_NAMED:
        frames[_MOST_NAMED - 2 :] = [f"{len(frames) - _MOST_NAMED + 2:,} more up to {frames[-1]}"]
    listed = f"{', '.join(frames[:-1])} and {frames[-1]}"
    cause = f'"{name}" already has keys on frames {listed}, which would be lost'
    return f"{cause}; delete them, or choose other frames"
