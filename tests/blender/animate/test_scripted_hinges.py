"""What `add_hinge` and `animate_objects` take, and what they name."""

import math

import numpy as np
import pytest
from counting import hinge_count
from reference import turn_matrix
from scenery import (
    AXIS,
    EVEN_MIRROR,
    PIVOT,
    add,
    add_arm,
    addon,
    at,
    call,
    close,
    select,
    state,
    world,
)
from test_hinges import hinge_for, open_to

api, RotationError = addon("scene"), addon("core").RotationError
LINE = {"pivot": PIVOT, "degrees": True}


@pytest.mark.parametrize(
    "limits", [(-math.pi, math.pi), (-3.14159, 3.14159), (-6.2832, 6.2832), (1, 9), (-1e16, 1e16)]
)
def test_limits_that_span_a_whole_turn_give_a_free_hinge_and_a_note(limits):
    door = add("Door")
    (hinge,), (note,) = api.add_hinge(door, AXIS, pivot=PIVOT, limits=limits)
    assert note.name == hinge.name and "turns freely" in note.reason
    close(world(door), turn_matrix(AXIS, 0, PIVOT))
    for degrees in (-200, 185, 700):
        open_to(hinge, degrees)
        close(world(door), turn_matrix(AXIS, degrees, PIVOT), 3e-5)


def test_limits_just_short_of_a_whole_turn_hold():
    door = add("Door")
    (hinge,), notes = api.add_hinge(door, AXIS, **LINE, limits=(-179, 179))
    open_to(hinge, 179.5)
    close(world(door), turn_matrix(AXIS, 179, PIVOT))
    assert not notes


@pytest.mark.parametrize("use_hinge", [False, True])
@pytest.mark.parametrize("degrees", [60, 170])
def test_a_limited_door_is_keyed_on_its_hinge_or_named(use_hinge, degrees):
    hinge_for(door := add("Door"), limits=(0, 90))
    new, notes = api.animate_objects(door, AXIS, degrees, **LINE, use_hinge=use_hinge)
    assert (len(new), hinge_count()) == (1, 1 if use_hinge else 2)
    close(at(250, door), turn_matrix(AXIS, min(degrees, 90) if use_hinge else degrees, PIVOT))
    assert ["limits" in note.reason for note in notes] == [True] * (degrees > 90 or not use_hinge)


@pytest.mark.parametrize("way", ["animate_objects", "add_hinge"])
@pytest.mark.parametrize("is_nested", [False, True])
def test_what_is_carried_along_is_named(way, is_nested):
    def hinge(objects, axis):
        return getattr(api, way)(objects, axis, *([1] if way == "animate_objects" else [])).notes

    a, b, c, d = (add(name, location=(1, 2, 3)) for name in "ABCD")
    add("Child of B", parent=b)
    assert not hinge([a, b], "Z")
    assert not (is_nested and hinge([a], "Y"))
    assert [str(note) for note in hinge([b, c], "X")] == [
        'A: goes along, because it shares a hinge with "B"'
    ]
    assert not hinge([a, b, c, d], "Y")


def scattered(count=4):
    rng = np.random.default_rng(count)
    wall = add("Wall", **EVEN_MIRROR)
    objects = [
        add("Part", location=place, rotation_euler=place, parent=wall if place[0] > 0 else None)
        for place in rng.normal(size=(count, 3))
    ]
    return objects, np.array([world(obj) for obj in objects]), *rng.normal(size=(2, count, 3))


@pytest.mark.parametrize("count", [1, 3, 4])
def test_a_hinge_each_on_its_own_line(count):
    objects, starts, axes, pivots = scattered(count)
    hinges, notes = api.add_hinge(objects, axes, pivot=pivots)
    assert not notes
    for row, hinge in enumerate(hinges):
        open_to(hinge, 20 * row + 10)
        close(world(objects[row]), turn_matrix(axes[row], 20 * row + 10, pivots[row]) @ starts[row])
    assert len(hinges) == count


@pytest.mark.parametrize("method", ["HINGE", "BAKE"])
@pytest.mark.parametrize("own", ["axis", "pivot", "angle", "axis pivot angle"])
def test_an_animation_each(method, own):
    objects, starts, axes, pivots = scattered()
    each = {"axis": axes, "pivot": pivots, "angle": np.array([90, -400, 90, 35])}
    given = {name: rows if name in own else rows[0] for name, rows in each.items()}
    assert not api.animate_objects(objects, **given, degrees=True, frame_end=11, method=method)[1]
    for row, obj in enumerate(objects):
        axis, pivot, angle = (rows[row if name in own else 0] for name, rows in each.items())
        for frame in (1, 4, 11):
            close(at(frame, obj), turn_matrix(axis, angle * (frame - 1) / 10, pivot) @ starts[row])


