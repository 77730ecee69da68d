import re
from functools import partial

import bpy
import numpy as np
import pytest
from modeled_parts import roughened
from reference import moved, turn_matrix
from scenery import (
    AWKWARD,
    EVEN_MIRROR,
    PIVOT,
    add,
    add_arm,
    add_primitive,
    addon,
    assign,
    call,
    close,
    coordinates,
    edit,
    select,
    select_bones,
    shown_points,
    state,
    values,
    world,
    world_points,
)
from scipy.spatial.transform import Rotation

api = addon("scene")
START, END = (1, 2, 3), (-2, 0.5, 1)
SMALLEST = Rotation.align_vectors(END, START)[0].as_rotvec()
ALIGNED = turn_matrix(SMALLEST, np.degrees(np.linalg.norm(SMALLEST)), PIVOT)


@pytest.mark.parametrize("way", ["function", "OBJECT", "EDIT", "POSE"])
def test_the_smallest_turn(run, way):
    if way == "POSE":
        select_bones(rig := add_arm(), "Upper")
        read = lambda: world(rig.pose.bones[0])[:3, 3]  # noqa: E731
    else:
        edit(obj := add_primitive(**AWKWARD), mode=way.replace("function", "OBJECT"))
        read = lambda: world_points(obj)  # noqa: E731
    before = read()
    if way == "function":
        assert api.align_objects([obj], START, END, pivot=PIVOT) == []
    else:
        assert "Warning" not in run("align", direction=START, target=END, pivot=PIVOT)
    close(read(), moved(ALIGNED, before))


SEAT = (4, -3, 1.5)


def seated(turn):
    result = turn.copy()
    result[:3, 3] += np.subtract(SEAT, PIVOT)
    return result


@pytest.mark.parametrize("end", [END, START])
@pytest.mark.parametrize("way", ["function", "OBJECT", "EDIT"])
def test_the_pivot_moves_to_the_target_point(run, way, end):
    obj = add_primitive(parent=add("Parent", **EVEN_MIRROR), **AWKWARD)
    obj.shape_key_add()
    (key := obj.shape_key_add()).data[0].co.z = 3
    edit(obj, mode=way.replace("function", "OBJECT"))
    before, name = moved(world(obj), values(key.data, "co")), key.name
    if way == "function":
        assert api.align_objects([obj], START, end, pivot=PIVOT, target_point=SEAT) == []
    else:
        move = {"use_move": True, "target_point": SEAT}
        assert "Warning" not in run("align", direction=START, target=end, pivot=PIVOT, **move)
    bpy.ops.object.mode_set(mode="OBJECT")
    after = moved(world(obj), values(obj.data.shape_keys.key_blocks[name].data, "co"))
    close(after, moved(seated(ALIGNED if end is END else np.eye(4)), before))


def test_a_target_point_alone_moves_nothing(run):
    select(obj := add())
    run("align", direction=START, target=END, pivot=PIVOT, target_point=SEAT)
    close(world(obj), ALIGNED)


@pytest.mark.parametrize("point", [(0, np.inf, 0), (1, 2), [(0, 0, 0)] * 2, "here"])
def test_a_bad_target_point_is_refused(point):
    obj, before = add(), state()
    with pytest.raises(addon("core").RotationError, match="target point"):
        api.align_objects([obj], START, END, target_point=point)
    assert state() == before


def test_what_cannot_move_is_named(run):
    select(add("Held", lock_location=(False, False, True)))
    assert "Held: a lock" in run("align", use_move=True, target_point=SEAT)
    select_bones(rig := add_arm(), "Lower")
    assert "Lower: could not move" in run("align", use_move=True, target_point=SEAT)
    select_bones(rig, "Upper", "Lower")
    before = world(rig.pose.bones["Lower"])
    assert "Warning" not in run("align", pivot=PIVOT, use_move=True, target_point=SEAT)
    close(world(rig.pose.bones["Lower"]), seated(np.eye(4)) @ before)


def test_only_the_origin_moves(run):
    select(obj := add_primitive(**AWKWARD))
    points, before = world_points(obj), world(obj)
    move = {"use_move": True, "target_point": SEAT, "only_origins": True}
    assert "Warning" not in run("align", direction=START, target=END, pivot=PIVOT, **move)
    close(world(obj), seated(ALIGNED) @ before)
    close(world_points(obj), points)


