"""The outlines of all that a turn moves, when editing options are on."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np
from bpy.types import Object, PoseBone

from ...core.checks import Array
from ...core.outline import Outline, with_dots
from ...core.vectors import is_flat, transformed
from ..data.evaluation.relations import ancestors
from ..data.geometry.arrays import matrix_of
from ..points.base import Points
from ..points.part import SelectionPart
from ..selection import Selection
from ..transforms.ghost import ghost_segments
from ..transforms.objects import Objects
from ..transforms.pose import Pose
from .objects import NearbyObjects
from .points import EditedPoints, has_options_on
from .pose import FLIP, Twins, is_relative, twin_of, twins_for


def moves_more(selection: Selection) -> bool:
    """Whether its own outline may fall short of what a turn does."""
    if isinstance(selection, Points):
        return has_options_on(selection)
    if isinstance(selection, Pose):
        return any(map(twin_of, selection.items))
    return selection.proportion is not None


def outlines_of(selection: Selection, budget: int, is_individual: bool) -> list[Outline]:
    """Together they have about `budget` segments at most."""
    if isinstance(selection, Points):
        parts = list(filter(len, EditedPoints(selection).moving_parts(is_individual)))
        stride = 1 + 2 * sum(int(np.count_nonzero(_shares(part))) for part in parts) // budget
        center = selection.median()
        return [_of_part(one, center, stride) for one in parts if not is_flat(one.matrix[:3, :3])]
    if isinstance(selection, Objects):
        return [_of_objects(selection, budget, is_individual)]
    twins = twins_for(cast(Pose, selection), is_individual)
    return [_of_pose(twins, is_individual) if twins else selection.outline(budget, is_individual)]


def _shares(part: SelectionPart) -> Array:
    """For each point, its own share or that of its source."""
    shares = np.broadcast_to(part.rules.shares, len(part))
    return shares if part.rules.images is None else shares[part.rules.images.sources]


def _of_part(part: SelectionPart, center: Array, stride: int) -> Outline:
    """With a `stride` of more than 1, only some of its points are drawn, as dots."""
    count = len(part)
    rules = part.rules
    shares = _shares(part)
    some = np.flatnonzero(shares)[::stride]
    edges = with_dots(part.edges(), count) if stride == 1 else np.column_stack([some, some])
    edges = edges[shares[edges].any(axis=1)]
    sources = edges if rules.images is None else rules.images.sources[edges]
    origins = part.turning_origins()
    frames = part.own_frames()
    outline = Outline(
        part.world(part.points)[sources],
        center if origins is None else part.world(origins)[sources],
        frames if frames.ndim == 2 else frames[sources],
        shares=shares[edges],
        walls=tuple(walls.in_world(part.matrix) for walls in rules.walls),
    )
    if rules.images is None:
        return outline
    signs = np.column_stack([rules.images.signs, np.ones(count)])[edges]
    mirrors = part.matrix * signs[..., None, :] @ np.linalg.inv(part.matrix)
    return replace(outline, segments=transformed(mirrors, outline.segments), mirrors=mirrors)


def _of_objects(selection: Objects, budget: int, is_individual: bool) -> Outline:
    nearby = NearbyObjects(selection, is_individual).shares()
    leaders = [selection.items[row] for row in sorted(set(selection.relations.leaders))]
    shares = dict.fromkeys(leaders, 1.0) | {obj: one.of_angle for obj, one in nearby.items()}
    objects = Objects(list(shares), None, selection.options)
    origins = objects.start[:, None, :3, 3]
    segments, rows = ghost_segments(objects.items, objects.options, budget)
    if (rows < 0).any():  # They are so many that each is a dot.
        segments, rows = origins.repeat(2, axis=1), objects.everything
    only_locations = selection.options.only_locations
    is_carried = not (only_locations or selection.options.only_parents)
    return Outline(
        segments,
        origins[rows],
        objects.own_frames[rows, None],
        only_locations=only_locations,
        parents=_carrying_segments(objects.items, rows) if is_carried else None,
        shares=np.array(list(shares.values()))[rows, None],
    )


def _carrying_segments(objects: Sequence[Object], rows: Array) -> Array:
    """For each segment, one of the nearest of the objects that is above its own, or −1."""
    segments = {objects[row]: place for place, row in enumerate(rows.tolist())}
    lines = ((segments[up] for up in ancestors(obj) if up in segments) for obj in objects)
    return np.array([next(line, -1) for line in lines])[rows]


def _of_pose(twins: Twins, is_individual: bool) -> Outline:
    """The leading bones, followed by the twins of those that go with a mirrored one."""
    leading = twins.leading
    own = leading.outline(0, is_individual)
    mirror_of = dict(zip(twins.source_rows.tolist(), _mirrors(twins), strict=True))
    deciding = leading.deciding_rows(is_individual).tolist()
    mirrored = [row for row, decider in enumerate(deciding) if decider in mirror_of]
    rows = np.append(leading.everything, mirrored)
    unmirrored = [np.eye(4)] * len(deciding)
    mirrors = np.array(unmirrored + [mirror_of[deciding[row]] for row in mirrored])
    parents = None
    if own.parents is not None:  # A twin hangs from its parent's twin, if there is one.
        twin_rows = {row: len(deciding) + place for place, row in enumerate(mirrored)}
        above = [twin_rows.get(row, row) for row in own.parents[mirrored].tolist()]
        parents = np.append(own.parents, above)
    return replace(
        own,
        segments=transformed(mirrors[:, None], own.segments[rows]),
        origins=own.origins[rows],
        frames=own.frames[rows],
        is_connected=np.asarray(own.is_connected)[rows],
        parents=parents,
        mirrors=mirrors[:, None],
    )


def _mirrors(twins: Twins) -> list[Array]:
    """For each twin, the world-space matrix that takes its source to where the twin starts from."""
    flip = np.diag([*FLIP, 1])
    mirrors: dict[PoseBone, Array] = {}
    for twin, start, row in zip(twins.items, twins.start, twins.source_rows, strict=True):
        from_source = np.linalg.pinv(twins.leading.start[row])
        if is_relative(twin) or twins.options.use_keys:
            mirrors[twin] = start @ flip @ from_source
        else:  # It gives up its own pose, and so does its parent if that is a twin.
            unposed = start @ np.linalg.pinv(matrix_of(twin.matrix_basis))
            basis = matrix_of(twins.leading.items[row].matrix_basis)
            mirrors[twin] = mirrors.get(twin.parent, unposed @ flip @ basis @ from_source)
    return list(mirrors.values())
