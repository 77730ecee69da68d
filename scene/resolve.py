"""From the five properties of an operator or the panel to one world-space turn."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol, cast

import numpy as np
from bpy.types import Context, RegionView3D, SpaceView3D

from ..core.checks import MAX32, Array, RotationError
from ..core.turn import Triple, Turn, checked_turn, triple, typed_degrees
from ..core.vectors import directions_of
from .data.geometry.arrays import matrix_of

TURN_NAMES = ("axis", "angle", "orientation", "pivot_mode", "pivot")


class PivotSettings(Protocol):
    pivot_mode: str
    pivot: Sequence[float]


class AngleSettings(Protocol):
    angle: float


class TurnSettings(PivotSettings, AngleSettings, Protocol):
    """An operator, or the panel's settings."""

    axis: Sequence[float]
    orientation: str

    @property
    def is_from_panel(self) -> bool: ...


class Landmarks(Protocol):
    """What a turn may need to know about the selection."""

    def center(self, pivot_mode: str) -> Array: ...

    def local_frame(self) -> Array: ...


def world_axis(context: Context, settings: TurnSettings, local_frame: Callable[[], Array]) -> Array:
    axis = within_float32(settings.axis, "axis")
    if settings.orientation == "GLOBAL" or not axis.any():
        return axis
    if settings.orientation == "LOCAL":
        frame = local_frame()
    elif settings.orientation == "CURSOR":
        frame = directions_of(matrix_of(context.scene.cursor.matrix)[:3, :3])
    else:
        view = _view(context, settings.is_from_panel, "The View orientation")
        frame = directions_of(matrix_of(view.view_rotation.to_matrix()))
    if not (frame @ axis).any():
        raise RotationError("The active object has zero scale, so it has no such local axis")
    return frame @ axis


def typed_angle(settings: AngleSettings) -> float:
    """The angle in degrees."""
    return typed_degrees(float(within_float32(settings.angle, "angle")))


def typed_length(value: float, name: str) -> float:
    """The shortest decimal number that rounds to a float32, so that ten steps of 0.1 make 1."""
    return float(str(np.float32(within_float32(value, name))))


def resolve_pivot(context: Context, settings: PivotSettings, landmarks: Landmarks) -> Array:
    if settings.pivot_mode == "POINT":
        return within_float32(settings.pivot, "pivot")
    if settings.pivot_mode == "CURSOR":
        return np.array(context.scene.cursor.location)
    return landmarks.center(settings.pivot_mode)


def resolve(context: Context, settings: TurnSettings, landmarks: Landmarks) -> Turn:
    axis = world_axis(context, settings, landmarks.local_frame)
    pivot = resolve_pivot(context, settings, landmarks)
    turn = checked_turn(axis, typed_angle(settings), pivot, degrees=True)
    if settings.pivot_mode != "INDIVIDUAL_ORIGINS":
        return turn
    own_axis = triple(np.array(settings.axis)) if settings.orientation == "LOCAL" else None
    return replace(turn, individual=True, own_axis=own_axis)


def within_float32(value: float | Sequence[float], name: str) -> Array:
    # A property stores infinity as the largest float32.
    array = np.array(value, np.float64)
    if not (np.abs(array) < MAX32).all():
        raise RotationError(f"The {name} must be finite, and within the range of float32")
    return array


def sight_of(context: Context, is_from_panel: bool) -> Triple:
    """The direction that Projected from View measures across."""
    rotation = _view(context, is_from_panel, "Projected from View").view_rotation
    return triple(matrix_of(rotation.to_matrix())[:, 2])


def _view(context: Context, is_from_panel: bool, purpose: str) -> RegionView3D:
    """The view under the pointer, or else the main view of the largest viewport.

    In quad view the panel means the main one, so that there is one turn for all four to show.
    """
    if context.region_data is not None and not is_from_panel:
        return context.region_data
    areas = [context.area, *(context.screen.areas if context.screen else ())]
    views = [area for area in areas if area is not None and area.type == "VIEW_3D"]
    if not views:
        raise RotationError(f"{purpose} needs a 3D Viewport")
    area = max(views, key=lambda a: (a == context.area, a.width * a.height))
    return cast(SpaceView3D, area.spaces.active).region_3d
