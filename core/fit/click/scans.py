"""The plane of a scanned face, whose points have noise or ripples, and whether it is a floor.

A depth camera rounds its depths to steps, which leaves exact little planes, or *terraces*. They
may be tens of degrees off the surface that was scanned.

A small patch may be one terrace or one slope of a ripple, and a large one may reach round a corner.
So *slabs* are grown from patches of several sizes, and one that is both large and thin is taken.
A *height* is measured from the face, toward the side from which it is seen.
"""

import math
from typing import NamedTuple

import numpy as np

from ...checks import Array
from ...meshes import facings_of, one_sidedness
from ...vectors import dot, length, toward, unit
from ..primitives import principal_axes, thinned
from ..result import Fit, Precision
from ..surface import Model, Surface, pieces_of, welded

_PATCHES = (40, 200, 1_000, 5_000)  # Slabs are grown from patches of so many points.
_LEAST_POINTS = 200  # Fewer may be the corners of several small faces.
_MOST_POINTS = 20_000  # More would add time, and no accuracy that matters.
_TRIMS = 4  # So many times, a first patch sheds the points that are off its plane.
_NOISE_PER_MEDIAN = 1.4826  # The standard deviation of normal noise is this times its median size.
_NOISE_WIDTH = 3.0  # A point within so many standard deviations counts as on the plane.
_LEAST_SHARE = 0.3  # The face has ended once a smaller share of the next points is on it.
_ROUGHEST = 0.05  # A slab is no face if it scatters by more than this share of its spread sideways.
# On balance, this share of a scanned face points one way. The two sides of a thin plate cancel.
_ONE_SIDED = 0.5
_MOST_TILT = math.radians(0.1)  # A plane is certain if its noise is unlikely to tilt it by more.
_WARPED = math.radians(1.5)  # A face is in doubt if its warp makes it slope by more than this.
_BENT = math.radians(4)  # Past this slope it is curved, and no plane at all.
_AROUND = 40  # So many triangles round a click even out the steps of a depth camera.
_CORNER = math.radians(50)  # If those lean from a plane by more, they are on another face.
_AWAY = math.radians(135)  # Noise does not turn a triangle so far, so it is on the other side.
_SMALL = 0.2  # A terrace has less than this share of the area near the click.
_UNEVEN = math.radians(1)  # The bends round a terrace differ by more, unlike those round a letter.
_SHARP = math.radians(15)  # The edge of a step bends by more than this, and smooth ground by less.
_JAGGED = 0.05  # More than this share of a raw scan's edges are sharp.
# A modeler repeats a few angles. The sharp edges of a scan have more than so many different ones,
_MANY_BENDS = 80
_SAME_BEND = math.radians(0.1)  # where bends within this of each other count as one.
_STANDING = 0.01  # Things stand on a face if more than this share of the area is in front of it.
_BARE = 0.1  # A mesh with a smaller share of its area behind the face is that face and little else.
_SLAB = 0.15  # The slab under a floor is thinner than this share of the floor's width.
_TIPS = 0.1  # The tips of what stands on a face are within this share of the greatest height.
_FOOT = 0.25  # A foot is shorter than this share of the face's width, and a wall is longer.
_LEAST_FEET = 3


class _Slab(NamedTuple):
    points: Array
    center: Array
    directions: Array  # three rows, of which the last is the normal
    noise: float  # the standard deviation of the points' heights

    @classmethod
    def through(cls, points: Array) -> "_Slab":
        center, directions = principal_axes(points)
        return cls(points, center, directions, float(((points - center) @ directions[2]).std()))

    def gaps(self, points: Array) -> Array:
        return np.abs((points - self.center) @ self.directions[2])

    def holds(self, points: Array) -> Array:
        return self.gaps(points) <= _NOISE_WIDTH * self.noise


def fit_noisy_plane(model: Model, at: int) -> Fit | None:
    """The plane round a triangle, if many points scatter about one. It covers rows near that."""
    surface, row = model.near(at)
    points = _points_not_behind(model, _facing_around(surface, row))
    spot = surface.centers[row]
    if len(points) < _LEAST_POINTS:
        return None
    points = points[np.argsort(dot(points - spot, points - spot))]
    slabs = [_grown(points, count) for count in _PATCHES if count <= len(points)]
    slabs = [slab for slab in slabs if slab.noise > model.precision.tight]
    slabs.sort(key=lambda slab: -len(slab.points) / math.sqrt(slab.noise))
    return next(filter(None, (_as_face(slab, model, at) for slab in slabs)), None)


def _points_not_behind(model: Model, facing: Array) -> Array:
    """A sample without the points that face away, as those under a floor's thin slab do."""
    rows = thinned(np.arange(len(model.points)), _MOST_POINTS)
    triangles = model.triangle_at[rows]
    normals = unit(facings_of(model.points, model.triangles[triangles]))
    return model.points[rows[(triangles < 0) | (normals @ facing > math.cos(_AWAY))]]


def _grown(points: Array, count: int) -> _Slab:
    """The slab of the first `count` points, which doubles its reach for as long as it can."""
    first = points[:count]
    slab = _Slab.through(first)
    for _ in range(_TRIMS):
        gaps = slab.gaps(first)
        slab = _Slab.through(first[gaps <= _NOISE_WIDTH * _NOISE_PER_MEDIAN * np.median(gaps)])
    while count < len(points):
        is_on = slab.holds(points[: 2 * count])
        if is_on[count:].mean() < _LEAST_SHARE:
            break
        count *= 2
        slab = _Slab.through(points[:count][is_on])
    return slab


