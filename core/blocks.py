"""Cutting broadcast arrays into blocks, so that temporaries stay in the processor's cache."""

import math
from collections.abc import Iterator

from .checks import Array

BLOCK_SIZE = 16_384

Index = tuple[slice, ...]


def blocks(shape: tuple[int, ...], size: int = BLOCK_SIZE) -> Iterator[Index]:
    """Indices that cut an array of `shape` into pieces of at most `size` elements."""
    if math.prod(shape) <= size:
        yield (slice(None),) * len(shape)
        return
    step = max(1, size // math.prod(shape[1:]))
    for start in range(0, shape[0], step):
        for rest in blocks(shape[1:], size):
            yield (slice(start, start + step), *rest)


def piece(array: Array, index: Index, trailing: int) -> Array:
    """The piece of `array` that broadcasts to the block `index`, `trailing` dimensions aside."""
    leading = array.shape[: array.ndim - trailing]
    cuts = zip(index[len(index) - len(leading) :], leading, strict=True)
    return array[tuple(cut if length > 1 else slice(None) for cut, length in cuts)]
