"""Build the zip and install it into a scratch profile, before any test imports bpy."""

import ctypes
import shutil
import tempfile
from pathlib import Path

import extension
import pytest

SCRATCH = Path(tempfile.mkdtemp(prefix="exact-rotate-"))
ARCHIVE = extension.build(SCRATCH / "exact_rotate.zip")
extension.install(ARCHIVE, SCRATCH / "profile")


def pytest_unconfigure():
    shutil.rmtree(SCRATCH)


@pytest.fixture
def archive():
    return ARCHIVE


@pytest.fixture(autouse=True)
def empty_scene():
    import bpy

    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    bpy.context.preferences.edit.use_keyframe_insert_available = False  # on by default in 5.2


@pytest.fixture
def run(capfd):
    """Call one of the add-on's operators, with the angle in degrees. Returns what it reported."""
    from scenery import call

    def reported(name, *args, **properties):
        ctypes.CDLL(None).fflush(None)
        capfd.readouterr()
        call(name, *args, **properties)
        ctypes.CDLL(None).fflush(None)
        output = "".join(capfd.readouterr())
        assert "Traceback" not in output
        return "\n".join(
            line for line in output.splitlines() if "Warning" in line or "Info" in line
        )

    return reported
