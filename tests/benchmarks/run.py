"""Prints the figures of docs/figures.md: run.py ZIP [speed|growth|errors]"""

import importlib
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path += [str(ROOT / folder) for folder in ("tools", "tests", "tests/blender")]

with tempfile.TemporaryDirectory() as profile:
    importlib.import_module("extension").install(Path(sys.argv[1]).resolve(), Path(profile))
    bpy, numpy, scipy = map(importlib.import_module, ("bpy", "numpy", "scipy"))
    print(f"Blender {bpy.app.version_string}, numpy {numpy.__version__}, SciPy {scipy.__version__}")
    for part in sys.argv[2:] or ("speed", "growth", "errors"):
        print()
        importlib.import_module(part).main()
