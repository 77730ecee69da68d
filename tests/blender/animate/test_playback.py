"""The finished animation plays as asked, or a warning says why not."""

import bpy
import numpy as np
import pytest
from reference import turn_matrix
from scenery import (
    AWKWARD,
    AXIS,
    DEGREES,
    PIVOT,
    TILTED,
    TURN,
    add,
    add_arm,
    add_primitive,
    addon,
    assign,
    at,
    call,
    close,
    fcurves,
    select,
    select_bones,
    state,
    world,
)

api = addon("scene")
METHODS = ["HINGE", "BAKE"]
LINE = {"axis": AXIS, "pivot": PIVOT}


def plays(item, start, degrees_by_frame, tolerance=3e-5):
    for frame, degrees in degrees_by_frame.items():
        close(at(frame, item), turn_matrix(AXIS, degrees, PIVOT) @ start, tolerance)


def to_nla(obj, **track):
    animation = obj.animation_data
    assign(animation.nla_tracks.new(), **track).strips.new("Strip", 1, animation.action)
    animation.action = None


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION", "AXIS_ANGLE"])
def test_a_loop_goes_on(run, method, mode):
    select(obj := add(**AWKWARD, rotation_mode=mode))
    start = world(obj)
    assert not run("animate", **LINE, degrees=360, frame_end=24, loop=True, method=method)
    plays(obj, start, {-7: 0, 1: 0, 24: 345, 25: 360, 26: 375, 100: 99 * 15})


def test_loops_that_cannot_be(run):
    select(add(location=(1, 0, 0)))
    with pytest.raises(RuntimeError, match="Linear or Speed Up"):
        call("animate", degrees=90, loop=True, easing="SMOOTH")
    assert "stops after" in run("animate", degrees=90, frame_end=9, loop=True, method="BAKE")


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ({"frame_end": 11}, {"frame_end": 11}, {1: 0, 6: 15, 11: 30, 30: 30}),
        (
            {"frame_end": 11},
            {"frame_start": 21, "frame_end": 31},
            {6: 50, 15: 100, 26: 115, 40: 130},
        ),
        (
            {"frame_end": 11, "easing": "SMOOTH"},
            {"frame_start": 6, "frame_end": 16},
            {3: 10.4, 6: 50, 11: 65},
        ),
        (
            {"frame_end": 11},
            {"frame_start": 11, "frame_end": 21, "easing": "SMOOTH"},
            {6: 50, 13: 103.12},
        ),
        ({"frame_end": 20, "loop": True}, {"frame_end": 10, "loop": True}, {0: 0, 6: 15, 41: 120}),
        ({"frame_end": 10, "loop": True}, {"frame_end": 7}, {4: 15, 11: 30, 40: 30}),
        (
            {"frame_end": 10, "loop": True},
            {"frame_start": 31, "frame_end": 41},
            {21: 200, 36: 315, 50: 330},
        ),
        (
            {"frame_end": 11},
            {"frame_start": 11, "frame_end": 20, "loop": True},
            {-9: 0, 6: 50, 41: 190},
        ),
    ],
)
def test_keying_a_hinge_again(run, first, second, expected):
    select(obj := add(**AWKWARD))
    start = world(obj)
    run("animate", **LINE, degrees=100, **first)
    at(4, obj)
    assert not run("animate", **LINE, degrees=30, **second)
    assert (len(bpy.data.objects), bpy.context.scene.frame_current) == (3, 4)
    plays(obj, start, expected)


@pytest.mark.parametrize("second", [{"use_hinge": False}, {"use_hinge": True, "axis": (1, 0, 0)}])
def test_a_script_or_another_line_nests_a_hinge(run, second):
    select(obj := add())
    run("animate", degrees=30, frame_end=5)
    assert not run("animate", degrees=50, frame_end=5, **second)
    close(at(5, obj), turn_matrix((0, 0, 1), 30) @ turn_matrix(second.get("axis", (0, 0, 1)), 50))


