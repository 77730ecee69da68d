"""The surroundings in curves, lattices, point clouds, hair and Grease Pencil."""

import numpy as np

from ...core.checks import Array
from ...core.editing.distances import along_curves
from ...core.editing.rules import Rules
from ..points.part import PlainPart
from ..selection import Options
from .surroundings import Pull, Surroundings


class ListSurroundings(Surroundings):
    part: PlainPart

    def __init__(self, part: PlainPart, options: Options) -> None:
        super().__init__(part, options)
        self.points = part.every.points
        self.is_editable = np.broadcast_to(part.every.is_editable, len(self.points))
        self.is_selected = np.zeros(len(self.points), bool)
        self.is_selected[part.rows] = True
        self.has_islands = part.obj.type in ("CURVES", "GREASEPENCIL")

    def origins(self) -> Array | None:
        return self.part.every.origins

    def places(self, is_individual: bool) -> Array:
        """A handle counts as its knot if that is selected, or if it turns about that."""
        if is_individual and self.origins() is not None:
            return self.points if self.has_islands else self.origins()
        places = self.points.copy()
        places[self.part.rows] = self.part.anchors()
        return places

    def along(self, size: float, is_individual: bool) -> tuple[Array, Array] | None:
        every = self.part.every
        if every.curves is None and self.is_selected.any():
            return None
        distances = np.full(len(self.points), np.inf)
        rows = np.flatnonzero(self.is_editable)
        if self.is_selected.any():
            # Blender measures along hair and strokes without their object's scale.
            own = self.points.astype(np.float64)
            places = own if self.has_islands else self.part.world(self.places(is_individual))
            is_closed = np.broadcast_to(every.is_closed, len(own))[rows]
            is_selected = self.is_selected[rows]
            distances[rows] = along_curves(places[rows], is_selected, every.curves[rows], is_closed)
        return distances, np.arange(len(distances))

    def moving(self, pull: Pull) -> PlainPart:
        part = self.part.with_rows(np.flatnonzero(self.are_moved(pull)))
        origins = None if pull.origins is None else pull.origins[part.rows]
        part.rules = Rules(pull.shares[part.rows], origins, self.walls)
        return part
