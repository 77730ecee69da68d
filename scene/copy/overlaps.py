"""Copies that land on the original or on each other, where nobody would see them."""

from ...core.steps import Steps
from ..data.notes import Note


def overlaps(name: str, steps: Steps, is_on_axis: bool) -> list[Note]:
    """What `is_on_axis` looks the same at any angle, so only a distance sets its copies apart."""
    count = (steps._replace(degrees=0 * steps.degrees) if is_on_axis else steps).coinciding()
    subject = "1 copy coincides" if count == 1 else f"{count} copies coincide"
    return [Note(name, f"{subject} with the original or with another copy")] if count else []
