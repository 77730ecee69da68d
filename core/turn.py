"""The value that describes a turn, and the angle that a float32 stands for."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from .checks import (
    EPS32,
    Array,
    Numbers,
    RotationError,
    angles,
    apparent_shape,
    finite,
    is_all,
    is_any,
    spelled_out,
    zero_vector,
)
from .matrix import matrices_for, rotation_matrix
from .motion import Motion
from .vectors import RESIDUE, are_same_lines, largest, length, times, unit

Triple = tuple[float, float, float]
WHOLE_TURN = 360.0


@dataclass(frozen=True)
class Turn:
    """A checked turn in world space. The axis keeps its length, so that (1, 1, 1) stays exact."""

    axis: Triple
    pivot: Triple
    degrees: float
    individual: bool = False  # each thing turns about its own origin, not about `pivot`
    own_axis: Triple | None = None  # each turns about this axis in its own frame, not `axis`
    shift: Triple | None = None  # added afterward
    # Each thing takes its own row of these in place of the line, with that angle times `degrees`.
    each: "Turns | None" = None

    @classmethod
    def at(cls, pivot: Array) -> "Turn":
        """No turn yet, about this point."""
        return cls((0, 0, 1), triple(pivot), 0.0)

    @classmethod
    def for_each(cls, turns: "Turns") -> "Turn":
        """The turn in which each thing takes its own row of `turns`."""
        return cls((0, 0, 1), (0, 0, 0), 1.0, each=turns)

    @property
    def has_one_line(self) -> bool:
        """Whether everything turns about the same line."""
        return not self.individual and self.own_axis is None and self.each is None

    def matrix(self) -> Array:
        """The 4×4 matrix of a turn about one line, without its shift."""
        rotation = rotation_matrix(self.axis, self.degrees, degrees=True)
        return Motion(rotation, np.array(self.pivot)).matrix()

    def factors(self, count: int) -> Array:
        """How many times `degrees` each of `count` things turns."""
        return np.ones(count) if self.each is None else self.each.degrees

    def with_one_angle(self, degrees: float) -> "Turn":
        """This turn's line or lines, with this angle for all."""
        each = self.each and replace(self.each, degrees=np.ones_like(self.each.degrees))
        return replace(self, degrees=degrees, each=each)

    def axes(self, own_frames: Callable[[], Array]) -> Array:
        """The world-space axis for each thing, asking for their frames (..., 3, 3) if need be."""
        if self.own_axis is None:
            return np.array(self.axis)
        return times(own_frames(), np.array(self.own_axis))


@dataclass(frozen=True, eq=False)
class Turns:
    """A turn for each of n things, and a shift that follows it."""

    axes: Array  # (n, 3)
    pivots: Array  # (n, 3)
    degrees: Array  # (n,)
    shifts: Array | None = None  # (n, 3)
    about_origins: bool = False  # whether the pivots were asked for as each one's own origin
    # With Affect Only Locations, the turn that the shifts stand for. A keyed path takes that.
    path_degrees: Array | None = None

    def rotations(self) -> Array:
        return matrices_for(self.axes, self.degrees)

    def moved(self, points: Array, rotations: Array) -> Array:
        """Where each takes its own point, given the `rotations`."""
        is_in_place = is_all(points == self.pivots)
        turned = points if is_in_place else Motion(rotations, self.pivots).exact_points(points)
        return turned if self.shifts is None else turned + self.shifts

    def __getitem__(self, rows: ArrayLike) -> "Turns":
        at = np.asarray(rows, int)
        shifts = None if self.shifts is None else self.shifts[at]
        path_degrees = None if self.path_degrees is None else self.path_degrees[at]
        lines = self.axes[at], self.pivots[at]
        return Turns(*lines, self.degrees[at], shifts, self.about_origins, path_degrees)

    def agree(self, rows: ArrayLike, others: ArrayLike) -> Array:
        """Whether each of `rows` has the very same turn as its counterpart in `others`."""
        return (self[rows]._table() == self[others]._table()).all(axis=1)

    def _table(self) -> Array:
        fields = (unit(self.axes), self.pivots, self.degrees, self.shifts)
        return np.column_stack([field for field in fields if field is not None])


def checked_turn(axis: Numbers, angle: Numbers, pivot: Numbers, degrees: bool) -> Turn:
    """One turn from a script's arguments."""
    (direction,) = directions_for(None, axis, "axis")
    (size,) = degrees_for(None, angle, degrees)
    (point,) = points_for(None, pivot, "pivot")
    return Turn(triple(direction), triple(point), float(size))


