"""World matrices worked out from the channels, where plain parenting is all that moves objects.

A scene update takes time for everything in the file, and more so after an object has been added.
"""

from collections.abc import Container, Sequence
from functools import cached_property
from typing import cast

import bpy
import numpy as np
from bpy.types import ID, Object
from mathutils import Matrix

from ...core.checks import Array, is_any
from ...core.vectors import grouped
from ..data.evaluation.relations import DEPENDENT_TYPES, follows_channels, follows_parent_matrix
from ..data.evaluation.updates import mounting, update_followers
from ..data.geometry.arrays import matrix_of
from ..data.geometry.columns import Columns
from .channel_table import channel_names

_MOST_ASSIGNED = 1_000  # For more world matrices than this, a scene update is the quicker way.
_MOST_GENERATIONS = 8  # The search for each generation of followers goes over the whole file.


class PlainHierarchy:
    """Some objects in their order, followed by their other ancestors."""

    def __init__(
        self,
        objects: list[Object],
        members: list[Object],
        parents: list[int],
        mounts: dict[int, Array],
    ) -> None:
        """`parents` are rows, or −1. `mounts` stand in for those that are not members."""
        self.columns = Columns(members)
        self._parents = np.array(parents)
        self.has_parents = bool(mounts) or max(parents) >= 0
        self._objects = objects
        self.members = members
        self._mounts = mounts
        self._generation_of = _generations(parents)
        self._generations = grouped(self._generation_of)
        self._worlds = np.empty((len(members), 4, 4))
        self._known = 0  # how many generations have their matrices worked out

    @classmethod
    def of(
        cls, objects: Sequence[Object], unmoving: Container[Object] = ()
    ) -> "PlainHierarchy | None":
        """None unless only plain parenting moves them. The `unmoving` keep their parents' pose."""
        members = list(objects)
        parents = []
        mounts = {}
        rows = {obj: row for row, obj in enumerate(members)}
        for row, obj in enumerate(members):  # The list grows during the loop.
            if not follows_channels(obj):
                return None
            if (parent := obj.parent) is None:
                parents.append(-1)
            elif obj in unmoving and (follows_parent_matrix(obj) or obj.matrix_basis.determinant()):
                parents.append(-1)
                mounts[row] = mounting(obj)
            elif follows_parent_matrix(obj):
                parents.append(rows.setdefault(parent, len(members)))
                if parents[-1] == len(members):
                    members.append(parent)
            else:
                return None
        return cls(list(objects), members, parents, mounts)

    def worlds(self, rows: Array) -> Array:
        while is_any(self._generation_of[rows] >= self._known):
            self._work_out(self._generations[self._known])
            self._known += 1
        return self._worlds[rows]

    def parent_world(self, row: int) -> Array:
        return self._mounts[row] if row in self._mounts else self.worlds(self._parents[[row]])[0]

    def forget(self, rows: Array) -> None:
        """The channels of these rows have changed."""
        self._known = min(self._known, self._generation_of[rows].min())

    @cached_property
    def followers(self) -> list[Object] | None:
        """The objects' other descendants, if those are few and nothing else depends on them."""
        return _plain_followers(self._objects) if len(self._objects) <= _MOST_ASSIGNED else None

    def publish(self) -> None:
        """Make `matrix_world` current for the objects that it was made of, and what follows them.

        Their ancestors and the other children of those have not moved, and are left alone.
        """
        objects = self._objects
        followers = self.followers
        if followers is None:
            if unseen := update_followers(objects):  # The update may have skipped these.
                self._assign_worlds([row for row, obj in enumerate(objects) if obj in unseen])
        else:
            hierarchy = PlainHierarchy.of([*objects, *followers]) if followers else self
            hierarchy._assign_worlds(list(range(len(objects) + len(followers))))

    def _work_out(self, rows: Array) -> None:
        worlds = self.columns.matrices("matrix_basis", rows)
        if self._known:
            inverses = self.columns.matrices("matrix_parent_inverse", rows)
            worlds = self._worlds[self._parents[rows]] @ inverses @ worlds
        self._worlds[rows] = worlds
        if self._known:
            return
        for row, mount in self._mounts.items():
            inverse = matrix_of(self.members[row].matrix_parent_inverse)
            self._worlds[row] = mount @ inverse @ self._worlds[row]

    def _assign_worlds(self, rows: list[int]) -> None:
        worlds = self.worlds(np.array(rows)).tolist() if rows else []
        for row, world in zip(rows, map(Matrix, worlds), strict=True):
            if (obj := self.members[row]).matrix_world != world:
                # The assignment splits the matrix into the channels, so those are put back.
                names = channel_names(obj)
                channels = [getattr(obj, name)[:] for name in names]
                try:
                    obj.matrix_world = world
                finally:
                    for name, value in zip(names, channels, strict=True):
                        setattr(obj, name, value)


def _generations(parents: list[int]) -> Array:
    """How many ancestors each row has."""
    if max(parents) < 0:
        return np.zeros(len(parents), int)
    counts = [-1 if parent >= 0 else 0 for parent in parents]
    for row in range(len(parents)):
        line = []
        while counts[row] < 0:
            line.append(row)
            row = parents[row]
        for count, descendant in enumerate(reversed(line), counts[row] + 1):
            counts[descendant] = count
    return np.array(counts)


def _plain_followers(objects: list[Object]) -> list[Object] | None:
    """Their other descendants, or None if anything depends on them in a less plain way."""
    if any(scene.animation_data and scene.animation_data.drivers for scene in bpy.data.scenes):
        return None
    found: list[Object] = []
    known = set(objects)
    latest = objects
    for _ in range(_MOST_GENERATIONS):
        users = bpy.data.user_map(subset=latest, value_types=DEPENDENT_TYPES).values()
        latest = cast(list[Object], list(set().union(*users) - known))
        if not latest:
            return found
        if not all(_is_plain_child(user, known) for user in latest):
            return None
        known.update(latest)
        found += latest
    return None


def _is_plain_child(user: ID, parents: set[Object]) -> bool:
    if not isinstance(user, Object) or user.parent not in parents:
        return False
    return follows_channels(user) and follows_parent_matrix(user) and not user.animation_data
