"""What a click on a face means: the surface right there, or the axis of the part that it is on."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...checks import Array
from ...meshes import center_of_area
from ...vectors import across, cross, dot, length, unit
from ..primitives import thinned
from ..result import MOST_SHIFT, Fit, is_same_axis
from ..round.likes import Shapes
from ..round.outline import has_no_gap
from ..round.refining import WIDEST_FACET
from ..round.revolution import Polar
from ..round.symmetry import fit_symmetric
from ..surface import Model, Surface, pieces_of
from .facets import readings
from .scans import fit_noisy_plane, may_be_a_terrace

# A facet of a round part faces its axis, or away from it, to within this angle.
_MOST_SIDEWAYS = math.radians(12)
_NEARLY_FLAT = math.radians(2)  # Rounding bends a flat face this much, and a fillet's facet more.
# A corner within this share of the part's radius is on the axis, and has no angle about it.
_ON_THE_AXIS = 0.05
_SAME_RING = 1e-3  # Rounding may move a corner off its ring by this share of the part's radius.
# An edge of a ring changes its radius and height by less than this share of its length.
_ACROSS = 0.05
# An exact fit that reaches this far round the axis is trusted more than the symmetry.
_WIDE_PATCH = math.radians(120)
# An exact fit to so many triangles is a fillet. Fewer only take the edge off a low-poly wheel.
_FILLET = 8
_BY_CHANCE = 20  # So few triangles of a scan may lie on an exact round surface by chance.
_ENGRAVED = math.radians(0.5)  # A flat face so near a noisy plane is one level of an engraving.
_MOST_CORNERS = 200  # No more corners of a face are compared in pairs, to save time.


class _Piece:
    """Some of a model's triangles that are symmetric about an `axis`."""

    def __init__(self, model: Model, is_in: Array, axis: Fit) -> None:
        self.is_in = is_in
        self.axis = axis
        line = axis.line[None]
        triangles = model.triangles[is_in].T
        corners = Polar.of(model.points, line)
        centers = Polar.of(model.points[triangles].mean(axis=0), line)
        # The range of each triangle in radius and height. Its center lies nearer than its corners.
        radii = np.vstack([corners.radius[0][triangles], centers.radius])
        places = [radii, corners.height[0][triangles]]
        margin = _SAME_RING * axis.size
        self._low = np.array([values.min(axis=0) for values in places]).T - margin
        self._high = np.array([values.max(axis=0) for values in places]).T + margin
        corner_angles = np.arctan2(corners.y[0], corners.x[0])[triangles]
        self._angles = np.vstack([corner_angles, np.arctan2(centers.y, centers.x)]).T

    def has_all_round(self, point: Array) -> bool:
        """Whether it has faces all the way round at the radius and height of a point on it."""
        offset = point - self.axis.pivot
        place = length(across(offset, self.axis.axis)), offset @ self.axis.axis
        if place[0] < _ON_THE_AXIS * self.axis.size:
            return True
        is_there = ((self._low <= place) & (place <= self._high)).all(axis=1)
        if not is_there.any():
            return False
        return has_no_gap(self._angles[is_there])


