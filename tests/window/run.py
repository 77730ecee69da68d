"""Blender runs this to play one scenario: run.py -- MODULE.FUNCTION PICTURES"""

import importlib
import sys
from pathlib import Path

sys.dont_write_bytecode = True
sys.path[:0] = [str(Path(__file__).parent), str(Path(__file__).parents[2] / "tools")]
module, function = sys.argv[-2].split(".")
importlib.import_module("driver").start(getattr(importlib.import_module(module), function))
