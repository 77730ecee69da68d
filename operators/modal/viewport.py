"""What the operators tell the viewport."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from bpy.types import Context, Region

from ...core.checks import Array
from ...core.fit.result import Fit
from ...core.protractor import Protractor
from ...core.steps import Steps
from ...core.turn import Turn
from ...core.vectors import unit
from ...scene.data.geometry.arrays import matrix_of
from ...scene.picking.picker import Reading


class Readout(NamedTuple):
    """A protractor, the angle that it has come to, and the text beside it."""

    protractor: Protractor
    degrees: float
    lines: tuple[str, ...]
    active: int  # the line that typing goes to


@dataclass
class Live:
    """What a running modal operator wants the overlay to show in place of the panel's values."""

    turn: Turn | None = None
    copies: Steps | None = None  # of that turn
    middle: Array | None = None  # of the selection before that turn, if the operator knows it
    readout: Readout | None = None  # about the axis of that turn
    arm: Array | None = None  # the first of two that are being clicked about that axis
    circle: tuple[Array, float] | None = None  # the center and the size of proportional editing
    is_pointing: bool = False
    feature: Reading | None = None  # under the pointer
    chosen: Fit | None = None  # by an earlier click
    cancel: Callable[[], None] | None = None  # Blender calls none when the add-on is disabled

    def clear(self) -> None:
        self.turn = self.copies = self.middle = self.readout = self.arm = None
        self.circle = self.feature = self.chosen = self.cancel = None
        self.is_pointing = False


live = Live()


def redraw_viewports(context: Context) -> None:
    for window in context.window_manager.windows:
        for area in window.screen.areas:
            if area.type == "VIEW_3D":
                area.tag_redraw()


def pixels_of(region: Region, points: Array) -> Array:
    """Where world-space points (..., 3) show in a 3D view (..., 2). Those behind it are far off."""
    matrix = matrix_of(region.data.perspective_matrix)
    clip = points @ matrix[:, :3].T + matrix[:, 3]
    depth = np.maximum(clip[..., 3:], 1e-9)
    return (clip[..., :2] / depth + 1) * (region.width / 2, region.height / 2)


def ray_through(region: Region, pixel: Array) -> tuple[Array, Array]:
    """The origin and the direction of the line of sight, from where the view starts to draw.

    Blender's own helper starts halfway along the clip range of an orthographic camera.
    """
    x, y = 2 * pixel / (region.width, region.height) - 1
    inverse = np.linalg.inv(matrix_of(region.data.perspective_matrix))
    ends = np.array([(x, y, -1, 1), (x, y, 0, 1)]) @ inverse.T
    near, beyond = ends[:, :3] / ends[:, 3:]
    return near, unit(beyond - near)
