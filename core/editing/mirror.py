"""Mirror editing: which points are the images of which others.

A point's *partner* is the one across a mirror plane. Of two partners, the one on the selection's
side is the *source*, which turns. The other is its *image*, which copies it.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..checks import Array

# Blender takes points that are this near for partners, or for lying on the plane.
MIRROR_REACH = 2e-5


class Images(NamedTuple):
    sources: Array  # (n,), the row that each point copies, which is its own if it is no image
    signs: Array  # (n, 3), −1 for each axis that it is mirrored on, and else 1

    @classmethod
    def none(cls, count: int) -> "Images":
        return cls(np.arange(count), np.ones((count, 3), np.float32))

    def are_images(self) -> Array:
        return self.sources != np.arange(len(self.sources))

    def among(self, rows: Array) -> "Images":
        """For these sorted `rows` alone, which must hold the source of each."""
        return Images(np.searchsorted(rows, self.sources[rows]), self.signs[rows])


def on_selected_side(points: Array, selected: Array, axes: Array) -> Array:
    """Whether each lies where the middle of the `selected` points does, on all of these axes."""
    # Blender adds up in float32, which decides the side for a selection that is symmetric.
    total = np.cumsum(selected, axis=0, dtype=np.float32)[-1:].sum(axis=0)
    sides = np.where(total >= 0, 1, -1) * axes
    return (points * sides >= -MIRROR_REACH).all(axis=1)


def mirror_images(partners: Mapping[int, Array], may_lead: Array) -> Images:
    """`partners` has the row of each point's partner, or −1, for each axis that is mirrored."""
    images = Images.none(len(may_lead))
    sources, signs = images
    is_image = np.zeros(len(may_lead), bool)
    for axis, partner in partners.items():
        for row in np.flatnonzero(may_lead & (partner >= 0)).tolist():
            other = partner[row]
            # Where points coincide, the first one gets the image.
            if not is_image[other] and signs[row, axis] > 0:
                is_image[other] = True
                sources[other] = row
                signs[other, axis] = -1
    for axis, partner in partners.items():  # With several axes, images have images too.
        rows = np.flatnonzero(images.are_images() & (partner >= 0) & (signs[:, axis] > 0))
        sources[partner[rows]] = sources[rows]
        signs[partner[rows]] = signs[rows]
        signs[partner[rows], axis] = -1
    return _from_true_sources(images)


def _from_true_sources(images: Images) -> Images:
    """Among points that coincide, a source can be an image itself. Its own source then counts."""
    sources, signs = images
    is_twice = images.are_images()[sources]
    further = Images(sources[sources], np.where(is_twice[:, None], signs * signs[sources], signs))
    is_lost = further.are_images()[further.sources]
    own = Images.none(len(sources))
    is_own = is_lost | ~further.are_images()
    return Images(
        np.where(is_own, own.sources, further.sources),
        np.where(is_own[:, None], own.signs, further.signs),
    )


def partners_by_topology(edges: Array, count: int) -> Array:
    """For each vertex the only other one that has the same edges round it, or −1.

    Each vertex gets a number, into which those of its neighbors are mixed, again and again, until
    that tells no more vertices apart. The sums are Blender's, and overflow as they do there.
    """
    ends = edges.ravel()
    others = edges[:, ::-1].ravel()
    marks = np.bincount(ends, minlength=count).astype(np.uint32)
    distinct = 0
    for weight in range(1, count + 2):
        np.add.at(marks, ends, marks[others] * np.uint32(weight))
        before, distinct = distinct, len(np.unique(marks))
        if distinct <= before:
            break
    _, groups, sizes = np.unique(marks, return_inverse=True, return_counts=True)
    rows = np.arange(count)
    totals = np.bincount(groups, rows).astype(int)
    return np.where(sizes[groups] == 2, totals[groups] - rows, -1)
