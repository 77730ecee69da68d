"""Proportional editing of objects."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import bpy
import numpy as np
from bpy.types import Object

from ...core.turn import Turn, Turns
from ...core.vectors import grouped
from ..data.evaluation.relations import ancestors
from ..data.geometry.arrays import matrices_of
from ..data.notes import is_editable
from ..hinge.parts import is_part, parts_above, role_of
from ..points.kept_geometry import KeptGeometry
from ..transforms.objects import Objects
from .neighbors import distances_within


class Share(NamedTuple):
    of_angle: float
    leader: int  # the row of the nearest selected object


class NearbyObjects:
    """Those that may take a share of the selection's turn, as they stand before it."""

    def __init__(self, selection: Objects, is_individual: bool) -> None:
        self._selection = selection
        selected = set(selection.items)
        excluded = selected.union(*map(ancestors, selected))
        spares_children = selection.options.only_parents
        self._movers = {
            obj: mover
            for obj in bpy.context.selectable_objects
            if (mover := _mover_of(obj)) and mover not in excluded and is_editable(mover)
            if not spares_children or selected.isdisjoint(ancestors(mover))
        }
        self._places = matrices_of(obj.matrix_world for obj in self._movers)[:, :3, 3]
        carried = [] if is_individual else list(selection.relations.children)
        self._leaders = np.delete(selection.everything, carried)

    def shares(self) -> dict[Object, Share]:
        """For each object that turns."""
        proportion = self._selection.proportion
        targets = proportion.as_seen(self._selection.start[self._leaders, :3, 3])
        places = proportion.as_seen(self._places)
        distances, nearest = distances_within(proportion.size, targets, places)
        shares = proportion.shares(distances)
        movers = list(self._movers.values())
        # Of the parts of one machine, the one with the largest share comes last, and counts.
        rows = [row for row in shares.argsort(kind="stable").tolist() if shares[row]]
        return {movers[row]: Share(shares[row], self._leaders[nearest[row]]) for row in rows}

    def generations(self, turn: Turn) -> Iterator[tuple[Objects, Turn]]:
        """Some objects and their turn, which must be made before the next are asked for.

        As with the R key, a child makes its own turn, and is then carried by that of its parent.
        """
        shares = self.shares()
        objects = list(shares)
        depths = np.array([sum(up in shares for up in ancestors(obj)) for obj in objects], int)
        options = replace(self._selection.options, editing=None)
        for rows in reversed(grouped(depths) if objects else []):
            generation = Objects([objects[row] for row in rows.tolist()], None, options)
            if options.only_origins:
                generation.geometry = KeptGeometry(generation.items, None)
            each = _turns(generation, turn, [shares[obj] for obj in generation.items])
            yield generation, replace(turn, each=each)


def _mover_of(obj: Object) -> Object | None:
    """What turns for an object. One that hangs from a hinge goes with its mount, in one piece."""
    top = [obj, *parts_above(obj)][-1]
    if role_of(top) == "Mount":
        return top
    return None if is_part(obj) else obj


def _turns(objects: Objects, turn: Turn, shares: list[Share]) -> Turns:
    """Where each selected object has a line of its own, its neighbors turn about that."""
    factors = np.array([share.of_angle for share in shares])
    if turn.each:
        lines = turn.each[[share.leader for share in shares]]
        return replace(lines, degrees=lines.degrees * factors)
    origins = objects.start[:, :3, 3]
    axes = np.broadcast_to(turn.axes(lambda: objects.own_frames), origins.shape)
    pivots = origins if turn.individual else np.broadcast_to(turn.pivot, origins.shape)
    return Turns(axes, pivots, factors)