@pytest.mark.parametrize("owner", ["object", "hinge"])
@pytest.mark.parametrize("degrees", [55, 90])
def test_a_limit_that_stops_the_turn_is_named(run, owner, degrees):
    select(door := add("Door"))
    if owner == "hinge":
        api.add_hinge([door], (0, 0, 1), limits=(0, 60), degrees=True)
    else:
        assign(door.constraints.new("LIMIT_ROTATION"), use_limit_z=True, max_z=np.radians(60))
    assert ("Door: " in run("animate", degrees=degrees, frame_end=10)) == (degrees > 60)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("settings", [{}, {"kinematic": True}, {"type": "PASSIVE"}])
def test_a_rigid_body_plays_or_is_named(run, method, settings):
    start = world(obj := add_primitive(location=(3, 0, 0)))
    bpy.ops.rigidbody.object_add()
    assign(obj.rigid_body, **settings)
    report = run("animate", **TILTED, frame_end=5, method=method)
    end = [at(frame, obj) for frame in range(1, 6)][-1]
    assert ("rigid body" in report) == (np.abs(end - TURN @ start).max() > 1e-4) == (not settings)


@pytest.mark.parametrize("in_nla", [False, True])
@pytest.mark.parametrize("influences", [(1, 0), (0, 1)])
def test_a_keyed_child_of_is_refused(in_nla, influences):
    select(obj := add())
    link = assign(obj.constraints.new("CHILD_OF"), target=add("Hand", location=(1, 0, 0)))
    for frame, influence in zip((1, 20), influences, strict=True):
        assign(link, influence=influence).keyframe_insert("influence", frame=frame)
    if in_nla:
        to_nla(obj)
    at(1, obj)
    before = state()
    with pytest.raises(RuntimeError, match="animated constraint"):
        call("animate", **TILTED)
    assert state() == before


def test_a_constraint_that_sets_in_during_a_bake_is_named(run):
    select(obj := add())
    link = assign(obj.constraints.new("COPY_ROTATION"), target=add("Level"))
    for frame, influence in ((20, 1), (1, 0)):
        assign(link, influence=influence).keyframe_insert("influence", frame=frame)
    assert "Thing: a constraint" in run("animate", degrees=90, frame_end=20, method="BAKE")


def test_what_jumps_because_of_a_hinge_is_named(run):
    tile = add_primitive(name="Tile", parent=add_primitive(instance_type="FACES"))
    select(tile)
    assert "Tile: has jumped" in run("add_hinge", **LINE)
    select(leader := add("Leader", rotation_euler=(0, 0, 1)))
    follower = add("Follower")
    assign(follower.constraints.new("COPY_ROTATION"), target=leader, target_space="LOCAL")
    before = world(follower)
    report = run("animate", **TILTED)
    assert ("Follower: has jumped" in report) == (np.abs(world(follower) - before).max() > 1e-4)


def test_an_ordinary_scene_has_no_warning_and_keeps_its_frame_and_poses(run):
    car, other = add("Car"), add("Other")
    for frame in (50, 1):
        assign(car, location=(frame, 0, 0), rotation_euler=(0, 0, frame / 30))
        for obj in (car, other):
            obj.keyframe_insert("location", frame=frame)
            obj.keyframe_insert("rotation_euler", frame=frame)
    select(door := add_primitive(parent=car))
    add("Camera").constraints.new("TRACK_TO").target = door
    at(7.5, door)
    car.location.y = other.location.y = 3
    for method in METHODS:
        assert not run("animate", **TILTED, frame_start=20, frame_end=30, method=method)
        assert (car.location.y, other.location.y, bpy.context.scene.frame_float) == (3, 3, 7.5)
    assert len(bpy.data.scenes) == 1


@pytest.mark.parametrize("event", ["frame_change_pre", "frame_change_post"])
def test_a_script_that_runs_on_each_frame_is_left_out_of_the_check(run, event):
    car, handlers = add("Car"), getattr(bpy.app.handlers, event)
    select(door := add_primitive(parent=car))

    def drive(scene, _):
        scene.objects["Car"].location.x = scene.frame_current

    handlers.append(drive)
    try:
        before, start = handlers[:], at(7, door)
        assert not run("animate", **TILTED, frame_start=7, frame_end=30)
        assert (car.location.x, handlers[:]) == (7, before)
        expected = TURN @ start
        expected[0, 3] += 30 - 7
        close(at(30, door), expected, 3e-5)
    finally:
        handlers.remove(drive)


