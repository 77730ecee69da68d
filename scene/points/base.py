"""What all Edit Modes share: a selection is some parts, and a part is some points."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np
from bpy.types import ID, Context, Object

from ...core.checks import Array, RotationError
from ...core.fit.sample import Sample
from ...core.outline import Outline, box_segments, joined, with_dots
from ...core.turn import Turn
from ...core.vectors import directions_of
from ..data.evaluation.updates import update
from ..data.geometry.arrays import matrix_of
from ..data.notes import Note
from ..data.progress import progress
from ..selection import Options, Selection
from .part import SelectionPart

Reader = Callable[[Context, Object, Options], Iterable[SelectionPart]]


class Points(Selection):
    """The parts that are being edited, those of the active object first."""

    def __init__(self, parts: Sequence[SelectionPart], active: Object | None = None) -> None:
        self.every_part = parts  # even those in which nothing is selected
        self.parts = [part for part in parts if len(part)]
        self._active_part = parts[0] if parts else None
        self._frame = matrix_of(active.matrix_world)[:3, :3] if active else np.eye(3)
        self._written: list[SelectionPart] = []

    @property
    def notes(self) -> list[Note]:
        return list(dict.fromkeys(note for part in self.every_part for note in part.notes))

    @classmethod
    def read(cls, reader: Reader, context: Context, options: Options) -> "Points":
        """The selection that `reader` finds in the objects being edited."""
        update()
        parts = [p for obj in edited_objects(context) for p in reader(context, obj, options)]
        selection = cls(parts, context.view_layer.objects.active)
        selection.options = options
        if not selection.parts:
            raise RotationError(
                str(selection.notes[0]) if selection.notes else "Nothing is selected"
            )
        return selection

    def anchors(self) -> Array:
        if self._is_lone():
            part = self.parts[0]
            # As in Blender, a lone handle turns about its knot and a lone tail about its head.
            origins = part.origins()
            return part.world(part.points if origins is None else origins)
        return np.concatenate([part.world(part.anchors()) for part in self.parts])

    def median(self) -> Array:
        if self._is_lone():
            return super().median()
        # Means commute with the matrices, so no point needs to be taken to the world.
        anchors = [part.anchors() for part in self.parts]
        means = [np.array([c.mean(dtype=np.float64) for c in points.T]) for points in anchors]
        centers = [part.world(mean) for part, mean in zip(self.parts, means, strict=True)]
        return np.average(centers, axis=0, weights=[len(points) for points in anchors])

    def middle(self) -> Array:
        """The center of its box would lie off the plane of a tilted face."""
        return self.median()

    def _is_lone(self) -> bool:
        return len(self.parts) == 1 and len(self.parts[0]) == 1

    def active_point(self) -> Array | None:
        if self._is_lone():
            return None
        point = self._active_part.active_point()
        return None if point is None else self._active_part.world(point)

    def local_frame(self) -> Array:
        frame = self._active_part.active_frame()
        return directions_of(self._frame) if frame is None else frame

    def unlocked(self) -> list[SelectionPart]:
        parts = [part for part in self.parts if not part.is_locked]
        if self.parts and not parts:
            raise RotationError(str(self.parts[0].notes[0]))
        return parts

    def apply(self, turn: Turn, *, final: bool = False) -> list[Note]:
        parts = self.unlocked()
        try:
            # Only the last write is final, since a later failure must undo the earlier ones.
            writes = [
                part.plan(part.motion(turn, turn.degrees), final and part is parts[-1])
                for part in parts
            ]
            for index, write in enumerate(writes):
                self._written[index : index + 1] = [parts[index]]
                progress(index / len(writes))
                write()
        except BaseException:
            self.restore()
            raise
        return self.notes

    def restore(self) -> None:
        while self._written:
            self._written.pop().restore()

    def sample(self) -> Sample:
        # Blender keeps no order of picking between objects, but the active one came last.
        samples = [part.sample() for part in reversed(self.parts)]
        if len(samples) == 1:
            stored = np.abs(samples[0].points - self.parts[0].matrix[:3, 3]).max()
            return replace(samples[0], magnitude=stored)
        complete = all(sample.picks for sample in samples)
        starts = np.cumsum([0, *(len(sample.points) for sample in samples)])
        one_each = [len(sample.picks) for sample in samples] == [1, 1]
        in_two_objects = self.parts[0].obj != self.parts[1].obj
        return Sample(
            np.concatenate([sample.points for sample in samples]),
            [pick for sample in samples for pick in sample.picks] if complete else [],
            one_each and self.parts[0] is self._active_part and in_two_objects,
            np.concatenate(
                [s.triangles + start for s, start in zip(samples, starts, strict=False)]
            ),
        )

    def outline(self, budget: int, individual: bool) -> Outline:
        center = self.median()
        if len(self.parts) * 12 > budget:
            return Outline(box_segments(self.anchors()), center, self.local_frame())
        light = sum(map(len, self.parts)) * 2 <= budget
        return joined([_outline(part, center, light, individual) for part in self.parts])


def _outline(part: SelectionPart, center: Array, light: bool, individual: bool) -> Outline:
    frames = part.own_frames()
    if not light:
        box = part.world(box_segments(part.points))
        origin = box.mean(axis=(0, 1)) if individual else center
        return Outline(box, origin, frames.reshape(-1, 3, 3)[0])
    edges = with_dots(part.edges(), len(part))
    origins = part.origins() if individual else None
    return Outline(
        part.world(part.points)[edges],
        center if origins is None else part.world(origins)[edges],
        frames if frames.ndim == 2 else frames[edges],
    )


def edited_objects(context: Context) -> list[Object]:
    """One object for each data-block being edited: the active one first, if it is a user."""
    by_data: dict[ID, Object] = {}
    for obj in (context.view_layer.objects.active, *context.objects_in_mode):
        by_data.setdefault(obj.data, obj)
    return list(by_data.values())
