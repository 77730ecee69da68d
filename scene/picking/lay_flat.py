"""Which side goes down, after a click with Lay Flat. The first of these that there is, is taken.

1. The plane of a scan. If that is a floor, it ends face up.
2. A flat face. A single facet counts only if the part can stand on it, or if it is large and set
   off by creases.
3. The end of a round part, if the click is more on that than on its wall.
4. A single facet that is large, or is set off by creases and is not the end of a splayed leg.
5. The nearest side on which the part rests on a table.
"""

import itertools
import math
from dataclasses import replace
from functools import cached_property

import bmesh
import numpy as np
from bmesh.types import BMFace

from ...core.checks import Array
from ...core.fit.click.resting import Rests
from ...core.fit.click.scans import is_floor
from ...core.fit.result import Fit
from ...core.fit.round.symmetry import fit_symmetric
from ...core.fit.surface import is_open_surface
from ...core.meshes import cleaned, facings_of
from ...core.solid import Solid
from ...core.vectors import across, cross, dot, length, toward, unit
from .picker import Reading

_FACET = 2  # A single facet is a quad at most, which has so many triangles.
# A face is large if it looks bigger than this share of the part's size squared. A chair's foot is
# smaller.
_LARGE = 0.02
_ON_THE_END = math.radians(45)  # A click within this angle of the axis is on the end.
_CENTERED = 0.05  # What touches the table must be within this share of the radius from the axis.
_SPLAYED = math.radians(25)  # The end of a leg is within this angle of the floor.
_COMPACT = 3  # The end of a leg is less than so many times as long as it is wide.
_TOUCHING = 2e-3  # The legs of a chair end within this share of its size from the floor.
_HUGE = 500_000  # On more triangles, looking for an axis would take several seconds.
_ROUGH = 0.005  # A scanned floor is rough by less than this share of its size.
_MANY = 200  # A remeshed floor has more triangles than this.
_FINE = 1e-3  # A surface may be a scan if no triangle has more than this share of its area.
_MANY_POINTS = 20_000  # With more points, it pays to leave out those that are deep inside.
_DIRECTIONS = np.array(list(itertools.product((-1.0, 0.0, 1.0), repeat=3)))


