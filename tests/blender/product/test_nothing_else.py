"""Every operator and function changes what it is about, and nothing else in the file."""

import re

import bpy
import numpy as np
import pytest
from keyed import key, wander
from reference import moved
from scenery import (
    AXIS,
    DEGREES,
    PIVOT,
    TILTED,
    TURN,
    add,
    add_primitive,
    addon,
    assign,
    call,
    close,
    edit,
    select,
    world,
    world_points,
)
from studio import add_borrowed, add_studio, caches, changes, fill_caches, snapshot

api = addon("scene")
LINE = {"pivot": PIVOT, "degrees": True}
# What a command may change: data-blocks, and paths in them, as regular expressions.
PLACE = {r"objects/M Part.*": r"\.(location|rotation_euler)"}
JOINING = {"scenes/Scene": r".*\.(objects|collection_objects)\[.*"}
HANGING = {r"objects/M Part.*": r"\.(parent|matrix_parent_inverse)", **JOINING}
KEYING = {r"objects/M Part.*": r"\.animation_data.*"}
PANEL = {"scenes/Scene": r"\.exact_rotate\..*"}
HINGE = {r"objects/M Part.* (Hinge|Mount)": ".*"}
UNHANGING = {**HINGE, **JOINING, r"objects/M Part[.\d]*": r"\.(parent|matrix_.*|location|rot.*)"}
FLIPPING = {r"objects/M Part.*": r"\.matrix_parent_inverse"}
SELECTING = {r"objects/M Part.*": "selected, hidden", "scenes/Scene": r".*\.objects.*"}
GEOMETRY = {"meshes/M Part": ".*"}

OPERATORS = {
    "rotate": (TILTED, PLACE),
    "drag": (TILTED, PLACE),
    "align": ({"direction": AXIS}, PLACE),
    "lay_flat": ({"direction": AXIS}, PLACE),
    "copy": ({**TILTED, "count": 2}, JOINING),
    "animate": (TILTED, HANGING),
    "add_hinge": (TILTED, HANGING),
    "turn": (TILTED, PLACE),
    "hinge": (TILTED, HANGING),
    "ring": ({"axis": AXIS, "count": 3}, JOINING),
    "spin": ({"axis": AXIS}, HANGING),
    "reset_pivot": ({}, PANEL),
    "pick_axis": ({}, PANEL),
    "measure_angle": ({}, PANEL),
    "set_axis": ({"direction": "X"}, PANEL),
    "flip_axis": ({}, PANEL),
    "copy_matrix": ({}, {}),
}
HINGE_OPERATORS = {
    "remove_hinge": UNHANGING,
    "select_hinge": SELECTING,
    "limit_hinge": HINGE,
    "animate_hinge": HINGE | {"scenes/Scene": r".*\.objects.*"},
    "flip_hinge": FLIPPING,
    "key_hinges": HINGE,
    "close_hinges": HINGE,
}
FOLLOWING = {r"objects/M Part.* Hinge": r"\.animation_data.*", r"actions/M Part.*": ".*"}
FOLLOW_COMMANDS = {
    "follow_hinge": lambda: call("follow_hinge"),
    "free_hinge": lambda: call("free_hinge"),
    "follow_hinge()": lambda: api.follow_hinge(parts()[1].parent, parts()[2].parent, 2),
}
FUNCTIONS = {
    "rotate_objects": (lambda parts: api.rotate_objects(parts, AXIS, DEGREES, **LINE), PLACE),
    "rotate_vertices": (lambda parts: api.rotate_vertices(parts[0], AXIS, 1), GEOMETRY),
    "align_objects": (lambda parts: api.align_objects(parts, AXIS, (1, 0, 0)), PLACE),
    "aim_objects": (lambda parts: api.aim_objects(parts, (9, 9, 9)), PLACE),
    "lay_flat_objects": (lambda parts: api.lay_flat_objects(parts[:5]), PLACE),
    "turn_between": (lambda parts: api.turn_between(*parts[:2]), {}),
    "copy_objects": (lambda parts: api.copy_objects(parts, AXIS, [10, 20], **LINE), JOINING),
    "animate_objects": (
        lambda parts: api.animate_objects(parts, AXIS, 1, frame_end=3, method="BAKE"),
        KEYING,
    ),
    "add_hinge": (lambda parts: api.add_hinge(parts, AXIS, limits=(0, 1)), HANGING),
}
HINGE_FUNCTIONS = {
    "remove_hinge": UNHANGING,
    "flip_hinge": FLIPPING,
    "move_hinge": FLIPPING | HINGE,
}


