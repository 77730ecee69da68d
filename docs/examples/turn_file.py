"""Open a file, turn the named objects with their keys about the world's Z axis, and save a copy.

blender --background --python-exit-code 1 --python turn_file.py -- IN OUT DEGREES NAME...
"""

import sys

import bpy
from bl_ext.user_default.exact_rotate.scene import rotate_objects

source, target, degrees, *names = sys.argv[sys.argv.index("--") + 1 :]
bpy.ops.wm.open_mainfile(filepath=source)
objects = [bpy.data.objects[name] for name in names]
for note in rotate_objects(objects, (0, 0, 1), float(degrees), degrees=True, keys=True):
    print(note)
bpy.ops.wm.save_as_mainfile(filepath=target, copy=True)