class RestingBody:
    """All that is to be laid down. Each of its traits is worked out once a click needs it."""

    def __init__(self, solid: Solid) -> None:
        self._solid = solid
        self._size = float(length(np.ptp(solid.bounds(), axis=0)))

    def sides(self, found: list[Reading]) -> list[Reading]:
        """What a click offers: the side that the rule takes, and then the planes that it is on."""
        planes = [one for one in found if one.fit.kind == "PLANE"]
        side = self._side(found[0], planes[-1].fit.axis)
        return [side, *(one for one in planes if one is not side)] if side else planes

    def firmest_side(self, down: Array) -> Fit | None:
        """The side to take with no click, and of equal ones the nearest to `down`."""
        if self._rests is None:
            return None
        return self._rests.side_toward(self._rests.firmest(down)).fit

    def _side(self, click: Reading, normal: Array) -> Reading | None:
        """`normal` is that of the facet under the pointer, on the side that is seen."""
        if click.fit.is_scanned:
            return _face_up(click) if self._is_floor(click.fit) else click
        is_flat = click.fit.kind == "PLANE" and bool(click.fit.is_certain)
        if is_flat and self._is_remeshed(click) and self._is_floor(click.fit):
            return _face_up(click)
        is_large = is_flat and _area_seen(click) > _LARGE * self._size**2
        is_set_off = is_flat and not click.fit.is_blended
        if is_large and (is_set_off or len(click.faces) > _FACET):
            return click
        if is_flat and len(click.faces) > _FACET:
            return self._doubted_on_a_scan(click)
        if self._rests is None:
            return None
        if is_flat and self._rests.holds(normal):
            return click
        # People look at the side that they mean, so the view counts as much as the facet does.
        aim = unit(normal - click.sight)
        if end := self._round_end(click, aim):
            return end
        rest = self._resting(click, self._rests.best_near(aim))
        is_face = is_large or (is_set_off and not self._is_foot(click, rest.fit))
        return self._doubted_on_a_scan(click if is_face else rest)

    def _is_foot(self, click: Reading, rest: Fit) -> bool:
        """Whether a facet is the end of a splayed leg: compact, nearly level and on the table."""
        heights = (rest.pivot - click.faces) @ rest.axis
        is_touching = heights.min() < _TOUCHING * self._size
        is_compact = length(click.faces - click.fit.pivot).max() < _COMPACT * click.fit.size
        is_level = click.fit.axis @ rest.axis > math.cos(_SPLAYED)
        return bool(is_touching and is_compact and is_level)

    def _round_end(self, click: Reading, aim: Array) -> Reading | None:
        axis = self._axis
        if axis is None or abs(aim @ axis.axis) < math.cos(_ON_THE_END):
            return None
        end = self._resting(click, toward(axis.axis, aim))
        # The axis may be that of a large round head, which says nothing of where the feet are.
        is_centered = length(across(end.fit.pivot - axis.pivot, axis.axis)) < _CENTERED * axis.size
        return end if is_centered else None

    def _resting(self, click: Reading, down: Array) -> Reading:
        rest = self._rests.side_toward(down)
        return replace(click, fit=rest.fit, lines=rest.lines, faces=rest.faces)

    def _is_floor(self, face: Fit) -> bool:
        return is_floor(*self._mesh, self._areas, self._is_open, face)

    def _is_remeshed(self, click: Reading) -> bool:
        """Whether a flat face is on a fine, closed mesh. Remeshing can rid a scan of its noise."""
        return len(click.faces) > _MANY and self._is_fine and not self._is_open

    def _doubted_on_a_scan(self, side: Reading) -> Reading:
        """A small flat face may be one terrace of a scan, whose hull says little too."""
        if not (self._is_open and self._is_fine):
            return side
        # No plane was fitted, so the scan's roughness is not known.
        rough = replace(side.fit, deviation=_ROUGH * self._size)
        doubted = replace(side, fit=replace(side.fit, is_certain=False))
        return _face_up(doubted) if self._is_floor(rough) else doubted

    @cached_property
    def _mesh(self) -> tuple[Array, Array]:
        points, triangles = self._solid.mesh()
        return points, cleaned(points, triangles)[0]

    @cached_property
    def _facings(self) -> Array:
        return facings_of(*self._mesh)

    @cached_property
    def _areas(self) -> Array:
        return length(self._facings) / 2

    @cached_property
    def _is_fine(self) -> bool:
        return bool(self._areas.max(initial=0) < _FINE * self._areas.sum())

    @cached_property
    def _is_open(self) -> bool:
        return is_open_surface(self._facings)

    @cached_property
    def _rests(self) -> Rests | None:
        """None for what has no faces, or no hull."""
        points, triangles = self._mesh
        hull = convex_hull(points)
        return Rests(points, triangles, hull) if len(hull) and len(triangles) else None

    @cached_property
    def _axis(self) -> Fit | None:
        points, triangles = self._mesh
        fit = fit_symmetric(points, triangles) if len(triangles) < _HUGE else None
        return fit if fit and fit.is_certain else None


def _face_up(click: Reading) -> Reading:
    return replace(click, fit=replace(click.fit, axis=0.0 - click.fit.axis))


def _area_seen(reading: Reading) -> float:
    a, b, c = reading.faces.swapaxes(0, 1)
    return float(np.abs(cross(b - a, c - a) @ reading.sight).sum() / 2)


def convex_hull(points: Array) -> Array:
    """The hull's triangles (m, 3), as rows of `points`. Points in a line have none."""
    rows = np.arange(len(points))
    if len(points) > _MANY_POINTS:
        extremes = np.unique([(points @ direction).argmax() for direction in _DIRECTIONS])
        rows = np.union1d(extremes, _rows_outside(points, points[extremes]))
    return rows[_hull(points[rows])]


def _rows_outside(points: Array, inner: Array) -> Array:
    """The rows of the points that are outside the hull of some of them."""
    a, b, c = inner[_hull(inner).T]
    normals = cross(b - a, c - a)
    sides = np.sign(dot(a - inner.mean(axis=0), normals))
    is_outside = np.full(len(points), not len(a) or not sides.all())
    for corner, normal in zip(a, normals * sides[:, None], strict=True):
        is_outside |= points @ normal > corner @ normal
    return np.flatnonzero(is_outside)


def _hull(points: Array) -> Array:
    bm = bmesh.new()
    for point in (points - points[0]).tolist():  # To remove a scratch mesh would search the file.
        bm.verts.new(point)
    bm.verts.index_update()
    try:
        made = bmesh.ops.convex_hull(bm, input=bm.verts[:])["geom"]
        faces = [[vert.index for vert in face.verts] for face in made if isinstance(face, BMFace)]
    except RuntimeError:  # Blender wants three points or more.
        faces = []
    finally:
        bm.free()
    return np.array(faces, np.int64).reshape(-1, 3)
