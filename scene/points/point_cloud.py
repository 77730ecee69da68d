"""Point clouds in Edit Mode."""

from collections.abc import Iterator
from typing import cast

import bpy
import numpy as np
from bpy.types import Context, Object

from ...core.checks import Array
from ..data.geometry.attributes import Attributes
from ..selection import Options
from .part import PlainPart, PointList, SelectionPart


def parts(context: Context, obj: Object, options: Options) -> Iterator[SelectionPart]:
    cloud = cast(bpy.types.PointCloud, obj.data)
    attributes = Attributes(cloud.attributes, len(cloud.points))
    selected = np.flatnonzero(attributes.flags(".selection", True))

    def store(rows: Array, points: Array) -> None:
        attributes.put("position", rows, points)
        if (4, 5) <= bpy.app.version < (5, 0):  # Only Blender's tools renew the bounds there.
            bpy.ops.transform.translate(value=(0, 0, 0), snap=False, use_proportional_edit=False)
        cloud.update_tag()

    yield PlainPart(obj, PointList(attributes.vectors("position")), store, selected)
