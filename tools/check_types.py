"""Run mypy on the source, and on the manual's calls of the functions for scripts."""

import subprocess
import sys
import tempfile
from pathlib import Path

from manual import ROOT, blocks, common_questions

SOURCE = ("__init__.py", "core", "scene", "settings", "operators", "ui")
# What the manual's lines take as given, in the types that a script would have at hand.
GIVEN = """
import bpy
import mathutils
import numpy

cube: bpy.types.Object
other: bpy.types.Object
parts: list[bpy.types.Object]
bone: bpy.types.PoseBone
cameras: list[bpy.types.Object]
rods = bpy.data.collections["Rods"].objects
directions: list[mathutils.Vector]
places: list[tuple[int, int, int]]
normal: mathutils.Vector
other_normal: mathutils.Vector
edge: tuple[float, float, float]
other_edge: numpy.ndarray
center: mathutils.Vector
other_center: list[float]
"""
# An `ignore` that is not needed is an error, so these must be caught and the rest must not.
CHOICES = """
rotate_objects(cube, "Z", 1, orientation="local")  # type: ignore[arg-type]
rotate_objects(cube, "Z", 1, pivot="origin")  # type: ignore[arg-type]
animate_objects(cube, "Z", 1, method="bake")  # type: ignore[arg-type]
animate_objects(cube, "Z", 1, easing="EASE")  # type: ignore[arg-type]
rotate_objects(cube, "Z", 1, pivot=cube.location)
for pivot_array in (other_edge, numpy.zeros((2, 3))):
    rotate_objects(cameras, "Z", 1, pivot=pivot_array)
rotate_objects(cameras, "Z", 1, pivot=directions)
rotate_objects(cameras, "Z", 1, pivot=places)
rotate_objects(cube, "Z", 1, pivot=[1, 2.5, 3])
refusal: type[ValueError] = RotationError
"""


def examples() -> list[str]:
    """The operators are left out, because no stubs describe those of an add-on."""
    star_import, *scripts = blocks("docs/scripting.md")
    table = "\n".join([GIVEN, star_import, *common_questions().values(), CHOICES])
    readme = "\n".join([GIVEN, *blocks("README.md")])
    command_line = (ROOT / "docs" / "examples" / "turn_file.py").read_text()
    found = [table, readme, command_line, *(GIVEN + star_import + text for text in scripts)]
    return [
        text.replace("bl_ext.user_default.", "") for text in found if "bpy.ops.exact" not in text
    ]


def main() -> int:
    # mypy takes the package's name from its folder, which a link outside the checkout provides.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "exact_rotate").symlink_to(ROOT.resolve())
        paths = [f"exact_rotate/{name}" for name in SOURCE]
        for number, text in enumerate(examples()):
            paths.append(f"manual_{number}.py")
            Path(folder, paths[-1]).write_text(text)
        mypy = [sys.executable, "-m", "mypy", "--config-file", "exact_rotate/pyproject.toml"]
        return subprocess.run([*mypy, *paths], cwd=folder, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