def test_a_bake_beside_nla_tracks(run):
    select(obj := add(location=(1, 0, 0)))
    obj.keyframe_insert("location")
    to_nla(obj, is_solo=True)
    with pytest.raises(RuntimeError, match="soloed"):
        call("animate", **TILTED, method="BAKE")
    assign(obj.animation_data.nla_tracks[0], is_solo=False, mute=True)
    start = world(obj)
    assert not run("animate", **TILTED, frame_end=5, method="BAKE")
    plays(obj, start, {5: DEGREES})


@pytest.mark.parametrize("interpolation", ["BEZIER", "LINEAR", "CONSTANT", "BOUNCE"])
def test_a_bake_between_keys_leaves_the_other_frames_alone(run, interpolation):
    select(obj := add())
    for frame, x in ((-20, 2), (1, 0), (41, 5), (60, 9), (70, 2)):
        assign(obj, location=(x, 1, 0)).keyframe_insert("location", frame=frame)
    for curve in fcurves(obj.animation_data.action):
        curve.keyframe_points[1].interpolation = interpolation
    frames = (-10, 5, 10, 19, 41, 50, 65)
    before, start = [at(frame, obj) for frame in frames], at(20, obj)
    if interpolation == "BOUNCE":  # A part of that is no bounce.
        with pytest.raises(RuntimeError, match="before frame 20"):
            call("animate", **TILTED, frame_start=20, frame_end=30, method="BAKE")
    else:
        assert not run("animate", **TILTED, frame_start=20, frame_end=30, method="BAKE")
        plays(obj, start, {20: 0, 25: DEGREES / 2, 30: DEGREES})
    change = np.abs([at(frame, obj)[:, 3] for frame in frames] - np.array(before)[..., 3]).max()
    assert change < 1e-4


@pytest.mark.parametrize(
    ("steps", "end"),
    [
        ([((0, 1, 0), (x, 0, 0)) for x in (1, 3, 5)], (6, 0, 1)),
        ([((0, 1, 0), (1, 0, 0)), ((-1, 0, 0), (2, 1, 0))], (2, 2, 1)),
    ],
)
def test_a_cube_tumbles_while_the_playhead_stays(run, steps, end):
    cube = add_primitive(location=(0, 0, 1))
    for number, (axis, pivot) in enumerate(steps):
        frames = {"frame_start": 1 + 10 * number, "frame_end": 11 + 10 * number}
        assert not run("animate", axis=axis, pivot=pivot, degrees=90, **frames)
    close(at(31, cube)[:3, 3], end)


def test_an_elbow_is_taken_where_the_arm_stands_now(run):
    select(add("Upper"), lower := add_primitive(location=(3, 0, 0)))
    start = world(lower)
    run("animate", degrees=90, frame_end=11)
    select(lower)
    assert not run("animate", pivot=(2, 0, 0), degrees=40, frame_start=11, frame_end=21)
    close(at(21, lower), turn_matrix((0, 0, 1), 90) @ turn_matrix((0, 0, 1), 40, (2, 0, 0)) @ start)


def test_an_animation_turns_as_a_whole(run):
    select(obj := add())
    for frame in (1, 9):
        assign(obj, location=(frame, 0, 0)).keyframe_insert("location", frame=frame)
    before = [at(frame, obj) for frame in (9, 4, 1)]
    assert not run("add_hinge", **TILTED)
    close([at(frame, obj) for frame in (9, 4, 1)], TURN @ before)


@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION"])
def test_pose_bones_are_baked(run, mode):
    select_bones(rig := add_arm(), "Upper", 'Ha"nd')
    for names in (["Upper", 'Ha"nd'], ['Ha"nd']):
        rig.animation_data_clear()
        select_bones(rig, *names)
        hand = assign(rig.pose.bones['Ha"nd'], rotation_mode=mode)
        start = at(1, hand)
        assert not run("animate", **TILTED, frame_end=5)
        plays(hand, start, {1: 0, 3: DEGREES / 2, 5: DEGREES})
    with pytest.raises(RuntimeError, match="use Bake"):
        call("animate", **TILTED, method="HINGE")


