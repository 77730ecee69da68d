"""The Hinges panel's list, and the buttons for all of its hinges."""

import math

import bpy
import pytest
from keyed import key
from scenery import add, add_door, addon, assign, at, borrow, call, close, select, state
from vehicles import add_car, hinged

api = addon("scene")


def listed(*objects):
    if objects:
        select(*objects)
    found = addon("settings.sidebar").listed_hinges(bpy.context)
    return [" " * depth + hinge.name.replace(" Hinge", "") for hinge, depth in found.items()]


def click_row(hinge):
    bpy.context.window_manager.exact_rotate_hinge_index = bpy.data.objects.find(hinge.name)


def arm():
    links = [add(name, location=(x, 0, 0)) for x, name in enumerate(("Base", "Arm", "Head"))]
    return links, [api.add_hinge(links[n:], "Y", pivot=(n, 0, 0)).objects[0] for n in range(3)]


def degrees_of(hinges):
    return [math.degrees(hinge.rotation_euler.z) for hinge in hinges]


def test_any_part_lists_its_whole_machine_and_what_is_linked_to_that():
    body, wheels = add_car()
    hinges = hinged(wheels)
    api.add_hinge(wheels[0], "Z", pivot="ORIGIN")
    links, joints = arm()
    car = ["Back Left", "Back Right", "Front Left.001", " Front Left", "Front Right"]
    assert listed(body) == listed(wheels[3]) == listed(add("Lamp", parent=body)) == car
    assert listed(links[0]) == listed(joints[2].parent) == ["Base", " Arm", "  Head"]
    assert listed(add()) == []
    api.follow_hinge(joints[1], hinges[0])
    assert listed(body) == listed(links[2]) and len(listed()) == 8


@pytest.mark.every_version
def test_a_click_on_a_row_makes_its_hinge_active_and_leaves_the_list():
    body, wheels = add_car()
    hinges = hinged(wheels)
    door = add_door()
    rows = listed(body, door.parent)
    for hinge in (hinges[0], door.parent, hinges[2], hinges[1]):
        click_row(hinge)
        assert bpy.context.active_object == hinge and listed() == rows
        assert [obj for obj in bpy.context.selected_objects if "Mount" not in obj.name] == [hinge]
        assert bpy.data.objects[bpy.context.window_manager.exact_rotate_hinge_index] == hinge
    hinges[3].hide_set(True)
    click_row(hinges[3])
    assert bpy.context.active_object == hinges[3] and listed() == rows


def test_the_active_row_renames_its_hinge():
    hinge = add_door().parent
    manager = bpy.context.window_manager
    assert manager.exact_rotate_hinge_name == "Door Hinge"
    manager.exact_rotate_hinge_name = 'Fr"ont'
    assert hinge.name == 'Fr"ont' and listed() == ['Fr"ont']


@pytest.mark.every_version
def test_an_arm_is_posed_keyed_and_closed(run):
    links, hinges = arm()
    api.add_hinge(links[2], "Y", pivot=(2, 0, 0), limits=(10, 80), degrees=True)
    select(links[0])
    for hinge, degrees in zip(hinges, (20, -40, 60), strict=True):
        hinge.rotation_euler.z = math.radians(degrees)
    assert run("key_hinges") == "Info: Keyed 3 hinges on frame 1"
    at(21, links[0])
    assert not run("close_hinges")
    close(degrees_of(hinges), [0, 0, 10])
    call("key_hinges")
    at(11, links[0])
    close(degrees_of(hinges), [10, -20, 35], 1e-4)


def test_a_joint_that_was_posed_a_whole_turn_on_is_still_keyed(run):
    links, hinges = arm()
    key(hinges[0], "rotation_euler", (1, 9), (0, 7), 2)
    select(links[0])
    assert "3 hinges" in run("key_hinges")


def test_what_follows_spins_or_rolls_is_left_alone():
    body, wheels = add_car()
    key(body, "location", (1, 40), [(0, 0, 0), (0, -1, 0)])
    api.roll_hinge(hinged(wheels[:2]))
    api.animate_objects(wheels[2:], "X", 1, pivot="ORIGIN", loop=True)
    select(body)
    with pytest.raises(RuntimeError, match="Each hinge follows, spins or rolls"):
        call("key_hinges")
    left, right = api.add_hinge(wheels[:2], "Z", pivot="ORIGIN").objects
    api.follow_hinge(right, left)
    before = [at(20, wheel) for wheel in wheels]
    at(7, body)
    left.rotation_euler.z = 1
    assign(bpy.context.scene.tool_settings, use_keyframe_insert_auto=True)
    call("key_hinges")
    call("close_hinges")
    close([at(20, wheel) for wheel in wheels], before)


def test_refusals(tmp_path):
    links, hinges = arm()
    key(hinges[1], "rotation_euler", [1], [0], 2)
    addon("scene.hinge.parts").angle_curves(hinges[1])[0].lock = True
    select(links[0])
    before = state()
    with pytest.raises(RuntimeError, match='"Arm Hinge" has a locked'):
        call("key_hinges")
    assert state() == before
    select(borrow(tmp_path, *bpy.data.objects)[0])
    with pytest.raises(RuntimeError, match="linked data cannot be edited"):
        call("close_hinges")
    select(add())
    with pytest.raises(RuntimeError, match="nothing that has hinges"):
        call("key_hinges")
