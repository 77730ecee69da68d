"""Geometry that is stored as attributes, read with one value for each point."""

from typing import Any

import numpy as np
from bpy.types import bpy_prop_collection
from numpy.typing import DTypeLike

from ....core.checks import Array
from .arrays import get, put


class Attributes:
    """The stubs lack the `data` that every kind of attribute has, hence `Any`."""

    def __init__(
        self,
        attributes: bpy_prop_collection,
        count: int,
        curve_of_point: Array | None = None,
    ) -> None:
        self._attributes = attributes
        self._count = count
        self._curve_of_point = curve_of_point

    def __contains__(self, name: str) -> bool:
        return self._attributes.get(name) is not None

    def vectors(self, name: str) -> Array:
        if name not in self:
            return np.zeros((self._count, 3), np.float32)
        return get(self._attributes[name].data, "vector", 3)

    def flags(self, name: str, default: bool | Array) -> Array:
        """A boolean attribute, or a soft selection from Sculpt Mode, taken as above zero."""
        attribute: Any = self._attributes.get(name)
        soft = attribute is not None and attribute.data_type == "FLOAT"
        return self.values(name, default, np.float32 if soft else bool) > 0

    def values(self, name: str, default: int | Array, dtype: DTypeLike = np.int32) -> Array:
        """Blender leaves out an attribute that has its `default` everywhere."""
        attribute: Any = self._attributes.get(name)
        if attribute is None:
            return np.full(self._count, default, dtype)
        values = get(attribute.data, "value", dtype=dtype)
        return values[self._curve_of_point] if attribute.domain == "CURVE" else values

    def put(self, name: str, rows: Array, vectors: Array) -> None:
        if name in self:
            put(self._attributes[name].data, "vector", rows, vectors)
