"""Aiming, a second direction, and vectors for each object."""

import bpy
import numpy as np
import pytest
from mathutils import Vector
from reference import moved, turn_matrix, unit
from scenery import AWKWARD, EVEN_MIRROR, MODES, add, addon, close, pose, state, world
from scipy.spatial.transform import Rotation

api, RotationError = addon("scene"), addon("core").RotationError
POINT = (1, -2, 0.5)


def scattered(count, rng):
    return [
        pose(add(f"{number}", location=5 * rng.normal(size=3)), MODES[number % 8], rng)
        for number in range(count)
    ]


@pytest.mark.parametrize(("direction", "up"), [("-Z", "Y"), ("Y", "Z"), ("X", "Z"), ("-Y", "Z")])
def test_fifty_cameras_look_at_a_point_as_blender_has_them(direction, up):
    cameras = scattered(50, np.random.default_rng(0))
    rig = add("Rig", **{**AWKWARD, "scale": (2, 2, 2)})
    for camera in cameras[::3]:
        camera.parent = rig
    places = [world(camera)[:3, 3] for camera in cameras]
    locations = [camera.location[:] for camera in cameras]
    given = {} if direction == "-Z" else {"direction": direction, "up": up}
    assert api.aim_objects(cameras, POINT, **given) == []
    for camera, place in zip(cameras, places, strict=True):
        expected = Vector(POINT - place).to_track_quat(direction, up).to_matrix()
        close(unit(world(camera)[:3, :3].T).T, expected, 2e-5)
    assert [camera.location[:] for camera in cameras] == locations


@pytest.mark.parametrize(
    ("place", "degrees"),
    [((0, -5, 0), (90, 0, 0)), ((5, 0, 0), (90, 0, 90)), ((0, 0, 5), (0, 0, 0))],
)
def test_square_views_leave_no_residue(place, degrees):
    assert api.aim_objects(camera := add(location=place), (0, 0, 0)) == []
    assert camera.rotation_euler[:] == tuple(np.radians(degrees).astype("f4"))


def test_without_up_it_is_the_smallest_turn():
    start = world(lamp := add(**{**EVEN_MIRROR, "location": (4, 4, 4)}))
    assert api.aim_objects(lamp, POINT, direction=(1, 2, 0), up=None) == []
    smallest, _ = Rotation.align_vectors(POINT - start[:3, 3], start[:3, :3] @ (1, 2, 0))
    close(world(lamp)[:3, :3], smallest.as_matrix() @ start[:3, :3])


def test_a_point_and_an_up_for_each():
    lamps = scattered(6, rng := np.random.default_rng(1))
    points, ups = rng.normal(size=(2, 6, 3))
    assert api.aim_objects(lamps, points, direction=["X", "-Z"] * 3, target_up=ups, up="Y") == []
    for lamp, point, up, own in zip(lamps, points, ups, [(1, 0, 0), (0, 0, -1)] * 3, strict=True):
        wanted = unit([point - lamp.location, up])
        expected, _ = Rotation.align_vectors(wanted, [own, (0, 1, 0)], [np.inf, 1])
        close(world(lamp)[:3, :3], expected.as_matrix())


@pytest.mark.parametrize(
    "arguments",
    [{"point": (1, 2, -9)}, {"point": (1, 2, 9)}, {"up": "Z"}, {"target_up": (-1, -2, -3)}],
)
def test_an_up_that_decides_nothing_gives_the_smallest_turn(arguments):
    camera = add(location=(1, 2, 3), rotation_euler=(0.3, 0.2, 1))
    arguments = {"point": (0, 0, 0), **arguments}
    start = world(camera)[:3, :3]
    assert len(api.aim_objects(camera, **arguments)) == ("up" in arguments)
    smallest, _ = Rotation.align_vectors(np.subtract(arguments["point"], (1, 2, 3)), -start[:, 2])
    close(world(camera)[:3, :3], smallest.as_matrix() @ start)


def test_an_up_along_the_direction_is_named():
    chair, camera = add("Chair", rotation_euler=(1, 2, 3)), add("Camera")
    for notes in (
        api.aim_objects([chair, camera], POINT, direction=["-Y", "-Z"], up="Y"),
        api.align_objects([chair, camera], ["Z", "X"], "Y", up=(0, 0, -2)),
    ):
        assert [(note.name, "not rolled upright" in note.reason) for note in notes] == [
            ("Chair", True)
        ]


def test_what_stands_at_the_point_is_named():
    there = add("There", location=(0.1, 0.2, 0.3), rotation_euler=(1, 2, 3))
    near = add("Near", location=(0.1, 0.199, 0.3))
    (note,) = api.aim_objects([there, near, there], (0.1, 0.2, 0.3))
    assert note.name == "There" and "stands at the point" in note.reason
    assert there.rotation_euler[:] == (1, 2, 3)
    close(near.rotation_euler, (np.pi / 2, 0, 0), 1e-4)


