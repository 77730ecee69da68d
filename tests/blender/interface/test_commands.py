"""What Turn, Hinge, Ring and Spin do once the click has filled in their line."""

import math

import bpy
import numpy as np
import pytest
from reference import moved, turn_matrix
from scenery import (
    AWKWARD,
    AXIS,
    DEGREES,
    PIVOT,
    TILTED,
    TURN,
    add,
    add_door,
    add_primitive,
    addon,
    at,
    call,
    close,
    edit,
    select,
    select_elements,
    state,
    world,
    world_points,
)

pytestmark = pytest.mark.every_version

LINE = {"axis": AXIS, "pivot": PIVOT}
CALLS = {"turn": TILTED, "hinge": TILTED, "ring": LINE, "spin": LINE}


def hinges():
    return [obj for obj in bpy.data.objects if "Hinge" in obj.name]


def selected():
    return {obj.name for obj in bpy.context.selected_objects}


def panel_values():
    settings = bpy.context.scene.exact_rotate
    names = ["angle", "pivot_mode", "orientation", "count", "spacing", "loop", "easing"]
    return [getattr(settings, name) for name in names], settings.axis[:], settings.pivot[:]


def test_turn_moves_vertices():
    cube = add_primitive(**AWKWARD)
    before = world_points(cube)
    edit(cube)
    select_elements(cube, [0, 1])
    call("turn", **TILTED)
    close(world_points(cube), [*moved(TURN, before[:2]), *before[2:]])


def test_hinge_opens_and_closes_again(run):
    closed = world(door := add_door(None, AWKWARD))
    assert not run("hinge", **TILTED)
    close(world(door), TURN @ closed)
    door.parent.rotation_euler.z = 0
    close(world(door), closed)


