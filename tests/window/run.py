"""Blender runs this to play scenarios: run.py -- MODULE.FUNCTION,MODULE.FUNCTION PICTURES"""

import importlib
import sys
from pathlib import Path

sys.dont_write_bytecode = True
HERE = Path(__file__).parent
sys.path[:0] = [str(HERE), str(HERE.parent), str(HERE.parents[1] / "tools")]
importlib.import_module("driver").start(sys.argv[-2].split(","))
