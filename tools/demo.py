"""Install the zip in a scratch profile, turn a small scene, and save it with a picture.

demo.py ZIP FOLDER
"""

import math
import sys
import tempfile
from pathlib import Path
from typing import Any

import extension
import numpy as np

SIZE = (640, 480)


def main(archive: Path, folder: Path, scratch: Path) -> None:
    extension.install(archive, scratch / "profile")
    import bpy
    import door_scene
    from mathutils import Vector

    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene = bpy.context.scene
    turns = bpy.ops.exact_rotate
    scene.frame_end = 48
    door = door_scene.build()
    hub = (2.3, -0.4, 1.2)
    blade = door_scene.add_boxes(
        "Blade", (0.05, 0.3, 0.7), ((0.4, 0.95), (-0.02, 0.02), (-0.07, 0.07))
    )
    blade.location = hub
    arrow = door_scene.add_boxes(
        "Sign",
        (0.8, 0.55, 0.05),
        ((-0.7, 0.0), (-0.04, 0.0), (-0.06, 0.06)),
        ((-0.7, -0.58), (-0.04, 0.0), (0.06, 0.25)),
    )
    arrow.location = (-2.0, 0, 1.2)
    set_stage(scene)
    before = render(scene, scratch / "before.png")

    def select(obj: Any) -> None:
        for other in scene.objects:
            other.select_set(other == obj)

    select(arrow)
    turns.rotate(axis=(0, 1, 0), angle=math.radians(90), pivot_mode="MEDIAN_POINT")
    select(blade)
    turns.copy(axis=(0, -1, 0.6), angle=math.tau, pivot=hub, count=11, spacing="TOTAL", linked=True)
    select(door)
    low, high = (door.matrix_world @ Vector(end) for end in door_scene.HINGE)
    turns.animate(axis=high - low, angle=math.radians(80), pivot=low, easing="SMOOTH")
    scene.frame_set(scene.frame_end)
    after = render(scene, scratch / "after.png")
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "demo.blend"), copy=True)

    after[:, :3] = 1.0  # a line between the halves
    picture = bpy.data.images.new("Before and After", 2 * SIZE[0], SIZE[1])
    picture.pixels.foreach_set(np.hstack([before, after]).ravel())
    picture.save(filepath=str(folder / "demo.png"))
    print(f"Made {archive.name}, demo.blend and demo.png in {folder}")


def set_stage(scene: Any) -> None:
    import bpy

    bpy.ops.object.camera_add(location=(2.9, -9.5, 4.0), rotation=np.radians([72.5, 0, 15.5]))
    scene.camera = bpy.context.object
    bpy.ops.object.light_add(type="SUN", rotation=np.radians([50, 0, 35]))
    bpy.context.object.data.energy = 3
    bpy.ops.mesh.primitive_plane_add(size=2000, location=(0, 0, -0.03))
    scene.world = bpy.data.worlds.new("World")
    scene.world.color = (0.3, 0.3, 0.3)
    for material in bpy.data.materials:
        for node in material.node_tree.nodes if material.node_tree else ():
            if node.type == "BSDF_PRINCIPLED":
                node.inputs["Base Color"].default_value = material.diffuse_color
    scene.render.engine = "CYCLES"  # the one engine that needs no graphics card
    scene.cycles.samples = 32
    scene.cycles.use_denoising = False
    scene.render.resolution_x, scene.render.resolution_y = SIZE


def render(scene: Any, path: Path) -> Any:
    import bpy

    bpy.ops.render.render()
    bpy.data.images["Render Result"].save_render(str(path))
    image = bpy.data.images.load(str(path))
    pixels = np.array(image.pixels, np.float32).reshape(SIZE[1], SIZE[0], 4)
    bpy.data.images.remove(image)
    return pixels


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), Path(temporary))
