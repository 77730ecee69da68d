"""What the editing options make of a turn, for each point that moves."""

from dataclasses import dataclass, replace

import numpy as np

from ..checks import Array, storable
from ..motion import Motion
from .clipping import Walls, clipped
from .mirror import Images


@dataclass(frozen=True, eq=False)
class Rules:
    """Each point turns by its share. Then the walls hold it, and then its images copy it."""

    shares: Array | float = 1.0  # (n,), of the angle and of any shift
    origins: Array | None = None  # (n, 3), in place of the points' own individual origins
    walls: tuple[Walls, ...] = ()
    images: Images | None = None

    def mirrored(self, motion: Motion) -> Motion:
        """With each image making its source's motion in the mirror, as its normals have to."""
        if self.images is None:
            return motion
        sources, signs = self.images
        own = motion.of(sources)
        linear = own.linear * signs[:, :, None] * signs[:, None, :]
        shift = None if own.shift is None else own.shift * signs
        return replace(own, linear=linear, pivot=own.pivot * signs, shift=shift)

    def points(self, motion: Motion, start: Array) -> Array:
        """Where the points end, as float32. An image has its source's bits, but for the sign."""
        points = motion.points(start)
        if self.walls:
            points = storable(clipped(start, points, self.walls))
        if self.images is not None:
            points = points[self.images.sources] * self.images.signs
        return points

    def shapes(self, motion: Motion, start: Array, shapes: list[Array]) -> list[Array]:
        """The same for shape keys. Each keeps its turned offset from the points at `start`."""
        turned = [motion.points(shape) for shape in shapes]
        if not shapes or (not self.walls and self.images is None):
            return turned
        end = self.points(motion, start)
        pushes = end.astype(np.float64) - motion.points(start)
        return [
            np.where(
                (old == start).all(axis=1, keepdims=True),
                end,
                storable(clipped(old, new + pushes, self.walls)),
            )
            for old, new in zip(shapes, turned, strict=True)
        ]


NO_RULES = Rules()
