"""Imports run one way, as docs/contributing.md describes."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SOURCES = [
    path.relative_to(ROOT)
    for folder in ("core", "scene", "operators", "ui")
    for path in sorted((ROOT / folder).rglob("*.py"))
]
# A place may import from itself and from any later step.
STEPS = [
    ["ui"],
    ["operators"],
    ["operators.base"],
    ["operators.modal"],
    ["scene.__init__"],
    ["scene.api", "scene.modes", "scene.resolve"],
    ["scene.copy", "scene.animate", "scene.align", "scene.picking"],
    ["scene.hinge"],
    ["scene.playback"],
    ["scene.transforms", "scene.points"],
    ["scene.data", "scene.selection"],
    ["core"],
]
STEP_OF = {place: number for number, step in enumerate(STEPS) for place in step}


def place_of(parts):
    inner = ".".join(parts[:2])
    return inner if parts[0] == "scene" or inner in STEP_OF else parts[0]


def imports(path):
    """Each imported name in full, and whether it is the add-on's own."""
    for node in ast.walk(ast.parse((ROOT / path).read_text())):
        if isinstance(node, ast.Import):
            yield from ((alias.name.split("."), False) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = [*path.parts[: -node.level], *filter(None, (node.module or "").split("."))]
            yield from (([*package, alias.name], node.level > 0) for alias in node.names)


@pytest.mark.parametrize("path", SOURCES, ids=str)
def test_imports_run_one_way(path):
    here = place_of(path.with_suffix("").parts)
    for parts, is_own in imports(path):
        if is_own:
            there = place_of(parts)
            assert there == here or STEP_OF[there] > STEP_OF[here], f"imports {there}"
        elif here == "core":
            assert parts[0] not in ("bpy", "bmesh", "mathutils", "scipy")
