"""What the tests with a window and those without both count in a file."""

import bpy


def hinge_count():
    return sum("Hinge" in obj.name for obj in bpy.data.objects)
