"""Bad input leaves the scene as it was."""

import inspect
import math

import bpy
import numpy as np
import pytest
from scenery import add, add_mesh, add_primitive, addon, call, edit, select, state

api, RotationError = addon("scene"), addon("core").RotationError
BAD = [
    ({"axis": (0, 0, 0)}, "axis is zero"),
    ({"axis": (math.nan, 0, 1)}, "axis must be finite"),
    ({"axis": (math.inf, 0, 1)}, "axis must be finite"),
    ({"angle": math.inf}, "angle must be finite"),
    ({"angle": math.nan}, "angle must be finite"),
    ({"pivot": (0, -math.inf, 0)}, "pivot must be finite"),
    ({"pivot": (3e38, 0, 0), "angle": 3}, "float32"),
]


def refused(cause, function, *args, **keywords):
    before = state()
    with pytest.raises((RuntimeError, RotationError), match=cause) as caught:
        function(*args, **keywords)
    assert state() == before
    return caught


@pytest.mark.parametrize(("bad", "cause"), BAD)
@pytest.mark.parametrize(
    ("name", "mode"),
    [
        ("rotate", "OBJECT"),
        ("rotate", "EDIT"),
        ("copy", "OBJECT"),
        ("copy", "EDIT"),
        ("animate", "OBJECT"),
    ],
)
def test_operators(name, mode, bad, cause):
    edit(add_primitive(), mode=mode)
    assert "Traceback" not in str(refused(cause, call, name, **{"angle": 1, **bad}).value)


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        *BAD,
        ({"axis": (1, 2)}, "shape"),
        ({"angle": [1, 2]}, "one angle"),
        ({"pivot": [(0, 0, 0)] * 2}, "shape"),
    ],
)
def test_functions(bad, cause):
    obj, arguments = add_primitive(), {"axis": (0, 0, 1), "angle": 1, **bad}
    assert refused(cause, api.rotate_objects, [obj], **arguments).type is RotationError
    assert refused(cause, api.rotate_vertices, obj, **arguments).type is RotationError


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
@pytest.mark.parametrize(
    ("indices", "cause"),
    [
        ([0, 8], "8 is out of range"),
        ([-1], "out of range"),
        ([0.5], "whole"),
        ([[0]], "flat"),
        ([True], "whole"),
        (3, "list"),
    ],
)
def test_bad_indices(mode, indices, cause):
    edit(obj := add_primitive(), mode=mode)
    refused(cause, api.rotate_vertices, obj, (0, 0, 1), 1, indices=indices)


def test_wrong_targets():
    obj, gone = add(), add()
    bpy.data.objects.remove(gone)
    refused("got NoneType", api.rotate_objects, None, (0, 0, 1), 1)
    refused("got str", api.rotate_objects, [obj, "Cube"], (0, 0, 1), 1)
    refused("deleted", api.rotate_objects, [obj, gone], (0, 0, 1), 1)
    refused("mesh object", api.rotate_vertices, obj, (0, 0, 1), 1)


def test_no_targets_is_no_error():
    assert api.rotate_objects([], (0, 0, 1), 1) == []
    assert api.rotate_vertices(add_primitive(), (0, 0, 1), 1, indices=[]) == []


def test_nothing_selected_or_the_wrong_mode():
    refused("Nothing is selected", call, "rotate")
    edit(add_primitive())
    refused("animated in Object Mode", call, "animate")
    bpy.ops.mesh.select_all(action="DESELECT")
    refused("Nothing is selected", call, "rotate")
    bpy.ops.object.mode_set(mode="SCULPT")
    refused("Sculpt", call, "rotate")


def test_the_last_object_is_at_fault():
    select(add("A", location=(1, 0, 0)), add("Z", location=(3e38, 3e38, 0)))
    refused("float32", call, "rotate", degrees=45)


@pytest.mark.parametrize("limit", [0, 100])
@pytest.mark.parametrize(("point", "scale", "cause"), [(1, 0, "zero scale"), (3e38, 1, "float32")])
def test_the_last_mesh_is_at_fault(monkeypatch, limit, point, scale, cause):
    monkeypatch.setattr(addon("scene.points.mesh.edit_mode"), "EXACT_LIMIT", limit)
    edit(add_mesh([(point, point, 0)], scale=(1, 1, scale)), add_primitive())
    bpy.ops.mesh.select_all(action="SELECT")
    refused(cause, call, "rotate", degrees=45)


class Unreadable(list):
    """Stands for a list that is too long to read: it has a length, and only its first entry."""

    def __len__(self):
        return 10**7

    def __iter__(self):
        raise AssertionError("It was read")


def deleted():
    bpy.data.objects.remove(obj := add())
    return obj


NONSENSE = {
    "a deleted object": deleted,
    "deleted objects": lambda: [deleted()] * 3,
    "a mesh": lambda: bpy.data.meshes[0],
    "an array": lambda: np.ones((2, 5)),
    "a list": lambda: [[True, False]] * 5,
    "a long list": lambda: Unreadable([0.5]),
    "a range that no memory holds": lambda: range(10**15),
    "a range that has no len": lambda: range(10**30),
    "such a range in a list": lambda: [range(10**15)],
}
GOOD = {"axis": "Z", "angle": 1, "angles": [1], "direction": "X", "target": "Y", "point": (1, 2, 3)}


@pytest.mark.parametrize("kind", NONSENSE)
@pytest.mark.parametrize("name", [name for name in api.__all__ if name.islower()])
def test_nonsense_in_any_argument_is_refused_without_being_read(name, kind):
    function, obj = getattr(api, name), add_primitive()
    parameters = inspect.signature(function).parameters
    hinge, leader = api.add_hinge([add(), add()], ["X", "Y"]).objects
    given = GOOD | {"hinge": hinge, "hinges": hinge, "leader": leader, "pivot": (0, 0, 0)}
    given |= {"target": obj} if name == "turn_between" else {}
    good = {key: given.get(key, obj) for key, one in parameters.items() if one.default is one.empty}
    for key in parameters:
        if kind == "a long list" and key in ("objects", "hinges", "indices"):
            continue  # Those may well be so long.
        assert refused(None, function, **good | {key: NONSENSE[kind]()}).type is RotationError, key


def test_too_many_copies_are_counted():
    cause = "10,000,000 copies, but the limit is 10,000"
    refused(cause, api.copy_objects, add(), "Z", range(10**7))
