"""Noticing that Blender's own tools have upset a hinge.

The mark on a hinge records how it was seated in its mount: its parent inverse and its location.
Moving, turning or parenting the mount changes neither, and moving the hinge only its location.
Applying a transform overwrites them, and deleting the mount leaves an inverse that inverts nothing.
"""

import json
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from typing import NamedTuple

import numpy as np
from bpy.types import Object
from mathutils import Euler

from ...core.checks import Array
from ...core.vectors import directions_of
from ..data.arrays import matrix_of
from ..selection import Note
from .parts import MARK, half_turn_at, limit_of, role_of

_SAME = 1e-4  # Blender's tools leave residue in the matrices that they rewrite to no effect.


class Upset(NamedTuple):
    cause: str
    advice: str


class _Seat(NamedTuple):
    """What a mark holds, as JSON text."""

    inverse: list[list[float]]
    location: Sequence[float]
    upset: int


_AGAIN = "undo that, or remove the hinge and add it again"
_APPLIED = Upset("a transform was applied to it", _AGAIN)
_DELETED = Upset("its sphere was deleted", _AGAIN)
_OTHER_MODE = Upset("its rotation mode was changed", "set that back to ZYX Euler")
_LASTING = (_APPLIED, _DELETED)  # A mark stores one of these by its number, counted from 1.


def mark(hinge: Object, undo: ExitStack, upset: Upset | None = None) -> None:
    """Record how the hinge is seated now. A new seat does not mend an `upset` that came before."""
    if old := hinge.get(MARK):
        undo.callback(hinge.__setitem__, MARK, old)
    seat = _Seat(
        matrix_of(hinge.matrix_parent_inverse).tolist(),
        hinge.location[:],
        _LASTING.index(upset) + 1 if upset in _LASTING else 0,
    )
    hinge[MARK] = json.dumps(seat._asdict())


def upset_of(hinge: Object) -> Upset | None:
    """What has happened to it, if it may no longer turn as it did. One with no mark cannot tell."""
    if not (seat := _seat_of(hinge)):
        return None
    if seat.upset:
        return _LASTING[seat.upset - 1]
    is_tilted = max(map(abs, hinge.rotation_euler[:2])) > _SAME
    if len(hinge.rotation_mode) != 3 or (is_tilted and hinge.rotation_mode != "ZYX"):
        return _OTHER_MODE
    if hinge.parent is None:  # Clearing a parent on purpose resets the inverse.
        return None if _is_same(matrix_of(hinge.matrix_parent_inverse), np.eye(4)) else _DELETED
    if role_of(hinge.parent) != "Mount":
        return None
    return _APPLIED if _was_applied(hinge, seat, is_tilted) else None


def _was_applied(hinge: Object, seat: _Seat, is_tilted: bool) -> bool:
    """Whether it sits otherwise in its mount than it did, in a way that no plain move explains."""
    is_cleared = _has_no_location(hinge)
    if is_cleared and any(seat.location):
        return True
    inverse = matrix_of(hinge.matrix_parent_inverse)
    seated = np.array(seat.inverse)
    either_way = [seated, seated @ half_turn_at(hinge)]  # It may have been flipped since.
    if any(_is_same(inverse, one) for one in either_way):
        return False
    # Apply Scale rewrites the inverse of every child, mostly to no effect.
    tilt = Euler((*hinge.rotation_euler[:2], 0), "ZYX").to_matrix()
    axes = directions_of(inverse[:3, :3] @ matrix_of(tilt))
    is_turned = not any(_is_same(axes, directions_of(one[:3, :3])) for one in either_way)
    has_lost_its_place = is_cleared and _has_no_location(hinge.parent)
    has_lost_its_limits = is_tilted and limit_of(hinge) is not None
    return is_turned or has_lost_its_place or has_lost_its_limits


def _has_no_location(obj: Object) -> bool:
    """Transforms to Deltas clears the location too, but keeps it as the delta."""
    return not any(obj.location[:] + obj.delta_location[:])


def upset_notes(hinges: Iterable[Object]) -> list[Note]:
    return [
        Note(hinge.name, f"may not turn as it did, because {upset.cause}; {upset.advice}")
        for hinge in hinges
        if (upset := upset_of(hinge))
    ]


def _seat_of(hinge: Object) -> _Seat | None:
    """None also for a mark that the user has overwritten in Custom Properties."""
    try:
        return _Seat(**json.loads(hinge.get(MARK)))
    except (TypeError, ValueError):
        return None


def _is_same(first: Array, second: Array) -> bool:
    return np.allclose(first, second, rtol=_SAME, atol=_SAME)
