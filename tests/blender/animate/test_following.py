"""One hinge follows another."""

import math

import bpy
import numpy as np
import pytest
from reference import turn_matrix
from scenery import (
    AXIS,
    ONE_CLIP,
    add,
    add_primitive,
    addon,
    assign,
    at,
    borrow,
    call,
    close,
    exported,
    gap_between,
    keys,
    reopen,
    select,
    state,
    world,
    world_points,
)
from test_hinges import hinge_for, open_to

pytestmark = pytest.mark.every_version
api, RotationError = addon("scene"), addon("core").RotationError
RATIO = -12 / 30


class Gear:
    """An object on a hinge through its origin. It is found by name, which outlasts a reload."""

    def __init__(self, name, x, **options):
        self.name, self.pivot = name, (x, 0, 0)
        self.start = world(add_primitive(name=name, location=self.pivot, scale=(1, 0.5, 0.2)))
        hinge_for(self.obj, AXIS, self.pivot, **options)

    @property
    def obj(self):
        return bpy.data.objects[self.name]

    @property
    def hinge(self):
        return self.obj.parent

    def stands_at(self, degrees):
        close(world(self.obj), turn_matrix(AXIS, degrees, self.pivot) @ self.start, 3e-5)

    def turn(self, run, name="turn", **properties):
        return run(name, axis=AXIS, pivot=self.pivot, **properties)


def pair(ratio=RATIO, **options):
    small, large = Gear("Small", 0, **options), Gear('La"rge', 3, **options)
    assert not api.follow_hinge(large.hinge, small.hinge, ratio)
    return small, large


def test_it_counts_whole_turns_and_needs_no_python(run, tmp_path):
    small, large = Gear("Small", 0), Gear("Large", 3)
    select(large.obj, small.obj)
    assert not run("follow_hinge", ratio=RATIO)
    assert "Warning" not in small.turn(run, "animate", degrees=1000, frame_end=11)
    reopen(tmp_path)
    assert large.hinge.animation_data.drivers[0].driver.is_simple_expression
    for frame in (1, 4, 11):
        bpy.context.scene.frame_set(frame)
        small.stands_at(100 * (frame - 1))
        large.stands_at(-40 * (frame - 1))


@pytest.mark.parametrize("is_disabled", [False, True])
def test_nothing_jumps_when_it_is_made_changed_or_freed(is_disabled):
    small, large = Gear("Small", 0), Gear("Large", 3)
    open_to(small.hinge, 35), open_to(large.hinge, 410)
    before, pose = state(), world(large.obj)
    large.hinge.hide_viewport = large.obj.hide_viewport = is_disabled
    assert not api.follow_hinge([large.hinge], small.hinge)
    # This is the sidebar's field.
    large.hinge.animation_data.drivers[0].modifiers[0].coefficients[1] = RATIO
    large.hinge.update_tag()
    close(world(large.obj), pose, 0)
    open_to(small.hinge, 135)
    assert not api.follow_hinge(large.hinge, None)
    large.hinge.hide_viewport = large.obj.hide_viewport = False
    open_to(small.hinge, 35)
    large.stands_at(370)
    open_to(large.hinge, 410)
    assert state() == before and len(large.hinge.keys()) == len(small.hinge.keys())


def test_a_train_works_and_a_circle_is_refused(run):
    small, large = pair()
    last = Gear("Last", 7)
    assert not api.follow_hinge(last.hinge, large.hinge, -5)
    select(small.obj)
    assert not small.turn(run, degrees=50)
    large.stands_at(-20), last.stands_at(100)
    before = state()
    for leader in (small, large, last):
        with pytest.raises(RotationError, match="circle"):
            api.follow_hinge(small.hinge, leader.hinge)
    assert state() == before


def test_an_elbow_follows_its_shoulder_but_not_the_other_way_round(run):
    upper, lower = add("Upper"), add("Lower", location=(3, 0, 0))
    start, elbow = world(lower), hinge_for(lower, "Y", (2, 0, 0))
    (shoulder,) = api.add_hinge([upper, lower], "Z").objects
    with pytest.raises(RotationError, match="circle"):
        api.follow_hinge(shoulder, elbow)
    assert not api.follow_hinge(elbow, shoulder, -2)
    select(lower, upper)
    assert not run("turn", degrees=20)
    assert "Warning" not in run("animate", degrees=10)
    bent = turn_matrix((0, 1, 0), -60, (2, 0, 0))
    close(at(250, lower), turn_matrix((0, 0, 1), 30) @ bent @ start)
    assert not run("flip_hinge")


def test_a_leader_does_not_join_its_follower():
    small, large = pair()
    select(small.obj, large.obj)
    before = state()
    with pytest.raises(RuntimeError, match="circle"):
        call("add_hinge", axis=AXIS, pivot=large.pivot)
    assert state() == before


