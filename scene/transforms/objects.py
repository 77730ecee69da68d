"""Objects as a selection, for the operators and for scripts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import cast

import numpy as np
from bpy.types import Constraint, Context, Object, bpy_struct

from ...core.channels.frames import Frames
from ...core.checks import Array, RotationError, is_any, storable
from ...core.fit.sample import Sample
from ...core.outline import Outline
from ...core.solid import Solid
from ...core.turn import Turns
from ...core.vectors import identities, is_even, is_sheared
from ..data.actions.curves import moves
from ..data.evaluation.relations import (
    Node,
    Relations,
    follows_parent_matrix,
    parent_like_constraints,
)
from ..data.evaluation.updates import evaluated, update, update_followers
from ..data.geometry.arrays import matrices_of, matrix_of
from ..data.geometry.shown import solids_of
from ..data.notes import Note, is_editable
from ..selection import PLAIN, Keeper, Options
from .base import Transforms
from .channel_table import ChannelTable, MatrixWrite
from .ghost import followers, ghost_segments
from .hierarchy import PlainHierarchy
from .kept_children import KeptChildren
from .simulations import may_be_simulated, restart, simulations_moved_by
from .solver import solve

_CHILD_OF_CHANNELS = [
    f"use_{kind}_{a}" for kind in ("location", "rotation", "scale") for a in "xyz"
]
_SHEARED = "has shear, which glTF and FBX cannot store; to export it, apply its parent's scale"


def read(context: Context, options: Options) -> "Objects":
    objects = context.selected_objects
    if not objects:
        raise RotationError("Nothing is selected")
    update()
    return Objects(objects, context.view_layer.objects.active, options)


@contextmanager
def objects_for_script(objects: Sequence[Object], options: Options = PLAIN) -> Iterator["Objects"]:
    """Any objects, as they stand this instant, if possible with no update."""
    if (hierarchy := _current_hierarchy(objects)) is None:
        with evaluated(objects):
            yield Objects(objects, None, options)
        update_followers(objects)
    else:
        yield Objects(objects, None, options, hierarchy)
        hierarchy.publish()


def refresh_world_matrix(obj: Object) -> None:
    """Make `matrix_world` show what a script has just set, if possible with no update."""
    if hierarchy := _current_hierarchy([obj]):
        hierarchy.publish()
    else:
        with evaluated([obj]):
            update_followers([obj])


def _current_hierarchy(objects: Sequence[Object]) -> PlainHierarchy | None:
    """None if any has keys, whose pending change only an update brings into the channels."""
    hierarchy = PlainHierarchy.of(objects)
    has_keys = hierarchy and any(obj.animation_data for obj in hierarchy.members)
    return None if has_keys else hierarchy


class Objects(Transforms):
    items: Sequence[Object]

    def __init__(
        self,
        objects: Sequence[Object],
        active: Object | None = None,
        options: Options = PLAIN,
        hierarchy: PlainHierarchy | None = None,
    ) -> None:
        self.hierarchy = hierarchy  # If there is one, it takes the place of scene updates.
        keeps_children = options.only_parents and not options.read_only
        self._children = KeptChildren(objects if keeps_children else ())
        self.geometry: Keeper | None = None  # for Affect Only Origins
        table = ChannelTable(objects)
        are_loose = hierarchy is not None and not hierarchy.has_parents
        relations = Relations(objects, self._children.starts, are_loose)
        super().__init__(table, relations, active, options)
        self._is_dependent = np.zeros(len(objects), bool)
        self._is_dependent[self.relations.dependents] = True
        self._shear: ShearWatch | None = None

    @property
    def keeps_others(self) -> bool:  # type: ignore[override]
        return bool(self.geometry or self._children.starts)

    def alone(self, item: Node) -> "Objects":
        return Objects([cast(Object, item)], None, Options(read_only=self.options.read_only))

    def refresh(self, rows: Array) -> None:
        if self.hierarchy:
            self.hierarchy.forget(rows)
        else:
            update()
        self._notes = self._children.hold()

    def move(self, turns: Turns) -> list[Note]:
        if self._shear is None:
            movers = [self.items[row] for row in self.relations.dependents]
            self._shear = ShearWatch([*movers, *self._children.starts])
        else:  # The last step of a drag has changed the matrices that they are measured through.
            self._children.restore()
        notes = solve(self, turns) + self._notes + self._shear.notes()
        return notes + (self.geometry.hold() if self.geometry else [])

    @contextmanager
    def without_updates(self) -> Iterator[None]:
        self.start_frames  # noqa: B018  (measuring them can take an update)
        own = self.hierarchy
        depths = zip(self.items, self.relations.depths, strict=True)
        topmost = {obj for obj, depth in depths if not depth}
        self.hierarchy = own or PlainHierarchy.of(self.items, topmost)
        try:
            yield
        finally:
            self.hierarchy = own

    def settle(self) -> list[Note]:
        plain = self.hierarchy.followers if self.hierarchy else None
        # Where the followers are known, there is no need to look at every object in the scene.
        may_matter = plain is None or any(map(may_be_simulated, [*self.items, *plain]))
        if not may_matter or self.options.only_origins:
            return []
        moved = [self.items[row] for row in self.table.changed()]
        if self.options.only_parents:
            return restart(list(filter(may_be_simulated, moved)), set(self.items))
        return restart(simulations_moved_by(moved), set(self.items))

    def restore(self) -> None:
        self.table.restore()
        for keeper in filter(None, (self._children, self.geometry)):
            keeper.restore()
        self.refresh(self.everything)

    def worlds(self, rows: Array) -> Array:
        if self.hierarchy:
            return self.hierarchy.worlds(rows)
        return self.table.matrices("matrix_world", rows)

    def frames(self, rows: Array) -> Frames:
        frames = identities(len(rows))
        magnitude = np.zeros(len(rows))
        measured = defaultdict(list)
        for place in self._is_dependent[rows].nonzero()[0].tolist():
            row = rows[place]
            obj = self.items[row]
            links = [getattr(c, "inverse_matrix", None) for c in parent_like_constraints(obj)]
            if obj.parent is not None:
                parent = self._parent_world(row)
                inverse = obj.matrix_parent_inverse
                frames[place] = parent[:3, :3] @ matrix_of(inverse)[:3, :3]
                magnitude[place] = np.abs(parent[:3]).max() * (1 + inverse.translation.length)
            magnitude[place] += sum(1 + link.translation.length for link in links if link)
            if links or (obj.parent is not None and not follows_parent_matrix(obj)):
                measured[self.relations.depths[row]].append(place)
        for places in measured.values():
            frames[places] = self._measured_frames(rows[places])
        return Frames(frames @ self._deltas(rows), frames, magnitude)

    def _parent_world(self, row: int) -> Array:
        if self.hierarchy:
            return self.hierarchy.parent_world(row)
        return matrix_of(self.items[row].parent.matrix_world)

    def _deltas(self, rows: Array) -> Array:
        channels = self.table.read_rotations(rows, "delta_")
        result = identities(len(rows))
        if is_any(channels[:, 1:]):
            turned = channels[:, 1:].any(axis=1)
            result[turned] = self.table.rotation_matrices(rows[turned], channels[turned])
        return result

    def _measured_frames(self, rows: Array) -> Array:
        """Frames that only Blender can work out, found by dividing out the object's own basis."""
        scales = self.table.read("scale", rows, 3) * self.table.read("delta_scale", rows, 3)
        collapsed = ~scales.all(axis=1)
        # Zero cannot be divided out, so it is set to 1 for a moment. A preview may not do that.
        stand_ins = [] if self.options.read_only else [self.items[r] for r in rows[collapsed]]
        with _at_unit_scale(stand_ins):
            basis = self.table.read("matrix_basis", rows, 4, 4)[:, :3, :3].astype(np.float64)
            frames = self.worlds(rows)[:, :3, :3] @ np.linalg.pinv(basis)
        frames[collapsed & self.options.read_only] = np.nan
        return frames

    def absorb_shear(self, row: int, shear: Array, location: Array) -> MatrixWrite | None:
        obj = self.items[row]
        # A changed frame changes every pose of its animation.
        if moves(obj) and not self.options.use_keys:
            return None
        owner: bpy_struct
        links = parent_like_constraints(obj)
        if obj.parent is not None:
            owner = obj
            name = "matrix_parent_inverse"
        elif links and is_whole_child_of(links[0]) and links[0].influence == 1:
            owner = links[0]
            name = "inverse_matrix"
        else:
            return None
        delta = self._deltas(np.array([row]))[0]
        origin = location + np.array(obj.delta_location, np.float64)
        change = np.eye(4)
        change[:3, :3] = delta @ shear @ delta.T
        change[:3, 3] = origin - change[:3, :3] @ origin
        return owner, name, storable(matrix_of(getattr(owner, name)) @ change)

    def sample(self) -> Sample:
        origins = self.start[:, :3, 3]
        return self.sample_of(origins, origins)

    def solid(self) -> Solid:
        """As it stands now, so that a turn can be measured afterward."""
        (solid,) = solids_of([self.showing()])
        if solid.shapes:
            return solid
        return Solid.of(self.worlds(self.everything)[:, :3, 3], np.empty((0, 3), int))

    def showing(self) -> Iterable[Object]:
        """The objects that show all that turns."""
        moving = dict.fromkeys(self.items, 0)
        return moving if self.options.only_parents else moving | followers(moving)

    def outline(self, budget: int, individual: bool) -> Outline:
        segments, rows = ghost_segments(self.items, self.options, budget)
        leaders = np.array(self.relations.leaders)[rows]
        only_locations = self.options.only_locations
        if (rows < 0).any():  # It is one box round them all.
            return Outline(segments, self.median(), np.eye(3), False, only_locations)
        frames = self.own_frames[leaders, None] if individual else np.eye(3)
        return Outline(segments, self.start[leaders, None, :3, 3], frames, False, only_locations)


