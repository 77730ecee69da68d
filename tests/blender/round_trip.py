"""Export export.blend, import it again, and note where the meshes are: round_trip.py KIND JSON"""

import json
import os
import sys
from pathlib import Path

import bpy

kind, (names, frames, options) = sys.argv[1], json.loads(sys.argv[2])
bpy.ops.wm.open_mainfile(filepath=os.path.abspath("export.blend"))
path = os.path.abspath(f"export.{kind}")
if kind == "glb":
    bpy.ops.export_scene.gltf(filepath=path, export_animation_mode="ACTIVE_ACTIONS", **options)
else:
    one_take = {"bake_anim_use_all_actions": False, "bake_anim_use_nla_strips": False}
    bpy.ops.export_scene.fbx(filepath=path, bake_anim_simplify_factor=0, **one_take)
bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
if kind == "glb":
    bpy.ops.import_scene.gltf(filepath=path)
else:
    bpy.ops.import_scene.fbx(filepath=path, anim_offset=0)
result = []
for frame in frames:
    bpy.context.scene.frame_set(frame)
    objects = [bpy.data.objects[name] for name in names]
    result.append([[(o.matrix_world @ v.co)[:] for v in o.data.vertices] for o in objects])
Path("points.json").write_text(json.dumps(result))
os._exit(0)  # the 4.2 wheel crashes on its way out after any glTF export