@pytest.mark.parametrize("name", ["turn", "hinge", "spin", "rotate", "animate"])
def test_turning_a_follower_names_its_leader(run, name):
    _, large = pair()
    select(large.obj)
    before = state()
    given = {} if name == "spin" else {"degrees": 30}
    given |= {"use_hinge": True} if name in ("rotate", "animate") else {}
    with pytest.raises(RuntimeError, match='follows "Small Hinge"'):
        large.turn(run, name, **given)
    assert state() == before


@pytest.mark.parametrize("x", [0, 3])
def test_with_both_selected_the_leader_turns(run, x):
    minutes, hours = Gear("Minutes", 0), Gear("Hours", x)
    select(hours.obj, minutes.obj)
    assert not run("follow_hinge", ratio=1 / 12)
    assert not minutes.turn(run, degrees=600)
    minutes.stands_at(600), hours.stands_at(50)


def test_a_followers_keys_are_kept_and_named():
    small, large = Gear("Small", 0), Gear("Large", 3)
    api.animate_objects(large.obj, AXIS, 1, pivot=large.pivot, frame_end=11)
    action, pose = large.hinge.animation_data.action, at(6, large.obj)
    before = keys(action)
    (note,) = api.follow_hinge(large.hinge, small.hinge)
    assert "keys are kept" in note.reason
    close(at(11, large.obj), pose)
    (note,) = api.follow_hinge(large.hinge, None)
    assert "keys play again" in note.reason
    close(world(large.obj), pose)
    at(1, large.obj)
    large.stands_at(0)
    assert keys(action) == before


def test_refusals(run, tmp_path):
    small, large, other = Gear("Small", 0), Gear("Large", 3), Gear("Other", 6)
    other.hinge.driver_add("rotation_euler", 2).driver.expression = "frame"
    world(other.obj)
    before = state()
    for followers, leader, ratio, cause in (
        ([large.hinge, other.hinge], small.hinge, 1, "A driver sets"),
        (other.hinge, None, 1, "A driver sets"),
        (large.obj, small.hinge, 1, "not a hinge"),
        (large.hinge, small.obj, 1, "not a hinge"),
        (large.hinge, small.hinge, math.nan, "finite"),
        (large.hinge, small.hinge, 1e300, "float32"),
        (large.hinge, small.hinge, [1, 2], "one number"),
        (large.hinge, small.hinge, "2", "real numbers"),
    ):
        with pytest.raises(RotationError, match=cause):
            api.follow_hinge(followers, leader, ratio)
    select(small.obj)
    for name, cause in (("follow_hinge", "Select what is to follow"), ("free_hinge", "no hinge")):
        with pytest.raises(RuntimeError, match=cause):
            call(name)
    assert state() == before
    _, hinge, _ = borrow(tmp_path, large.obj, large.hinge, large.hinge.parent, override="EDITABLE")
    with pytest.raises(RotationError, match="linked"):
        api.follow_hinge(hinge, small.hinge)


def test_a_selected_object_with_no_hinge_is_named(run):
    small, large = Gear("Small", 0), Gear("Large", 3)
    select(add("Pin", parent=large.obj), large.obj, small.obj)
    assert not run("follow_hinge")
    select(add("Plate"), large.obj, small.obj)
    assert "Plate: skipped" in run("follow_hinge")


@pytest.mark.parametrize("flipped", range(3))
@pytest.mark.parametrize("start", [0, 10])
def test_gears_mesh_after_a_flip(flipped, start):
    gears = [Gear(name, 3 * x, limits=(0, 170)) for x, name in enumerate("ABC")]
    open_to(gears[0].hinge, start), open_to(gears[1].hinge, 2 * start)
    api.follow_hinge(gears[1].hinge, gears[0].hinge, 2)
    api.follow_hinge(gears[2].hinge, gears[1].hinge, 0.5)
    open_to(gears[0].hinge, 30)
    assert not api.flip_hinge(gears[flipped].hinge)
    for degrees in (30, 50):
        open_to(gears[0].hinge, degrees)
        first = degrees if flipped else -degrees
        for gear, angle in zip(gears, (first, 2 * first, first - start), strict=True):
            gear.stands_at(angle)


@pytest.mark.parametrize("removed", range(3))
def test_removing_one_of_a_train_leaves_all_as_they_stand(removed):
    gears = [*pair(), Gear("Last", 7)]
    open_to(gears[0].hinge, 10)
    api.follow_hinge(gears[2].hinge, gears[1].hinge, -5)
    open_to(gears[0].hinge, 50)
    notes = api.remove_hinge(gears[removed].hinge)
    assert [note.name for note in notes] == [gear.hinge.name for gear in gears[removed + 1 :][:1]]
    for gear, degrees in zip(gears, (50, -20, 80), strict=True):
        gear.stands_at(degrees)
    for gear in gears[removed + 1 :][:1]:
        if removed == 0 and bpy.app.version >= (4, 4):  # It still leads, and so keeps its slot.
            assert gear.hinge.animation_data.action and not gear.hinge.animation_data.drivers
        else:
            assert gear.hinge.animation_data is None


