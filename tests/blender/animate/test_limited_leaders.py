"""A follower goes by the angle that its leader stands at, and its link holds nothing to key."""

import math
from pathlib import Path

import bpy
import numpy as np
import pytest
from reference import turn_matrix
from scenery import AXIS, addon, assign, call, close, reopen, select, world
from studio import changes, snapshot
from test_following import RATIO, Gear, pair
from test_hinges import open_to

api, RotationError = addon("scene"), addon("core").RotationError
OLD_FILE = Path(__file__).parents[1] / "fixtures" / "saved_by_1.5.blend"


def limit_by_button(gear):
    select(gear.obj)
    call("limit_hinge")
    return gear.hinge.constraints[-1]


def limit_by_hand(gear):
    limit = gear.hinge.constraints.new("LIMIT_ROTATION")
    return assign(limit, use_limit_z=True, max_z=math.pi / 2, owner_space="LOCAL")


def limit_and_rename(gear):
    limit_by_hand(gear).name = 'St"op'
    for obj in bpy.data.objects:  # Blender 5.3 renames the drivers' paths, but does not tag them.
        obj.update_tag()


def limit_beside_a_disabled_one(gear):
    limit_by_hand(gear).enabled = False
    return limit_by_button(gear)


@pytest.mark.parametrize("is_later", [False, True])
@pytest.mark.parametrize(
    "add_limit", [limit_by_button, limit_by_hand, limit_and_rename, limit_beside_a_disabled_one]
)
def test_it_stops_with_its_leader(tmp_path, add_limit, is_later):
    small, large = pair() if is_later else (Gear("Small", 0), Gear("Large", 3))
    add_limit(small)
    if not is_later:
        api.follow_hinge(large.hinge, small.hinge, RATIO)
    for _ in range(2):
        for degrees, shown in ((120, 90), (45, 45), (-20, 0), (300, 0), (400, 40)):
            open_to(small.hinge, degrees)
            small.stands_at(shown), large.stands_at(RATIO * shown)
        reopen(tmp_path)


@pytest.mark.parametrize("ends", [(0, 90), (-30, 20), (100, 300), (-350, -10), (40, 10)])
def test_limits_that_are_edited_hold_it_as_blender_holds_the_leader(ends):
    small, large = pair(1)
    limit = limit_by_button(small)
    limit.min_z, limit.max_z = np.radians(ends)
    for degrees in range(-403, 404, 31):
        open_to(small.hinge, degrees)
        close(world(large.obj)[:3, :3], world(small.obj)[:3, :3])


@pytest.mark.parametrize("way", ["button", "enabled", "use_limit_z", "influence", "wide"])
def test_it_counts_whole_turns_again_once_the_limits_are_off(way):
    small, large = pair()
    limit_by_button(small)
    open_to(small.hinge, 500)
    large.stands_at(RATIO * 90)
    if way == "button":
        select(small.obj)
        call("limit_hinge")
    elif way == "wide":
        assign(small.hinge.constraints[0], min_z=-math.pi, max_z=math.pi)
    else:
        setattr(small.hinge.constraints[0], way, False)
    small.stands_at(500), large.stands_at(RATIO * 500)


def test_it_starts_from_where_both_stand_beyond_their_limits():
    small, large = Gear("Small", 0, limits=(0, 90)), Gear("Large", 3, limits=(0, 60))
    open_to(small.hinge, 120), open_to(large.hinge, 100)
    api.follow_hinge(large.hinge, small.hinge)
    large.stands_at(60)
    open_to(small.hinge, 80)
    large.stands_at(50)


def test_a_limit_in_the_middle_of_a_train_holds_the_rest():
    gears = [Gear("A", 0), Gear("B", 3, limits=(0, 50)), Gear("C", 6)]
    api.follow_hinge(gears[1].hinge, gears[0].hinge, 2)
    api.follow_hinge(gears[2].hinge, gears[1].hinge, -1)
    open_to(gears[0].hinge, 40)
    gears[2].stands_at(-50)


def test_a_leader_whose_angle_went_to_the_delta():
    small, large = Gear("Small", 0, limits=(0, 90)), Gear("Large", 3)
    small.hinge.delta_rotation_euler.z = math.radians(30)
    api.follow_hinge(large.hinge, small.hinge)
    open_to(small.hinge, 80)
    small.stands_at(90), large.stands_at(60)


def test_a_copy_of_a_pair_heeds_its_own_limits():
    small, large = pair(1)
    limit_by_button(small)
    select(*bpy.data.objects)
    bpy.ops.object.duplicate()
    leader = bpy.data.objects["Small.001"].parent
    leader.constraints[0].max_z = math.radians(20)
    open_to(leader, 120), open_to(small.hinge, 120)
    large.stands_at(90)
    close(math.degrees(bpy.data.objects['La"rge.001'].parent.rotation_euler.z), 20)


def test_keying_a_follower_keys_nothing_of_its_link():
    small, large = Gear("Small", 0), Gear("Large", 3)
    open_to(small.hinge, 35)
    api.follow_hinge(large.hinge, small.hinge)
    select(large.hinge)
    window = bpy.context.window_manager.windows[0]
    area = next(area for area in window.screen.areas if area.type == "VIEW_3D")
    with bpy.context.temp_override(window=window, area=area):
        bpy.ops.anim.keyframe_insert()
    open_to(small.hinge, 80)
    api.follow_hinge(large.hinge, small.hinge, 2)
    for frame in (1, 2):
        bpy.context.scene.frame_set(frame)
        large.stands_at(45)


def old_train():
    bpy.ops.wm.open_mainfile(filepath=str(OLD_FILE))
    return [bpy.data.objects[name] for name in ("First", "Second", "Third")]


def test_an_old_link_heeds_limits_from_the_button():
    first, second, third = old_train()
    select(second)
    call("limit_hinge")
    limit = second.parent.constraints[0]
    limit.min_z = math.radians(-100)
    assert "exact_rotate_leader_shift" not in third.parent
    for degrees in (200, 300):  # The second turns −0.4 times as far, and the third twice that.
        open_to(first.parent, degrees)
        shown = max(-0.4 * degrees, -100)
        close(world(second), turn_matrix(AXIS, shown, (3, 0, 0)), 3e-5)
        close(world(third), turn_matrix(AXIS, 2 * shown + 40, (6, 0, 0)), 3e-5)


def test_a_failure_leaves_an_old_link_as_it_was(tmp_path, monkeypatch):
    old_train()
    bpy.data.objects["Third"].parent.animation_data.drivers[0].modifiers[0].name = "Mine"
    before = snapshot(tmp_path)
    monkeypatch.delattr(addon("scene.hinge.following"), "simulated")
    with pytest.raises(NameError):
        api.follow_hinge(bpy.data.objects["Third"].parent, bpy.data.objects["First"].parent)
    assert changes(before, snapshot(tmp_path)) == {}
