"""Imports run one way, as docs/contributing.md describes."""

import ast
import graphlib
from pathlib import Path

ROOT = Path(__file__).parents[2]
# A place may import from itself and from any later step.
STEPS = [
    ["ui"],
    ["operators"],
    ["operators.base"],
    ["operators.modal"],
    ["settings"],
    ["scene.__init__"],
    ["scene.api", "scene.modes", "scene.resolve"],
    ["scene.jobs"],
    ["scene.copy", "scene.animate", "scene.picking"],
    ["scene.keys", "scene.editing"],
    ["scene.hinge"],
    ["scene.playback"],
    ["scene.transforms", "scene.points"],
    ["scene.selection"],
    ["scene.data"],
    ["core"],
]
STEP_OF = {place: number for number, step in enumerate(STEPS) for place in step}


def place_of(module):
    parts = module.split(".")
    inner = ".".join(parts[:2])
    return inner if parts[0] == "scene" or inner in STEP_OF else parts[0]


def imports(path):
    """Each imported name in full, and whether it is the add-on's own."""
    for node in ast.walk(ast.parse((ROOT / path).read_text())):
        if isinstance(node, ast.Import):
            yield from ((alias.name, False) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = [*path.parts[: -node.level], *filter(None, (node.module or "").split("."))]
            yield from ((".".join([*package, alias.name]), node.level > 0) for alias in node.names)


IMPORTS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): list(imports(path.relative_to(ROOT)))
    for folder in ("core", "scene", "settings", "operators", "ui")
    for path in sorted((ROOT / folder).rglob("*.py"))
}
OWN = [(module, name) for module, found in IMPORTS.items() for name, is_own in found if is_own]


def test_imports_run_one_way():
    places = [(module, place_of(module), place_of(name)) for module, name in OWN]
    assert not [
        f"{module} imports {there}"
        for module, here, there in places
        if there != here and STEP_OF[there] <= STEP_OF[here]
    ]


def test_no_files_import_each_other_in_a_circle():
    sorter = graphlib.TopologicalSorter()
    for module, name in OWN:
        sorter.add(module, name if name in IMPORTS else name.rpartition(".")[0])
    assert set(sorter.static_order()) >= {"scene.transforms.base", "scene.transforms.solver"}


def test_the_core_needs_only_numpy():
    found = {
        name.split(".")[0]
        for module in IMPORTS
        if place_of(module) == "core"
        for name, _ in IMPORTS[module]
    }
    assert "numpy" in found and found.isdisjoint({"bpy", "bmesh", "mathutils", "scipy"})


def test_the_fronts_reach_copies_keys_and_hinges_only_through_jobs():
    """`test_jobs.py` sees to it that they write nothing themselves."""
    fronts = ("ui", "operators", "settings", "scene.api")
    hinges = ("following", "hang", "joint", "mounts", "moving", "unhang", "limits.toggle")
    work = ("scene.copy.", "scene.keys.", "scene.animate.bake", "scene.animate.hinge_keys")
    work += tuple(f"scene.hinge.{name}" for name in hinges)
    assert not [pair for pair in OWN if pair[0].startswith(fronts) and pair[1].startswith(work)]