class Spots:
    """Reads the clicks on one model, and keeps the axes of its pieces."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._pieces: dict[int, _Piece | None] = {}  # by number
        self._recurring: dict[int, bool] = {}  # by triangle of a huge model

    def readings(self, at: int, local: list[Fit] | None = None) -> list[Fit]:
        """The fits for a triangle, the likeliest first, given the `local` ones if they are known.

        Their `rows` are in the surface that the model gives near that triangle.
        """
        model = self.model
        surface, row = self.model.near(at)
        fits = [self._with_whole_face(at, fit) for fit in local or readings(surface, row)]
        best = fits[0]
        if best.is_certain and best.kind != "PLANE" and model.is_huge:
            return fits  # A second reading is not worth the wait.
        leading = []
        axes = list[Fit]()
        for piece in self._symmetric_pieces(at):
            axis = self._covering(piece)
            if any(self._repeats(axis, other) for other in axes):
                continue
            if self._repeats(axis, best):
                # The line is the same, but the middle of the whole part may be elsewhere on it.
                is_apart = length(axis.pivot - best.pivot) > MOST_SHIFT * axis.size
                axes += [axis] if is_apart and best.kind != "PLANE" else []
                continue
            axes.append(axis)
            is_facet = _outranks(axis, best, surface) and piece.has_all_round(surface.centers[row])
            if is_facet or _is_rough_end(axis, best, surface):
                leading = [axis]
        if scanned := self._scanned_plane(at, best):
            leading = [_centered_on(leading[0], scanned) if leading else scanned]
        elif best.kind == "PLANE" and best.is_certain and may_be_a_terrace(model, at, best):
            fits[0] = replace(best, is_certain=False)
        first, *others = *leading, *fits
        return [first, *(axis for axis in axes if axis is not first), *others]

    def _scanned_plane(self, at: int, local: Fit) -> Fit | None:
        """The plane of a scan, unless the `local` fit tells more. That may be just one terrace."""
        if local.is_certain and local.kind != "PLANE" and len(local.rows) > _BY_CHANCE:
            return None
        plane = fit_noisy_plane(self.model, at)
        is_exact = local.is_certain and local.kind == "PLANE" and len(local.rows) > 1
        if plane and is_exact and length(cross(plane.axis, local.axis)) < _ENGRAVED:
            return None
        return plane

    def axis_of_part(self, at: int) -> Fit | None:
        """The certain axis of the whole model, or else of the piece that the triangle is in."""
        certain = (piece for piece in self._symmetric_pieces(at) if piece.axis.is_certain)
        return next(map(self._covering, certain), None)

    def axis_of_ring(self, at: int, ends: Array) -> Fit | None:
        """The axis of the part, if the edge between `ends` is one step of a ring about that."""
        if self.model.is_huge:
            return None
        for piece in self._symmetric_pieces(at):
            axis = piece.axis
            offsets = ends - piece.axis.pivot
            change = np.ptp(length(across(offsets, axis.axis))), np.ptp(offsets @ axis.axis)
            is_level = max(change) < _ACROSS * length(ends[1] - ends[0])
            is_step = is_level and _span(axis, ends) < WIDEST_FACET
            if is_step and axis.is_certain and piece.has_all_round(ends[0]):
                return self._covering(piece)
        return None

    def _covering(self, piece: _Piece) -> Fit:
        return replace(
            piece.axis, rows=np.flatnonzero(piece.is_in[self.model.rows_of(slice(None))])
        )

    def _symmetric_pieces(self, at: int) -> list[_Piece]:
        """The whole model, and the piece that is joined to the triangle, if they have an axis."""
        if self.model.is_huge and not self._recurs(at):
            # Nothing that was modeled round an axis is here. The whole may still be a round scan.
            return [self._whole_by_moments] if self._whole_by_moments else []
        numbers = self.model.pieces
        pieces = [self._whole]
        if (numbers != numbers[at]).any():
            pieces.append(self._joined_piece(int(numbers[at])))
        return [piece for piece in pieces if piece]

    def _recurs(self, at: int) -> bool:
        if at not in self._recurring:
            self._recurring[at] = self._shapes.recur_around(at)
        return self._recurring[at]

    @cached_property
    def _whole(self) -> _Piece | None:
        return self._with_axis(np.ones(len(self.model.triangles), bool))

    @cached_property
    def _whole_by_moments(self) -> _Piece | None:
        return self._with_axis(np.ones(len(self.model.triangles), bool), may_repeat=False)

    @cached_property
    def _shapes(self) -> Shapes:
        return Shapes(self.model)

    def _joined_piece(self, number: int) -> _Piece | None:
        if number not in self._pieces:
            self._pieces[number] = self._with_axis(self.model.pieces == number)
        return self._pieces[number]

    def _with_axis(self, is_in: Array, may_repeat: bool = True) -> _Piece | None:
        triangles = self.model.triangles.compress(is_in, axis=0)
        axis = fit_symmetric(self.model.points, triangles, may_repeat)
        return _Piece(self.model, is_in, axis) if axis else None

    def _repeats(self, axis: Fit, other: Fit) -> bool:
        return other.is_certain and is_same_axis(other.line, axis.line, self.model.precision.size)

    def _with_whole_face(self, at: int, fit: Fit) -> Fit:
        """With a flat face's center counting the part of it that is beyond the nearby surface."""
        model = self.model
        if fit.kind != "PLANE" or not model.is_cut_off(fit.rows):
            return fit
        is_on = np.abs((model.points - fit.pivot) @ fit.axis) <= model.precision.loose
        rows = np.union1d(np.flatnonzero(is_on[model.triangles].all(axis=1)), [at])
        pieces = pieces_of(model.welded[rows])
        a, b, c = model.points[model.triangles[rows[pieces == pieces[rows == at]]].T]
        return replace(fit, pivot=center_of_area(a, b, c))


