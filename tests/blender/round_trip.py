"""Export export.blend, import it again, and note where the meshes are: round_trip.py KIND JSON"""

import json
import os
import sys
from pathlib import Path

import bpy

kind, (names, frames, options) = sys.argv[1], json.loads(sys.argv[2])
bpy.ops.wm.open_mainfile(filepath=os.path.abspath("export.blend"))
path = os.path.abspath(f"export.{kind}")
export = bpy.ops.export_scene.gltf if kind == "glb" else bpy.ops.export_scene.fbx
export(filepath=path, **options)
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