@pytest.mark.parametrize("name", ["turn", "hinge"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_hinge_on_the_line_is_turned_further(run, name, sign):
    closed = world(door := add_door(None, AWKWARD))
    call("hinge", **TILTED)
    assert not run(name, axis=np.multiply(AXIS, sign), pivot=PIVOT, degrees=10 * sign)
    close(world(door), turn_matrix(AXIS, DEGREES + 10, PIVOT) @ closed)
    close([hinge.rotation_euler.z for hinge in hinges()], [math.radians(DEGREES + 10)])


def test_what_lacks_the_hinge_joins_it_and_both_turn_from_where_they_stand(run):
    door = add_door(None, AWKWARD)
    call("hinge", **TILTED)
    select(handle := add("Handle", location=(3, 1, 0)), door)
    before = np.array([world(door), world(handle)])
    assert not run("hinge", **TILTED)
    close([world(door), world(handle)], TURN @ before)
    assert len(hinges()) == 1


def test_hinge_is_keyed_by_auto_keying():
    closed = world(door := add_door(None, AWKWARD))
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    call("hinge", **TILTED)
    door.parent.rotation_euler.z = 0
    close(at(5, door), TURN @ closed)


@pytest.mark.parametrize("count", [2, 6, 7])
def test_a_ring_has_its_count_in_all(run, count):
    start = world(add_primitive(name="Door", **AWKWARD))
    assert not run("ring", **LINE, count=count)
    ring = [world(obj) for obj in bpy.data.objects if obj.name.startswith("Door")]
    close(ring, [turn_matrix(AXIS, 360 * n / count, PIVOT) @ start for n in range(count)], 1e-4)


def test_a_ring_of_vertices():
    edit(cube := add_primitive())
    select_elements(cube, [0])
    call("ring", axis=(0, 0, 1), count=4)
    close(sorted(world_points(cube)[8:].tolist()), [(-1, 1, -1), (1, -1, -1), (1, 1, -1)], 0)


@pytest.mark.parametrize("turns", [1, -2, 0.5])
def test_spin_loops_over_the_scenes_frames_on_one_hinge(run, turns):
    start = world(door := add_door(None, AWKWARD))
    bpy.context.scene.frame_end = 24
    call("spin", **LINE, turns=3)
    assert "Warning" not in run("spin", **LINE, turns=turns)
    assert selected() == {"Door", "Door Hinge"} and len(hinges()) == 1
    for frame in (1, 8, 25, 40):
        degrees = 360 * turns * (frame - 1) / 24
        close(at(frame, door), turn_matrix(AXIS, degrees, PIVOT) @ start, 1e-4)


@pytest.mark.parametrize("name", CALLS)
def test_each_is_one_undo_step_and_leaves_the_panel_alone(name):
    add_door(None, AWKWARD)
    bpy.ops.ed.undo_push()
    before = state(), panel_values()
    call(name, True, **CALLS[name])
    assert state() != before[0] and panel_values() == before[1]
    bpy.ops.ed.undo()
    assert state() == before[0]


@pytest.mark.parametrize("name", ["turn", "hinge", "spin"])
def test_what_was_clicked_is_taken_only_if_nothing_is_selected(name):
    door, other = add_door(None, AWKWARD), add("Other")
    start = world(door)
    select(other)
    call(name, **CALLS[name], clicked="Door")
    close(at(9, door), start, 0)
    select()
    call(name, **CALLS[name], clicked="Door")
    assert bpy.context.active_object == door and np.abs(at(30, door) - start).max() > 0.1


@pytest.mark.parametrize(
    ("name", "properties", "message"),
    [
        ("ring", {"count": 1}, "at least 2"),
        ("ring", {"count": 10_002}, "the limit is 10,000"),
        ("spin", {"turns": math.inf}, "speed must be finite"),
        ("hinge", {"axis": (0, 0, 0)}, "axis"),
        ("turn", {"axis": (0, 0, 0)}, "axis"),
        ("turn", {"angle_to": math.nan}, "angle must be finite"),
        ("hinge", {"angle_to": math.inf}, "angle must be finite"),
    ],
)
def test_a_refusal_changes_nothing_and_selects_nothing(name, properties, message):
    add_door(None, AWKWARD)
    if name != "ring":
        select()
    before = state(), selected(), bpy.context.active_object
    with pytest.raises(RuntimeError, match=message):
        call(name, clicked="Door", **properties)
    assert (state(), selected(), bpy.context.active_object) == before


def test_a_click_on_what_cannot_be_selected_is_refused():
    add_door(None, AWKWARD).hide_select = True
    select()
    with pytest.raises(RuntimeError, match='"Door" cannot be selected'):
        call("turn", clicked="Door")


@pytest.mark.parametrize("name", ["hinge", "spin"])
def test_an_affect_only_option_that_does_not_apply_is_named(run, name):
    add_door(None, AWKWARD)
    bpy.context.scene.tool_settings.use_transform_data_origin = True
    assert "Affect Only Origins: does not apply here" in run(name, **CALLS[name])


@pytest.mark.parametrize("seed", range(20))
def test_a_positive_angle_opens_toward_the_viewer(seed):
    axis, pivot, middle, sight = np.random.default_rng(seed).normal(size=(4, 3))
    fit = addon("core.fit.result").Fit("LINE", pivot, axis / np.linalg.norm(axis))
    reading = addon("scene.picking.picker").Reading(fit, sight=sight)
    opening_axis = addon("scene.picking.clicked_line").opening_axis
    opened = moved(turn_matrix(opening_axis(reading, middle), 0.01, pivot), middle)
    assert (opened - middle) @ sight < 0
    assert opening_axis(reading, pivot + 2 * axis) @ sight < 0


@pytest.mark.parametrize("kind", ["CIRCLE", "PLANE", "REVOLVED", "CYLINDER"])
@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("side", [1, -1])
def test_about_a_rim_or_a_face_it_is_counterclockwise_as_seen(kind, way, side):
    fit = addon("core.fit.result").Fit(kind, np.zeros(3), np.array([0, 0, way * 1.0]))
    opening_axis = addon("scene.picking.clicked_line").opening_axis
    from_above, from_the_side = (
        opening_axis(
            addon("scene.picking.picker").Reading(fit, sight=sight), np.array([side, 0, 0])
        )
        for sight in np.array([(0, 0.3, -1), (0, 1, -0.5)])
    )
    close(from_above, (0, 0, 1), 0)
    # A pin that is seen from the side is a line, about which a door opens toward the viewer.
    close(from_the_side, (0, 0, -side if kind == "CYLINDER" else 1), 0)


def test_a_click_finds_a_hinge_only_on_its_line():
    door = add_door(None, AWKWARD)
    call("hinge", axis=(0, 0, 1), pivot=(1, 0, 0))
    fit, hinge_on = addon("core.fit.result").Fit, addon("scene.picking.clicked_line").hinge_on
    down = np.array([0.0, 0.0, -1.0])
    assert hinge_on(fit("LINE", np.array([1.0003, 0, 5]), down), [door]) == door.parent
    assert hinge_on(fit("LINE", np.array([1.02, 0, 5]), down), [door]) is None
    outer = door.parent
    call("hinge", axis=(1, 0, 0))
    assert hinge_on(fit("LINE", np.array([1.0003, 0, 5]), down), [door]) == outer != door.parent


def test_the_select_button_takes_all_that_makes_an_independent_duplicate(run):
    door = add_door(None, AWKWARD)
    handle = add("Handle", parent=door)
    call("hinge", **TILTED)
    assert not run("select_hinge", use_whole=True)
    assert selected() == {"Door", "Handle", "Door Hinge", "Door Mount"}
    opened = world(handle)
    bpy.ops.object.duplicate()
    bpy.context.active_object.rotation_euler.z = 0
    close(world(handle), opened, 0)
    close(TURN @ world(bpy.data.objects["Handle.001"]), opened)

    select(door)
    handle.hide_set(True)
    assert "Handle: is hidden" in run("select_hinge", use_whole=True)
    call("select_hinge")
    assert selected() == {"Door Hinge"}
