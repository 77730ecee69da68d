"""Noticing that Blender's own tools have upset a hinge.

The mark on a hinge records how it was seated in its mount: its parent inverse and its location.
Moving, turning or parenting the mount changes neither, and moving the hinge only its location.
Applying a transform overwrites them, and deleting the mount leaves an inverse that inverts nothing.

A library override saves a new seat, but not the mark. So a second property lies empty in the
library, for an override to keep its own mark in. One from before version 2.0 lacks that, and there
a new seat is taken for a move.
"""

import json
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from typing import NamedTuple, cast

import numpy as np
from bpy.types import Object
from mathutils import Euler

from ...core.checks import Array, RotationError
from ...core.vectors import directions_of
from ..data.geometry.arrays import matrix_of
from ..data.notes import is_local
from .parts import MARK, half_turn_at, limit_of, role_of

_OVERRIDE_MARK = "exact_rotate_override"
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
_RESET = "undo that, or reset its whole library override"
_IN_LIBRARY = "remove the hinge and add it again in its library"
_APPLIED = Upset("a transform was applied to it", _AGAIN)
_DELETED = Upset("its sphere was deleted", _AGAIN)
_OTHER_MODE = Upset("its rotation mode was changed", "set that back to ZYX Euler")
_LASTING = (_APPLIED, _DELETED)  # A mark stores one of these by its number, counted from 1.


def mark(hinge: Object, undo: ExitStack, upset: Upset | None = None) -> None:
    """Record how the hinge is seated now. A new seat does not mend an `upset` that came before."""
    cause = upset and upset.cause
    seat = _Seat(
        matrix_of(hinge.matrix_parent_inverse).tolist(),
        hinge.location[:],
        next((number for number, one in enumerate(_LASTING, 1) if one.cause == cause), 0),
    )
    text = json.dumps(seat._asdict())
    _store(hinge, MARK, text, undo)
    _store(hinge, _OVERRIDE_MARK, text if hinge.override_library else "", undo)
    hinge.property_overridable_library_set(f'["{_OVERRIDE_MARK}"]', True)


def _store(hinge: Object, name: str, text: str, undo: ExitStack) -> None:
    if (old := hinge.get(name)) is None:
        undo.callback(hinge.pop, name, None)
    else:
        undo.callback(hinge.__setitem__, name, old)
    hinge[name] = text


def upset_of(hinge: Object) -> Upset | None:
    """What has happened to it, if it may no longer turn as it did. One with no mark cannot tell."""
    upset = _upset_by_mark(hinge)
    if upset not in _LASTING or is_local(hinge):
        return upset
    if override := hinge.override_library:
        source = cast(Object, override.reference)
        if upset_of(source) is None:
            is_sure = upset is _DELETED or source.get(_OVERRIDE_MARK) is not None
            return upset._replace(advice=_RESET) if is_sure else None
    return upset._replace(advice=_IN_LIBRARY)


def _upset_by_mark(hinge: Object) -> Upset | None:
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


def check_not_upset(hinges: Iterable[Object]) -> None:
    """Refuse to work with a hinge whose line or angle is no longer the one that it was given."""
    for hinge in hinges:
        if upset := upset_of(hinge):
            raise RotationError(f'"{hinge.name}" is upset, because {upset.cause}; {upset.advice}')


def _seat_of(hinge: Object) -> _Seat | None:
    """None also for a mark that the user has overwritten in Custom Properties."""
    try:
        return _Seat(**json.loads(hinge.get(_OVERRIDE_MARK) or hinge.get(MARK)))
    except (TypeError, ValueError):
        return None


def _is_same(first: Array, second: Array) -> bool:
    return np.allclose(first, second, rtol=_SAME, atol=_SAME)
