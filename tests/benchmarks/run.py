"""Measures the figures and writes them into docs/figures.md: run.py ZIP [PART...]"""

import importlib
import os
import platform
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path += [str(ROOT / folder) for folder in ("tools", "tests", "tests/blender")]

with tempfile.TemporaryDirectory() as profile:
    importlib.import_module("extension").install(Path(sys.argv[1]).resolve(), Path(profile))
    bpy, numpy, scipy, page = map(importlib.import_module, ("bpy", "numpy", "scipy", "page"))
    for part in sys.argv[2:] or ("speed", "waits", "scripts", "growth", "fits", "errors"):
        importlib.import_module(part).main()
        page.sentence(
            f"Measured on Blender {bpy.app.version_string}, numpy {numpy.__version__} and SciPy "
            f"{scipy.__version__}, with {os.cpu_count()} {platform.machine()} cores."
        )
        page.publish(part)
