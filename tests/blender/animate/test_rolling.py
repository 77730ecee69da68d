"""Wheels that turn by how far they travel."""

import math

import bpy
import numpy as np
import pytest
from counting import hinge_count
from keyed import assert_plays, key, played
from outside import from_environment
from reference import turn_matrix
from scenery import (
    add,
    add_primitive,
    addon,
    assert_exports_as_one_clip,
    assign,
    at,
    call,
    close,
    reopen,
    select,
    state,
    world,
)
from vehicles import RADIUS, add_car, add_wheel, drive_along, hinged, put_on_a_path, slip_of

api = addon("scene")
STRAIGHT = [(0, 0, 0), (0, -6, 0)]


def straight(body):
    drive_along(body, STRAIGHT)


def there_and_back(body):
    drive_along(body, [(0, 0, 0), (0, -4, 0), (0, 2, 0)])


def round_a_bend(body):
    angles = np.linspace(0, 5, 14)
    places = np.column_stack([1.5 - 1.5 * np.cos(angles), -1.5 * np.sin(angles), 0 * angles])
    drive_along(body, places, rotation_euler=np.outer(angles, (0, 0, 1)))


def up_a_slope_without_pitching(body):
    drive_along(body, [(0, 0, 0), (0, -4, 3)])


def over_a_hump(body):
    angles = np.linspace(-0.7, 0.7, 14)
    places = np.column_stack([0 * angles, -4 * np.sin(angles), 4 * np.cos(angles)])
    drive_along(body, places, rotation_euler=np.outer(angles, (1, 0, 0)))


def scaled_and_mirrored(body):
    straight(assign(body, scale=(-2.5, 2.5, 2.5)))


def growing(body):
    drive_along(body, STRAIGHT, scale=[(0.7,) * 3, (1.2,) * 3])


def on_a_trailer(body):
    body.parent = add("Trailer", rotation_euler=(0, 0, 0.2), scale=(0.5,) * 3, parent=add("Tug"))
    round_a_bend(body.parent.parent)


def with_stretched_time(body):
    straight(body)
    bpy.context.scene.render.frame_map_new = 150


JOURNEYS = [
    straight,
    there_and_back,
    round_a_bend,
    up_a_slope_without_pitching,
    over_a_hump,
    scaled_and_mirrored,
    growing,
    on_a_trailer,
    with_stretched_time,
]


def angle_keys(hinge):
    curves = addon("scene.data.actions.curves").curves_of(hinge.animation_data)
    return [point.co[:] for point in curves[0].keyframe_points]


@pytest.mark.parametrize("is_steered", [False, True])
@pytest.mark.parametrize("journey", JOURNEYS)
def test_no_wheel_slips(journey, is_steered):
    body, wheels = add_car()
    hinges = hinged(wheels)
    api.flip_hinge(hinges[2])
    for steering in api.add_hinge(wheels[:2], "Z", pivot="ORIGIN").objects if is_steered else ():
        key(steering, "rotation_euler", (1, 20, 40), (0, 0.5, -0.3), 2)
    journey(body)
    at(17, body)
    api.roll_hinge(hinges)
    assert max(map(slip_of, wheels)) < 0.01


@pytest.mark.every_version
@pytest.mark.parametrize("way", ["keys", "constraint", "offset", "child"])
def test_the_vehicle_and_its_wheels_are_one_clip(tmp_path, way):
    body, wheels = add_car()
    hinges = hinged(wheels)
    left, right = api.add_hinge(wheels[:2], "Z", pivot="ORIGIN").objects
    api.follow_hinge(right, left)
    round_a_bend(body) if way == "keys" else put_on_a_path(body, way)
    own = body.animation_data and body.animation_data.action
    assert not api.roll_hinge(hinges)
    key(left, "rotation_euler", (1, 40), (0, 0.4), 2)
    assert not api.roll_hinge(hinges)
    assert max(map(slip_of, wheels)) < 0.01
    assert own in (None, body.animation_data and body.animation_data.action)
    assert_exports_as_one_clip(tmp_path, [body, *wheels], [1, 14, 40])