def add_parts(count):
    first = add_primitive(name="M Part", location=(1, 2, 3))
    first.data.name = "M Part"
    places = np.random.default_rng(0).normal(size=(count - 1, 3))
    select(*(add("M Part", first.data, location=place) for place in places), first)


def parts():
    return [obj for obj in bpy.data.objects if re.fullmatch(r"M Part[.\d]*", obj.name)]


def check(folder, command, allowed, keeps_caches=True):
    before = snapshot(folder)
    fill_caches()
    filled = caches()
    assert filled == [(False, "5"), (False, "5")]
    command()
    assert caches() == filled or not keeps_caches
    found = changes(before, after := snapshot(folder))
    assert bool(found) == bool(allowed)
    for block, paths in found.items():
        patterns = [path for name, path in allowed.items() if re.fullmatch(name, block)]
        assert not [p for p in paths if not any(re.fullmatch(one, p) for one in patterns)], block
    assert all("/M Part" in block for block in after.keys() - before.keys())


def test_every_command_is_listed():
    # The eyedropper needs a window, and then writes what `pick_axis` writes.
    operators = {*OPERATORS, *HINGE_OPERATORS, "follow_hinge", "free_hinge", "click_axis"}
    operators |= {"roll_hinge", "join_clips"}
    assert operators == set(dir(bpy.ops.exact_rotate))
    functions = {name for name in api.__all__ if name.islower()}
    assert {*FUNCTIONS, *HINGE_FUNCTIONS, "follow_hinge", "roll_hinge"} == functions


@pytest.mark.parametrize("name", OPERATORS)
def test_operators(tmp_path, name):
    add_studio(tmp_path)
    properties, allowed = OPERATORS[name]
    add_parts(2 if allowed is PANEL else 100)
    assign(bpy.context.scene.exact_rotate, pivot_mode="CURSOR")
    check(tmp_path, lambda: call(name, **properties), allowed)


@pytest.mark.parametrize("is_disabled", [False, True])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions(tmp_path, name, is_disabled):
    add_studio(tmp_path)
    add_parts(2 if is_disabled else 100)
    if is_disabled:  # and not plain, so that Blender has to be made to evaluate it
        parts()[0].constraints.new("LIMIT_SCALE")
        parts()[0].hide_viewport = True
    function, allowed = FUNCTIONS[name]
    check(tmp_path, lambda: function(parts()), allowed)


def test_turning_keys(tmp_path):
    add_studio(tmp_path)
    add_parts(2)
    for obj in parts():
        wander(obj, "XYZ").animation_data.action.name = "M Part"
    allowed = {"objects/M Part.*": r"\.(location|delta_rotation_euler)", "actions/M Part.*": ".*"}
    check(tmp_path, lambda: api.rotate_objects(parts(), AXIS, 1, keys=True), allowed)


@pytest.mark.parametrize("name", [*HINGE_OPERATORS, *(f"{name}()" for name in HINGE_FUNCTIONS)])
def test_commands_for_a_hinge(tmp_path, name):
    add_studio(tmp_path)
    add_parts(2)
    call("add_hinge", **TILTED)

    def command():
        if name in HINGE_OPERATORS:
            return call(name)
        line = {"axis": "X", "pivot": (1, 1, 1)} if name == "move_hinge()" else {}
        return getattr(api, name[:-2])(parts()[0].parent, **line)

    allowed = HINGE_OPERATORS.get(name) or HINGE_FUNCTIONS[name[:-2]]
    # Deleting any object makes Blender discard the rigid body cache.
    check(tmp_path, command, allowed, keeps_caches="remove" not in name)


