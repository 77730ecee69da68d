"""Which shape keys a turn of the points reaches."""

from typing import Any

from ..selection import Note
from .part import Part


def edits_basis(obj: Any) -> bool:
    """Whether the object's own shape is being edited, rather than another shape key."""
    key = obj.active_shape_key
    return key is None or key == obj.data.shape_keys.reference_key


def honor_lock(part: Part, obj: Any) -> None:
    """Leave the points alone if the active shape key is locked, as Blender's tools do."""
    key = obj.active_shape_key
    if key is not None and key.lock_shape and len(part):
        part.is_locked = True
        part.notes = [Note(obj.name, "skipped, because the active shape key is locked")]


def warn_of_unreachable_keys(part: Part, obj: Any) -> None:
    """For data whose Edit Mode hides all but the active shape key from Python."""
    keys = obj.data.shape_keys
    if keys and len(keys.key_blocks) > 1 and edits_basis(obj) and len(part):
        reason = "only the basis turned, because add-ons cannot reach its other shape keys here"
        part.notes.append(Note(obj.name, reason))