def test_square_turns_leave_no_residue(run):
    select(obj := add(location=(1, 2, 3)))
    run("align", direction=(1, 0, 0), target=(0, 5, 0))
    assert (obj.location[:], obj.rotation_euler[:]) == ((-2, 1, 3), (0, 0, np.float32(np.pi / 2)))
    run("align", direction=(0, 1, 0), target=(0, 1, 0), flip=True)
    assert obj.location[:] == (2, -1, 3)


def test_a_turn_that_is_held_to_an_axis(run):
    select(obj := add(location=(1, 1, 1)))
    assert "Warning" not in run("align", direction=(1, 1, 0), target=(1, 0, 0), about_axis="Z")
    close(obj.location, (2**0.5, 0, 1), 1e-7)
    assert "45° remain" in run("align", direction=(1, 0, 1), target=(0, 1, 0), about=(0, 0, -2))
    close(obj.location, (0, 2**0.5, 1), 1e-7)


@pytest.mark.parametrize(
    ("properties", "cause"),
    [
        ({"direction": (0, 0, 0)}, "direction is zero"),
        ({"target": (np.inf, 0, 0)}, "finite"),
        ({"direction": (1, 0, 0), "about": (0, 0, 1)}, "lies along"),
        ({"use_floor": True, "pivot_mode": "INDIVIDUAL_ORIGINS"}, "one pivot"),
        ({"use_move": True, "pivot_mode": "INDIVIDUAL_ORIGINS"}, "one pivot"),
        ({"use_move": True, "target_point": (0, np.nan, 0)}, "target point must be finite"),
        ({"use_move": True, "target_point": (np.inf, 0, 0)}, "target point must be finite"),
        ({"use_move": True, "target_point": (3e38, 0, 0), "pivot": (-3e38, 0, 0)}, "float32"),
    ],
)
@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_refusals(properties, cause, mode):
    edit(add_primitive(), mode=mode)
    before = state()
    with pytest.raises(RuntimeError, match=cause):
        call("align", **properties)
    assert state() == before


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
@pytest.mark.parametrize("seed", range(4))
def test_a_crooked_part_lies_flat_square_and_on_the_floor(run, seed, mode):
    rng = np.random.default_rng(seed)
    obj = add_primitive(
        location=rng.normal(size=3) * 5, rotation_euler=rng.normal(size=3), scale=(3, 2, 1)
    )
    edit(obj, mode=mode)
    assert "Warning" not in run("lay_flat", direction=world(obj)[:3, 1], pivot=obj.location)
    points = world_points(obj)
    close(
        [points[:, 2].min(), *sorted(np.ptp(points[:, :2], axis=0)), np.ptp(points[:, 2])],
        [0, 2, 6, 4],
    )


@pytest.mark.parametrize("name", ["align", "lay_flat"])
@pytest.mark.parametrize("only_origins", [False, True])
def test_the_report_says_how_far_it_has_turned(run, name, only_origins):
    obj = add_primitive(options={"rotation": (0.3, 0.5, 0.4)}, scale=(3, 2, 1))
    direction, start = world(obj)[:3, 1], world(obj)[:3, :3]
    if only_origins:
        bpy.ops.object.transform_apply()
        start = np.eye(3)
    report = run(name, direction=direction, only_origins=only_origins)
    turned = Rotation.from_matrix(world(obj)[:3, :3] @ np.linalg.inv(start))
    said = re.fullmatch(r"Info: Turned by ([\d.]+)°", report)
    close(float(said[1]), np.degrees(turned.magnitude()), 6e-4)


def test_a_turn_that_is_held_back_is_not_reported_as_made(run):
    add_primitive(lock_rotation=(True, True, True))
    assert "Turned by 90°, as far as it could be" in run("align", direction=(1, 0, 0))


