"""Each wheel has an axle of its own, which stays inside its steering."""

import math

import bpy
import door_scene
import numpy as np
import pytest
from counting import hinge_count
from keyed import key
from reference import moved, turn_matrix
from scenery import (
    add,
    add_door,
    add_mesh,
    add_primitive,
    addon,
    at,
    call,
    close,
    edit,
    select,
    state,
    world,
    world_points,
)
from vehicles import RADIUS, add_car, add_wheel, hinged

api = addon("scene")
AXLE = {"axis": (1, 0, 0), "pivot": (0.7, -1, RADIUS)}


def axles_found(axis=AXLE["axis"], pivot=AXLE["pivot"]):
    """How many the selection has for a click on this line. Line on Each starts on with any."""
    selection = addon("scene.modes").read_selection(bpy.context)
    turn = addon("core.turn").Turn(axis, pivot, 0)
    found = addon("scene.picking.own_axles").own_axles(selection, turn) or {}
    return len({id(axle) for axle in found.values()})


def apply_all():
    select(*(obj for obj in bpy.data.objects if obj.type == "MESH"))
    bpy.ops.object.transform_apply()


@pytest.mark.parametrize("is_applied", [False, True])
def test_wheels_spin_the_same_way_in_their_places_and_again_on_the_same_hinges(run, is_applied):
    _, wheels = add_car(12)
    wheels.append(add_wheel("Spare", (0, 3, 1), radius=0.7, sides=7))
    if is_applied:
        apply_all()
    starts = [world_points(wheel) for wheel in wheels]
    select(*wheels)
    assert axles_found() == 5
    for turns, given in ((1, {"use_each": True}), (2, {})):
        at(1, wheels[0])
        assert "Warning" not in run("spin", **AXLE, turns=turns, **given)
        at(2, wheels[0])
        for wheel, start in zip(wheels, starts, strict=True):
            turn = turn_matrix((1, 0, 0), 30 * turns, start.mean(axis=0))
            close(world_points(wheel), moved(turn, start))
        assert hinge_count() == 5


def test_what_sits_on_a_wheel_shares_its_hinge():
    body, wheels = add_car(4)
    nut = add_primitive(options={"size": 0.05}, location=(0.72, -1.1, 0.4), parent=body)
    cap = add_wheel("Cap", (0.72, -1, RADIUS), body, radius=0.1)
    select(*wheels, nut, cap)
    call("spin", **AXLE, use_each=True)
    assert nut.parent == cap.parent == wheels[0].parent and hinge_count() == 4
    select(wheels[0], nut, cap)
    assert not axles_found()


def test_rough_wheels_and_a_click_that_is_a_little_off():
    _, wheels = add_car()
    rng = np.random.default_rng(0)
    for vertex in (vertex for wheel in wheels for vertex in wheel.data.vertices):
        vertex.co = np.array(vertex.co) + rng.normal(size=3) * 0.001
    select(*wheels)
    assert axles_found((1, 0.01, 0), (0.7, -1.003, RADIUS)) == 4


def test_selections_that_are_no_set_of_wheels():
    body, wheels = add_car()
    assert not axles_found(pivot=(0, 0, 1))  # They are to go round something else.
    select(*wheels, add_primitive(location=(5, 0, 0), scale=(1, 2, 3)))
    assert not axles_found()
    select(*wheels, body)
    assert not axles_found()
    wheels[2].rotation_euler.z = 0.5
    select(*wheels)
    assert not axles_found()


def test_poles_go_round_with_the_floor_that_they_stand_on():
    floor = add_primitive("cylinder", {"radius": 3, "depth": 0.2})
    poles = [
        add_primitive("cylinder", {"radius": 0.1, "depth": 4}, location=(x, 0, 2)) for x in (-2, 2)
    ]
    select(floor, *poles)
    assert not axles_found((0, 0, 1), (0, 0, 0))
    poles[0].location.z = 9
    select(floor, *poles)
    assert axles_found((0, 0, 1), (0, 0, 0)) == 2
    call("spin")
    assert not axles_found((0, 0, 1), (0, 0, 0))
    select(*poles)
    assert axles_found((0, 0, 1), (2, 0, 0)) == 2


def test_mirrored_propellers_go_on_spinning_against_each_other():
    bpy.context.scene.frame_end = 12
    blades = [add_primitive(location=(x, 0, 0), scale=(x / 5, 0.2, 0.1)) for x in (5, -5)]
    starts = list(map(world, blades))
    for way, given in ((1, {"use_each": True}), (-1, {}), (1, {"use_each": True})):
        at(1, blades[0])
        select(*blades[::-1])
        call("spin", axis=(0, 0, way), pivot=(5, 0, 0), **given)
        for blade, start, degrees in zip(blades, starts, (30, -30), strict=True):
            close(at(2, blade), turn_matrix((0, 0, way), degrees, start[:3, 3]) @ start)
    assert hinge_count() == 2


def spun(wheels):
    return api.animate_objects(wheels, "X", math.tau, pivot="ORIGIN", loop=True).objects


def rolled(wheels):
    key(wheels[0].parent, "location", (1, 13), [(0, 0, 0), (0, -1, 0)])
    api.roll_hinge(hinges := hinged(wheels))
    return hinges


STEERINGS = {
    "function": lambda wheels: api.add_hinge(wheels, "Z", pivot="ORIGIN"),
    "each": lambda wheels: (select(*wheels), call("hinge", use_middle=True, use_each=True)),
    "one by one": lambda wheels: [(select(w), call("hinge", use_middle=True)) for w in wheels],
}