def directions_for(count: int | None, value: Numbers, name: str) -> Array:
    """A row for each of `count` objects, from one direction or one each. None asks for just one."""
    if isinstance(value, str):  # A letter needs none of the checks below.
        return _for_each(np.array(spelled_out(value, name)), name, (3,), count)
    _check_size(value, name, (3,), count)
    given = finite(spelled_out(value, name), name)
    directions = _for_each(given, name, (3,), count)
    if not is_all(largest(given.reshape(-1, 3))):
        raise zero_vector(name)
    return directions


def points_for(count: int | None, value: Numbers, name: str) -> Array:
    """A row for each of `count` objects, from one point or one each."""
    _check_size(value, name, (3,), count)
    return _for_each(finite(value, name), name, (3,), count)


def sizes_for(count: int, value: Numbers, name: str) -> Array:
    """A number for each of `count` objects, from one or one each."""
    _check_size(value, name, (), count)
    return _for_each(finite(value, name), name, (), count)


def degrees_for(count: int | None, angle: Numbers, degrees: bool) -> Array:
    """Degrees for each of `count` objects, from one angle or one each."""
    _check_size(angle, "angle", (), count)
    return _for_each(checked_degrees(angle, degrees), "angle", (), count)


def checked_degrees(angle: Numbers, degrees: bool) -> Array:
    sizes = angles(angle, degrees)
    if degrees:
        return sizes
    if is_any(is_huge := np.abs(sizes) > 1e5):  # Converting would lose digits of the remainder.
        sizes = np.where(is_huge, np.arctan2(np.sin(sizes), np.cos(sizes)), sizes)
    return np.degrees(sizes)


def _for_each(values: Array, name: str, shape: tuple[int, ...], count: int | None) -> Array:
    if values.shape == shape:
        return values[None].repeat(1 if count is None else count, axis=0)
    if count is not None and (values.shape == (count, *shape) or values.size == count == 0):
        return values.reshape(count, *shape)
    raise _wrong_shape(values.shape, name, shape, count)


def _check_size(value: Numbers, name: str, shape: tuple[int, ...], count: int | None) -> None:
    """Refuse too many numbers before they are read, which could take seconds."""
    given = apparent_shape(value)
    if math.prod(given) > math.prod(shape) * (count or 1):
        raise _wrong_shape(given, name, shape, count)


def _wrong_shape(
    given: tuple[int, ...], name: str, shape: tuple[int, ...], count: int | None
) -> RotationError:
    one = f"one {name} in shape {shape}" if shape else f"one {name}"
    each = "" if count is None else f", or one per object in shape {(count, *shape)}"
    return RotationError(f"Expected {one}{each}, got shape {given}")


def triple(vector: Array) -> Triple:
    x, y, z = vector.tolist()
    return x, y, z


def typed_degrees(radians: float) -> float:
    """The angle, in degrees, that someone most likely typed to get this float32 of radians.

    That is the simplest number that rounds to it: short in degrees, short in radians, or a
    fraction of a whole turn such as 360/7.
    """
    degrees = math.degrees(radians)
    share = Fraction(degrees / 360).limit_denominator(360)
    guesses = [
        *(float(f"{degrees:.{digits}g}") for digits in (1, 2, 3, 4)),
        math.degrees(float(f"{radians:.3g}")),
        *(float(f"{degrees:.{digits}g}") for digits in (5, 6)),
        float(360 * share),
        *(float(f"{degrees:.{digits}g}") for digits in (7, 8, 9)),
    ]
    with np.errstate(over="ignore"):
        stored = np.float32(radians)
        return next((g for g in guesses if np.float32(math.radians(g)) == stored), degrees)


def channel_degrees(radians: Array) -> Array:
    """Float32 channels in degrees, taking those that hold a round number as exactly that."""
    degrees = np.degrees(radians.astype(np.float64))
    rounded = np.rint(1000 * degrees) / 1000
    return np.where(np.radians(rounded).astype(np.float32) == radians, rounded, degrees)


def summed_degrees(start: float, turn: float) -> float:
    """Their sum, or a round number if only the float32 rounding of `turn` keeps it from one."""
    total = start + turn
    rounded = round(total, 3)
    return rounded if abs(total - rounded) <= EPS32 * abs(turn) else total


def is_same_line(turn: Turn, axis: Array, point: Array, magnitude: float = 0.0) -> bool:
    """Whether `turn` is about this line, either way along it, as far as float32 can tell.

    `magnitude` is the size of the numbers that `point` was worked out from.
    """
    size = np.abs(point).max() + length(point - turn.pivot)
    own = np.array([turn.pivot, unit(np.array(turn.axis))])
    shift = 1e-5 * size + 1e-6 + 4 * RESIDUE * magnitude
    return are_same_lines(np.array([point, unit(axis)]), own, 1e-4, shift)
