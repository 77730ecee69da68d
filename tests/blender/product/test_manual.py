"""The manual's examples run, and do what it says."""

import inspect
import runpy
import sys
from types import SimpleNamespace

import bpy
import numpy as np
import pytest
from extension import ROOT
from manual import blocks, function_sections
from reference import turn_matrix
from scenery import add, add_primitive, addon, assign, at, close, coordinates, world

pytestmark = pytest.mark.every_version
api = addon("scene")
SECTIONS = function_sections()
EXAMPLES = ROOT / "docs" / "examples"


def play(page):
    """All but the examples of single functions, which each want a fresh scene."""
    names = {"cube": add_primitive(location=(1, 0, 0))}
    for block in blocks(page):
        if not any(block == example for _, example in SECTIONS.values()):
            exec(block, names)
    return SimpleNamespace(**names)


def test_the_readmes_line():
    expected = turn_matrix((1, 2, 3), 35)
    expected[0, 3] = 1
    close(world(play("README.md").cube), expected)


def test_the_whole_script():
    made = play("docs/scripting.md")
    for stone, angle, place in zip(made.stones, made.angles, made.places, strict=True):
        close(world(stone)[:3, :3], turn_matrix((0, 0, 1), angle)[:3, :3])
        assert stone.location[:] == place


def about_z(degrees, pivot=(0, 0, 0)):
    return turn_matrix((0, 0, 1), degrees, pivot) @ (1, 0, 0, 1), turn_matrix((0, 0, 1), degrees)[
        :, 0
    ]


def pose_at(frame, obj):
    """Its origin, and its own X."""
    return at(frame, obj)[:, [3, 0]].T


# For each function, what its example leaves, and what that should be.
OUTCOMES = {
    "rotate_objects": lambda n: (pose_at(1, n.cube), about_z(30, (1, 0, 0))),
    "rotate_vertices": lambda n: (coordinates(n.cube)[[6, 7]], [(1, 1, -1), (0, 2**0.5, 1)]),
    "align_objects": lambda n: (world(n.cube)[:3, 2:].T, [(0.5**0.5, 0.5**0.5, 0), (0, 0, 2)]),
    "aim_objects": lambda n: (pose_at(1, n.cube), about_z(90, (1, 0, 0))),
    "lay_flat_objects": lambda n: (pose_at(1, n.cube), [(1, 0, 1, 1), (0, 0, -1, 0)]),
    "turn_between": lambda n: (pose_at(1, n.cube), about_z(40, (1, 0, 0))),
    "copy_objects": lambda n: (pose_at(1, n.cabins[0]), [(0, 0, -1, 1), (1, 0, 0, 0)]),
    "animate_objects": lambda n: (
        [pose_at(f, n.cube) for f in (30, 60)],
        [about_z(90), about_z(0)],
    ),
    "add_hinge": lambda n: (pose_at(1, n.cube), about_z(np.degrees(0.5), (0, -1, 0))),
    "follow_hinge": lambda n: (pose_at(84, n.other)[1], about_z(80 - 120)[1]),
    "roll_hinge": lambda n: (at(21, n.cube)[:3, 1], (0, np.cos(3), -np.sin(3))),
    "flip_hinge": lambda n: (pose_at(250, n.cube), about_z(-90)),
    "move_hinge": lambda n: (pose_at(250, n.cube), about_z(90, (2, 0, 0))),
    "remove_hinge": lambda n: (pose_at(1, n.cube), about_z(np.degrees(0.5))),
}


@pytest.mark.parametrize("name", [name for name in api.__all__ if name.islower()])
def test_each_function_has_its_signature_and_an_example(name):
    signature, example = SECTIONS[name]
    found = inspect.signature(getattr(api, name)).parameters.values()
    bare = inspect.Signature([one.replace(annotation=one.empty) for one in found])
    assert signature == f"{name}{bare}"
    other = add("Other", location=(4, 0, 0), rotation_euler=(0, 0, np.radians(80)))
    names = {**vars(api), "cube": add_primitive(location=(1, 0, 0)), "other": other}
    exec(example, names)
    close(*OUTCOMES[name](SimpleNamespace(**names)))


def test_turn_file(tmp_path, monkeypatch):
    source, target = str(tmp_path / "in.blend"), str(tmp_path / "out.blend")
    for name in ("Left Door", "Lid", "Wall"):
        add(name, location=(2, 0, 0))
    bpy.data.objects["Lid"].keyframe_insert("location")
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


def paste_driver(source, owner, path, factor):
    """What Copy as New Driver and Paste Driver make, with the recipe's addition to it."""
    assert f"`{factor}`" in (ROOT / "docs" / "artists.md").read_text()
    driver = owner.driver_add(path, 2).driver
    assign(driver.variables.new().targets[0], id=source, data_path="rotation_euler[2]")
    driver.expression = f"var {factor}"
    assert driver.is_simple_expression  # so it plays with Auto Run Python Scripts off


def test_a_cap_unscrews():
    bottle = add("Bottle", location=(1, 2, 3), rotation_euler=(0.4, 0.2, 0))
    start = world(cap := add("Cap", parent=bottle, location=(0, 0, 0.2)))
    axis, pivot = start[:3, 2:].T
    (hinge,) = api.add_hinge([cap], axis, pivot=pivot).objects
    paste_driver(hinge, cap, "delta_location", "* 0.003 / (2 * pi)")
    hinge.rotation_euler.z = np.radians(900)
    expected = turn_matrix(axis, 900, pivot) @ start
    expected[:3, 3] += 2.5 * 0.003 * axis
    close(world(cap), expected)