def _is_rough_end(axis: Fit, local: Fit, surface: Surface) -> bool:
    """Whether a flat face is only a scrap of the end of a round part, which is not quite flat."""
    if local.kind != "PLANE" or length(cross(local.axis, axis.axis)) > _NEARLY_FLAT:
        return False
    bends, _ = surface.across_border(local.rows)
    return bool(((bends > 0) & (bends < _NEARLY_FLAT)).any())  # Beside a sliver it is 0.


def _outranks(axis: Fit, local: Fit, surface: Surface) -> bool:
    """Whether what was found at the click is less telling than the `axis` of a round part."""
    if not (local.is_certain and axis.is_certain):
        return not local.is_certain
    span = _span(axis, surface.points[surface.corners(local.rows)])
    if local.kind != "PLANE":  # A small patch may fit by chance, but not a bolt hole or a wall.
        if local.deviation <= surface.precision.tight and len(local.rows) >= _FILLET:
            return False
        return span < _WIDE_PATCH and _face_the_axis(axis, surface, local.rows)
    if length(cross(local.axis, axis.axis)) < _NEARLY_FLAT:
        return False
    # The tip of a tooth has flanks beside it, where a facet has more facets.
    bends, beyond = surface.across_border(local.rows)
    gentle = beyond[bends < WIDEST_FACET]
    is_facet = len(gentle) > 0 and span < WIDEST_FACET
    return is_facet and _face_the_axis(axis, surface, np.append(local.rows, gentle))


def _face_the_axis(axis: Fit, surface: Surface, rows: Array) -> bool:
    """Whether all the triangles face toward the axis or away from it, and none beside it."""
    ahead = unit(cross(axis.axis, surface.centers[rows] - axis.pivot))
    is_facing = np.abs(dot(surface.normals[rows], ahead)) < _MOST_SIDEWAYS
    return bool((is_facing | surface.is_sliver[rows]).all())


def _span(axis: Fit, corners: Array) -> float:
    """The widest angle about the axis between two corners."""
    spokes = across(corners - axis.pivot, axis.axis)
    spokes = unit(thinned(spokes[length(spokes) > _ON_THE_AXIS * axis.size], _MOST_CORNERS))
    return math.acos(max(np.min(spokes @ spokes.T, initial=1.0), -1.0))


def _centered_on(axis: Fit, plane: Fit) -> Fit:
    """The rough end of a round part, with its center where the axis meets it."""
    if length(cross(axis.axis, plane.axis)) > _NEARLY_FLAT:
        return axis
    return replace(plane, pivot=plane.pivot - across(plane.pivot - axis.pivot, axis.axis))
