"""Load the checkout as `exact_rotate`, whatever its folder is called."""

import importlib.util
import sys
from pathlib import Path

root = Path(__file__).parents[2] / "__init__.py"
spec = importlib.util.spec_from_file_location("exact_rotate", root)
sys.modules["exact_rotate"] = module = importlib.util.module_from_spec(spec)
spec.loader.exec_module(module)