@pytest.mark.parametrize("way", ["copied", "duplicated", "turned"])
def test_a_rolled_vehicle_can_be_copied_or_turned_with_its_keys(tmp_path, way):
    body, wheels = add_car()
    round_a_bend(body)
    api.roll_hinge(hinged(wheels))
    before = played(wheels)
    originals = bpy.data.objects[:]
    if way == "copied":
        api.copy_objects(body, "Z", [40], degrees=True)
    elif way == "duplicated":
        select(*originals)
        bpy.ops.object.duplicate()
        if bpy.app.version >= (4, 4):
            call("join_clips")
    if way != "turned":
        body, *wheels = (bpy.data.objects[f"{obj.name}.001"] for obj in (body, *wheels))
        bpy.data.batch_remove(originals)
    if way != "copied":
        api.rotate_objects(body, "Z", 40, degrees=True, keys=True)
    assert_plays(played(wheels), turn_matrix((0, 0, 1), 40) @ before)
    assert_exports_as_one_clip(tmp_path, [body, *wheels], [1, 14, 40])


def test_copies_of_a_rolled_wheel_join_its_vehicles_clip(tmp_path):
    body, wheels = add_car()
    straight(body)
    api.roll_hinge(hinged(wheels))
    wheels += api.copy_objects(wheels[2], "X", [0.5, 1], pivot=(0, 0, 1)).objects
    assert_exports_as_one_clip(tmp_path, [body, *wheels], [1, 14, 40])


@pytest.mark.skipif(bpy.app.version < (4, 4), reason="Slots came with Blender 4.4")
def test_a_vehicle_gives_its_slot_back_with_its_last_hinge():
    body, wheels = add_car()
    put_on_a_path(body, "constraint")
    api.roll_hinge(hinges := hinged(wheels))
    for hinge in hinges:
        assert body.animation_data.action
        api.remove_hinge(hinge)
    assert body.animation_data is None and len(bpy.data.actions) == 1  # which is the path's


@pytest.mark.skipif(bpy.app.version < (4, 4), reason="Slots came with Blender 4.4")
def test_steering_that_has_an_action_of_the_users_keeps_it_and_is_named():
    body, wheels = add_car()
    straight(body)
    steering = api.add_hinge(wheels[:2], "Z", pivot="ORIGIN").objects
    own = key(steering[0], "rotation_euler", (1, 40), (0, 0.3), 2).animation_data.action
    hinges = hinged(wheels)
    assert [note.name for note in api.roll_hinge(hinges)] == [steering[0].name]
    select(body)
    call("key_hinges")
    actions = [obj.animation_data.action for obj in (*steering, *hinges)]
    assert actions == [own] + [body.animation_data.action] * 5


def test_rolling_again_replaces_a_spin_and_a_roll(tmp_path):
    body, wheels = add_car()
    straight(body)
    (hinge,) = api.animate_objects(wheels[0], "X", 7, pivot="ORIGIN", loop=True).objects
    assert not api.roll_hinge(hinge)
    first = angle_keys(hinge)
    at(13, body)
    assert not api.roll_hinge(hinge) and len(first) == 40
    close(angle_keys(hinge), first, 1e-4)
    close(at(99, wheels[0]), at(40, wheels[0]))
    there_and_back(body)
    assert not api.roll_hinge(hinge, frame_start=5, frame_end=30)
    assert [frame for frame, _ in angle_keys(hinge)] == list(range(5, 31))
    reopen(tmp_path)
    assert slip_of(bpy.data.objects["Front Left"], frames=(5, 30)) < 0.01


def test_the_radius_is_that_of_all_that_is_seen_unless_it_is_given():
    body, wheels = add_car()
    add_wheel("Tire", (0, 0, 0), wheels[0], radius=0.5)
    add_wheel("Collider", (0, 0, 0), wheels[0], radius=0.9).hide_viewport = True
    wheels[2].hide_viewport = True
    straight(assign(body, scale=(2, 2, 2)))
    hinges = hinged(wheels)
    assert not api.roll_hinge(hinges[::2]) + api.roll_hinge(hinges[1::2], radius=[2, 0.25])
    close([angle_keys(hinge)[-1][1] for hinge in hinges], [6, 3, 3 / RADIUS, 24], 1e-4)


def test_the_middle_of_the_wheel_counts_wherever_the_pivot_is_on_the_axle():
    body, wheels = add_car()
    (hinge,) = api.add_hinge(wheels[0], "X", pivot=(-3, -1, RADIUS)).objects
    round_a_bend(body)
    api.roll_hinge(hinge)
    assert slip_of(wheels[0]) < 0.01


def test_a_drop_does_not_turn_it():
    body, wheels = add_car(41)
    drive_along(body, [(0, 0, 5), (0, 0, 0), (0, -3, 0)])
    api.roll_hinge(hinge := hinged(wheels)[0])
    close(np.array(angle_keys(hinge))[[20, 40], 1], [0, 3 / RADIUS], 1e-4)


