"""A command that fails half way, as when memory runs out, leaves the file as it was."""

import bpy
import numpy as np
import pytest
from scenery import (
    AWKWARD,
    AXIS,
    PIVOT,
    TILTED,
    add,
    add_arm,
    add_primitive,
    addon,
    assign,
    call,
    edit,
    fcurves,
    select,
    state,
    values,
)

pytestmark = pytest.mark.every_version

KEY_FIELDS = "co", "handle_left", "handle_right", "handle_left_type", "interpolation", "type"


def failing(function, calls, after):
    """A function that does its work, and then raises if `after` calls have gone before."""

    def wrapped(*args, **keywords):
        result = function(*args, **keywords)
        calls.append(function)
        if len(calls) == after + 1:
            raise MemoryError("Out of memory")
        return result

    return wrapped


def fail_in(monkeypatch, module, name, after):
    owner = addon(f"scene.{module}")
    monkeypatch.setattr(owner, name, failing(getattr(owner, name), [], after))


def fail_second_write(monkeypatch, module, name):
    """Every kind of `Part` gives its write from `plan`."""
    kind, calls = getattr(addon(f"scene.points.{module}"), name), []
    plan = kind.plan
    monkeypatch.setattr(kind, "plan", lambda *args: failing(plan(*args), calls, 1))


def assert_unchanged(read, name, **properties):
    before = state(), read()
    with pytest.raises(RuntimeError, match="Out of memory"):
        call(name, **TILTED, **properties)
    assert (state(), read()) == before


def every_key():
    return [
        (
            curve.data_path,
            curve.extrapolation,
            [modifier.type for modifier in curve.modifiers],
            [
                np.array(getattr(key, name)).tolist()
                for key in curve.keyframe_points
                for name in KEY_FIELDS
            ],
        )
        for action in bpy.data.actions
        for curve in fcurves(action)
    ]


@pytest.mark.parametrize(
    ("name", "properties", "module", "function", "after"),
    [
        ("rotate", {}, "transforms.objects", "update", 1),
        ("copy", {"count": 3}, "copy.duplicate", "progress", 1),
        ("animate", {"method": "HINGE"}, "hinge.hang", "put_under", 1),
        ("animate", {"method": "BAKE", "frame_end": 5}, "animate.bake", "replace_keys", 8),
    ],
)
def test_objects(monkeypatch, name, properties, module, function, after):
    child = add_primitive(parent=add(**AWKWARD))
    keyed = add("Keyed", parent=child, parent_type="VERTEX")
    keyed.keyframe_insert("rotation_euler", frame=1)
    select(child, keyed, add("Free"))
    fail_in(monkeypatch, module, function, after)
    assert_unchanged(every_key, name, **properties)


@pytest.mark.parametrize("name", ["rotate", "copy"])
def test_meshes(monkeypatch, name):
    edit(add_primitive(), add_primitive(), add_primitive())
    fail_second_write(monkeypatch, "mesh.edit_mode", "MeshPart")
    assert_unchanged(list, name)


def test_heavy_meshes(monkeypatch):
    monkeypatch.setattr(addon("scene.points.mesh.edit_mode"), "EXACT_LIMIT", 0)
    edit(add_primitive(), add_primitive(), add_primitive())
    fail_second_write(monkeypatch, "mesh.edit_mode", "HeavyMeshPart")
    assert_unchanged(list, "rotate")


def test_bezier_points(monkeypatch):
    for _ in range(2):
        bpy.ops.curve.primitive_bezier_circle_add(rotation=(1, 2, 3))
    edit(*bpy.data.objects)

    def read():
        splines = [curve.splines[0].bezier_points for curve in bpy.data.curves]
        names = "handle_left", "co", "handle_right"
        return [values(points, name).tobytes() for points in splines for name in names]

    fail_second_write(monkeypatch, "bezier", "BezierPart")
    assert_unchanged(read, "rotate")


def test_edit_bones(monkeypatch):
    edit(*(rigs := [add_arm(), add_arm()]))
    bpy.ops.armature.select_all(action="SELECT")

    def read():
        return [(b.head[:], b.tail[:], b.roll) for rig in rigs for b in rig.data.edit_bones]

    fail_second_write(monkeypatch, "bones", "BonesPart")
    assert_unchanged(read, "rotate")


def hinged_door():
    (hinge,) = addon("scene").add_hinge([door := add("Door")], AXIS, pivot=PIVOT).objects
    select(door)
    return hinge


def test_a_hinges_angle(monkeypatch):
    hinged_door().rotation_euler.z = 0.3
    fail_in(monkeypatch, "hinge.turning", "shown_degrees", 1)
    assert_unchanged(list, "rotate")


@pytest.mark.parametrize("loop", [False, True])
def test_a_hinges_keys(monkeypatch, loop):
    hinged_door()
    easing = {"loop": True} if loop else {"easing": "SMOOTH"}
    call("animate", **TILTED, frame_end=40, **easing)
    fail_in(monkeypatch, "animate.hinge_keys", "simulated", 0)
    assert_unchanged(every_key, "animate", frame_start=20, frame_end=30)


def test_the_keys_round_a_bake(monkeypatch):
    select(obj := add())
    for frame, x in ((-20, 3), (-10, 1), (1, 2), (90, 5)):
        assign(obj, location=(x, 0, 0)).keyframe_insert("location", frame=frame)
    bpy.context.scene.frame_set(1)
    fail_in(monkeypatch, "animate.bake", "replace_keys", 4)
    assert_unchanged(every_key, "animate", method="BAKE", frame_end=10)
