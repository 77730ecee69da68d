"""A copy of all that a hinge carries gets a hinge of its own."""

import math

import bpy
import numpy as np
import pytest
from counting import hinge_count
from keyed import played
from reference import turn_matrix
from scenery import (
    AWKWARD,
    AXIS,
    EVEN_MIRROR,
    PIVOT,
    add,
    add_door,
    addon,
    at,
    borrow,
    call,
    close,
    exported,
    gap_between,
    reopen,
    select,
    world,
    world_points,
)

pytestmark = pytest.mark.every_version
api = addon("scene")
ASIDE = {"axis": (0, 0, 1), "pivot": (5, 0, 0)}
HALF = turn_matrix((0, 0, 1), 180, (5, 0, 0))


def copy_of(obj, way="function", **more):
    select(obj)
    if way == "function":
        notes = api.copy_objects(obj, **ASIDE, angles=math.pi, **more).notes
        assert all("has shear" in note.reason for note in notes)  # as for any child of such a wall
    else:
        call(way, **ASIDE, **({"count": 2} if way == "ring" else {"degrees": 180}), **more)
    return bpy.data.objects[f"{obj.name}.001"]


@pytest.mark.parametrize("wall", [None, AWKWARD, EVEN_MIRROR])
@pytest.mark.parametrize("way", ["function", "copy", "ring"])
def test_it_has_the_angle_the_limits_and_the_keys(tmp_path, way, wall):
    door = add_door(wall=wall, limits=(0, 50))
    api.animate_objects(door, AXIS, 80, pivot=PIVOT, degrees=True, frame_end=30)
    bpy.context.scene.frame_set(12)
    before = played([door])
    twin = copy_of(door, way)
    assert hinge_count() == 2
    close(world(twin), HALF @ world(door), 5e-5)
    reopen(tmp_path)
    door, twin = bpy.data.objects["Door"], bpy.data.objects["Door.001"]
    close(played([door]), before, 0)
    close(played([twin]), HALF @ before, 5e-5)


def test_the_copy_opens_by_itself_and_exports(tmp_path):
    door = add_door()
    closed, twin = world(door), copy_of(door)
    assert not api.animate_objects(
        twin, HALF[:3, :3] @ AXIS, 1, pivot=(HALF @ (*PIVOT, 1))[:3]
    ).notes
    assert hinge_count() == 2
    close(at(250, twin), HALF @ turn_matrix(AXIS, math.degrees(1), PIVOT) @ closed, 3e-5)
    close(world(door), closed, 0)
    if bpy.app.version >= (4, 5):
        expected = world_points(twin)
        assert gap_between(exported(tmp_path, "glb", [twin.name], [250])[0][0], expected) < 1e-3


def test_a_wheel_takes_its_steering_along():
    wheel = add_door("Z")
    wheel.parent.rotation_euler.z = 0.4
    api.animate_objects(wheel, "X", 5, pivot=PIVOT, frame_end=30)
    close(played([copy_of(wheel)]), HALF @ played([wheel]), 5e-5)
    assert hinge_count() == 4


def test_copies_round_the_hinges_line_stay_on_it():
    blade = add_door()
    copies = api.copy_objects(blade, AXIS, [2, 4], pivot=PIVOT).objects
    assert [obj.parent for obj in copies] == [blade.parent] * 2 and hinge_count() == 1


def test_cabins_get_their_own_hinges_and_stay_level_on_the_wheel():
    cabin = add("Cabin", location=(0, 0, -5))
    (wheel,) = api.add_hinge(cabin, "Y").objects
    api.add_hinge(cabin, "Y", pivot=(0, 0, -4))
    made = api.copy_objects(cabin, "Y", [90, 180], degrees=True, only_locations=True)
    assert not made.notes and hinge_count() == 4
    assert [obj.parent.parent.parent for obj in made.objects] == [wheel] * 2
    close([world(obj)[:3, :3] for obj in made.objects], [np.eye(3)] * 2)
    close([world(obj)[:3, 3] for obj in made.objects], [(-5, 0, 0), (0, 0, 5)])


@pytest.mark.parametrize("other", ["handle", "elbow", "child"])
def test_a_copy_of_only_a_part_stays_on_the_hinge(other):
    door = add_door()
    hinge = door.parent
    extra = add("Extra", parent=door if other == "child" else hinge)
    if other == "elbow":
        api.add_hinge(extra, "X")
    assert copy_of(extra if other == "child" else door).parent in (hinge, door)
    assert hinge_count() == 1 + (other == "elbow")


def test_a_wall_and_its_door_without_their_other_children():
    door = add_door(wall=EVEN_MIRROR, degrees=30)
    wall = bpy.data.objects["Wall"]
    add("Picture", parent=wall)
    made = api.copy_objects([wall, door], **ASIDE, angles=math.pi, children=False)
    assert made.objects[1].parent.parent.parent == made.objects[0] and not made.notes
    close(world(made.objects[1]), HALF @ world(door), 5e-5)
    assert "Picture.001" not in bpy.data.objects


def test_the_hinges_count_toward_the_limit():
    door = add_door()
    for _ in range(4):
        add(parent=door)
    with pytest.raises(api.RotationError, match="70,000 objects with their hinges"):
        api.copy_objects(door, "Z", range(10_000))
    assert len(bpy.data.objects) == 7


def test_the_copy_of_an_overridden_door_is_local_with_its_hinge(tmp_path, capfd):
    door = add_door(degrees=30, limits=(0, 90))
    door, *_ = borrow(tmp_path, door, door.parent, door.parent.parent, override="EDITABLE")
    pose = world(door)
    copy_of(door)
    assert "ERROR" not in "".join(capfd.readouterr())
    reopen(tmp_path)
    door, twin = bpy.data.objects["Door", None], bpy.data.objects["Door.001"]
    assert not any(obj.override_library for obj in (twin, twin.parent, twin.parent.parent))
    close([world(door), world(twin)], [pose, HALF @ pose], 5e-5)