def keyed_by_hand(body, hinge):
    key(hinge, "rotation_euler", (1, 9, 40), (0, 2, 1), 2)


def with_inner_steering(body, hinge):
    api.move_hinge(hinge, "Z", pivot=(0, 0, 0))
    api.add_hinge(hinge.children[0], (0, 1, 1))
    api.move_hinge(hinge, "X", pivot=(0.6, -1, RADIUS))


@pytest.mark.parametrize(
    ("change", "given", "cause"),
    [
        (lambda body, hinge: body.animation_data_clear(), {}, "goes nowhere from frame 1 to 40"),
        (lambda body, hinge: drive_along(body, [(0, 0, 0), (3, 0, 4)]), {}, "goes nowhere"),
        (lambda body, hinge: api.move_hinge(hinge, "Z", pivot=(0, 0, 0)), {}, "is upright"),
        (lambda body, hinge: bpy.data.objects.remove(hinge.children[0]), {}, "give its radius"),
        (lambda body, hinge: assign(body, scale=(0, 0, 0)), {}, "zero scale"),
        (lambda body, hinge: assign(hinge, lock_rotation=(True,) * 3), {}, "is locked"),
        (keyed_by_hand, {}, "already has keys on frames 9 and 40"),
        (with_inner_steering, {}, "would wobble"),
        (None, {"radius": 0}, "more than 0"),
        (None, {"radius": "wide"}, "radius"),
        (None, {"radius": math.inf}, "radius"),
        (None, {"radius": [1, 2, 3]}, "one radius"),
        (None, {"frame_end": 1}, "must come after"),
        (None, {"frame_end": 10**6}, "the limit is 10,000"),
    ],
)
def test_refusals(change, given, cause):
    body, wheels = add_car()
    hinges = hinged(wheels[:2])
    straight(body)
    if change:
        change(body, hinges[1])
    at(1, body)
    before = state()
    with pytest.raises(api.RotationError, match=cause):
        api.roll_hinge(hinges, **given)
    assert state() == before


def test_the_button_takes_every_selected_wheel_and_no_door(run):
    body, wheels = add_car()
    hinged(wheels)
    api.add_hinge(add_primitive(name="Door", parent=body), "Y", pivot=(1, 0, 1))
    api.add_hinge(wheels[:2], "Z", pivot="ORIGIN")
    there_and_back(body)
    select(*bpy.data.objects, wheels[0])
    assert run("roll_hinge") == "Info: Keyed 4 hinges from frame 1 to 40"
    assert max(map(slip_of, wheels)) < 0.01


def test_spin_offers_roll_only_to_a_wheel_that_travels(run):
    body, wheels = add_car()
    line = {"axis": (1, 0, 0), "pivot": (0.6, -1, RADIUS), "use_each": True}
    drive_along(body, [(0, 0, 0), (0, 0, 1)])
    assert "Roll" not in run("spin", **line)
    there_and_back(body)
    assert "tick Roll" in run("spin", **line)
    assert run("spin", **line, use_roll=True) == "Info: Keyed 4 hinges from frame 1 to 40"
    assert hinge_count() == 4 and max(map(slip_of, wheels)) < 0.01


@pytest.mark.parametrize("is_steered_first", [False, True])
def test_the_published_truck(tmp_path, is_steered_first):
    folder = from_environment("EXACT_ROTATE_MODELS", "the folder that tests/parts.md describes")
    bpy.ops.import_scene.gltf(filepath=f"{folder}/truck.glb")
    bpy.context.scene.frame_end = 40
    body = bpy.data.objects["body"]
    wheels = [obj for obj in bpy.data.objects if "wheel" in obj.name]
    select(*bpy.data.objects, body)
    bpy.ops.object.parent_set()
    put_on_a_path(body, "constraint")

    def steer():
        select(*wheels[2:])
        call("hinge", use_middle=True, use_each=True, degrees=20)

    def roll():
        select(*wheels)
        axis, *_, pivot = world(wheels[0])[:3].T
        call("spin", axis=axis, pivot=pivot, use_each=True, use_roll=True)

    for step in (steer, roll) if is_steered_first else (roll, steer, roll):
        step()
    assert hinge_count() == 6 and max(map(slip_of, wheels)) < 0.01
    assert_exports_as_one_clip(tmp_path, [body, *wheels], [1, 14, 40])
