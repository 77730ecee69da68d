"""With `use_each`, the line lies on each object as it does on the clicked one."""

import bpy
import numpy as np
import pytest
from counting import hinge_count
from reference import turn_matrix
from scenery import (
    AWKWARD,
    add,
    add_primitive,
    addon,
    assign,
    at,
    call,
    close,
    edit,
    select,
    state,
    world,
)

ALONG, CORNER = np.array([0, 1, 0]), np.array([1, 0.25, -1, 1])  # an edge of the mesh


def louvres():
    """Each has another place, tilt and size. The last is mirrored, and one has a pin."""
    rng = np.random.default_rng(0)
    found = [
        add_primitive(name="Louvre", location=place, rotation_euler=tilt, scale=1 + size**2)
        for place, tilt, size in rng.normal(size=(4, 3, 3))
    ]
    found[1].parent = add("Window", **AWKWARD | {"scale": (2, 2, 2)})
    found[3].scale.x *= -1
    select(add("Pin", parent=found[2], location=(1, 2, 3)), *found)
    return found, [world(obj) for obj in found]


def line_on(matrix):
    handedness = np.sign(np.linalg.det(matrix))
    return {"axis": handedness * matrix[:3, :3] @ ALONG, "pivot": matrix[:3] @ CORNER}


def all_stand_at(objects, starts, degrees):
    for obj, start in zip(objects, starts, strict=True):
        line = line_on(start)
        close(world(obj), turn_matrix(line["axis"], degrees, line["pivot"]) @ start, 5e-5)
    close(world(bpy.data.objects["Pin"])[:, 3], world(objects[2]) @ (1, 2, 3, 1), 5e-5)


@pytest.mark.parametrize("name", ["turn", "hinge", "spin"])
@pytest.mark.parametrize(
    ("clicked", "model"), [("", 3), ("Louvre.001", 1), ("Pin", 2), ("Window", 3)]
)
def test_each_turns_about_its_own_edge_and_again_on_the_same_hinges(run, name, clicked, model):
    objects, starts = louvres()
    bpy.context.scene.frame_end = 12
    for step in (1, 2):
        given = {"turns": step} if name == "spin" else {"degrees": 30}
        report = run(name, **line_on(starts[model]), **given, clicked=clicked, use_each=True)
        assert "Warning" not in report
        at(2, objects[0])
        all_stand_at(objects, starts, 30 * step)
        assert hinge_count() == (0 if name == "turn" else 4)


def test_a_click_on_one_more_of_their_kind(run):
    objects, starts = louvres()
    start = world(other := add_primitive(name="Other", location=(9, 0, 0)))
    select(*objects)
    assert not run("turn", **line_on(start), degrees=30, clicked="Other", use_each=True)
    all_stand_at(objects, starts, 30)
    close(world(other), start, 0)


def test_only_those_that_lack_a_hinge_get_one(run):
    objects, starts = louvres()
    select(objects[1])
    call("hinge", **line_on(starts[1]))
    select(*objects)
    assert not run("hinge", **line_on(starts[3]), degrees=30, use_each=True)
    assert hinge_count() == 4
    all_stand_at(objects, starts, 30)
    assert not run("follow_hinge")
    assert not run("turn", **line_on(starts[3]), degrees=15, use_each=True)
    all_stand_at(objects, starts, 45)


def test_quarter_turns_stay_exact():
    objects = [add_primitive(location=(0, 0, z), scale=(3, 1, 0.25)) for z in range(3)]
    select(*objects)
    call("turn", axis=(1, 0, 0), pivot=(0, 1, 2), degrees=90, use_each=True)
    assert [obj.location[:] for obj in objects] == [(0, 1, z - 1) for z in range(3)]


def test_a_script_gets_one_line_whatever_blenders_pivot_is():
    objects = [add(location=(x, 0, 0)) for x in (1, 2)]
    select(*objects)
    bpy.context.scene.tool_settings.transform_pivot_point = "INDIVIDUAL_ORIGINS"
    call("turn", degrees=90)
    assert [obj.location[:] for obj in objects] == [(0, 1, 0), (0, 2, 0)]


def test_refusals():
    objects, _ = louvres()
    assign(objects[0], scale=(1, 0, 1))
    before = state()
    with pytest.raises(RuntimeError, match='"Louvre" has zero scale'):
        call("hinge", degrees=30, use_each=True)
    assert state() == before
    edit(objects[1])
    with pytest.raises(RuntimeError, match="Object Mode only"):
        call("turn", degrees=30, use_each=True)


def test_a_hinge_under_another_is_moved_along_with_it(run):
    door = add_primitive(name="Door")
    (outer,) = addon("scene").add_hinge(door, "Z").objects
    frame = add("Frame", parent=outer)
    flap = add_primitive(name="Flap", parent=frame, location=(0, 5, 0))
    (inner,) = addon("scene").add_hinge(flap, "Z", pivot="ORIGIN").objects
    frame.hide_set(True)
    closed = world(flap)
    select(flap, door)
    assert "Warning" not in run("hinge", pivot=(1, 0, 0), use_each=True, use_move=True)
    outer.rotation_euler.z, inner.rotation_euler.z = np.radians([30, 50])
    turns = turn_matrix((0, 0, 1), 30, (1, 0, 0)) @ turn_matrix((0, 0, 1), 50, (1, 5, 0))
    close(world(flap), turns @ closed)
