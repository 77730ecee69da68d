"""What a viewport leaves out, draws in front, or lets one see through."""

from dataclasses import dataclass, field

import numpy as np
from bpy.types import Object, RegionView3D, Scene, SpaceView3D

from ...core.checks import Array

_BORDER_PLANES = 4  # A view has six clipping planes, of which Alt+B sets so many.


@dataclass(frozen=True)
class Visibility:
    """By default every face is seen from both sides, and hides what is behind it."""

    space: SpaceView3D | None = None
    clip_planes: Array = field(default_factory=lambda: np.empty((0, 4)))
    culls_all: bool = False  # whether no face is drawn from behind
    culls_by_material: bool = False  # whether that is up to each face's material
    heeds_in_front: bool = False
    is_see_through: bool = False

    @classmethod
    def of(cls, space: SpaceView3D, view: RegionView3D, scene: Scene) -> "Visibility":
        shading = space.shading
        if shading.type in ("MATERIAL", "RENDERED"):
            is_eevee = shading.type == "MATERIAL" or "EEVEE" in scene.render.engine
            return cls(space, culls_by_material=is_eevee)
        is_solid = shading.type == "SOLID"
        has_xray = shading.show_xray if is_solid else shading.show_xray_wireframe
        opacity = shading.xray_alpha if is_solid else shading.xray_alpha_wireframe
        plane_count = _BORDER_PLANES if view.use_clip_planes else 0
        return cls(
            space,
            np.array(view.clip_planes)[:plane_count],
            culls_all=is_solid and shading.show_backface_culling,
            heeds_in_front=True,
            is_see_through=has_xray and opacity < 1,
        )

    def shows(self, obj: Object) -> bool:
        return obj.visible_get(viewport=self.space)

    def are_unclipped(self, points: Array) -> Array:
        heights = points @ self.clip_planes[:, :3].T + self.clip_planes[:, 3]
        return (heights >= 0).all(axis=-1)
