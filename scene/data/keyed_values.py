"""The properties that have keys, be they an object's place, a camera's lens or a rig's slider."""

import re
from collections import defaultdict
from contextlib import suppress
from typing import NamedTuple

from bpy.types import ID, FCurve, bpy_struct

from .actions import curves_of, playing_users
from .relations import animation_of

# A data path ends in a name, or in a custom property as ["name"], and then perhaps in an index.
_LAST_NAME = re.compile(r'(\w+|\["(?:[^"\\]|\\.)*"\])(?:\[\d+\])?$')


class KeyedValue(NamedTuple):
    owner: bpy_struct
    name: str  # Blender's `getattr` and `setattr` take a custom property's ["name"] too.
    path: str
    curves: list[FCurve]


def keyed_values(data: ID) -> list[KeyedValue]:
    """All that the data-block's action and strips play. A curve may have outlived its property."""
    by_path = defaultdict(list)
    for user in playing_users(animation_of(data)):
        for curve in curves_of(user):
            by_path[curve.data_path].append(curve)
    found = []
    for path, curves in by_path.items():
        if last := _LAST_NAME.search(path):
            with suppress(ValueError, AttributeError):
                owner = data.path_resolve(path[: last.end(1)], False).data
                found.append(KeyedValue(owner, last[1], path, curves))
    return found
