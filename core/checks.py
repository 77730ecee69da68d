"""The one exception, and the checks of arguments that raise it."""

from collections.abc import Sequence
from typing import Any, Protocol, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]

EPS32 = float(np.finfo(np.float32).eps)
EPS64 = float(np.finfo(np.float64).eps)
MAX32 = float(np.finfo(np.float32).max)
LETTERS = {
    "X": (1.0, 0.0, 0.0),
    "Y": (0.0, 1.0, 0.0),
    "Z": (0.0, 0.0, 1.0),
    "-X": (-1.0, 0.0, 0.0),
    "-Y": (0.0, -1.0, 0.0),
    "-Z": (0.0, 0.0, -1.0),
}


class Indexable(Protocol):
    """Blender's vectors and matrices, which numpy reads although its types leave them out."""

    def __len__(self) -> int: ...

    def __getitem__(self, index: int, /) -> Any: ...


class Row(Protocol):
    """A sequence that holds numbers, which text does not."""

    def __len__(self) -> int: ...

    def __getitem__(self, index: int, /) -> SupportsFloat: ...


Numbers = ArrayLike | Indexable
Points = Row | Sequence[Row]  # one point or many, but no text


class RotationError(ValueError):
    """The turn cannot be made. The text names the cause, in words fit for an artist."""


def zero_vector(name: str) -> RotationError:
    """The refusal of an axis or a direction that has no length."""
    lacking = "direction" if name == "axis" else "length"
    return RotationError(f"The {name} is zero; give it a {lacking}")


def is_any(values: Array) -> bool:
    """As `values.any()`, which takes five times as long on a few values."""
    return bool(np.count_nonzero(values))


def is_all(values: Array) -> bool:
    """As `values.all()`, which is slow on a few values."""
    return np.count_nonzero(values) == values.size


def flag(value: object, name: str) -> bool:
    """Whether a switch is on. An array is refused, since it would not mean one value for each."""
    is_single_entry = isinstance(value, np.ndarray) and not value.ndim
    if not (value is None or np.isscalar(value) or is_single_entry):
        raise RotationError(f"Expected True or False for {name}, got {type(value).__name__}")
    return bool(value)


def apparent_shape(value: object) -> tuple[int, ...]:
    """The shape going by its first entries, which tells at once if it is too large to read."""
    if isinstance(value, np.ndarray):
        return value.shape
    if isinstance(value, range):  # Its length may be beyond what `len` can give.
        return (max(0, -((value.start - value.stop) // value.step)),)
    if isinstance(value, list | tuple):
        return (len(value), *apparent_shape(value[0])) if value else (0,)
    return ()


def numbers(value: Numbers, name: str, tail: tuple[int, ...] = ()) -> Array:
    """`value` as an array of real numbers whose shape ends in `tail`, uncopied if it is one."""
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O" and value is not None:
            array = array.astype(np.float64)
    except ReferenceError:
        raise RotationError(f"The {name} must be real numbers, got deleted data") from None
    except (TypeError, ValueError, OverflowError, LookupError):
        raise RotationError(f"The {name} must be real numbers in a regular array") from None
    if array.dtype.kind not in "biuf":
        raise RotationError(f"The {name} must be real numbers, got {type(value).__name__}")
    if tail and array.shape[-len(tail) :] != tail:
        expected = ", ".join(map(str, tail))
        raise RotationError(f"Expected the {name} in shape (..., {expected}), got {array.shape}")
    return array


def finite(value: Numbers, name: str, tail: tuple[int, ...] = ()) -> Array:
    """Like `numbers`, as float64 with no infinity or NaN."""
    array = numbers(value, name, tail).astype(np.float64, copy=False)
    if not is_all(np.isfinite(array)):
        raise RotationError(f"The {name} must be finite")
    return array


def angles(value: Numbers, degrees: bool) -> Array:
    """Finite float64 angles. Degrees given as integers too long for a float are reduced first."""
    degrees = flag(degrees, "degrees")
    if degrees and isinstance(value, int) and abs(value) > 2**53:
        value %= 360
    array = numbers(value, "angle")
    if degrees and array.dtype.kind in "iu" and array.itemsize == 8:
        array = np.where(np.abs(array.astype(np.float64)) >= 2**53, array % 360, array)
    return finite(array, "angle")


def common_shape(**shapes: tuple[int, ...]) -> tuple[int, ...]:
    if len(distinct := set(shapes.values()) - {()}) < 2:
        return distinct.pop() if distinct else ()
    try:
        return np.broadcast_shapes(*distinct)
    except ValueError:
        got = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise RotationError(f"Expected shapes that broadcast together, got {got}") from None


def storable(values: Array) -> Array:
    """`values` rounded to the float32 that Blender stores."""
    if not is_all(np.abs(values) <= MAX32):
        raise RotationError("The result is beyond the numbers that Blender can store (float32)")
    return values.astype(np.float32)


def spelled_out(value: Numbers, name: str) -> Numbers:
    """`value`, with a vector in place of a letter, or of each letter in a list."""
    if isinstance(value, str):
        if value not in LETTERS:
            choices = ", ".join(f'"{letter}"' for letter in LETTERS)
            raise RotationError(f'Expected {choices} or a vector for the {name}, got "{value}"')
        return LETTERS[value]
    if isinstance(value, np.ndarray) and value.dtype.kind == "U":
        return spelled_out(value.tolist(), name)
    if isinstance(value, list | tuple) and any(isinstance(one, str) for one in value):
        return [spelled_out(one, name) for one in value]
    return value
