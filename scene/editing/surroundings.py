"""The points round a part's selected ones, and the share of the turn that each of them takes."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np
from bpy.types import MirrorModifier, Object

from ...core.checks import Array
from ...core.editing.clipping import Walls, clipped
from ...core.editing.proportion import Proportion
from ...core.vectors import transformed
from ..data.geometry.arrays import matrix_of
from ..points.part import SelectionPart
from ..selection import Options
from .neighbors import distances_within


class Pull(NamedTuple):
    """For every point of some surroundings."""

    shares: Array
    origins: Array | None  # in the part's coordinates, for Individual Origins


class Surroundings(ABC):
    """All the points of the data that a `part` belongs to, in its own coordinates."""

    points: Array  # (n, 3)
    is_editable: Array  # (n,), whether each is neither hidden nor locked
    is_selected: Array  # (n,)
    # With Individual Origins, whether a point turns about the origin of the nearest selected one.
    has_islands = False

    def __init__(self, part: SelectionPart, options: Options) -> None:
        self.part = part
        self.is_proportional = options.editing.proportion is not None
        self.walls = clipping_walls(part.obj)

    @abstractmethod
    def origins(self) -> Array | None:
        """Each point's own individual origin, or None if Blender gives these points none."""

    @abstractmethod
    def along(self, size: float, is_individual: bool) -> tuple[Array, Array] | None:
        """For Connected Only, each point's distance and the row whose origin it takes.

        It is None if nothing connects these points. Beyond `size`, a distance may be too large.
        """

    @abstractmethod
    def moving(self, pull: Pull) -> SelectionPart:
        """A part of all the points that move, with the rules for them."""

    def places(self, is_individual: bool) -> Array:
        """Where each point's distance is measured."""
        return self.points

    def pulling(self) -> Array:
        """Which of them the straight distances are measured from."""
        return self.is_selected

    def are_moved(self, pull: Pull) -> Array:
        """As in Blender, walls draw in what is almost on them, even beyond the circle."""
        is_drawn_in = (clipped(self.points, self.points, self.walls) != self.points).any(axis=1)
        return (pull.shares > 0) | (is_drawn_in & self.is_editable & self.is_proportional)


def clipping_walls(obj: Object) -> tuple[Walls, ...]:
    """Those of the Mirror modifiers that clip. Blender clips only meshes and curve objects."""
    if obj.type not in ("MESH", "CURVE", "SURFACE"):
        return ()
    mirrors = [cast(MirrorModifier, one) for one in obj.modifiers if one.type == "MIRROR"]
    return tuple(_walls_of(obj, one) for one in mirrors if one.show_viewport and one.use_clip)


def _walls_of(obj: Object, mirror: MirrorModifier) -> Walls:
    walls = Walls(np.array(mirror.use_axis), mirror.merge_threshold)
    if mirror.mirror_object is None:
        return walls
    from_world = np.linalg.pinv(matrix_of(mirror.mirror_object.matrix_world))
    return walls._replace(to_walls=from_world @ matrix_of(obj.matrix_world))


def pulls(
    everything: Sequence[Surroundings], proportion: Proportion | None, is_individual: bool
) -> list[Pull]:
    """One for each. A straight distance is to the nearest point that is selected in any of them."""
    if proportion is None:
        return [Pull(1.0 * one.is_selected, _origins(one, is_individual)) for one in everything]
    targets = _Targets(everything, proportion, is_individual)
    result = []
    for one in everything:
        along = one.along(proportion.size, is_individual) if proportion.is_connected else None
        origins = _origins(one, is_individual)
        if along is None:
            distances, origins = targets.nearest_to(one, origins)
        else:
            distances, leaders = along
            origins = None if origins is None else origins[leaders]
        shares = proportion.shares(distances) * one.is_editable
        result.append(Pull(np.where(one.pulling(), 1.0, shares), origins))
    return result


def _origins(surroundings: Surroundings, is_individual: bool) -> Array | None:
    return surroundings.origins() if is_individual else None


class _Targets:
    """The selected points of all the surroundings, in world space."""

    def __init__(
        self, everything: Sequence[Surroundings], proportion: Proportion, is_individual: bool
    ) -> None:
        self._everything = everything
        self._proportion = proportion
        self._is_individual = is_individual

    @cached_property
    def _places(self) -> Array:
        return np.concatenate([self._seen(one, one.pulling()) for one in self._everything])

    @cached_property
    def _origins(self) -> Array:
        origins = [one.part.world(one.origins()[one.pulling()]) for one in self._everything]
        return np.concatenate(origins)

    def _seen(self, one: Surroundings, rows: Array) -> Array:
        return self._proportion.as_seen(one.part.world(one.places(self._is_individual)[rows]))

    def nearest_to(self, one: Surroundings, origins: Array | None) -> tuple[Array, Array | None]:
        """The distance of each point, and its origin, given those that are its own."""
        distances = np.full(len(one.points), np.inf)
        if not len(self._places):
            return distances, origins
        rows = np.flatnonzero(one.is_editable & ~one.pulling())
        size = self._proportion.size
        distances[rows], nearest = distances_within(size, self._places, self._seen(one, rows))
        if origins is not None and one.has_islands:
            origins = origins.astype(np.float64)
            origins[rows] = transformed(np.linalg.pinv(one.part.matrix), self._origins[nearest])
        return distances, origins
