"""The faces that meet at a clicked edge, and the angle that they make.

They are found by where they lie. So it makes no difference whether the mesh is welded, whether a
narrow bevel has replaced the edge, or whether the click met another object's edge in that place.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ...checks import Array, RotationError
from ...meshes import facings_of
from ...protractor import CORNER, Protractor, against_the_world, between
from ...vectors import across, cross, dot, length, toward, unit
from ..primitives import fit_plane
from ..result import Precision
from .arms import is_warped

_BESIDE_A_BEVEL = 2  # A face beside a bevel ends at least so many times as far off as it starts.
_MOST_FACES = 8  # Each takes a pass over the whole mesh, and only a twisted strip has more.
_AS_LARGE = 0.999  # Areas that differ by less are equal, so that rounding cannot choose a face.


class Fate(Enum):
    """What a turn does to a face or an edge."""

    TURNS = auto()
    STAYS = auto()
    BENDS = auto()


class Faces(NamedTuple):
    """A mesh in world space."""

    points: Array  # (n, 3)
    triangles: Array  # (m, 3)
    polygons: Array  # (m,), the number of the face that each triangle is part of
    are_turning: Array  # (n,)
    precision: Precision


class EdgeFace(NamedTuple):
    arm: Array
    area: float  # with all that lies in its plane on that side of the edge, and shares its fate
    fate: Fate
    is_warped: bool
    vertices: Array  # of the one polygon that lies at the edge


def protractor_at(at_edge: Sequence[EdgeFace], axis: Array) -> Protractor:
    """The corner between a face that turns and one that stays, and the first one's slope."""
    turning, staying, bending = ([one for one in at_edge if one.fate is fate] for fate in Fate)
    if bending and not (turning and staying):
        raise RotationError("Only part of a face at this edge turns, so it keeps no one angle")
    if not turning:
        raise RotationError("No face at this edge turns")
    arms = [face.arm for face in _largest(turning)]
    slope = _smallest(against_the_world(arm, axis) for arm in arms)
    if not staying:
        return slope
    fixed = _largest(staying)[0].arm
    return replace(_smallest(between(CORNER, arm, fixed, axis) for arm in arms), other=slope)


def _smallest(protractors: Iterable[Protractor]) -> Protractor:
    return min(protractors, key=lambda protractor: abs(protractor.degrees))


def faces_at_edge(faces: Faces, ends: Array) -> list[EdgeFace]:
    """Those of the edge between two points (2, 3)."""
    axis = unit(ends[1] - ends[0])
    spokes = across(faces.points - ends[0], axis)
    seeds = _seeds(faces, ends, spokes)
    at_edge: list[EdgeFace] = []
    while len(seeds) and len(at_edge) < _MOST_FACES:
        face, rows = _face_from(seeds[0], faces, axis, spokes)
        at_edge.append(face)
        seeds = seeds[~np.isin(seeds, rows)]
    return at_edge


def _fate_of(are_turning: Array) -> Fate:
    """From its corners that are off the axis. Those on it stay in any case."""
    if not are_turning.any():
        return Fate.STAYS
    return Fate.TURNS if are_turning.all() else Fate.BENDS


def _largest(at_edge: list[EdgeFace]) -> list[EdgeFace]:
    most = max(face.area for face in at_edge)
    flat = [face for face in at_edge if face.area >= _AS_LARGE * most and not face.is_warped]
    if not flat:
        raise RotationError("A face at this edge is too warped to have one angle")
    return flat


def _seeds(faces: Faces, ends: Array, spokes: Array) -> Array:
    """The triangles that have a side on the edge, or else those that a bevel keeps from it.

    The widest come first, since they tell their direction best.
    """
    slack = faces.precision.loose
    span = ends[1] - ends[0]
    heights = (faces.points - ends[0]) @ unit(span)
    is_before = (heights < slack)[faces.triangles].all(axis=1)
    is_past = (heights > length(span) - slack)[faces.triangles].all(axis=1)
    rows = np.flatnonzero(~is_before & ~is_past)
    corners = spokes[faces.triangles[rows]]
    radii = length(corners)
    _, second, farthest = np.sort(radii, axis=1).T
    is_seed = (farthest > slack) & (second <= slack)
    if not is_seed.any():
        tips = corners[np.arange(len(rows)), radii.argmax(axis=1)]
        is_in_line = _are_on_ray(corners, tips[:, None], slack).all(axis=1)
        is_seed = is_in_line & (farthest > np.maximum(slack, _BESIDE_A_BEVEL * second))
    return rows[is_seed][np.argsort(-farthest[is_seed], kind="stable")]


def _face_from(seed: int, faces: Faces, axis: Array, spokes: Array) -> tuple[EdgeFace, Array]:
    """The face that a triangle is part of, and the rows of all its triangles."""
    slack = faces.precision.loose
    spoke = max(spokes[faces.triangles[seed]], key=length)
    is_in = faces.polygons == faces.polygons[seed]
    corners = np.unique(faces.triangles[is_in])
    fate = _fate_of(faces.are_turning[corners[length(spokes[corners]) > slack]])
    is_twisted = is_warped(faces.points[corners], faces.precision)
    if not is_twisted and fate is not Fate.BENDS:
        is_alike = (faces.are_turning == (fate is Fate.TURNS)) | (length(spokes) <= slack)
        is_in_line = _are_on_ray(spokes, spoke, faces.precision.tight)
        is_in |= (is_alike & is_in_line)[faces.triangles].all(axis=1)
    triangles = faces.triangles[is_in]
    used = np.flatnonzero(np.bincount(triangles.ravel()))  # On many, `unique` is far slower.
    normal = fit_plane(faces.points[used], faces.precision).axis
    arm = toward(unit(cross(axis, normal)), spoke)
    area = length(facings_of(faces.points, triangles)).sum() / 2
    return EdgeFace(arm, area, fate, is_twisted, corners), np.flatnonzero(is_in)


def _are_on_ray(spokes: Array, tip: Array, slack: float) -> Array:
    """Whether spokes point as `tip` does. Beyond its end, the slack grows with the distance."""
    direction = unit(tip)
    reaches = dot(spokes, direction)
    gaps = length(across(spokes, direction))
    size = length(tip)
    return (reaches >= -slack) & (gaps * size <= slack * np.maximum(reaches, size))