def test_the_floor_counts_children_and_modifiers_and_all_turn_together(run):
    top, other = add_primitive(location=(0, 0, 9)), add("Other", location=(5, 5, 9))
    child = add_primitive(parent=top, location=(3, 0, 0))
    child.modifiers.new("Array", "ARRAY")
    select(other, top)
    gap = np.linalg.inv(world(top)) @ world(other)
    assert "Warning" not in run("align", direction=(1, 0, 0), target=(0, 0, -1), use_floor=True)
    close(shown_points(child)[:, 2].min(), 0)
    close(np.linalg.inv(world(top)) @ world(other), gap)


def add_mug(sides):
    mug = add_primitive("cylinder", {"vertices": sides})
    handle = {"major_radius": 0.5, "minor_radius": 0.1, "rotation": (np.pi / 2, 0, 0)}
    select(add_primitive("torus", handle, location=(1.2, 0, 0)), mug)
    bpy.ops.object.join()
    return mug


ROUNDED = {
    "monkey": lambda: add_primitive("monkey"),
    **{f"mug of {sides}": partial(add_mug, sides) for sides in (8, 12, 24, 32)},
}
PRISMS = {f"prism of {n}": partial(add_primitive, "cylinder", {"vertices": n}) for n in (6, 8, 32)}


@pytest.mark.parametrize("quarters", [0, 1])
@pytest.mark.parametrize("name", ROUNDED | PRISMS)
def test_what_is_square_stays(run, name, quarters):
    obj = assign((ROUNDED | PRISMS)[name](), rotation_euler=(0, 0, quarters * np.pi / 2))
    before = world(obj)
    run("lay_flat", direction=(0, 0, -1))
    close(world(obj)[:3, :3], before[:3, :3], 1e-6)


@pytest.mark.parametrize("degrees", [3, -20, 41])
@pytest.mark.parametrize("name", ROUNDED)
def test_a_rounded_part_is_squared_by_its_symmetry(run, name, degrees):
    obj = assign(ROUNDED[name](), rotation_euler=(0, 0, np.radians(degrees)))
    run("lay_flat", direction=(0, 0, -1))
    close(obj.rotation_euler, 0, 2e-3)


def test_a_shapeless_part_is_not_turned_at_random(run):
    rock = add_primitive("ico_sphere", {"subdivisions": 3})
    noise = np.random.default_rng(0).uniform(0.7, 1.3, (len(rock.data.vertices), 1))
    rock.data.vertices.foreach_set("co", (coordinates(rock) * noise * (2, 1, 1)).ravel())
    run("lay_flat", direction=(0, 0, -1))
    close(rock.rotation_euler, 0, 0)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("subdivisions", [4, 5, 6])
def test_noise_is_not_taken_for_symmetry(run, subdivisions, seed):
    rock = roughened(add_primitive("ico_sphere", {"subdivisions": subdivisions}), 0.03, seed)
    run("lay_flat", direction=(0, 0, -1))
    close(rock.rotation_euler, 0, 0)


@pytest.mark.parametrize("degrees", [0, 3, 20])
@pytest.mark.parametrize("stretch", [1, 2])
@pytest.mark.parametrize(("cells", "noise"), [(40, 0.015), (40, 0.001), (150, 0.001), (150, 1e-4)])
def test_a_scanned_floor_is_squared_by_its_outline_or_stays(run, cells, noise, stretch, degrees):
    for seed in range(3):
        floor = add_primitive("grid", {"x_subdivisions": cells, "y_subdivisions": cells})
        floor.data.transform(np.diag([stretch, 1, 1, 1]))
        roughened(floor, noise, seed).rotation_euler.z = np.radians(degrees)
        run("lay_flat", direction=(0, 0, -1))
        ends_at = np.degrees(floor.rotation_euler.z)
        assert abs(ends_at) < 0.5 or abs(ends_at - degrees) < 1e-5


@pytest.mark.parametrize("degrees", [3, 20])
def test_an_oblong_scanned_floor_is_squared(run, degrees):
    floor = add_primitive("grid", {"x_subdivisions": 40, "y_subdivisions": 40})
    floor.data.transform(np.diag([2, 1, 1, 1]))
    roughened(floor, 0.001, seed=0).rotation_euler.z = np.radians(degrees)
    run("lay_flat", direction=(0, 0, -1))
    close(floor.rotation_euler, 0, np.radians(0.05))