@contextmanager
def _at_unit_scale(objects: Sequence[Object]) -> Iterator[None]:
    saved = [(obj, obj.scale[:], obj.delta_scale[:]) for obj in objects if is_editable(obj)]
    try:
        for obj, _, _ in saved:
            obj.scale = obj.delta_scale = (1, 1, 1)
        if saved:
            update()
        yield
    finally:
        for obj, scale, delta_scale in saved:
            obj.scale = scale
            obj.delta_scale = delta_scale
        if saved:
            update()


def is_whole_child_of(constraint: Constraint) -> bool:
    """Whether it is a Child Of constraint that takes over all the channels."""
    is_child_of = constraint.type == "CHILD_OF"
    return is_child_of and all(getattr(constraint, name) for name in _CHILD_OF_CHANNELS)


class ShearWatch:
    """Names the objects that have got shear against their parent, which exporters drop."""

    def __init__(self, objects: Sequence[Object]) -> None:
        self._children = [
            obj for obj in objects if obj.parent_type in ("OBJECT", "BONE") and obj.parent
        ]
        if self._children:
            self._inverses = self._read_inverses()
            self._had_shear = self._have_shear(self._inverses)

    def notes(self) -> list[Note]:
        if not self._children:
            return []
        inverses = self._read_inverses()
        is_ours = ~self._had_shear | (inverses != self._inverses).any(axis=(1, 2))
        rows = np.flatnonzero(self._have_shear(inverses) & is_ours)
        return [Note(self._children[row].name, _SHEARED) for row in rows.tolist()]

    def _read_inverses(self) -> Array:
        return matrices_of(obj.matrix_parent_inverse for obj in self._children)[:, :3, :3]

    def _have_shear(self, inverses: Array) -> Array:
        result = np.zeros(len(inverses), bool)
        if len(rows := np.flatnonzero(~is_even(inverses))):
            bases = matrices_of(self._children[row].matrix_basis for row in rows.tolist())
            result[rows] = is_sheared(inverses[rows] @ bases[:, :3, :3])
        return result