@pytest.mark.parametrize("name", ["roll_hinge", "roll_hinge()"])
def test_rolling(tmp_path, name):
    add_studio(tmp_path)
    add_parts(1)
    (wheel,) = parts()
    wheel.parent = key(add("M Part Cart"), "location", (1, 30), [(0, 0, 0), (0, 5, 0)])
    api.add_hinge(wheel, "X", pivot="ORIGIN")
    bpy.context.view_layer.update()
    command = (lambda: api.roll_hinge(parts()[0].parent)) if "(" in name else (lambda: call(name))
    slots = {"objects/M Part Cart": r"\.animation_data\.action_suitable_slots.*"}
    check(tmp_path, command, FOLLOWING | HINGE | slots | {"scenes/Scene": r".*\.objects.*"})


@pytest.mark.skipif(bpy.app.version < (4, 4), reason="Slots came with Blender 4.4")
def test_joining_clips(tmp_path):
    add_studio(tmp_path)
    add_parts(2)
    select(*api.animate_objects(parts(), AXIS, 1, pivot="ORIGIN").objects)
    bpy.ops.object.duplicate()
    allowed = {r"objects/M Part.* Hinge.*": r"\.animation_data.*", r"actions/M Part.*": ".*"}
    check(tmp_path, lambda: call("join_clips"), allowed)


@pytest.mark.parametrize("name", FOLLOW_COMMANDS)
def test_following(tmp_path, name):
    add_studio(tmp_path)
    add_parts(3)
    hinges = api.add_hinge(parts(), AXIS, pivot="ORIGIN").objects
    api.follow_hinge(hinges[0], hinges[2])
    select(*([hinges[0]] if name == "free_hinge" else hinges[1:]))
    check(tmp_path, FOLLOW_COMMANDS[name], FOLLOWING)


@pytest.mark.parametrize("name", ["rotate", "copy"])
def test_edit_mode(tmp_path, name):
    add_studio(tmp_path)
    add_parts(2)

    def command():
        edit(parts()[0])
        call(name, **TILTED)
        bpy.ops.object.mode_set(mode="OBJECT")

    check(tmp_path, command, GEOMETRY | SELECTING)


def test_copies_of_borrowed_objects_that_are_disabled(tmp_path):
    add_studio(tmp_path)
    names = ["! Borrowed 2", "M Table", "z Table"]
    bpy.context.scene.objects[names[0]].hide_viewport = True
    bpy.context.scene.objects[names[2]].hide_viewport = True
    before = snapshot(tmp_path)
    made = api.copy_objects([bpy.context.scene.objects[name] for name in names], AXIS, [1, 2])
    assert [obj.hide_viewport for obj in made.objects] == [True, False, True] * 2
    assert changes(before, snapshot(tmp_path)).keys() == {"scenes/Scene"}


@pytest.mark.parametrize("count", [8_192, 8_193, 100_000, 100_001])
def test_both_sides_of_the_sizes_at_which_a_mesh_takes_another_path(tmp_path, count):
    add_borrowed(tmp_path)
    mesh = bpy.data.meshes.new("Cloud")
    mesh.vertices.add(count + 1)
    mesh.vertices.foreach_set("co", np.random.default_rng(0).random(3 * count + 3, "f4"))
    mesh.vertices.foreach_set("select", np.arange(count + 1) > 0)
    others = {obj: world(obj) for obj in bpy.context.scene.objects}
    before = world_points(obj := add("M Part", mesh))
    edit(obj)
    call("rotate", **TILTED)
    bpy.ops.object.mode_set(mode="OBJECT")
    close(world_points(obj), [before[0], *moved(TURN, before[1:])])
    close([world(other) for other in others], list(others.values()), 0)
