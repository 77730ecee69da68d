"""The axles of the selected parts, for a line that is the axle of one of them."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from bpy.types import Object

from ...core.checks import Array
from ...core.fit.click.part_axis import fit_turned
from ...core.fit.result import MOST_TILT, is_same_axis
from ...core.fit.round.outline import is_all_round
from ...core.fit.surface import Model
from ...core.meshes import cleaned
from ...core.solid import Solid
from ...core.turn import Turn
from ...core.vectors import across, length, toward, unit
from ..data.geometry.shown import solids_of
from ..hinge.parts import hinge_of, hinges_holding, is_all_on, is_on_line, line_array_of
from ..hinge.wheels import axles_among, spins
from ..transforms.ghost import followers
from ..transforms.objects import Objects

_PARALLEL = math.cos(math.radians(12))  # Camber leans two wheels so far from each other.
_STEERED = math.cos(math.radians(60))  # A hinge may have steered one so far.
_ROOM = 40  # A click on a rough wheel may be so many times as far off its axle as a certain fit.
_MOSTLY = 0.6  # A part with a keyway or a valve still has this share of its area round its axle.
_NEAR_THE_MIDDLE = 0.25  # An axle misses the middle of its part's box by less than this share.
_TOUCHING = 0.25  # What sits on a wheel is no farther from its side than this share of its radius.


class Axle(NamedTuple):
    line: Array  # (2, 3), through the middle of its part
    radius: float
    width: float
    is_round: bool  # as a wheel is, while a propeller is only symmetric
    hinge: Object | None  # that spins on that line already


def own_axles(selection: Objects, turn: Turn, is_on_one: bool = True) -> dict[int, Axle] | None:
    """For each row that no other carries, its axle, pointing as the turn's axis does.

    None unless there are several and all are parallel to the turn's line. With `is_on_one`, that
    line has to be one of them too, since bolts are meant to go round the axle of their flange.
    """
    line = np.array([turn.pivot, unit(np.array(turn.axis))])
    if len(set(selection.relations.leaders)) < 2 or (is_on_one and _share_it(selection, line)):
        return None
    solids = solids_by_leader(selection)
    if not all(solid.shapes for solid in solids.values()):
        return None
    if is_on_one and not any(_passes_the_middle(line, solid) for solid in solids.values()):
        return None  # That spares the fits.
    found = _axles_of(selection, solids, line[1])
    axles = list({id(axle): axle for axle in found.values()}.values())
    if is_on_one and not any(is_same_axis(one.line, line, one.radius, _ROOM) for one in axles):
        return None
    return found if len(axles) > 1 else None


def _share_it(selection: Objects, line: Array) -> bool:
    """Whether all hang from one hinge on that line, as the horses of a carousel do."""
    hinges = hinges_holding(selection.items[selection.relations.leaders[0]])
    return any(
        is_on_line(one, line[1], line[0]) and is_all_on(one, selection.items) for one in hinges
    )


def _axles_of(selection: Objects, solids: dict[int, Solid], axis: Array) -> dict[int, Axle]:
    """There are none if any part lacks one. What sits on a larger part shares its axle."""
    axles: list[Axle] = []
    balls = np.zeros((len(solids), 4))  # the middle of each axle, and a radius that takes it all in
    found = {}
    for row in sorted(solids, key=lambda row: -length(np.ptp(solids[row].bounds(), axis=0))):
        points, _ = solids[row].mesh()
        near = np.flatnonzero(length(balls[:, :3] - points.mean(axis=0)) < balls[:, 3])
        axle = next((axles[n] for n in near if _sits_on(points, axles[n])), None)
        if axle is None and (axle := axle_of(selection.items[row], solids[row], axis)):
            balls[len(axles)] = *axle.line[0], 4 * axle.radius + axle.width
            axles.append(axle)
        if axle is None:
            return {}
        found[row] = axle
    return found


def solids_by_leader(selection: Objects) -> dict[int, Solid]:
    """What is seen of each selected object that no other carries, with all that it carries."""
    rows = dict(zip(selection.items, selection.relations.leaders, strict=True))
    groups = defaultdict(list)
    for obj, row in (rows | followers(rows)).items():
        groups[row].append(obj)
    return dict(zip(groups, solids_of(list(groups.values())), strict=True))


def axle_of(obj: Object, solid: Solid, axis: Array) -> Axle | None:
    """The line that the object spins about or is symmetric about, if that is along `axis`."""
    points, triangles = solid.mesh()
    hinge = hinge_of(obj)
    least = _STEERED if hinge else _PARALLEL
    line = line_array_of(hinge) if hinge and spins(hinge) else None
    # A gear on a turntable spins about one line, and is round about another.
    if line is None or abs(line[1] @ axis) < least or not _passes_the_middle(line, solid):
        own = _line_of_shape(obj, points, triangles, axis)
        if own is not None or line is None:
            line, hinge = own, None
    if line is None or abs(line[1] @ axis) < least:
        return None
    way = toward(line[1], axis)
    heights = (points - line[0]) @ way
    middle = line[0] + way * (heights.min() + heights.max()) / 2
    radius = float(length(across(points - middle, way)).max())
    is_round = is_all_round(points, line)
    return Axle(np.array([middle, way]), radius, float(np.ptp(heights)), is_round, hinge)


def _line_of_shape(obj: Object, points: Array, triangles: Array, axis: Array) -> Array | None:
    """A hinge that lies on it, or else the `axis` itself, is more exact than a fit."""
    triangles, _ = cleaned(points, triangles)
    fit, share = (len(triangles) and fit_turned(Model(points, triangles))) or (None, 0.0)
    if fit is None or not ((fit.is_certain and share > _MOSTLY) or is_all_round(points, fit.line)):
        return None
    fit = fit.tidied()
    lines = map(line_array_of, hinges_holding(obj))
    plain = np.array([fit.pivot, axis]) if length(across(fit.axis, axis)) < MOST_TILT else fit.line
    return next((line for line in lines if is_same_axis(fit.line, line, fit.size)), plain)


def _sits_on(points: Array, axle: Axle) -> bool:
    """Whether a part lies within the axle's own or on its side, as a nut or a hubcap does."""
    offsets = points - axle.line[0]
    heights = offsets @ axle.line[1]
    gap = max(heights.min(), -heights.max()) - axle.width / 2
    is_within = length(across(offsets.mean(axis=0), axle.line[1])) < axle.radius
    return bool(is_within and gap < _TOUCHING * axle.radius)


def _passes_the_middle(line: Array, solid: Solid) -> bool:
    box = solid.bounds()
    gap = length(across(box.mean(axis=0) - line[0], line[1]))
    return bool(gap < _NEAR_THE_MIDDLE * length(box[1] - box[0]))


def have_own_axles(selection: Objects) -> bool:
    """Whether it is several wheels that hang from axles, which are steered each in its place."""
    hinges = set(map(hinge_of, (selection.items[row] for row in selection.relations.leaders)))
    return len(hinges) > 1 and None not in hinges and axles_among(hinges) == hinges