@pytest.mark.skipif(bpy.app.version < (4, 4), reason="Actions have slots from Blender 4.4")
def test_a_bake_keeps_an_action_whose_other_slots_have_other_users():
    camera = add("Camera", bpy.data.cameras.new("Camera"), location=(1, 0, 0))
    camera.keyframe_insert("scale")
    action, start = camera.animation_data.action, world(camera)
    camera.data.animation_data_create().action = action
    camera.data.keyframe_insert("lens")
    assert len(action.slots) == 2
    made = api.animate_objects([camera], **LINE, angle=DEGREES, degrees=True, method="BAKE")
    assert (made.notes, bpy.data.actions[:]) == ([], [action])
    plays(camera, start, {250: DEGREES})


def test_baked_curves_are_grouped_as_blender_groups_them(run):
    select_bones(rig := add_arm(), "Upper")
    run("animate", **TILTED, frame_end=3)
    api.animate_objects([rig], AXIS, 1, frame_end=3, method="BAKE")
    groups = {(c.data_path[:4] == "pose", c.group.name) for c in fcurves(rig.animation_data.action)}
    assert groups == {(True, "Upper"), (False, "Object Transforms")}


@pytest.mark.parametrize("method", METHODS)
def test_the_check_evaluates_no_geometry_and_heeds_simplify(monkeypatch, method):
    assign(bpy.context.scene.render, use_simplify=True, simplify_subdivision=1)
    carrier, obj = add_primitive(name="Carrier"), add_primitive()
    for one in (carrier, obj):
        one.modifiers.new("Wave", "WAVE")
        one.modifiers.new("Subdivision", "SUBSURF").levels = 3
    assign(obj, parent=carrier, parent_type="VERTEX")
    hidden, counts = addon("scene.playback.hidden_scene").HiddenScene, set()
    play = hidden.play

    def counted(*args):
        for found in play(*args):
            shown = [one for one in found if one.name == obj.name]
            for one in shown:
                top = one.parent
                while top.parent:
                    top = top.parent
                counts.add((len(one.data.vertices), len(top.data.vertices)))
            yield found

    monkeypatch.setattr(hidden, "play", counted)
    api.animate_objects([obj], AXIS, 1, frame_end=9, method=method)
    assert {own for own, _ in counts} == {8}  # the plain cube
    assert max(parents for _, parents in counts) <= 26  # a cube that is subdivided once


STRETCHES = [(100, 200), (100, 300), (150, 100)]


def stretch_time(old, new):
    assign(bpy.context.scene, frame_start=3, frame_end=22)
    assign(bpy.context.scene.render, frame_map_old=old, frame_map_new=new)


@pytest.mark.parametrize("stretch", STRETCHES)
def test_a_spin_loops_under_time_stretching(run, stretch):
    stretch_time(*stretch)
    select(fan := add("Fan", location=(1, 0, 0)))
    start = world(fan)
    for turns in (1, 2):  # The second keys the hinge that is there.
        assert "Warning" not in run("spin", axis=AXIS, pivot=PIVOT, turns=turns)
        for frame in (3, 8, 22, 23, 30):
            close(at(frame, fan), turn_matrix(AXIS, 18 * turns * (frame - 3), PIVOT) @ start, 3e-5)


@pytest.mark.parametrize("method", ["HINGE", "BAKE"])
@pytest.mark.parametrize("stretch", STRETCHES)
def test_a_turn_takes_the_scenes_frames_under_time_stretching(stretch, method):
    stretch_time(*stretch)
    start = world(obj := add(location=(1, 0, 0)))
    line = {"pivot": PIVOT, "degrees": True, "method": method}
    assert not api.animate_objects(obj, AXIS, 38, **line).notes
    at(22, obj)
    assert not api.animate_objects(obj, AXIS, 8, frame_start=22, frame_end=26, **line).notes
    for frame in (3, 8, 22, 25, 26):
        close(at(frame, obj), turn_matrix(AXIS, 2 * (frame - 3), PIVOT) @ start)
