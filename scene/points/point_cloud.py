"""Point clouds in Edit Mode."""

from collections.abc import Iterator
from typing import Any

import bpy
import numpy as np

from ...core.checks import Array
from ..data.attributes import Attributes
from .part import Part, PlainPart


def parts(context: bpy.types.Context, obj: Any, use_shape_keys: bool) -> Iterator[Part]:
    attributes = Attributes(obj.data, len(obj.data.points))
    rows = np.flatnonzero(attributes.flags(".selection", True))

    def store(points: Array) -> None:
        attributes.put("position", rows, points)
        obj.data.update_tag()

    yield PlainPart(obj, attributes.vectors("position")[rows], store)
