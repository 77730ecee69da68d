"""The surroundings in an edited mesh, with their mirror images."""

from functools import cached_property
from operator import attrgetter

import numpy as np
from bmesh.types import BMVert
from bpy.types import Mesh

from ...core.checks import Array, RotationError
from ...core.editing.clipping import Walls
from ...core.editing.mirror import (
    MIRROR_REACH,
    Images,
    mirror_images,
    on_selected_side,
    partners_by_topology,
)
from ...core.editing.rules import Rules
from ...core.motion import Motion
from ...core.vectors import length
from ..data.geometry.arrays import rows_of
from ..points.mesh.edit_mode import MeshPart
from ..points.part import Write
from ..selection import Options
from .connected import Spread
from .face_attributes import FaceAttributes, corrects_faces
from .neighbors import nearest_rows
from .surroundings import Pull, Surroundings


def mirror_axes(mesh: Mesh) -> Array:
    return np.array([mesh.use_mirror_x, mesh.use_mirror_y, mesh.use_mirror_z])


class MeshSurroundings(Surroundings):
    part: MeshPart
    has_islands = True

    def __init__(self, part: MeshPart, options: Options) -> None:
        super().__init__(part, options)
        self._use_shape_keys = options.use_shape_keys
        self._axes = mirror_axes(part.mesh) & options.editing.mirror
        if self._axes.any():
            self.walls += (Walls(self._axes, MIRROR_REACH, are_solid=False),)
        # Reading the whole mesh takes time, so that is done only if others can move.
        self.verts = list(part.bm.verts) if self.is_proportional or self._axes.any() else part.verts
        self.points = rows_of(vert.co for vert in self.verts)
        self.is_editable = ~self._flags("hide")
        self.is_selected = self._flags("select") & self.is_editable

    def _flags(self, name: str) -> Array:
        return np.fromiter(map(attrgetter(name), self.verts), bool, len(self.verts))

    def origins(self) -> Array:
        origins = self.points.astype(np.float64)
        if len(self.part):
            origins[self.is_selected] = self.part.origins()
        return origins

    def pulling(self) -> Array:
        """On several axes, all that is selected can be an image. Their sources then pull."""
        pulling = self.is_selected & ~self._images.are_images()
        if not pulling.any():
            pulling[self._images.sources[self.is_selected]] = True
        return pulling

    def along(self, size: float, is_individual: bool) -> tuple[Array, Array]:
        return Spread(self.part.bm, self.part.verts, self.part.world(self.points), size).result()

    def image_verts(self) -> list[BMVert]:
        return [self.verts[row] for row in np.flatnonzero(self._images.are_images()).tolist()]

    def moving(self, pull: Pull) -> MeshPart:
        sources, signs = self._images
        is_moved = self.are_moved(pull)
        # As in Blender, an image that is out of place goes there even if its source stays.
        is_moved[sources[(self.points[sources] * signs != self.points).any(axis=1)]] = True
        rows = np.flatnonzero(is_moved[sources])
        verts = [self.verts[row] for row in rows.tolist()]
        part = MovingVertices(self.part.obj, verts, self._use_shape_keys)
        part.points = self.points[rows]
        part.rules = Rules(
            pull.shares[rows] if self.is_proportional else 1.0,
            None if pull.origins is None else pull.origins[rows],
            self.walls,
            self._images.among(rows) if self._axes.any() else None,
        )
        return part

    @cached_property
    def _images(self) -> Images:
        if not self._axes.any():
            return Images.none(len(self.points))
        may_lead = self.is_editable if self.is_proportional else self.is_selected
        # With several axes, the partners of the images are needed too.
        asking = may_lead if self._axes.sum() == 1 else self.is_editable
        axes = np.flatnonzero(self._axes).tolist()
        partners = {axis: self._partners(axis, np.flatnonzero(asking)) for axis in axes}
        is_on_side = on_selected_side(self.points, self.points[self.is_selected], self._axes)
        images = mirror_images(partners, may_lead & is_on_side)
        if self.part.mesh.use_mirror_topology:
            self._check_topology(images.are_images())
        return images

    def _check_topology(self, is_image: Array) -> None:
        """Topology gives a vertex one partner, whatever the axis and wherever that one lies."""
        name = self.part.name
        if self._axes.sum() > 1 and is_image.any():
            raise RotationError(f'Topology Mirror works on one axis; untick the rest on "{name}"')
        if len(self.part) and is_image[self.is_selected].all():
            raise RotationError(
                f'Topology Mirror finds both halves of "{name}" on one side; '
                "check its mirror axis and its origin"
            )

    def _partners(self, axis: int, rows: Array) -> Array:
        """Those of these `rows`. Where vertices coincide, the last one that asks gets the other."""
        is_topological = self.part.mesh.use_mirror_topology
        found = self._by_topology[rows] if is_topological else self._by_place(axis, rows)
        partners = [-1] * len(self.points)
        for row, other in zip(rows.tolist(), found.tolist(), strict=True):
            partners[row] = -1 if other == row else other
            if partners[row] >= 0:
                partners[other] = row
        return np.array(partners, int)

    def _by_place(self, axis: int, rows: Array) -> Array:
        shown = np.flatnonzero(self.is_editable)
        across = self.points[rows]
        across[:, axis] *= -1
        found = shown[nearest_rows(self.points[shown], across)]
        return np.where(length(self.points[found] - across) < MIRROR_REACH, found, -1)

    @cached_property
    def _by_topology(self) -> Array:
        self.part.bm.verts.index_update()
        ends = [vert.index for edge in self.part.bm.edges for vert in edge.verts]
        found = partners_by_topology(np.array(ends, int).reshape(-1, 2), len(self.points))
        return np.where(self.is_editable[found], found, -1)


class MovingVertices(MeshPart):
    """Vertices that need not be selected. With Correct Face Attributes, their UVs follow."""

    @cached_property
    def _attributes(self) -> FaceAttributes | None:
        return FaceAttributes(self.bm, self.verts) if corrects_faces(self.obj) else None

    def plan(self, motion: Motion, final: bool) -> Write:
        write_points = super().plan(motion, final)
        if self._attributes is None:
            return write_points
        write_attributes = self._attributes.plan(self.rules.points(motion, self.points))

        def write() -> None:
            write_points()
            write_attributes()

        return write

    def restore(self) -> None:
        super().restore()
        if self._attributes:
            self._attributes.restore()

    def edges(self) -> Array:
        rows = {vert: row for row, vert in enumerate(self.verts)}
        linked = dict.fromkeys(edge for vert in rows for edge in vert.link_edges if not edge.hide)
        pairs = np.array([[rows.get(vert, -1) for vert in edge.verts] for edge in linked], int)
        return pairs[(pairs >= 0).all(axis=-1)].reshape(-1, 2)
