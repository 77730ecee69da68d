"""First guesses at an axis of revolution, as lines (k, 2, 3): a point and a unit direction each."""

import numpy as np

from ...checks import Array
from ...meshes import distinct_pairs
from ...vectors import IDENTITY, cross, dot, length, times, transposed, unit
from ..primitives import principal_axes
from ..surface import Surface
from .revolution import Polar, solve

_DIRECTIONS = 300  # So many are tried as the axis when there are no facets to go by.
_MOST_EDGES = 400  # No more edges are compared in pairs, to save time.
_GENTLE_COSINE = 0.3  # A rim of five sides or more bends less than this at each corner.


def from_circles(triples: Array) -> Array:
    """The axes of the circles through `triples` of points (k, 3, 3). Exact along a rim."""
    first, second = triples[:, 1] - triples[:, 0], triples[:, 2] - triples[:, 0]
    normals = cross(first, second)
    squares = dot(normals, normals)
    firsts = dot(first, first)
    seconds = dot(second, second)
    is_bent = squares > 1e-10 * firsts * seconds
    offsets = cross(firsts[:, None] * second - seconds[:, None] * first, normals)[is_bent]
    centers = triples[is_bent, 0] + offsets / (2 * squares[is_bent, None])
    return np.stack([centers, unit(normals[is_bent])], axis=1)


def paths(surface: Surface, rows: Array, vertices: Array, most: int) -> Array:
    """Triples of points (k, 3, 3): the likeliest to be on a rim, of those that edges join.

    Their middles are among `vertices`. A rim goes on in even steps and gentle bends.
    """
    triangles = surface.triangles[rows]
    pairs = np.column_stack(
        [
            np.tile(triangles.ravel(), 2),
            np.append(np.roll(triangles, 1, 1), np.roll(triangles, 2, 1)),
        ]
    )
    pairs = pairs[np.isin(pairs[:, 0], vertices) & (pairs[:, 0] != pairs[:, 1])]
    middles, ends = distinct_pairs(pairs, len(surface.points))[0].T
    middles = middles[:_MOST_EDGES]
    ends = ends[:_MOST_EDGES]
    one, other = np.nonzero(np.triu(middles[:, None] == middles, 1))
    spokes = surface.points[ends] - surface.points[middles]
    sizes = length(spokes)
    directions = unit(spokes)
    straightness = -dot(directions[one], directions[other])
    unevenness = np.abs(np.log(sizes[one] / sizes[other]))
    # Paths that bend gently come first, the most even ahead. The others follow, by their bend.
    ranks = np.where(straightness > _GENTLE_COSINE, unevenness, 100 - straightness)
    best = np.argsort(ranks, kind="stable")[:most]
    return surface.points[np.column_stack([middles[one], ends[one], ends[other]])[best]]


def from_facets(points: Array, weights: Array, circles: Array, shares: Array) -> Array:
    """Three guesses for each patch, from its points' `weights` (m, n) and its facets' `shares`.

    `circles` are the facets' own, from `from_circles`. A facet with a side along a rim has a circle
    whose axis meets the surface's, and other facets nearly so.
    """
    middle = points.mean(axis=0)
    normals = circles[:, 1]
    size = np.abs(points - middle).max()
    # Two lines meet if this product of their Plücker coordinates is zero.
    plucker = np.hstack([cross((circles[:, 0] - middle) / size, normals), normals])
    moments = (plucker.T * shares[:, None]) @ plucker
    mixed = moments[:, 3:, :3]
    facing = moments[:, 3:, 3:]
    follows = -np.linalg.inv(facing + 1e-12 * IDENTITY * shares.sum(axis=1)[:, None, None]) @ mixed
    meeting = np.linalg.eigh(moments[:, :3, :3] + transposed(mixed) @ follows)[1][..., 0]
    through = middle + size * cross(meeting, times(follows, meeting))
    # A cylinder's normals lie across its axis, and a cone's on a circle about it.
    means = shares @ normals / np.sqrt(shares.sum(axis=1, keepdims=True))
    spreads = np.concatenate([facing, facing - means[:, None] * means[..., None]])
    along = from_directions(
        points, np.tile(weights, (2, 1)), np.linalg.eigh(spreads)[1][..., 0], True
    )
    return np.concatenate([np.stack([through, meeting], axis=1), along])


def from_directions(points: Array, weights: Array, directions: Array, may_taper: bool) -> Array:
    """Along each direction, the line about which the points are most nearly on a cone."""
    lines = np.stack([np.broadcast_to(points.mean(axis=0), directions.shape), directions], axis=1)
    x, y, height, radius, plane = Polar.of(points, lines)
    terms = [2 * x, 2 * y, np.ones_like(x), *([height, height * height] if may_taper else [])]
    steps, _ = solve(np.stack(terms, axis=1) * weights[:, None], -radius * radius * weights)
    lines[:, 0] += (steps[:, None, :2] @ plane)[:, 0]
    return lines


def from_points(points: Array) -> Array:
    """Guesses from bare points: circles through some of them, and directions all round."""
    steps = np.arange(_DIRECTIONS) + 0.5
    height = steps / _DIRECTIONS
    around = steps * np.pi * (3 - np.sqrt(5))
    ring = np.sqrt(1 - height**2)
    dome = np.column_stack([ring * np.cos(around), ring * np.sin(around), height])
    directions = np.vstack([principal_axes(points)[1], dome])
    along = from_directions(points, np.ones((len(directions), len(points))), directions, False)
    triples = points[np.random.default_rng(0).integers(len(points), size=(200, 3))]
    return np.concatenate([from_circles(triples), along])