def test_a_follower_whose_leader_was_deleted_can_be_freed(run):
    small, large = pair()
    bpy.data.objects.remove(small.hinge)
    select(large.obj)
    with pytest.raises(RuntimeError, match="was deleted"):
        large.turn(run, degrees=30)
    run("free_hinge")
    assert not large.turn(run, degrees=30)
    large.stands_at(30)


@pytest.mark.parametrize("is_whole", [False, True])
def test_a_ring_of_planets_follows_the_sun(run, is_whole):
    sun, planet = Gear("Sun", 0), Gear("Planet", 3)
    open_to(sun.hinge, 10)
    api.follow_hinge(planet.hinge, sun.hinge, RATIO)
    select(planet.obj)
    if is_whole:
        call("select_hinge", use_whole=True)
    assert not run("ring", axis=AXIS, count=5)
    open_to(sun.hinge, 110)
    planet.stands_at(-40)
    for step in range(1, 5):
        copy = bpy.data.objects[f"Planet.00{step}"]
        close(world(copy), turn_matrix(AXIS, 72 * step) @ world(planet.obj))


def test_a_ring_round_a_followers_own_line_stays_on_its_hinge(run):
    _, large = pair()
    select(large.obj)
    assert not large.turn(run, "ring", count=3)
    assert len(large.hinge.children) == 3


def test_copies_of_a_pin_on_a_follower_stay_on_its_hinge(run):
    _, large = pair()
    select(add("Pin", parent=large.hinge, location=(1, 0, 0)))
    assert not run("ring", count=3)
    assert len(large.hinge.children) == 4


@pytest.mark.parametrize("way", ["ring", "ring of meshes", "duplicate"])
def test_a_copy_of_a_pair_is_a_pair_of_its_own(run, way):
    small, large = Gear("Small", 0), Gear("Large", 3)
    open_to(small.hinge, 10)
    api.follow_hinge(large.hinge, small.hinge, RATIO)
    select(*([small.obj, large.obj] if way == "ring of meshes" else bpy.data.objects))
    if way == "duplicate":
        bpy.ops.object.duplicate()
    else:
        assert not run("ring", pivot=(9, 0, 0), count=4)
    place = np.eye(4) if way == "duplicate" else turn_matrix((0, 0, 1), 270, (9, 0, 0))
    last = ".001" if way == "duplicate" else ".003"
    open_to(bpy.data.objects[f"Small{last}"].parent, 110)
    expected = place @ turn_matrix(AXIS, -40, large.pivot) @ large.start
    close(world(bpy.data.objects[f"Large{last}"]), expected, 3e-5)
    large.stands_at(0)


def test_turning_a_whole_machine_keeps_it_in_mesh(run):
    small, large = pair()
    open_to(small.hinge, 50)
    before = world(large.obj)
    select(*bpy.data.objects)
    assert not run("rotate", axis=(1, 0, 1), degrees=70)
    close(world(large.obj), turn_matrix((1, 0, 1), 70) @ before)
    close(math.degrees(large.hinge.rotation_euler.z), -20)
    select(small.obj, large.obj)
    assert not run("hinge", axis=(1, 0, 1), degrees=-70)
    open_to(small.hinge, 100)
    large.stands_at(-40)


@pytest.mark.parametrize("is_default", [False, True])
@pytest.mark.parametrize("kind", ["glb", "fbx"])
def test_which_exports_need_the_manuals_settings_to_play_both(tmp_path, kind, is_default):
    small, large = pair()
    limit = small.hinge.constraints.new("LIMIT_ROTATION")
    assign(limit, use_limit_z=True, max_z=math.radians(150), owner_space="LOCAL")
    bpy.context.scene.frame_end = 21
    api.animate_objects(small.obj, AXIS, 200, degrees=True)
    large.obj.name = large.name = "Large"
    settings = {} if is_default else ONE_CLIP[kind]
    played = exported(tmp_path, kind, ["Small", "Large"], [11, 19], **settings)
    gaps = []
    for frame, degrees, shapes in zip((11, 19), (100, 150), played, strict=True):
        at(frame, large.obj)
        large.stands_at(RATIO * degrees)
        gaps += map(gap_between, shapes, map(world_points, (small.obj, large.obj)))
    is_one_clip = not is_default or (kind == "glb" and bpy.app.version >= (4, 4))
    assert max(gaps) < 1e-4 if is_one_clip else max(gaps) > 0.1
