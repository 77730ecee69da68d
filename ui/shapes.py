"""The overlay's geometry. The marks are in pixels, in a frame whose Z is the axis."""

import math

import numpy as np

from ..core.checks import Array
from ..core.editing.clipping import clipped
from ..core.outline import Outline, box_segments
from ..core.points import rotate_points
from ..core.steps import Steps
from ..core.turn import Turn
from ..core.vectors import plane_across, spoke_toward, transformed, unit

DIAL_RADIUS = 80.0
_ARC_RADIUS = 60.0
_AXIS_LENGTH = 150.0
_MOST_LAPS = 3  # More would only fill the spiral in.
_MOST_SEGMENTS = 200_000  # in the ghosts of all copies together

_X, _Y, _Z = np.eye(3)
AXIS = np.array([-_Z, _Z]) * _AXIS_LENGTH
_ANGLES = np.linspace(0, math.tau, 72, endpoint=False)
CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES), 0 * _ANGLES])


def axis_frame(turn: Turn, toward: Array | None) -> Array:
    """Rows X, Y, Z with Z along the axis, and X toward a point if that lies off it."""
    axis = unit(np.array(turn.axis))
    offset = np.zeros(3) if toward is None else toward - turn.pivot
    first = spoke_toward(offset, axis)
    return np.array([first, np.cross(axis, first), axis])


def arrowhead(tip: Array, direction: Array, size: float) -> Array:
    """The triangles (n, 3, 3) of a cone."""
    angles = np.linspace(0, math.tau, 13)
    ring = np.column_stack([np.cos(angles), np.sin(angles)]) @ plane_across(direction)
    return _fan(tip, tip - size * direction + size * 0.3 * ring)


def arc(degrees: float, radius: float = _ARC_RADIUS) -> tuple[Array, Array, Array]:
    """The arc's segments, its arrowhead, and the sector within it. Past a whole turn it spirals."""
    laps = abs(degrees) / 360
    if laps > _MOST_LAPS:
        laps = _MOST_LAPS - 1 + (laps % 1 or 1)
    progress = np.linspace(0, laps, 2 + int(laps * 72))
    angles = math.copysign(math.tau, degrees) * progress
    radii = radius - 9 * progress * (laps > 1)
    points = radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    heading = math.copysign(1, degrees) * (_Y * np.cos(angles[-1]) - _X * np.sin(angles[-1]))
    head = arrowhead(points[-1] + 2 * heading, heading, 13)
    return np.stack([points[:-1], points[1:]], axis=1), head, _fan(np.zeros(3), points)


def span(low: float, high: float) -> Array:
    """The outline of the sector between two angles in degrees."""
    angles = np.radians(np.linspace(low, high, 48))
    rim = (_ARC_RADIUS + 8) * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    return loop(np.vstack([np.zeros(3), rim]))


def ghost(outline: Outline, turn: Turn, steps: Steps | None = None) -> Array:
    """The outline's segments after the turn, or after each of the `steps` on its axis."""
    degrees, distances = np.reshape(steps or (turn.degrees, 0.0), (2, -1, 1, 1))
    if len(degrees) * len(outline.segments) > _MOST_SEGMENTS:
        box = box_segments(outline.segments.reshape(-1, 3))
        outline = Outline(
            box, box.mean(axis=(0, 1)), np.eye(3), only_locations=outline.only_locations
        )
    own = np.asarray(outline.is_connected | turn.individual)[..., None]
    pivot = np.where(own, outline.origins, turn.pivot)
    axes = turn.axes(lambda: outline.frames)
    axes = np.where(axes.any(axis=-1, keepdims=True), axes, turn.axis)
    turning = outline.origins if outline.only_locations else outline.segments
    ends = _Ends(outline, axes, pivot, degrees * outline.shares)
    turned = ends.turned(turning, slice(None))
    if outline.parents is not None:
        turned = ends.carried(turned[0])
    turned = turned + distances[..., None] * unit(axes)
    return (turned + (outline.segments - turning)).reshape(-1, 2, 3)


class _Ends:
    """The turn of each end of an outline's segments. The `degrees` are (steps, n, 2)."""

    def __init__(self, outline: Outline, axes: Array, pivots: Array, degrees: Array) -> None:
        shape = outline.segments.shape
        self._outline = outline
        self._axes = axes if axes.ndim == 1 else np.broadcast_to(axes, shape)
        self._pivots = np.broadcast_to(pivots, shape)
        self._degrees = degrees

    def turned(self, points: Array, rows: Array | slice) -> Array:
        """The `points`, after the turns of the segments in these rows, once for each step."""
        mirrors = self._outline.mirrors
        if mirrors is not None:
            points = transformed(np.linalg.pinv(mirrors[rows]), points)
        axes = self._axes if self._axes.ndim == 1 else self._axes[rows]
        degrees = self._degrees if self._degrees.shape[1] == 1 else self._degrees[:, rows]
        turned = rotate_points(points, axes, degrees, pivot=self._pivots[rows], degrees=True)
        turned = clipped(points, turned, self._outline.walls)
        return turned if mirrors is None else transformed(mirrors[rows], turned)

    def carried(self, segments: Array) -> Array:
        """Those of a chain, after the turns of all that are above each, the nearest first."""
        parents = self._outline.parents
        rows = np.flatnonzero(parents >= 0)
        above = parents[rows]
        while len(rows):
            segments[rows] = self.turned(segments[rows], above)[0]
            goes_on = parents[above] >= 0
            rows = rows[goes_on]
            above = parents[above[goes_on]]
        return segments


def rectangle(corner: Array, size: Array) -> Array:
    """The two triangles of one on the screen."""
    shares = np.array([(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)])
    return np.column_stack([corner + shares * size, np.zeros(6)])


def loop(points: Array) -> Array:
    """The segments (n, 2, 3) of a closed line."""
    return np.stack([points, np.roll(points, -1, axis=0)], axis=1)


def _fan(apex: Array, rim: Array) -> Array:
    return np.stack([np.broadcast_to(apex, rim[1:].shape), rim[:-1], rim[1:]], axis=1)


AXIS_HEAD = arrowhead(_Z * (_AXIS_LENGTH + 16), _Z, 18)
