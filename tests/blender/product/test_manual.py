"""The manual's examples run, and do what it says."""

import re
import runpy
import sys
from types import SimpleNamespace

import bpy
from extension import ROOT
from reference import moved, turn_matrix
from scenery import add, add_primitive, close, world

EXAMPLES = ROOT / "docs" / "examples"


def play(page):
    names = {"cube": add_primitive(location=(1, 0, 0))}
    for block in re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL):
        exec(block, names)
    return SimpleNamespace(**names)


def test_the_readmes_line():
    close(
        world(play("README.md").cube)[:3, 3],
        moved(turn_matrix((1, 2, 3), 35, (0, 0, 1)), (1, 0, 0)),
    )


def test_the_recipes():
    made = play("docs/scripting.md")
    for stone, angle, place in zip(made.stones, made.angles, made.places, strict=True):
        close(world(stone)[:3, :3], turn_matrix((0, 0, 1), angle)[:3, :3])
        assert stone.location[:] == place
    expected = [turn_matrix((0, 1, 1), 60 * step) @ world(made.bolt) for step in range(1, 6)]
    close([world(obj) for obj in made.ring], expected)
    start = world(made.fan)
    bpy.context.scene.frame_set(7)
    close(world(made.fan), turn_matrix((1, 0, 1), 90, (0, 0, 4)) @ start)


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
