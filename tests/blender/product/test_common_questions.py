"""Each line in the table that opens the page for scripts does what its question asks."""

import bpy
import numpy as np
import pytest
from keyed import played, wander
from manual import blocks, common_questions
from mathutils import Vector
from reference import moved, turn_matrix
from scenery import add, add_arm, add_primitive, at, close, coordinates, world, world_points

CHECKS = {}


def answers(question):
    return lambda check: CHECKS.setdefault(question, check)


def child():
    """Its location is not its place in the world."""
    parent = add("Parent", location=(10, 0, 0), rotation_euler=(0.2, 0.4, 0), scale=(2, 2, 2))
    return add_primitive(parent=parent, location=(0, 1, 4), rotation_euler=(0.5, 0, 1))


@answers("turn an object where it stands")
def in_place(ask):
    start = world(cube := child())
    ask(cube=cube)
    close(world(cube), turn_matrix((0, 0, 1), 90, start[:3, 3]) @ start)


@answers("turn it about its own axis")
def own_axis(ask):
    start = world(cube := child())
    ask(cube=cube)
    close(world(cube), start @ turn_matrix((0, 1, 0), 30))


@answers("turn it about any line")
def any_line(ask):
    start = world(cube := child())
    ask(cube=cube)
    close(world(cube), turn_matrix((1, 2, 3), 35, (0, 0, 1)) @ start)


@answers("make a mesh Y-up")
def y_up(ask):
    x, y, z = coordinates(cube := child()).T
    ask(cube=cube)
    assert (coordinates(cube) == np.column_stack([x, z, -y])).all()


@answers("point cameras at a place, level")
def level_cameras(ask):
    cameras = [add("Camera", location=place) for place in ((5, 2, 3), (-1, -4, 0))]
    ask(cameras=cameras)
    for camera in cameras:
        expected = (Vector((0, 0, 1)) - camera.location).to_track_quat("-Z", "Y").to_matrix()
        close(world(camera)[:3, :3], expected)


@answers("turn what faces −Y toward a place, upright")
def facing(ask):
    """The place lies far above it."""
    cube = add(parent=add("Parent", location=(0, 0, -5)), location=(1, 1, 0))
    ask(cube=cube)
    close(world(cube)[:3, :3], turn_matrix((0, 0, 1), 90)[:3, :3])


@answers("turn it as another object is turned")
def matched(ask):
    other = add("Other", rotation_euler=(1, 2, 3), scale=(1, 5, 2))
    ask(cube=(cube := child()), other=other)
    close(world(cube)[:3, :3] / 2, other.rotation_euler.to_matrix())


@answers("lay crooked parts on the floor")
def laid(ask):
    parts = [child(), add_primitive(rotation_euler=(1, 2, 3), scale=(2, 2, 2))]
    ask(parts=parts)
    close([np.sort(world_points(obj)[:, 2]) for obj in parts], [[0] * 4 + [4] * 4] * 2)


@answers("lay rods along their directions, at their places")
def laid_rods(ask):
    rods = [add("Rod", rotation_euler=(number, 1, 0)) for number in range(2)]
    directions, places = [Vector((0, 3, 4)), Vector((-5, 0, 0))], [(1, 2, 3), (4, 5, 6)]
    ask(rods=rods, directions=directions, places=places)
    close([world(rod)[:3, 2] for rod in rods], np.array(directions) / 5)
    close([world(rod)[:3, 3] for rod in rods], places)


@answers("put a face onto another, with edges parallel")
def face_to_face(ask):
    start = world(cube := child())
    other = turn_matrix((3, 1, 2), 70, (1, 5, 0))
    ask(
        cube=cube,
        normal=Vector(-start[:3, 2]),
        edge=start[:3, 0],
        center=moved(start, (0, 0, -1)),
        other_normal=Vector(other[:3, 2]),
        other_edge=other[:3, 0],
        other_center=other[:3, 3],
    )
    close(world(cube)[:3, :3], 2 * other[:3, :3])
    close(moved(world(cube), (0, 0, -1)), other[:3, 3])


@answers("roll a pose bone")
def rolled_bone(ask):
    start = world(bone := add_arm({"location": (1, 2, 3)}).pose.bones["Lower"])
    ask(bone=bone)
    close(world(bone), start @ turn_matrix((0, 1, 0), 45))


@answers("point a pose bone at a place")
def aimed_bone(ask):
    head = world(bone := add_arm({"location": (1, 2, 3)}).pose.bones["Lower"])[:3, 3]
    ask(bone=bone)
    close(world(bone)[:3, 1], Vector((2, 0, 3) - head).normalized())


@answers("stand up an imported animation")
def stood_up(ask):
    before = played([cube := wander(add(), "QUATERNION")])
    ask(cube=cube)
    close(played([cube]), turn_matrix((1, 0, 0), 90) @ before)


@answers("make a ring of six, with their children")
def ring(ask):
    start = world(cube := child())
    ask(cube=cube.parent)
    cubes = [obj for obj in bpy.data.objects if obj.type == "MESH"]
    close([world(obj) for obj in cubes], [turn_matrix((0, 0, 1), 60 * n) @ start for n in range(6)])


@answers("spin a fan")
def fan(ask):
    start = world(cube := child())
    bpy.context.scene.frame_end = 24
    ask(cube=cube)
    for frame in (7, 31):
        close(at(frame, cube), start @ turn_matrix((0, 0, 1), 90))


@pytest.mark.parametrize("question", common_questions())
def test_the_answer(question):
    def ask(**given):
        exec(blocks("docs/scripting.md")[0], given)
        result = eval(common_questions()[question], given)
        assert not getattr(result, "notes", result)

    CHECKS[question](ask)


def test_no_question_is_overlooked():
    assert list(common_questions()) == list(CHECKS)
