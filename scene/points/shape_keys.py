"""Which shape keys a turn of the points reaches."""

from bpy.types import Key, Object, ShapeKey

from ..data.notes import Note
from .part import SelectionPart


def shape_keys_of(obj: Object) -> Key | None:
    return getattr(obj.data, "shape_keys", None)


def basis_of(obj: Object) -> ShapeKey | None:
    keys = shape_keys_of(obj)
    return keys.reference_key if keys else None


def edits_basis(obj: Object) -> bool:
    """Whether the object's own shape is being edited, rather than another shape key."""
    return obj.active_shape_key in (None, basis_of(obj))


def is_shape_locked(obj: Object) -> bool:
    key = obj.active_shape_key
    return key is not None and key.lock_shape


def honor_lock(part: SelectionPart, obj: Object) -> None:
    """Leave the points alone if the active shape key is locked, as Blender's tools do."""
    if is_shape_locked(obj) and len(part):
        part.is_locked = True
        part.notes = [Note(obj.name, "skipped, because the active shape key is locked")]


def warn_of_unreachable_keys(part: SelectionPart, obj: Object) -> None:
    """For data whose Edit Mode hides all but the active shape key from Python."""
    keys = shape_keys_of(obj)
    if keys and len(keys.key_blocks) > 1 and edits_basis(obj) and len(part):
        reason = "only the basis turned, because add-ons cannot reach its other shape keys here"
        part.notes.append(Note(obj.name, reason))
