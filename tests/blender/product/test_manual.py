"""The manual's examples run, and do what it says."""

import re
import runpy
import sys

import bpy
import pytest
from extension import ROOT
from reference import turn_matrix
from scenery import add, add_primitive, close, world

EXAMPLES = ROOT / "docs" / "examples"


@pytest.mark.parametrize("page", ["README.md", "docs/scripting.md"])
def test_the_code_in_a_page_runs(page):
    cube, names = add_primitive(location=(1, 0, 0)), {}
    for block in re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL):
        exec(block, names)
    assert cube.location[:] != (1, 0, 0)


def test_turn_file(tmp_path, monkeypatch):
    source, target = str(tmp_path / "in.blend"), str(tmp_path / "out.blend")
    for name in ("Left Door", "Lid", "Wall"):
        add(name, location=(2, 0, 0))
    bpy.ops.wm.save_as_mainfile(filepath=source)
    monkeypatch.setattr(sys, "argv", ["blender", "--", source, target, "90", "Left Door", "Lid"])
    runpy.run_path(EXAMPLES / "turn_file.py")
    bpy.ops.wm.open_mainfile(filepath=target)
    assert [obj.location[:] for obj in bpy.data.objects] == [(0, 2, 0), (0, 2, 0), (2, 0, 0)]


def test_ring_of_copies():
    first = world(runpy.run_path(EXAMPLES / "ring_of_copies.py")["bolt"])
    expected = [turn_matrix((0, 1, 1), 60 * step) @ first for step in range(6)]
    close([world(obj) for obj in bpy.data.objects], expected)


def test_spinning_fan():
    start = world(fan := runpy.run_path(EXAMPLES / "spinning_fan.py")["fan"])
    bpy.context.scene.frame_set(7)
    close(world(fan), start @ turn_matrix((0, 0, 1), 90))
