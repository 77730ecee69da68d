"""Build the zip with Blender's own tool, and install it into a scratch profile of the bpy wheel.

As a command: extension.py ZIP builds and validates it.
"""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MODULE = "bl_ext.user_default.exact_rotate"


def build(target: Path) -> Path:
    # Blender's tool checks tags only when it is told where they are listed.
    tags = ("--valid-tags", _script("modules/_bpy_internal/extensions/tags.py"))
    tool = (sys.executable, _script("addons_core/bl_pkg/cli/blender_ext.py"))
    target.parent.mkdir(parents=True, exist_ok=True)
    subprocess.run([*tool, "build", "--source-dir", ROOT, "--output-filepath", target], check=True)
    subprocess.run([*tool, "validate", *tags, target], check=True)
    return target


def install(archive: Path, profile: Path) -> None:
    """Start Blender on an empty `profile` with the add-on enabled. Call it before importing bpy."""
    if "bpy" in sys.modules:
        raise RuntimeError("Blender has already started, on the real profile")
    profile.mkdir(parents=True, exist_ok=True)
    os.environ["BLENDER_USER_RESOURCES"] = str(profile)
    import bpy

    bpy.ops.extensions.package_install_files(
        filepath=str(archive), repo="user_default", enable_on_install=True
    )
    if MODULE not in bpy.context.preferences.addons:  # the operator finishes for a bad zip too
        raise RuntimeError(f"Blender did not install {archive}")


def _script(path: str) -> Path:
    spec = importlib.util.find_spec("bpy")
    if spec is None or spec.origin is None:
        raise RuntimeError("The bpy wheel is not installed")
    return next(Path(spec.origin).parent.glob(f"*/scripts/{path}"))


if __name__ == "__main__":
    build(Path(sys.argv[1]).resolve())