@pytest.mark.parametrize("steer", STEERINGS)
@pytest.mark.parametrize("prepare", [spun, rolled, hinged])
def test_steering_goes_outside_the_axle(prepare, steer):
    _, wheels = add_car(12)
    axles = prepare(wheels)[:2]
    before = [at(5, wheel) for wheel in wheels[:2]]
    for _ in range(2):
        STEERINGS[steer](wheels[:2])
    assert hinge_count() == 6 and [wheel.parent for wheel in wheels[:2]] == axles
    left, right = (axle.parent.parent for axle in axles)
    select(*wheels[:2], left)
    call("follow_hinge")
    left.rotation_euler.z = math.radians(25)
    for wheel, start in zip(wheels, before, strict=False):
        close(at(5, wheel), turn_matrix((0, 0, 1), 25, start[:3, 3]) @ start)
    assert (right.name, right.parent.name) == ("Front Right Hinge.001", "Front Right Mount.001")


def test_a_wagon_steers_both_wheels_about_one_pin():
    _, wheels = add_car(12)
    spun(wheels)
    before = [at(5, wheel) for wheel in wheels[:2]]
    select(*wheels[:2])
    call("hinge", pivot=(0, -1, 0), degrees=25)
    close([at(5, wheel) for wheel in wheels[:2]], turn_matrix((0, 0, 1), 25, (0, -1, 0)) @ before)


def test_a_part_of_what_spins_gets_its_hinge_inside():
    floor, gate = add_primitive(name="Floor"), add_primitive(name="Gate", location=(3, 0, 0))
    (carousel,) = api.animate_objects([floor, gate], "Z", math.tau, loop=True).objects
    (hinge,) = api.add_hinge(gate, "Z", pivot=(2, 0, 0)).objects
    assert hinge.parent.parent == carousel


@pytest.mark.parametrize("name", ["turn", "hinge", "spin"])
def test_the_line_through_the_middle(name):
    """The middle of its box is not on the axle of a wheel with seven sides."""
    bpy.context.scene.frame_end = 12
    wheel = add_wheel("Wheel", (1, 2, 3), sides=7)
    apply_all()
    call(name, axis=(1, 0, 0), use_middle=True, **({} if name == "spin" else {"degrees": 30}))
    close(at(2, wheel), turn_matrix((1, 0, 0), 30, (1, 2, 3)))


def test_the_middle_of_several_objects_and_of_vertices():
    first, second = add_primitive(), add_primitive(location=(5, 0, 0), scale=(2, 1, 1))
    select(first, second)
    call("turn", use_middle=True, degrees=180)
    close([first.location, second.location], [(6, 0, 0), (1, 0, 0)])
    before = world_points(first)
    edit(first)
    call("turn", use_middle=True, degrees=30)
    close(world_points(first), moved(turn_matrix((0, 0, 1), 30, (6, 0, 0)), before))


def test_a_shared_hinge_is_named_after_what_was_clicked():
    select(*(add_primitive(name=name) for name in ("Bolt", "Lid", "Strap")))
    call("hinge", clicked="Lid")
    assert {"Lid Hinge", "Lid Mount"} < set(bpy.data.objects.keys())


@pytest.mark.parametrize("kind", ["cube", "plane", "monkey"])
@pytest.mark.parametrize("clicked", ["Louvre", "Louvre.003"])
def test_duplicates_whose_transforms_were_applied(run, kind, clicked):
    """The last is not selected. A plane cannot show that it was mirrored."""
    rng = np.random.default_rng(0)
    objects = [
        add_primitive(
            kind, name="Louvre", location=9 * place, rotation_euler=tilt, scale=(2, 0.3, 0.1)
        )
        for place, tilt in rng.normal(size=(4, 2, 3))
    ]
    objects[1].scale.x = 3
    objects[2].scale.x *= 1 if kind == "plane" else -1
    starts = [world(obj) for obj in objects]
    apply_all()
    lines = [(np.sign(np.linalg.det(m)) * m[:3, 0], m[:3] @ (0.5, 1, 0, 1)) for m in starts]
    axis, pivot = lines[objects.index(bpy.data.objects[clicked])]
    select(*objects[:3][::-1])
    assert not run("hinge", axis=axis, pivot=pivot, degrees=30, use_each=True, clicked=clicked)
    for obj, (axis, pivot) in zip(objects[:3], lines, strict=False):
        close(world(obj), turn_matrix(axis, 30, pivot), 2e-4)
    assert hinge_count() == 3


def test_applied_objects_that_are_no_duplicates_are_refused():
    door = add_door(None)
    other = add_mesh(np.random.default_rng(0).normal(size=(8, 3)), name="Rock")
    apply_all()
    select(other, door)
    before = state()
    with pytest.raises(RuntimeError, match='"Rock" is no duplicate of "Door"'):
        call("hinge", degrees=30, use_each=True)
    assert state() == before


def test_applied_duplicates_that_hang_from_empties():
    slats = [add_primitive(location=(0, 0, z), parent=add("Holder")) for z in (0, 3)]
    apply_all()
    select(*(slat.parent for slat in slats[::-1]))
    call("turn", axis=(1, 0, 0), pivot=(0, 1, 1), degrees=30, use_each=True)
    close(world(slats[1]), turn_matrix((1, 0, 0), 30, (0, 1, 4)))


def test_origins_that_were_put_on_the_lines_come_before_the_vertices():
    spans = {"Left": (0, 1), "Right": (-1, 0)}
    doors = [
        door_scene.add_boxes(name, (1, 1, 1), (x, (0, 0.1), (0, 2))) for name, x in spans.items()
    ]
    doors[1].location.x = 2
    select(*doors)
    call("turn", degrees=30, use_each=True, clicked="Left")
    close(doors[1].location, (2, 0, 0))
