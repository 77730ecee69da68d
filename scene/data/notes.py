"""What a command tells of its work: what it has made, skipped or refused."""

from collections.abc import Iterable
from typing import NamedTuple

from bpy.types import ID, Object

from ...core.checks import RotationError

NOT_EDITABLE = "skipped, because linked data cannot be edited"

# Past these, one call would stall Blender for minutes or run it out of memory.
MOST_COPIES = 10_000
MOST_OBJECTS = 50_000
MOST_VERTICES = 5_000_000
MOST_FRAMES = 10_000
MOST_POSES = 200_000  # objects times frames in one bake


class Note(NamedTuple):
    """Something that was skipped or is not exact: its name, and why."""

    name: str
    reason: str

    def __str__(self) -> str:
        return f"{self.name}: {self.reason}"


class Remark(Note):
    """A note on work that came out right, such as where a turn was put."""

    __slots__ = ()


class Made(NamedTuple):
    """The objects that a call has made or used, and its notes."""

    objects: list[Object]
    notes: list[Note]


def misses_among(notes: Iterable[Note]) -> list[Note]:
    return [note for note in notes if not isinstance(note, Remark)]


def is_editable(data: ID) -> bool:
    override = data.override_library
    return data.library is None and not (override and override.is_system_override)


def is_local(data: ID) -> bool:
    """Whether changes to its geometry are saved. An override keeps only changes to settings."""
    return data.library is None and data.override_library is None


class WrongMethod(RotationError):
    """A hinge or a bake cannot do what is asked, though the other of the two perhaps can."""


def check_limit(count: int, limit: int, things: str, advice: str = "") -> None:
    if count > limit:
        raise RotationError(
            f"That would make {count:,} {things}, but the limit is {limit:,}{advice}"
        )