def test_bones_are_baked_with_a_turn_each():
    bones = [add_arm().pose.bones["Upper"] for _ in range(2)]
    starts = [world(bone) for bone in bones]
    turns = {"axis": ["X", "Y"], "angle": [30, 50], "degrees": True, "pivot": "ORIGIN"}
    assert not api.animate_objects(bones, **turns, frame_end=3, method="BAKE").notes
    for bone, start, axis, angle in zip(bones, starts, np.eye(3), (30, 50), strict=False):
        close(at(3, bone), turn_matrix(axis, angle, start[:3, 3]) @ start)


@pytest.mark.parametrize("is_hinged_first", [False, True])
def test_a_robots_chain_gets_a_joint_for_each_link(is_hinged_first):
    links = [add("Base", location=(1, 0, 0))]
    for name in ("Arm", "Hand"):
        links.append(add(name, parent=links[-1], location=(0, 1, 2)))
    starts, axes, angles = (
        [world(link) for link in links],
        [(0, 0, 1), (0, 1, 0), AXIS],
        [20, 30, 40],
    )
    if is_hinged_first:
        made = api.add_hinge(links, axes, pivot="ORIGIN")
        assert (len(made.objects), made.notes) == (3, [])
    made = api.animate_objects(links, axes, angles, pivot="ORIGIN", degrees=True)
    assert [note.name for note in made.notes] == ["Arm", "Hand"] and hinge_count() == 3
    assert all("goes along with" in note.reason for note in made.notes)
    turn = np.eye(4)
    for link, start, axis, angle in zip(links, starts, axes, angles, strict=True):
        turn = turn @ turn_matrix(axis, angle, start[:3, 3])
        close(at(250, link), turn @ start)


def test_a_child_with_its_parents_turn_needs_no_hinge():
    door = add("Door")
    made = api.animate_objects([add("Handle", parent=door), door], ["Z", "Z"], [1, 1])
    assert (len(made.objects), made.notes) == (1, [])


def test_use_hinge_adds_hinges_only_where_they_lack():
    objects, starts, axes, pivots = scattered()
    hinge_for(objects[1], -axes[1], pivots[1])
    made = api.animate_objects(objects, axes, 1, pivot=pivots)
    assert (len(made.objects), made.notes, hinge_count()) == (4, [], 4)
    for obj, start, axis, pivot in zip(objects, starts, axes, pivots, strict=True):
        close(at(250, obj), turn_matrix(axis, math.degrees(1), pivot) @ start)


@pytest.mark.parametrize(
    ("rows", "given", "cause"),
    [
        ([0, 1], {"axis": np.eye(3), "angle": 1}, "one per object"),
        ([0, 1], {"axis": ["X", (0, 0, 0)], "angle": 1}, "axis is zero"),
        ([0, 0], {"axis": "Z", "angle": [1, 2]}, "listed twice"),
        ([0, 1], {"axis": "Z", "angle": [1, 2], "use_hinge": True}, "several angles"),
    ],
)
def test_turns_that_do_not_fit_the_objects(rows, given, cause):
    objects = [add(), add()]
    api.add_hinge(objects, "Z")
    before = state()
    with pytest.raises(RotationError, match=cause):
        api.animate_objects([objects[row] for row in rows], **given)
    assert state() == before


def test_a_turn_of_nothing_is_no_success():
    open_to(hinge_for(door := add("Door")), 35)
    select(door)
    before = state()
    for name, properties in (("animate", {"use_hinge": True}), ("spin", {"turns": 0})):
        with pytest.raises(RuntimeError, match="nothing to animate"):
            call(name, axis=AXIS, pivot=PIVOT, **properties)
    assert state() == before
    lid = add("Lid")
    for angle, idle in (([0, 1], ["Door"]), (0, ["Door", "Lid"]), (1, [])):
        notes = api.animate_objects([door, lid], "Z", angle).notes
        assert [note.name for note in notes if "0°" in note.reason] == idle


@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION", "AXIS_ANGLE"])
def test_a_fast_neighbor_does_not_change_how_an_object_is_baked(mode):
    alone, slow, fast = (add(name, rotation_mode=mode, rotation_euler=(1, 2, 0)) for name in "ABC")
    options = {"degrees": True, "frame_end": 41, "method": "BAKE"}
    assert not api.animate_objects(alone, AXIS, 720, **options).notes
    notes = api.animate_objects([slow, fast], AXIS, [720, 9000], **options).notes
    assert [note.name for note in notes] == ["C"]
    for frame in np.arange(1.5, 41):
        close(at(frame, slow), world(alone))
