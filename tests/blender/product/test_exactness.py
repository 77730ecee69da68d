import math

import bpy
import numpy as np
import pytest
from reference import moved, precise_matrix
from scenery import (
    AWKWARD,
    MODES,
    TILTED,
    TURN,
    add,
    add_mesh,
    add_primitive,
    addon,
    call,
    close,
    coordinates,
    edit,
    pose,
    select,
    world,
)


def edit_all(obj):
    edit(obj)
    bpy.ops.mesh.select_all(action="SELECT")
    return obj


def test_the_sign_is_right_handed():
    obj = edit_all(add_mesh([(1, 2, 3)]))
    call("rotate", axis=(1, 0, 0), degrees=-90)
    assert coordinates(obj).tolist() == [[1, 3, -2]]


def test_a_half_turn_leaves_no_residue():
    select(obj := add(location=(0, 15, 0)))
    call("rotate", degrees=180)
    assert repr(obj.location[:]) == "(0.0, -15.0, 0.0)"


@pytest.mark.parametrize(
    ("placement", "orientation"),
    [
        ({}, "GLOBAL"),
        (
            {"location": (0.1, 7, 3), "rotation_euler": (math.pi / 2, 0, 0), "scale": (3, 3, 3)},
            "GLOBAL",
        ),
        ({**AWKWARD, "scale": (2, 2, 2)}, "LOCAL"),
    ],
)
def test_four_quarter_turns_are_none(placement, orientation):
    obj = edit_all(add_primitive("uv_sphere", **placement))
    before = coordinates(obj)
    for _ in range(4):
        call("rotate", axis=(0, 1, 0), degrees=90, pivot=obj.location, orientation=orientation)
    assert coordinates(obj).tobytes() == before.tobytes()


def test_twenty_thousand_vertices_are_rounded_once():
    obj = edit_all(add_mesh(np.random.default_rng(1).normal(size=(20_000, 3))))
    expected = coordinates(obj) @ precise_matrix((1, 2, 3), 33.3, True).astype(float).T
    call("rotate", axis=(1, 2, 3), degrees=33.3)
    assert (coordinates(obj) == expected.astype("f4")).all()


def test_beyond_the_limit_the_error_is_as_the_manual_says():
    count = addon("scene.points.mesh.edit_mode").EXACT_LIMIT + 1
    obj = edit_all(add_mesh(np.random.default_rng(1).uniform(-1, 1, (count, 3))))
    before = coordinates(obj)
    call("rotate", **TILTED)
    close(coordinates(obj), moved(TURN, before), 3e-7 * 3)


def test_a_mesh_survives_360_small_steps():
    obj = edit_all(add_mesh(np.random.default_rng(1).uniform(-0.5, 0.5, (300, 3))))
    before = coordinates(obj)
    for _ in range(360):
        call("rotate", axis=(1, 2, 3), degrees=1)
    close(coordinates(obj), before, 2e-6)


def test_objects_survive_360_small_steps():
    rng = np.random.default_rng(1)
    objects = [add(location=(0.6, -0.8, 0), rotation_mode=mode) for mode in MODES]
    objects += [pose(add(location=(0, 0.6, 0.8)), mode, rng) for mode in MODES]
    select(*objects)
    before = [world(obj) for obj in objects]
    for _ in range(360):
        call("rotate", axis=(1, 2, 3), degrees=1)
    close([world(obj) for obj in objects], before, 3e-6)


@pytest.mark.parametrize("axis", [(1, 0, 0), (1, 2, 0), (1, 2, 3)])
@pytest.mark.parametrize("origin", [(1000, 0, 0), (1000, -1000, 0.5)])
def test_far_vertices_on_the_axis_keep_their_bits(axis, origin):
    obj = edit_all(add_mesh(origin + np.outer([0, 0.25, -7, 1000], axis)))
    before = coordinates(obj)
    call("rotate", axis=axis, degrees=37, pivot=origin)
    assert coordinates(obj).tobytes() == before.tobytes()


def test_a_seventh_of_a_turn_is_taken_as_typed():
    obj = edit_all(add_mesh([(1000, 0, 0)]))
    call("rotate", degrees=360 / 7)
    expected = np.float32([1000 * math.cos(math.tau / 7), 1000 * math.sin(math.tau / 7), 0])
    assert (coordinates(obj) == expected).all()


@pytest.mark.parametrize("rotation", [(math.pi / 2, 0, math.pi), (0.3, 1, 2)])
@pytest.mark.parametrize("pivot_mode", ["MEDIAN_POINT", "BOUNDING_BOX_CENTER"])
def test_vertices_on_a_far_objects_own_axis_keep_their_bits(rotation, pivot_mode):
    obj = edit_all(
        add_mesh([(0, 0, 0.1), (0, 0, 0.7)], location=(1000, 3, 0.1), rotation_euler=rotation)
    )
    before = coordinates(obj)
    call("rotate", degrees=37, orientation="LOCAL", pivot_mode=pivot_mode)
    assert coordinates(obj).tobytes() == before.tobytes()
