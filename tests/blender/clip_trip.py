"""Export files to glTF, import them again, and play each clip alone: clip_trip.py JSON"""

import json
import os
import sys
from pathlib import Path

import bpy

files, name, bone, frames = json.loads(sys.argv[1])


def place(obj, frame):
    bpy.context.scene.frame_set(frame)
    matrix = obj.matrix_world @ obj.pose.bones[bone].matrix if bone else obj.matrix_world
    return [row[:] for row in matrix]


def clips_of(file):
    bpy.ops.wm.open_mainfile(filepath=os.path.abspath(file))
    bpy.ops.export_scene.gltf(filepath=os.path.abspath("export.glb"))
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    bpy.ops.import_scene.gltf(filepath=os.path.abspath("export.glb"))
    obj = bpy.data.objects[name]
    obj.animation_data.action = None
    still = obj.matrix_basis.copy()
    for track in obj.animation_data.nla_tracks:
        obj.matrix_basis = still
        track.mute = False
        yield track.name, [place(obj, frame) for frame in frames]
        track.mute = True


Path("clips.json").write_text(json.dumps([dict(clips_of(file)) for file in files]))
os._exit(0)  # the 4.2 wheel crashes on its way out after any glTF export