def _as_face(slab: _Slab, model: Model, at: int) -> Fit | None:
    """None if the slab is too small, thick or curved for a face, or misses the triangle."""
    along, sideways, heights = slab.directions @ (slab.points - slab.center).T
    if len(heights) < _LEAST_POINTS or slab.noise > _ROUGHEST * sideways.std():
        return None
    surface, row = model.near(at)
    # A face is warped more at its border than on the whole, so the click has twice the room.
    is_on = slab.gaps(surface.centers) <= 2 * _NOISE_WIDTH * slab.noise
    if not is_on[row] or (bend := _bend(along, sideways, heights)) > _BENT:
        return None
    if _is_round_a_corner(surface, row, slab.directions[2]):
        return None
    rows = surface.connected(row, is_on)
    if one_sidedness(surface.facings[rows]) < _ONE_SIDED:
        return None
    is_steady = _NOISE_WIDTH * slab.noise < _MOST_TILT * np.linalg.norm(sideways)
    return Fit(
        "PLANE",
        slab.center,
        toward(slab.directions[2], surface.facings[rows].sum(axis=0)),
        deviation=np.abs(heights).max(),
        size=np.abs(sideways).max(),
        is_certain=bool(is_steady and bend < _WARPED),
        has_side=True,
        rows=rows,
        is_scanned=True,
    )


def _is_round_a_corner(surface: Surface, row: int, normal: Array) -> bool:
    """Whether a click is on another face, as the foot of a wall lies within a floor's noise."""
    return bool(abs(_facing_around(surface, row) @ normal) < math.cos(_CORNER))


def _facing_around(surface: Surface, row: int) -> Array:
    """The unit normal of the triangles round one, without those on the far side of a thin slab."""
    nearest = length(surface.centers - surface.centers[row]).argsort()[:_AROUND]
    is_on_this_side = surface.normals[nearest] @ surface.normals[row] > math.cos(_AWAY)
    return unit(surface.facings[nearest[is_on_this_side]].sum(axis=0))


def _bend(x: Array, y: Array, heights: Array) -> float:
    """The typical slope, in radians, of the paraboloid that fits the heights best."""
    terms = np.column_stack([np.ones_like(x), x, y, x * x, x * y, y * y])
    scales = np.abs(terms).max(axis=0)
    _, by_x, by_y, by_xx, by_xy, by_yy = np.linalg.lstsq(terms / scales, heights, None)[0] / scales
    slopes = np.hypot(by_x + 2 * by_xx * x + by_xy * y, by_y + by_xy * x + 2 * by_yy * y)
    return math.sqrt(np.mean(slopes**2))


def may_be_a_terrace(model: Model, at: int, face: Fit) -> bool:
    """Whether the flat `face` at a triangle is a small and ragged part of a jagged, open mesh."""
    surface, _ = model.near(at)
    if surface.areas[face.rows].sum() > _SMALL * surface.areas.sum():
        return False
    border, beyond = surface.across_border(face.rows)
    border = border[beyond >= 0]
    if not len(border) or np.ptp(border) < _UNEVEN:
        return False
    bends = surface.bends[surface.neighbors >= 0]
    sharp = bends[bends > _SHARP]
    is_jagged = len(sharp) > _JAGGED * len(bends)
    is_irregular = len(np.unique(np.rint(sharp / _SAME_BEND))) > _MANY_BENDS
    return is_jagged and is_irregular and model.is_open


def is_floor(points: Array, triangles: Array, areas: Array, is_open: bool, face: Fit) -> bool:
    """Whether a scanned `face` of a mesh is a bare sheet, or the ground for what is on it."""
    heights = ((points - face.pivot) @ face.axis)[triangles].mean(axis=1)
    noise = max(2 * face.deviation, Precision.of(points).loose)
    in_front = areas[heights > noise].sum() / areas.sum()
    behind = areas[heights < -noise].sum() / areas.sum()
    if is_open:
        return bool(in_front > _STANDING or behind < _BARE)
    if in_front <= _STANDING:
        return False
    # A closed part has its own bulk behind the face, where a closed room has only a slab.
    width = math.sqrt(areas[np.abs(heights) <= noise].sum())  # as if the face were square
    thickness = -heights.min()
    is_on_a_slab = thickness < min(_SLAB * width, heights.max())
    tips = points[triangles[heights > (1 - _TIPS) * heights.max()]]
    return bool(in_front > behind or is_on_a_slab) and not _are_feet(tips, width)


def _are_feet(tips: Array, width: float) -> bool:
    """Whether triangles (n, 3, 3) are several small pieces, as the ends of a table's legs are."""
    corners = tips.reshape(-1, 3)
    pieces = pieces_of(welded(corners, np.arange(len(corners)).reshape(-1, 3)))
    numbers = np.unique(pieces)
    sizes = (np.ptp(tips[pieces == number], axis=(0, 1)).max() for number in numbers)
    return len(numbers) >= _LEAST_FEET and all(size < _FOOT * width for size in sizes)