def test_a_face_goes_onto_a_face_with_their_edges_parallel():
    corners = np.random.default_rng(2).normal(size=(3, 3))
    part = add(**AWKWARD, parent=add("Parent", **EVEN_MIRROR))
    start, seat = world(part), turn_matrix((3, -1, 2), 130, (4, 4, 0))
    a, b, c = face = moved(start, corners)
    d, e, f = moved(seat, face)
    notes = api.align_objects(
        part,
        np.cross(b - a, c - a),
        np.cross(e - d, f - d),
        up=b - a,
        target_up=e - d,
        pivot=a,
        target_point=d,
    )
    assert notes == []
    close(world(part), seat @ start, 3e-5)


def test_rods_lie_each_along_its_direction_and_at_its_place():
    rods = scattered(20, rng := np.random.default_rng(3))
    rods[1].parent = rods[0]
    ways, places = rng.normal(size=(2, 20, 3))
    ways[2] = -world(rods[2])[:3, 2]
    own = {"pivot": "ORIGIN", "orientation": "LOCAL"}
    assert api.align_objects(rods, "Z", ways, target_point=places, **own) == []
    close([world(rod)[:3, 2] for rod in rods], unit(ways))
    close([world(rod)[:3, 3] for rod in rods], places)


def test_each_that_an_axis_holds_back_is_named():
    level, steep = add("Level"), add("Steep")
    notes = api.align_objects([level, steep], [(1, 0, 0), (1, 0, 1)], "Y", about="Z")
    assert [(note.name, "45° remain" in note.reason) for note in notes] == [("Steep", True)]
    close([level.rotation_euler, steep.rotation_euler], [(0, 0, np.pi / 2)] * 2)


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        ("aim_objects", {"point": "ORIGIN"}, "point must be real numbers"),
        ("aim_objects", {"point": (0, np.nan, 0)}, "point must be finite"),
        ("aim_objects", {"point": [POINT] * 2}, "one per object"),
        ("aim_objects", {"point": np.eye(3)}, '"A" is listed twice'),
        ("aim_objects", {"point": POINT, "up": (0, 0, 0)}, "up direction is zero"),
        ("aim_objects", {"point": POINT, "up": "UP_Y"}, '"X", "Y", "Z"'),
        ("aim_objects", {"point": POINT, "target_up": "up"}, '"X", "Y", "Z"'),
        ("align_objects", {"direction": "X", "target": ["Y", (0, 0, 0), "Y"]}, "target is zero"),
        (
            "align_objects",
            {"direction": "X", "target": "Y", "up": "Z", "about": "Z"},
            "about or up",
        ),
    ],
)
def test_refusals(function, arguments, cause):
    objects = [first := add("A", location=(3, 3, 3)), add("B"), first]
    before = state()
    with pytest.raises(RotationError, match=cause):
        getattr(api, function)(objects, **arguments)
    assert state() == before


def test_no_objects_is_no_error():
    assert api.aim_objects(bpy.context.selected_objects, POINT) == []
    assert api.aim_objects([], []) == []
    assert api.align_objects([], "X", [], pivot="ORIGIN", orientation="LOCAL", about="Z") == []


@pytest.mark.parametrize("direction", ["X", "-X", "Y", "-Y", "Z", "-Z", (0, 0, 3), (1, 1, 0)])
def test_with_no_up_it_ends_upright(direction):
    obj = add(location=(1, 0, 0), rotation_euler=(1, 2, 3))
    assert api.aim_objects(obj, POINT, direction=direction) == []
    own = direction
    if isinstance(direction, str):
        own = np.eye(3)["XYZ".index(direction[-1])] * (-1 if "-" in direction else 1)
    up = (0, 1, 0) if own[2] else (0, 0, 1)
    wanted = [unit(np.subtract(POINT, (1, 0, 0))), (0, 0, 1)]
    expected, _ = Rotation.align_vectors(wanted, [unit(own), up], [np.inf, 1])
    close(world(obj)[:3, :3], expected.as_matrix())


@pytest.mark.parametrize(
    ("point", "degrees"), [((4, 1, 5), 90), ((1, 9, -2), 180), ((1, 1, 7), 20)]
)
def test_about_an_axis_a_figure_stays_upright_and_comes_as_near_as_it_can(point, degrees):
    """The last point is straight above it."""
    figure = add(location=(1, 1, 0), rotation_euler=(0, 0, np.radians(20)))
    assert api.aim_objects(figure, point, direction="-Y", about="Z") == []
    close(world(figure)[:3, :3], Rotation.from_euler("z", degrees, degrees=True).as_matrix())
    assert figure.location[:] == (1, 1, 0)
    with pytest.raises(api.RotationError, match="give about or up"):
        api.aim_objects(figure, point, direction="-Y", about="Z", up="Z")


def test_with_a_target_point_and_no_pivot_each_origin_goes_there():
    rods = [add(location=(5, 1, 0)), add(location=(0, 2, 0), parent=add(location=(1, 1, 1)))]
    places = [(1, 2, 3), (-1, 0, 0)]
    assert api.align_objects(rods, "Z", "X", target_point=places) == []
    close([world(rod)[:3, 3] for rod in rods], places)
    assert api.align_objects(rods[0], "X", "Y") == []
    close(rods[0].location, (-2, 1, 3))
